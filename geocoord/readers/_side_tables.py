"""The small tables that a station names: its horizon, measured patterns and gain statistics."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from geocoord._errors import InputError
from geocoord.formats.tables._reader import Column, Row, Table, read_table
from geocoord.station._station import Station, as_data, origin_of

_AZIMUTH = Column("azimuth_deg", ("az", "azm", "azi", "bearing", "азимут"), required=True)
_GAIN = Column("gain_dbi", ("gain", "dbi", "усиление"), required=True)
_HORIZON = (
    _AZIMUTH,
    Column("elevation_deg", ("el", "elev", "elev_ang", "horizon", "horizon_elevation", "угол места"), required=True),
    Column("distance_km", ("distance", "dist", "hor_dist", "horizon_distance_km", "расстояние")),
)
_PATTERN = (Column("angle_deg", ("phi", "off_axis", "off_axis_angle", "угол"), required=True), _GAIN)
_STATISTICS = (_AZIMUTH, _GAIN, Column("exceeded_percent", ("percent", "exceeded", "p_percent"), required=True))


@dataclass(frozen=True)
class Points:
    rows: tuple[tuple[float, ...], ...]
    notes: tuple[str, ...]


def _read(path: Path, columns: tuple[Column, ...]) -> Table:
    return read_table(path, columns, positional=True, one_sheet=True)


def _azimuth(row: Row) -> float:
    azimuth = row.number("azimuth_deg", -180, 360)
    return azimuth + 360 if azimuth < 0 else azimuth


def read_horizon(path: Path) -> Points:
    """Rows of azimuth, elevation and perhaps distance."""
    table = _read(path, _HORIZON)
    seen: dict[float, tuple[Row, tuple[float, ...]]] = {}
    for row in table.rows:
        point: tuple[float, ...] = (_azimuth(row), row.number("elevation_deg", -10, 90))
        if row.has("distance_km"):
            point += (row.number("distance_km", 0, 1000),)
        first, earlier = seen.setdefault(point[0] % 360, (row, point))
        if earlier[1:] != point[1:]:
            raise row.error("azimuth_deg", f"row {first.line} gives another horizon for this direction; keep one")
    return Points(tuple(point for _, point in seen.values()), table.notes + table.ignored)


def read_pattern(path: Path) -> Points:
    """Rows of off-axis angle and gain. Of a cut with two sides, the higher counts at each angle."""
    table = _read(path, _PATTERN)
    sides: tuple[dict[float, float], dict[float, float]] = ({}, {})
    for row in table.rows:
        angle, gain = row.number("angle_deg", -180, 360), row.number("gain_dbi", -100, 90)
        side, off_axis = sides[not 0 <= angle <= 180], round(min(abs(angle), 360 - angle), 9)
        if side.setdefault(off_axis, gain) != gain:
            raise row.error("angle_deg", "an earlier row gives another gain at this angle; keep one")
    notes = table.notes + table.ignored
    if not all(sides):
        return Points(tuple((sides[0] or sides[1]).items()), notes)
    angles = sorted(sides[0].keys() | sides[1].keys())
    # Each side counts only as far as it was measured.
    gains = np.maximum(
        *(np.interp(angles, sorted(side), [side[key] for key in sorted(side)], -100, -100) for side in sides)
    )
    note = f"{path.name} gives both sides of the beam; at each angle the higher gain was taken."
    return Points(tuple(zip(angles, gains.tolist(), strict=True)), (*notes, note))


def read_gain_statistics(path: Path) -> Points:
    """Rows of azimuth, horizon gain and the percentage of time for which it is exceeded."""
    table = _read(path, _STATISTICS)
    rows = tuple(
        (_azimuth(row), row.number("gain_dbi", -60, 90), row.number("exceeded_percent", 0, 100)) for row in table.rows
    )
    return Points(rows, table.notes + table.ignored)


def with_notes(station: Station, notes: Iterable[str]) -> Station:
    """The station with these notes too, each once."""
    joined = tuple(dict.fromkeys((*station.notes, *notes)))
    return station if joined == station.notes else station.replace(notes=joined)


class SideTables:
    """Puts the tables' figures in place of their names, so that a result holds its whole input."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._read: dict[tuple[str, str], Points] = {}  # A fleet shares one pattern file.

    def inlined(self, station: Station) -> Station:
        data = as_data(station)
        notes = self._swap(data.get("horizon", {}), "file", "points", read_horizon, f"{origin_of(station)}, horizon.")
        for link, keys in zip(station.links, data["links"], strict=True):
            place = f"{origin_of(station, link)}, "
            notes += self._swap(keys, "pattern_file", "pattern_points", read_pattern, place)
            notes += self._swap(keys, "gain_statistics_file", "gain_statistics", read_gain_statistics, place)
        return station if data == as_data(station) else with_notes(station.replace(**data), notes)

    def _swap(
        self, keys: dict[str, Any], file_key: str, rows_key: str, read: Callable[[Path], Points], place: str
    ) -> tuple[str, ...]:
        if (name := keys.pop(file_key, None)) is None:
            return ()
        if (file_key, name) not in self._read:
            try:
                # A station file written on Windows works elsewhere.
                self._read[file_key, name] = read(self._folder / name.replace("\\", "/"))
            except InputError as error:
                raise InputError(f"{place}{file_key}: {error}") from None
        points = self._read[file_key, name]
        keys[rows_key] = points.rows
        return points.notes
