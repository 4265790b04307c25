"""For each link, the horizon with the satellite's arc, and the antenna's gain toward the horizon."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
import shapely

from geocoord._arrays import Floats
from geocoord.formats._palette import CONTOURS, GROUND, INK, SKYLINE, Stroke
from geocoord.formats.paper._flow import Flow
from geocoord.formats.paper._sheet import LEFT, RIGHT, Box, Sheet, Style, number
from geocoord.study._result import LinkGeometry, Study
from geocoord.writers._round_numbers import tick_step
from geocoord.writers.report._diagram_scale import THIN

_LABEL, _GRID = Style(7), Stroke("#d5d5d5", 0.3, ())
_SKYLINE = Stroke(SKYLINE, 1.0, ())
_ARC = Stroke(CONTOURS["mode1"], 1.1, (5.0, 2.0))
_GAINS = [Stroke(CONTOURS["mode1"], 1.1, ()), *(Stroke(INK, 0.8, (dash, 2.0)) for dash in (6.0, 3.0, 1.0))]
_PLOT_HEIGHT, _BLOCK_HEIGHT = 125, 165
_AZIMUTHS = ("0° N", "45°", "90° E", "135°", "180° S", "225°", "270° W", "315°", "360°")


@dataclass(frozen=True)
class _Axes:
    box: Box
    low: float
    high: float

    def points(self, azimuth_deg: Sequence[float] | Floats, values: Sequence[float] | Floats) -> Floats:
        left, top, right, bottom = self.box
        x, y = np.interp(azimuth_deg, (0, 360), (left, right)), np.interp(values, (self.low, self.high), (bottom, top))
        return np.column_stack([x, y])

    def round_the_circle(self, azimuth_deg: Sequence[float], values: Sequence[float]) -> Floats:
        return self.points([*azimuth_deg, 360], [*values, values[0]])


def draw_plots(flow: Flow, study: Study) -> None:
    for link in study.links:
        flow.heading(f'Link "{link.name}": horizon, and gain toward it', keep=2 * _BLOCK_HEIGHT)
        _draw_sky(flow, study, link)
        _draw_gain(flow, study, link)


def _axes(flow: Flow, label: str, low: float, high: float) -> _Axes:
    step = tick_step(low, high, 6)
    ticks = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1, dtype=float)
    box = left, top, right, bottom = LEFT + 34, flow.y + 16, RIGHT - 8, flow.y + 16 + _PLOT_HEIGHT
    axes, sheet = _Axes(box, ticks[0], ticks[-1]), flow.sheet
    across, up = axes.points(range(0, 361, 45), [0] * 9)[:, 0], axes.points(0 * ticks, ticks)[:, 1]
    sheet.lines([*([(x, top), (x, bottom)] for x in across), *([(left, y), (right, y)] for y in up)], _GRID)
    for x, text in zip(across, _AZIMUTHS, strict=True):
        sheet.text(x, bottom + 10, text, _LABEL, "centre")
    for y, tick in zip(up, ticks, strict=True):
        sheet.text(left - 4, y + 2.5, number(round(tick, 6)), _LABEL, "right")
    sheet.text(LEFT + 6, (top + bottom) / 2, label, _LABEL, "centre", upward=True)
    sheet.text((left + right) / 2, bottom + 20, "Azimuth from true north", _LABEL, "centre")
    flow.y += _BLOCK_HEIGHT
    return axes


def _finish(sheet: Sheet, axes: _Axes, key: Sequence[tuple[str, Stroke | None]]) -> None:
    """The frame, and the key above it. No stroke stands for the beam's dot."""
    sheet.box(axes.box, None, THIN)
    x, y = axes.box[0], axes.box[1] - 7
    for text, stroke in key:
        if x + 22 + _LABEL.width(text) > RIGHT:
            break
        if stroke:
            sheet.lines([[(x, y), (x + 18, y)]], stroke)
        else:
            _draw_dots(sheet, np.array([(x + 14, y)]))
        sheet.text(x + 22, y + 2.5, text, _LABEL)
        x += 34 + _LABEL.width(text)


def _draw_dots(sheet: Sheet, xy: Floats) -> None:
    sheet.areas(shapely.buffer(shapely.points(xy), 2.6, quad_segs=4), CONTOURS["mode2"], THIN)


def _draw_sky(flow: Flow, study: Study, link: LinkGeometry) -> None:
    horizon, sheet = study.horizon, flow.sheet
    sky, beams = np.reshape(link.sky_deg, (-1, 2)), np.reshape(link.beams_deg, (-1, 2))
    highest = max(*horizon.elevation_deg, *sky[:, 1], *beams[:, 1], 4)
    axes = _axes(flow, "Elevation (°)", min(*horizon.elevation_deg, *beams[:, 1], 0), min(1.05 * highest, 90))
    skyline, (left, _, right, bottom) = axes.round_the_circle(horizon.azimuth_deg, horizon.elevation_deg), axes.box
    sheet.polygon([(left, bottom), *skyline, (right, bottom)], GROUND)
    sheet.lines([skyline], Stroke(SKYLINE, 1.6, ()))
    # The arc breaks where it passes north, and the least elevations where no satellite ever is.
    breaks = np.flatnonzero(np.abs(np.diff(sky[:, 0])) > (180 if link.orbit == "GSO" else 1.5)) + 1
    sheet.lines([axes.points(*run.T) for run in np.split(sky, breaks)], _ARC)
    key: list[tuple[str, Stroke | None]] = [("Physical horizon", _SKYLINE)]
    key.append(("Geostationary arc" if link.orbit == "GSO" else "Least elevation of the beam", _ARC))
    if len(beams) == 1:
        key.append((f"Beam: azimuth {beams[0, 0]:.1f}°, elevation {number(beams[0, 1], 1)}°", None))
    elif len(beams):
        key.append(("Beam, at the extremes of the satellite's position", None))
    _finish(sheet, axes, key)
    _draw_dots(sheet, axes.points(*beams.T))


def _draw_gain(flow: Flow, study: Study, link: LinkGeometry) -> None:
    # Where the dish's size is given, the gain differs from one diagram's frequency to the next.
    curves = {one.horizon_gain_dbi: one for one in study.diagrams if one.link == link.name}
    if not curves:
        return
    low, high = min(map(min, curves)), max(map(max, curves))
    axes, key = _axes(flow, "Horizon gain (dBi)", low - 2, high + 2), []
    for (gain_dbi, diagram), stroke in zip(curves.items(), cycle(_GAINS)):
        flow.sheet.lines([axes.round_the_circle(diagram.azimuth_deg, gain_dbi)], stroke)
        key.append((f"{diagram.frequency_mhz:.10g} MHz" if len(curves) > 1 else f"Pattern: {link.pattern}", stroke))
    _finish(flow.sheet, axes, key)
