"""One row of a table: typed cells, and errors that name the sheet, row and column."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from geocoord._errors import InputError
from geocoord._notation import parse_latitude, parse_longitude, parse_number, quoted
from geocoord.formats.tables._cells import Cell, column_letters
from geocoord.formats.tables._units import without_unit

_T = TypeVar("_T")

# What our CSV files, and spreadsheets, put before text that would become a formula.
_GUARDED = re.compile(r"'(?:\s*[=+\-@]|[\t\n])")
_YES = frozenset({"true", "yes", "y", "x", "1", "vrai", "oui", "wahr", "ja", "verdadero", "sí", "si", "истина", "да"})
_NO = frozenset({"false", "no", "n", "0", "faux", "non", "falsch", "nein", "falso", "ложь", "нет"})
_DASHES = frozenset("-–—")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]\d\d?:.*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?: \d\d?:.*)?")


@dataclass(frozen=True)
class Layout:
    """What the rows of one sheet share."""

    origin: str
    """The file, and the sheet of a workbook."""
    sheet: str | None
    index: Mapping[str, int]
    decimal_marks: Mapping[str, str | None]
    """For each column, as `parse_number` takes it."""
    overfull: frozenset[int]
    """The rows with more cells than the header, which must have been split wrongly."""


def cell_text(cell: Cell) -> str:
    """A cell as it shows, on one line."""
    if isinstance(cell, str):
        text = cell[1:] if cell[:1] == "'" and _GUARDED.match(cell) else cell
        if not text.isascii():
            text = unicodedata.normalize("NFC", text).replace("\u200b", "")
        return " ".join(text.split())
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


@dataclass(frozen=True, slots=True)
class Row:
    """Cells by column name. A getter raises InputError for a bad cell; all but the `optional_` for an empty one."""

    layout: Layout
    line: int
    """The row's number as a spreadsheet shows it."""
    cells: Sequence[Cell]

    @property
    def sheet(self) -> str | None:
        return self.layout.sheet

    def place(self, column: str | None = None) -> str:
        """'stations.xlsx, sheet "North", row 7, column C (latitude)'."""
        place = f"{self.layout.origin}, row {self.line}"
        if column is None:
            return place
        index = self.layout.index.get(column)
        return f"{place}, column {column if index is None else f'{column_letters(index)} ({column})'}"

    def error(self, column: str | None, problem: str) -> InputError:
        """An error to raise for this row, or for one of its cells."""
        return InputError(f"{self.place(column)}: {problem}")

    def raw(self, column: str) -> Cell:
        """The cell with its text trimmed; "" where it is empty or a dash, or the table has no such column."""
        index = self.layout.index.get(column)
        if index is None or index >= len(self.cells):
            return ""
        cell = self.cells[index]
        if not isinstance(cell, str):
            return cell
        text = cell_text(cell)
        return "" if text in _DASHES else text

    def has(self, column: str) -> bool:
        return self.raw(column) != ""

    def parsed(self, column: str, parse: Callable[[Cell], _T]) -> _T:
        """The cell through any parser that raises ValueError."""
        if self.line in self.layout.overfull:
            raise self.error(
                None,
                "the row has more cells than the header. Put quotation marks round a value that holds the "
                "delimiter, such as a decimal comma, or delete the stray cell.",
            )
        cell = self.raw(column)
        if cell == "":
            problem = "the cell is empty; fill it in" if column in self.layout.index else "add this column"
            raise self.error(column, problem)
        try:
            return parse(cell)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def text(self, column: str) -> str:
        """Never fails: "" where the cell is empty."""
        cell = self.raw(column)
        return cell if isinstance(cell, str) else cell_text(cell)

    def number(self, column: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A finite number from `low` to `high`. The cell may repeat the unit that ends the column's name."""
        number = self.parsed(column, lambda cell: self._number(column, cell, low, high))
        if not low <= number <= high:
            raise self.error(column, f"{number:g} is outside {low:g} to {high:g}; check the value and its unit")
        return number

    def _number(self, column: str, cell: Cell, low: float, high: float) -> float:
        if isinstance(cell, datetime.date):
            raise ValueError(f"the spreadsheet made this a date, {cell}; format the cell as a number and type it again")
        if not isinstance(cell, str):
            return parse_number(cell)
        text = cell if cell[-1].isdigit() else without_unit(cell, column)
        try:
            return parse_number(text, self.layout.decimal_marks[column])
        except ValueError:
            # 1,234 is not in doubt where only one of its readings is possible.
            possible = [number for number in (parse_number(text, mark) for mark in ".,") if low <= number <= high]
            if len(possible) != 1:
                raise
            return possible[0]

    def optional_number(self, column: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        return self.number(column, low, high) if self.has(column) else None

    def latitude(self, column: str = "latitude") -> float:
        return self.parsed(column, parse_latitude)

    def longitude(self, column: str = "longitude") -> float:
        return self.parsed(column, parse_longitude)

    def boolean(self, column: str) -> bool:
        return self.parsed(column, _boolean)

    def date(self, column: str) -> datetime.date:
        return self.parsed(column, _date)


def _boolean(cell: Cell) -> bool:
    word = cell_text(cell).casefold()
    if word not in _YES | _NO:
        raise ValueError(f"{quoted(cell)} is neither true nor false; write one of those")
    return word in _YES


def _date(cell: Cell) -> datetime.date:
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    year = month = day = 0
    if found := _YEAR_FIRST.fullmatch(str(cell)):
        year, month, day = map(int, found.groups())
    elif found := _YEAR_LAST.fullmatch(str(cell)):
        day, month, year = map(int, found.group(1, 3, 4))
        # No country puts the month first between points.
        if found[2] != "." and day != month and max(day, month) <= 12:
            raise ValueError(f"{quoted(cell)} is ambiguous: the day or the month may be first; write year-month-day")
        if month > 12:
            day, month = month, day
    try:
        return datetime.date(year, month, day)
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a date; write it as 2027-03-31") from None
