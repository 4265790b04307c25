"""One row of a table: typed cells, and errors that name the sheet, row and column."""

import datetime
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from geocoord._errors import InputError
from geocoord._notation import hemisphere_of, names_hemisphere, parse_latitude, parse_longitude, parse_number, quoted
from geocoord.formats.tables._cells import Cell, cell_text, column_letters
from geocoord.formats.tables._units import Unit, converted, fits, misfit, sides_of, split_unit, unit_for, unit_of

__all__ = ["Layout", "Row", "Source", "cell_text"]

_T = TypeVar("_T")

_YES = frozenset({"true", "yes", "y", "x", "1", "vrai", "oui", "wahr", "ja", "verdadero", "sí", "si", "истина", "да"})
_NO = frozenset({"false", "no", "n", "0", "faux", "non", "falsch", "nein", "falso", "ложь", "нет"})
_DECIMAL = re.compile(r"-?\d{1,3}(?:[.,]\d+(?:[eE][+-]\d\d?)?|[eE][+-]\d\d?)")
_DASHES = frozenset("-–—")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]\d\d?:.*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?: \d\d?:.*)?")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>\d{4})"
_NAMED_MONTH = [
    re.compile(r"(?:[a-z]+day,? )?" + r"[-/., ]*(?:of )?".join(parts), re.IGNORECASE)
    for parts in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY + r"\b", _YEAR), (_YEAR, _MONTH, _DAY))
]


@dataclass(frozen=True)
class Source:
    """Where a wanted column's values come from."""

    place: int | None
    """None for a fixed `value`."""
    unit: Unit | None = None
    """Of the cells that state none. None is the unit that ends the column's name."""
    parts: Mapping[str, int] = field(default_factory=dict)
    """The places of a position's minutes, seconds and hemisphere."""
    unit_place: int | None = None
    value: Cell = ""
    words: Mapping[str, str] = field(default_factory=dict)
    unstated: str = ""
    """Whether to "assume" the unit or "refuse" the cell, under a heading that states none."""

    @property
    def places(self) -> list[int]:
        return [place for place in (self.place, *self.parts.values(), self.unit_place) if place is not None]


@dataclass(frozen=True)
class Layout:
    """What the rows of one sheet share."""

    origin: str
    """The file, and the sheet of a workbook."""
    sheet: str | None
    index: Mapping[str, Source]
    decimal_marks: Mapping[str, str | None]
    """For each column, as `parse_number` takes it."""
    overfull: frozenset[int]
    """The rows with more cells than the header, which must have been split wrongly."""
    noun: str = "row"
    any_bandwidth: frozenset[str] = frozenset()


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
        place = f"{self.layout.origin}, {self.layout.noun} {self.line}"
        if column is None:
            return place
        if self.layout.noun != "row":
            return f"{place}, field {column}"
        index = source.place if (source := self.layout.index.get(column)) else None
        return f"{place}, column {column if index is None else f'{column_letters(index)} ({column})'}"

    def error(self, column: str | None, problem: str) -> InputError:
        """An error to raise for this row, or for one of its cells."""
        return InputError(f"{self.place(column)}: {problem}")

    def raw(self, column: str) -> Cell:
        """The cell with its text trimmed; "" where it is empty or a dash, or the table has no such column."""
        source = self.layout.index.get(column)
        if source is None:
            return ""
        cell = source.value if source.place is None else self._cell(source.place)
        return source.words.get(cell_text(cell).casefold(), cell) if source.words else cell

    def _cell(self, place: int | None) -> Cell:
        if place is None or place >= len(self.cells):
            return ""
        cell = self.cells[place]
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
            return parse(self._position(column, cell) if sides_of(column) else cell)
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def _position(self, column: str, cell: Cell) -> Cell:
        """With its minutes, seconds and hemisphere, wherever they stand."""
        source = self.layout.index[column]
        side = source.unit.hemisphere if source.unit else ""
        if not source.parts and side not in ("S", "W"):
            return cell
        parts = {part: _plain_figure(self._cell(place)) for part, place in source.parts.items()}
        text = _plain_figure(cell)
        minutes, seconds = parts.get("minutes"), parts.get("seconds")
        text = " ".join(filter(None, (text, minutes or (seconds and "0"), seconds)))
        is_negative = text[0] in "-−–"
        if "hemisphere" in parts:
            word = source.words.get(parts["hemisphere"].casefold(), parts["hemisphere"])
            side = hemisphere_of(word) or word
            if not side and not is_negative and not names_hemisphere(text):
                raise ValueError(f"its hemisphere is empty; write {' or '.join(sides_of(column))}")
            # A sign or a letter that says the same as the column is no contradiction.
            if side and ((is_negative and side in "SW") or side in re.findall(r"[A-Z]+", text.upper())):
                return text
        elif side not in ("S", "W") or names_hemisphere(text):
            return text
        return f"{text} {side}"

    def lines(self, column: str) -> list[str]:
        """A cell's lines, which a "|" also parts."""
        place = self.layout.index[column].place
        return [
            cell_text(line)
            for line in re.split(r"[\n|]", str(self.raw(column) if place is None else self.cells[place]))
        ]

    def text(self, column: str) -> str:
        """Never fails: "" where the cell is empty."""
        cell = self.raw(column)
        return cell if isinstance(cell, str) else cell_text(cell)

    def number(self, column: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A finite number from `low` to `high`, in the unit that ends the column's name."""
        number = self.parsed(column, lambda cell: self.number_in(column, cell, low, high))
        if not low <= number <= high:
            problem = f"{self.as_stated(column, number)} is outside {low:g} to {high:g}"
            raise self.error(column, f"{problem}; check the value and its unit")
        return number

    def as_stated(self, column: str, number: float) -> str:
        """The number for a message, with what the cell said if that was in another unit."""
        unit, own = self.unit(column), unit_of(column)
        if not unit or not own:
            return f"{number:g}"
        return f"{split_unit(self.text(column), column)[0]} {unit.name}, or {number:.10g} {own.name},"

    def unit(self, column: str) -> Unit | None:
        """The unit that a cell is stated in, where that is not the column's own."""
        unit = self.parsed(column, lambda cell: self._split(column, cell)[1])
        return None if unit == unit_of(column) else unit

    def _split(self, column: str, cell: Cell) -> tuple[Cell, Unit | None]:
        source, unit = self.layout.index[column], None
        if isinstance(cell, str) and not cell[-1].isdigit():
            cell, unit = split_unit(cell, column)
        if not unit and (text := cell_text(self._cell(source.unit_place))) and not (unit := unit_for(text, column)):
            raise ValueError(misfit(text, column))
        if unit and not fits(unit, column, column in self.layout.any_bandwidth):
            raise ValueError(misfit(unit.name, column))
        if not unit and not source.unit and (source.unstated == "refuse" or source.unit_place is not None):
            raise ValueError("it has no unit; write one after the number, or in the heading")
        return cell, unit or source.unit

    def number_in(self, column: str, cell: Cell, low: float = -math.inf, high: float = math.inf) -> float:
        """A cell of that column, or one item of it, as a number. Raises ValueError."""
        if isinstance(cell, datetime.date):
            raise ValueError(f"the spreadsheet made this a date, {cell}; format the cell as a number and type it again")
        figure, unit = self._split(column, cell)

        def read(mark: str | None) -> float:
            number = parse_number(figure, mark)
            return converted(number, unit, column) if unit else number

        try:
            return read(self.layout.decimal_marks.get(column))
        except ValueError:
            # 1,234 is not in doubt where only one of its readings is possible.
            possible = [number for number in map(read, ".,") if low <= number <= high]
            if len(possible) != 1:
                raise
            return possible[0]

    def optional_number(self, column: str) -> float | None:
        return self.number(column) if self.has(column) else None

    def latitude(self) -> float:
        return self.parsed("latitude", parse_latitude)

    def longitude(self) -> float:
        return self.parsed("longitude", parse_longitude)

    def boolean(self, column: str) -> bool:
        return self.parsed(column, _boolean)

    def date(self, column: str) -> datetime.date:
        return self.parsed(column, _date)


def _plain_figure(cell: Cell) -> str:
    """A part of a position, without an exponent or idle decimals."""
    text = repr(cell) if isinstance(cell, float) else cell_text(cell)
    if not _DECIMAL.fullmatch(text):
        return text
    return f"{Decimal(text.replace(',', '.')).normalize():f}"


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
    elif found := next(filter(None, (form.fullmatch(str(cell)) for form in _NAMED_MONTH)), None):
        year, day = int(found["year"]), int(found["day"])
        month = next((at for at, name in enumerate(_MONTHS, 1) if name.startswith(found["month"].lower())), 0)
    try:
        return datetime.date(year, month, day)
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a date; write it as 2027-03-31") from None
