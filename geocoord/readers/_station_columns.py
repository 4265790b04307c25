"""The columns of a spreadsheet of stations. They follow from the station model, so every key is a column."""

import datetime
import functools
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError

from geocoord._errors import InputError
from geocoord._notation import parse_longitude, quoted
from geocoord.formats.tables._cells import Cell
from geocoord.formats.tables._reader import LATITUDE, LONGITUDE, Column
from geocoord.formats.tables._row import Row
from geocoord.station._fields import HIGHEST_MHZ, LOWEST_MHZ, FrequencyMhz
from geocoord.station._station import Station

BAND_EDGES = ("band_low_mhz", "band_high_mhz")
_REQUIRED = ("name", "direction", "gain_dbi")
_ALIASES = {
    "name": ("station", "station_name"),
    "latitude": LATITUDE.aliases,
    "longitude": LONGITUDE.aliases,
    "administration": ("adm",),
    "link": ("link_name",),
    "service": ("class_of_station",),
    "satellite_name": ("satellite",),
    "satellite_longitude_deg": ("orbital_position",),
    "gain_dbi": ("antenna_gain_dbi",),
    "pattern": ("antenna_pattern",),
}
_FREQUENCY: TypeAdapter[float] = TypeAdapter(FrequencyMhz)


@dataclass(frozen=True, eq=False)
class Key:
    """A key of the station file, as a column."""

    column: str
    path: tuple[str, ...]
    """From the station, or from the link where `of_link`."""
    of_link: bool
    annotation: Any

    @functools.cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.annotation)

    @functools.cached_property
    def _types(self) -> list[object]:
        return list(_types_in(self.annotation))

    def read(self, row: Row) -> object:
        """The cell's value, checked as the station file's would be, so that an error can name the cell."""
        return _checked(self._adapter, self._typed(row), row, self.column)

    def _typed(self, row: Row) -> object:
        column, types = self.column, self._types
        if column in ("latitude", "longitude"):
            return row.parsed(column, lambda cell: cell)
        if column == "satellite_longitude_deg":
            return row.parsed(column, _position_or_arc)
        if column == "band_mhz":
            return row.parsed(column, lambda cell: _parts(cell, r"\bto\b|\.\.+|[-–—−;]|, "))
        if types.count(tuple) > 1:
            return row.parsed(column, _points)
        if tuple in types:
            return row.parsed(column, lambda cell: _parts(cell, "[;,]"))
        if bool in types:
            return row.boolean(column)
        if datetime.date in types:
            return row.date(column)
        if float in types or int in types:
            return row.number(column)
        return row.parsed(column, lambda _: row.text(column))


def _types_in(annotation: object) -> Iterator[object]:
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from _types_in(argument)


def _keys(model: type[BaseModel], path: tuple[str, ...] = (), of_link: bool = False) -> Iterator[Key]:
    for name, field in model.model_fields.items():
        annotation = field.rebuild_annotation()
        inner = [each for each in _types_in(annotation) if isinstance(each, type) and issubclass(each, BaseModel)]
        if name == "links":
            yield from _keys(inner[0], of_link=True)
        elif inner:
            yield from _keys(inner[0], (*path, name), of_link)
        else:
            column = "link" if of_link and name == "name" else "_".join((*path, name))
            yield Key(column, (*path, name), of_link, annotation)


KEYS = tuple(_keys(Station))
COLUMNS = tuple(
    Column(name, _ALIASES.get(name, ()), name in _REQUIRED) for name in (*(key.column for key in KEYS), *BAND_EDGES)
)


def band_from_edges(row: Row) -> tuple[float, float]:
    low, high = (_frequency_mhz(row, edge) for edge in BAND_EDGES)
    if low >= high:
        mend = "swap the two" if low > high else "the band needs a width"
        raise row.error(BAND_EDGES[1], f"{high:g} is not above {BAND_EDGES[0]}, {low:g}; {mend}")
    return low, high


def _frequency_mhz(row: Row, column: str) -> float:
    try:
        return row.number(column, LOWEST_MHZ, HIGHEST_MHZ)  # The range settles 8,025.
    except InputError:
        return _checked(_FREQUENCY, row.number(column), row, column)  # The model's message knows GHz typed for MHz.


def _checked(adapter: TypeAdapter[Any], value: object, row: Row, column: str) -> Any:
    try:
        return adapter.validate_python(value)
    except ValidationError as error:
        fault = error.errors()[0]
        raise row.error(column, str(fault.get("ctx", {}).get("error", fault["msg"]))) from None


def _parts(cell: Cell, separator: str) -> list[str]:
    text = str(cell)
    if text.startswith("[") and text.endswith("]"):  # as in a station file
        text, separator = text[1:-1], ";" if ";" in text else ","
    return [part.strip(' "') for part in re.split(separator, text) if part.strip()]


def _position_or_arc(cell: Cell) -> float | list[float]:
    ends = _parts(cell, r"\bto\b|\.\.+|;") if isinstance(cell, str) else []
    return [parse_longitude(end) for end in ends] if len(ends) > 1 else parse_longitude(cell)


def _points(cell: Cell) -> object:
    try:
        return json.loads(str(cell).replace("−", "-"))
    except (ValueError, RecursionError):
        raise ValueError(f"{quoted(cell)} is not a list of rows; write one such as [[0, 1.5], [90, 0.4]]") from None
