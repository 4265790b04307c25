"""A neighbour's terrestrial stations, from a table or a vector file. Only the position is needed."""

import contextlib
import math
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geocoord._errors import InputError, suggestion
from geocoord._notation import quoted
from geocoord.formats._text import check_file, read_text
from geocoord.formats.tables._access import LARGEST_DATABASE_BYTES, is_access
from geocoord.formats.tables._cells import LARGEST_UNPACKED_BYTES, MOST_ROWS, check_unpacked
from geocoord.formats.tables._headings import heading_key
from geocoord.formats.tables._reader import LATITUDE, LONGITUDE, TABLE_SUFFIXES, Column, MissingColumnsError, read_table
from geocoord.formats.tables._row import Layout, Row
from geocoord.screening._station_list import NON_DIRECTIONAL, RADIO_RELAY, Terrestrial
from geocoord.station._fields import HIGHEST_MHZ, LOWEST_MHZ, chooser

_RANGES = {
    "bandwidth_mhz": (1e-6, 1e5),
    "gain_dbi": (-30, 90),
    "azimuth_deg": (-180, 360),
    "gain_toward_dbi": (-100, 90),
    "eirp_dbw": (-200, 120),
    "power_dbw": (-200, 80),
    "bandwidth_hz": (1, 1e11),
    "antenna_height_m": (0, 3000),
    "elevation_deg": (-90, 90),
    "permissible_dbw": (-300, 0),
    "p_percent": (0.001, 50),
}
_FREQUENCIES = ("band_low_mhz", "band_high_mhz", "frequency_mhz")
_NUMBERS = ("latitude", "longitude", *_FREQUENCIES, *_RANGES)
_TEXTS = ("name", "source", "direction", "pattern", "service", "administration", "start_date")
_ALIASES = {
    "name": ("station", "station_name"),
    "gain_dbi": ("antenna_gain_dbi",),
    "gain_toward_dbi": ("gain_towards_dbi",),
    "pattern": ("antenna_pattern",),
}
_ATTRIBUTES = tuple(
    Column(name, _ALIASES.get(name, ()))
    for name in ("name", "direction", "pattern", "service", "administration", "start_date", *_FREQUENCIES, *_RANGES)
)
# Every earth station has one of these, and no terrestrial station has.
_ORBIT = (
    Column("satellite_longitude_deg", ("orbital_position",)),
    Column("min_elevation_deg"),
    Column("min_elevation_points"),
)
_SHAPEFILE_NAME_LENGTH = 10
_TEXT_FORMATS = (".geojson", ".geojsonl", ".json", ".gml", ".gpx", ".kml")
_POINTS = (shapely.GeometryType.POINT, shapely.GeometryType.MULTIPOINT)

_choose_direction = chooser(("transmit", "receive", "both"), {"tx": "transmit", "rx": "receive", "tx/rx": "both"})
_choose_pattern = chooser(
    (RADIO_RELAY, NON_DIRECTIONAL),
    {"AP8": RADIO_RELAY, "F.699": RADIO_RELAY} | dict.fromkeys(("ND", "omni", "sector"), NON_DIRECTIONAL),
)

_Position = Callable[[Row], Iterable[tuple[float, float]]]


def read_terrestrial(path: Path, layer: str | None = None) -> Terrestrial | None:
    """None where the file holds earth stations. Raises InputError where it gives no station at all."""
    if _is_station_file(path):
        return None
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return _from_vectors(path, layer)
    if layer is not None:
        raise InputError(f"--layer: {path} is a table, which has no layers. Leave the flag out.")
    try:
        table = read_table(path, (LATITUDE, LONGITUDE, *_ATTRIBUTES, *_ORBIT))
    except MissingColumnsError:
        # Stations with a service area need no position.
        if _names_an_orbit(path):
            return None
        raise
    if table.columns & {column.name for column in _ORBIT}:
        return None
    warnings = [*(note for note in table.notes if note not in table.unread), *table.ignored]
    return _stations(table.rows, lambda row: [(row.latitude(), row.longitude())], table.unread, warnings)


def _names_an_orbit(path: Path) -> bool:
    try:
        return bool(read_table(path, _ORBIT).columns)
    except InputError:
        return False


def _is_station_file(path: Path) -> bool:
    if path.is_dir():
        return (path / "result.json").exists()
    check_file(path, LARGEST_DATABASE_BYTES)
    with path.open("rb") as file:
        head = file.read(32)
    suffix = path.suffix.lower()
    if is_access(head) or suffix in (".toml", ".mdb", ".accdb"):
        return True
    mark = {".json": '"links"', ".jsonl": '"links"', ".txt": "[[links]]"}.get(suffix)
    if not mark or head.startswith(b"PK"):
        return False
    content = read_text(path).content
    return mark in content and '"geometry"' not in content


@dataclass(frozen=True, slots=True)
class _Feature(Row):
    def place(self, column: str | None = None) -> str:
        return f"{self.layout.origin}, feature {self.line}" + (f", field {column}" if column else "")


def _from_vectors(path: Path, layer: str | None) -> Terrestrial:
    from geocoord.geography._vectors import read_vectors

    _check_vector_size(path)
    vectors = read_vectors(path, layer=layer, most=MOST_ROWS)
    lost = [f"{note} Give each station a point." for note in vectors.dropped]
    warnings = [note for note in vectors.notes if note not in vectors.dropped]
    known = _field_names()
    cells: dict[str, list[Any]] = {}
    for field, values in vectors.values.items():
        column = ["" if value is None or value != value else value for value in values.tolist()]  # NaN is empty
        name = known.get(heading_key(field))
        if name in cells:
            raise InputError(f"{path}: two fields give {name}, one of them {quoted(field)}. Delete or rename one.")
        if name:
            cells[name] = column
        elif any(value != "" for value in column):
            hint = suggestion(field[:100], [one.name for one in _ATTRIBUTES])
            warnings.append(f"{path.name}: the field {quoted(field)} was not read.{hint}")
    layout = Layout(str(path), None, {name: at for at, name in enumerate(cells)}, dict.fromkeys(cells), frozenset())
    shapes, numbers = vectors.geometries, vectors.numbers.tolist()
    rows = [_Feature(layout, own[0], own[1:]) for own in zip(numbers, *cells.values(), strict=True)]
    index = {number: at for at, number in enumerate(numbers)}
    is_point = np.isin(shapely.get_type_id(shapes), _POINTS)
    lonlat, owners = shapely.get_coordinates(shapes, return_index=True)
    starts = np.searchsorted(owners, np.arange(len(shapes) + 1))

    def position(row: Row) -> list[tuple[float, float]]:
        at = index[row.line]
        if not is_point[at]:
            raise row.error(None, f"it is a {shapes[at].geom_type}; give each station, or each end, as a point")
        return [(north, east) for east, north in lonlat[starts[at] : starts[at + 1]].tolist()]

    if not rows:
        raise InputError(f"{path}: holds no feature with a shape. Give each station a point.")
    return _stations(rows, position, lost, warnings)


def _check_vector_size(path: Path) -> None:
    if path.is_dir():
        return
    # GDAL parses a text format whole before it can count the features.
    if path.suffix.lower() in _TEXT_FORMATS:
        check_file(path)
    check_file(path, LARGEST_UNPACKED_BYTES)
    # A damaged archive gets the vector reader's message.
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        check_unpacked(archive, path)


def _field_names() -> dict[str, str]:
    """By heading, also as a shapefile cuts it short, where that leaves no doubt."""
    whole = {spelling: column.name for column in _ATTRIBUTES for spelling in (column.name, *column.aliases)}
    cut: dict[str, set[str]] = {}
    for spelling, name in whole.items():
        cut.setdefault(heading_key(spelling[:_SHAPEFILE_NAME_LENGTH]), set()).add(name)
    short = {key: names.pop() for key, names in cut.items() if len(names) == 1}
    return short | {heading_key(spelling): name for spelling, name in whole.items()}


def _stations(rows: Sequence[Row], position: _Position, lost: Sequence[str], warnings: list[str]) -> Terrestrial:
    """What was `lost` counts among the failures, so that no agreement is drafted without it."""
    columns: dict[str, list[Any]] = {name: [] for name in (*_TEXTS, *_NUMBERS)}
    failures = []
    for row in rows:
        try:
            places, cells = list(position(row)), _cells(row)
            if (0, 0) in places:
                raise row.error(None, "0° N, 0° E stands for a missing position; give the real one")
        except InputError as error:
            failures.append(str(error))
            continue
        for cells["latitude"], cells["longitude"] in places:
            for name, column in columns.items():
                column.append(cells.get(name, math.nan))
    if not columns["name"]:
        more = [f"{len(failures) - 20:,} more rows cannot be used either."] * (len(failures) > 20)
        raise InputError("\n".join([*failures[:20], *more, *warnings]))
    values: dict[str, Any] = columns | {name: np.array(columns[name], dtype=float) for name in _NUMBERS}
    return Terrestrial(**values, failures=(*lost, *failures), warnings=tuple(warnings))


def _cells(row: Row) -> dict[str, Any]:
    given = {name for name in row.layout.index if row.has(name)}
    source = row.place().removeprefix(f"{row.layout.origin}, ")
    source = source if row.sheet is None else f"sheet {quoted(row.sheet)}, {source}"
    cells: dict[str, Any] = {
        "name": row.text("name") or source,
        "source": source,
        "direction": row.parsed("direction", _choose_direction) if "direction" in given else "",
        "pattern": row.parsed("pattern", _choose_pattern) if "pattern" in given else "",
        "service": row.text("service"),
        "administration": row.text("administration").upper(),
        "start_date": row.date("start_date") if "start_date" in given else None,
        **{name: _frequency_mhz(row, name) for name in _FREQUENCIES if name in given},
        **{name: row.number(name, *limits) for name, limits in _RANGES.items() if name in given},
    }
    low, high = cells.get("band_low_mhz", -math.inf), cells.get("band_high_mhz", math.inf)
    if low >= high:
        mend = "swap the two" if low > high else "the band needs a width"
        raise row.error("band_high_mhz", f"{high:g} is not above band_low_mhz, {low:g}; {mend}")
    if not low <= cells.get("frequency_mhz", low) <= high:
        raise row.error("frequency_mhz", f"{cells['frequency_mhz']:g} lies outside the band's edges; mend either")
    if cells.get("bandwidth_mhz", 0) > min(high, cells.get("frequency_mhz", math.inf)):
        # It would spread the station's power too thin.
        raise row.error("bandwidth_mhz", f"{cells['bandwidth_mhz']:g} is more than the frequency; give it in MHz")
    if cells.get("gain_toward_dbi", -math.inf) > cells.get("gain_dbi", math.inf):
        raise row.error("gain_toward_dbi", f"it is above the antenna's gain_dbi, {cells['gain_dbi']:g}; mend either")
    return cells


def _frequency_mhz(row: Row, column: str) -> float:
    """GHz or kHz under a heading in MHz must not pass for a band that overlaps nothing."""
    try:
        return row.number(column, LOWEST_MHZ, HIGHEST_MHZ)  # The range settles 8,025.
    except InputError:
        value = row.number(column)
    unit, mhz = ("GHz", value * 1000) if value < LOWEST_MHZ else ("kHz", value / 1000)
    hint = f"if it is in {unit}, write {mhz:.10g}; else " if LOWEST_MHZ <= mhz <= HIGHEST_MHZ else ""
    raise row.error(
        column,
        f"{value:.10g} is outside Appendix 7's {LOWEST_MHZ} to {HIGHEST_MHZ} MHz; {hint}mend it or delete the row",
    )
