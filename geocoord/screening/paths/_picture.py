"""A path's profile over the Earth's bulge, with both horizons and the zones.

A screening draws thousands, so each keeps only a sketch of its profile, and Pillow draws it: axes would cost far more.
"""

import math
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geocoord._arrays import Codes, Floats
from geocoord.formats import _palette as palette
from geocoord.geography._zones import ZONE_NAMES
from geocoord.geography.terrain._profile import TerrainProfile
from geocoord.propagation._analysis import PathAnalysis
from geocoord.writers._round_numbers import tick_step

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_WIDTH, _HEIGHT = 1000, 500
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 970, 104, 404
_COLUMNS = 451
_FINER = 2
"""Pillow does not smooth lines, so the plot is drawn this much larger and reduced."""
_CLUTTER, _EARTH, _GRID, _GAP = "#8fbf8f", "#d5e3ec", "#e4e4e4", "#f6cfc9"
_RAYS = (palette.VERMILION, palette.PURPLE)
_STANDARD_RADIUS_KM = 8495


@dataclass(frozen=True, eq=False)
class Sketch:
    """A few kilobytes, however long the path. The arrays hold evenly spaced columns."""

    names: tuple[str, str]
    caption: str
    length_km: float
    height_m: NDArray[np.float32]
    cover_m: NDArray[np.float32] | None
    """The top of the clutter."""
    zone: Codes
    analysis: PathAnalysis | None
    """None where the terrain has a gap."""


def sketch_of(ground: TerrainProfile, analysis: PathAnalysis | None, names: tuple[str, str], caption: str) -> Sketch:
    distance_km = ground.distance_km
    at_km = np.linspace(0, distance_km[-1], _COLUMNS)
    column = np.rint(distance_km / at_km[1]).astype(np.intp)

    def summits(height_m: Floats) -> NDArray[np.float32]:
        highest_m = np.interp(at_km, distance_km, height_m)
        with np.errstate(invalid="ignore"):  # A gap stays one.
            np.maximum.at(highest_m, column, height_m)
        highest_m[[0, -1]] = height_m[[0, -1]]
        return highest_m.astype(np.float32)

    cover_m = summits(ground.height_m + ground.clutter_m) if ground.clutter_m.any() else None
    zone = ground.zone[distance_km.searchsorted(at_km).clip(max=len(distance_km) - 1)]
    return Sketch(names, caption, float(distance_km[-1]), summits(ground.height_m), cover_m, zone, analysis)


def write_picture(sketch: Sketch, path: Path) -> None:
    _Picture(sketch).save(path)


class _Picture:
    def __init__(self, sketch: Sketch) -> None:
        from PIL import Image, ImageDraw

        self._sketch, analysis = sketch, sketch.analysis
        self._radius_km = analysis.effective_radius_km if analysis else _STANDARD_RADIUS_KM
        self._at_km = np.linspace(0, sketch.length_km, _COLUMNS)
        self._bulge_m = self._bulge(self._at_km)
        tops_m = np.nan_to_num(sketch.height_m if sketch.cover_m is None else sketch.cover_m) + self._bulge_m
        low_m, high_m = min(0.0, float(np.nan_to_num(sketch.height_m).min())), max(10.0, float(tops_m.max()))
        high_m = max([high_m, *(analysis.antenna_altitudes_m if analysis else ())])
        self._low_m, self._high_m = low_m - 0.04 * (high_m - low_m), high_m + 0.25 * (high_m - low_m)

        plot = Image.new("RGB", (_FINER * (_RIGHT - _LEFT), _FINER * (_BOTTOM - _TOP)), "white")
        self._image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
        self._plot, self._page = ImageDraw.Draw(plot), ImageDraw.Draw(self._image)
        self._axes()
        self._ground()
        if analysis:
            self._rays(analysis)
        self._image.paste(plot.reduce(_FINER), (_LEFT, _TOP))
        self._page.rectangle((_LEFT, _TOP, _RIGHT, _BOTTOM), outline=palette.BORDER)
        self._words()

    def save(self, path: Path) -> None:
        self._image.save(path, "PNG", compress_level=2)

    def _bulge(self, distance_km: Floats) -> Floats:
        return 500 * distance_km * (self._sketch.length_km - distance_km) / self._radius_km

    def _xy(self, distance_km: ArrayLike, height_m: ArrayLike) -> list[float]:
        """In the plot's own pixels: x, y, x, y ..."""
        x = np.multiply(distance_km, (_RIGHT - _LEFT) / self._sketch.length_km)
        y = np.subtract(self._high_m, height_m) * (_BOTTOM - _TOP) / (self._high_m - self._low_m)
        return (_FINER * np.column_stack(np.broadcast_arrays(x, y))).ravel().tolist()

    def _text(
        self, x: float, y: float, text: str, anchor: str = "lm", colour: str = palette.INK, size: int = 12
    ) -> None:
        self._page.text((x, y), " ".join(text.split()), colour, _font(size), anchor)

    def _axes(self) -> None:
        length_km = self._sketch.length_km
        for height_m in _ticks(self._low_m, self._high_m):
            self._plot.line(line := self._xy([0, length_km], height_m), _GRID, _FINER)
            self._text(_LEFT - 6, _TOP + line[1] / _FINER, f"{height_m:,g} m", "rm")
        for km in _ticks(0, length_km):
            self._plot.line(line := self._xy(km, [self._low_m, self._high_m]), _GRID, _FINER)
            self._text(_LEFT + line[0] / _FINER, _BOTTOM + 24, f"{km:,g} km", "mm")

    def _ground(self) -> None:
        sketch, at_km, bulge_m = self._sketch, self._at_km, self._bulge_m
        floor = self._xy([sketch.length_km, 0], self._low_m)
        for gap, first, last in _runs(np.isnan(sketch.height_m).tolist()):
            if gap:
                self._plot.rectangle(self._xy(at_km[[first, last]], [self._high_m, self._low_m]), _GAP)
        ground_m = np.nan_to_num(sketch.height_m) + bulge_m
        if sketch.cover_m is not None:
            self._plot.polygon(self._xy(at_km, np.nan_to_num(sketch.cover_m) + bulge_m) + floor, _CLUTTER)
        self._plot.polygon(self._xy(at_km, ground_m) + floor, palette.GROUND)
        self._plot.polygon(self._xy(at_km, np.minimum(bulge_m, ground_m)) + floor, _EARTH)
        self._plot.line(self._xy(at_km, ground_m), palette.SKYLINE, _FINER)
        for zone, first, last in _runs(sketch.zone.tolist()):
            left, right = (_LEFT + (_RIGHT - _LEFT) * column / (_COLUMNS - 1) for column in (first, last))
            self._page.rectangle((left, _BOTTOM + 3, right, _BOTTOM + 12), palette.ZONES[ZONE_NAMES[zone - 1]])

    def _rays(self, analysis: PathAnalysis) -> None:
        length_km, altitudes_m = self._sketch.length_km, analysis.antenna_altitudes_m
        for end, (from_km, onward) in enumerate(((0.0, 1), (length_km, -1))):
            colour, altitude_m, away_km = _RAYS[end], altitudes_m[end], analysis.horizon_distances_km[end]
            self._plot.line(self._xy(from_km, [self._sketch.height_m[-end], altitude_m]), colour, 6 * _FINER)
            if analysis.line_of_sight:
                self._plot.line(self._xy([from_km, length_km / 2], [altitude_m, sum(altitudes_m) / 2]), colour, 3)
                continue
            at_km = from_km + onward * away_km
            top_m = analysis.horizon_heights_m[end] + float(self._bulge(np.array(at_km)))
            # The ray runs on past the horizon, to the far end or out of the plot.
            slope = (top_m - altitude_m) / away_km
            run_km = min(length_km, (self._high_m - altitude_m) / slope) if slope > 0 else length_km
            self._plot.line(
                self._xy([from_km, from_km + onward * run_km], [altitude_m, altitude_m + slope * run_km]), colour, 3
            )
            x, y = self._xy(at_km, top_m)
            self._plot.ellipse((x - 8, y - 8, x + 8, y + 8), colour, "white", 2)

    def _words(self) -> None:
        sketch, analysis = self._sketch, self._sketch.analysis
        names = [name if len(name) <= 36 else f"{name[:33]}..." for name in sketch.names]
        self._text(_LEFT, 20, f"{names[0]} to {names[1]}, {sketch.length_km:,.1f} km", size=17)
        caption = sketch.caption[:1].upper() + sketch.caption[1:]
        for line, text in enumerate(textwrap.wrap(f"{caption}.", 135, max_lines=2, placeholder=" ...")):
            self._text(_LEFT, 45 + 17 * line, text)
        for end, (x, anchor) in enumerate(((_LEFT, "lm"), (_RIGHT, "rm"))):
            text = names[end]
            if analysis:
                elevation_deg = math.degrees(analysis.horizon_elevations_mrad[end] / 1000)
                horizon = f"horizon {elevation_deg:.2f}° at {analysis.horizon_distances_km[end]:.1f} km"
                text += f": in sight at {elevation_deg:.2f}°" if analysis.line_of_sight else f": {horizon}"
            self._text(x, _TOP - 11, text, anchor, _RAYS[end])
        keys = [(_EARTH, f"Earth's bulge, radius {self._radius_km:,.0f} km"), (palette.GROUND, "terrain")]
        keys += [(_CLUTTER, "clutter")] * (sketch.cover_m is not None) + [(_GAP, "no terrain")] * (not analysis)
        zones = [ZONE_NAMES[code - 1] for code in np.unique(sketch.zone)]
        for y, row in ((456, keys), (478, [(palette.ZONES[name], palette.ZONE_LABELS[name]) for name in zones])):
            for place, (colour, label) in enumerate(row):
                x = _LEFT + 230 * place
                self._page.rectangle((x, y - 5, x + 16, y + 5), colour)
                self._text(x + 22, y, label)


def _runs(values: Iterable[int]) -> Iterable[tuple[int, int, int]]:
    """Each run's value, its first column, and the column where the next begins."""
    first = 0
    for value, run in groupby(values):
        last = first + len(list(run))
        yield value, first, min(last, _COLUMNS - 1)
        first = last


def _ticks(low: float, high: float) -> list[float]:
    step = tick_step(low, high, 8)
    return [number * step for number in range(math.ceil(low / step), math.floor(high / step) + 1)]


@cache
def _font(size: int) -> "FreeTypeFont":
    from PIL import ImageFont

    from geocoord.formats.paper._font import font_file

    return ImageFont.truetype(font_file(False), size)
