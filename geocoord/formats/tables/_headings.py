"""The wanted columns of a table, and the row that heads them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from geocoord._errors import InputError, suggestion
from geocoord._notation import parse_number, quoted
from geocoord.formats.tables._cells import Cell, Sheet, column_letters
from geocoord.formats.tables._row import cell_text

WIDEST_HEADER = 16_384


@dataclass(frozen=True)
class Column:
    """A wanted column. Case, spaces, punctuation and a final "deg" do not count: "Gain (dBi)" is gain_dbi."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = False


LATITUDE = Column("latitude", ("lat", "lat_dec", "широта"), required=True)
LONGITUDE = Column("longitude", ("lon", "long", "lng", "long_dec", "долгота"), required=True)


def heading_key(heading: str) -> str:
    """What is left of a heading to compare."""
    text = unicodedata.normalize("NFKC", heading[:200].replace("º", "")).casefold().replace("%", "percent")
    return re.sub(r"(?<=.)deg(?:rees?)?$", "", re.sub(r"[\W_]+", "", text))


class Headings:
    """Knows the wanted columns in a row of cells."""

    def __init__(self, columns: Sequence[Column], positional: bool) -> None:
        self.columns = columns
        self.positional = positional
        self.required = [column.name for column in columns if column.required]
        self._by_key = {heading_key(alias): column.name for column in columns for alias in column.aliases}
        self._by_key |= {heading_key(column.name): column.name for column in columns}

    def names(self, cells: Sequence[Cell]) -> list[str | None]:
        return [
            self._by_key.get(heading_key(cell)) if cell and isinstance(cell, str) else None
            for cell in cells[:WIDEST_HEADER]
        ]

    def known(self, cells: Sequence[Cell]) -> int:
        return len(set(self.names(cells)) - {None})

    def is_figures(self, cells: Sequence[Cell]) -> bool:
        """Whether this can be the first row of a table without a header."""
        filled = [cell for cell in cells[:WIDEST_HEADER] if cell_text(cell)]
        return self.positional and len(filled) >= max(1, len(self.required)) and all(map(_is_number, filled))

    def fitness(self, cells: Sequence[Cell]) -> int:
        return 2 * self.known(cells) or 3 * self.is_figures(cells)


def _is_number(cell: Cell) -> bool:
    try:
        parse_number(cell_text(cell).rstrip("°º%"), ".")
    except ValueError:
        return False
    return True


@dataclass(frozen=True)
class Header:
    row: int | None
    """None where the table has only figures."""
    first_data_row: int
    index: Mapping[str, int]
    missing: Sequence[str] = ()


def find_header(sheet: Sheet, top: list[int], headings: Headings, origin: str) -> Header:
    best = max(top, key=lambda number: headings.known(sheet.rows[number]))
    names = headings.names(sheet.rows[best])
    if not any(names):
        first = next((number for number in top if headings.is_figures(sheet.rows[number])), None)
        if first is None:
            return Header(top[0], 0, {}, headings.required or [column.name for column in headings.columns])
        return _by_position(sheet, top, first, headings)
    index: dict[str, int] = {}
    for position, name in enumerate(names):
        if name and index.setdefault(name, position) != position:
            raise InputError(
                f"{origin}, row {best + 1}: columns {column_letters(index[name])} and {column_letters(position)} "
                f"both give {name}. Delete or rename one."
            )
    return Header(best, best + 1, index, [name for name in headings.required if name not in index])


def _by_position(sheet: Sheet, top: list[int], first: int, headings: Headings) -> Header:
    # A first row with a slip in it is data, to be refused, and not a title.
    start = next(number for number in top if any(map(_is_number, sheet.rows[number][:3])) or number == first)
    left = next(position for position, cell in enumerate(sheet.rows[first]) if cell_text(cell))
    return Header(None, start, {column.name: left + place for place, column in enumerate(headings.columns)})


def missing_columns(origin: str, sheet: Sheet, header: Header, headings: Headings) -> str:
    cells = sheet.rows[header.row or 0]
    others = [cell_text(cell) for cell, name in zip(cells, headings.names(cells), strict=False) if not name]
    message = f"{origin}: no column is headed {' or '.join(header.missing)}."
    for other in others[:100]:
        if hint := suggestion(other[:100], header.missing):
            return f"{message} Row {header.first_data_row or 1} has {quoted(other)}.{hint}"
    return f"{message} Put a row of headings above the data, with {', '.join(headings.required or header.missing)}."
