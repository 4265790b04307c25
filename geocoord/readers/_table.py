"""The one reader behind every table: CSV, TSV, XLSX, XLS and ODS, as people really save them.

table = read_table(path, [Column("azimuth_deg", ("az",), required=True), Column("distance_km")])
points = [(row.number("azimuth_deg", 0, 360), row.optional_number("distance_km")) for row in table.rows]
# ... and show table.notes to the user.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from geocoord._errors import InputError, suggestion
from geocoord._notation import TWO_READINGS, parse_number, quoted
from geocoord.readers._delimited import split_text
from geocoord.readers._grid import Cell, Sheet, column_letters
from geocoord.readers._row import Layout, Row, cell_text
from geocoord.readers._text import decode, is_workbook, read_bytes
from geocoord.readers._units import UNIT_AFTER_NUMBER, fits, is_unit, unit_of

__all__ = ["LATITUDE", "LONGITUDE", "TABLE_SUFFIXES", "Column", "Row", "Table", "heading_key", "read_table"]

TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_ROWS_ABOVE_HEADER = 100
_WIDEST_HEADER = 16_384
_DOUBTFUL = re.compile(rf"^{TWO_READINGS}$", re.MULTILINE)
# A number whose last mark can only be a decimal mark.
_DECIMALS = {
    mark: re.compile(rf"^(?!{TWO_READINGS}$)[+\-−–]?(?:\d[\d '{other}]*)?[{mark}]\d+(?:[eE][+-]?\d+)?$", re.MULTILINE)
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Column:
    """A wanted column. Case, spaces, punctuation and a final "deg" do not count: "Gain (dBi)" is gain_dbi."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = False


LATITUDE = Column("latitude", ("lat", "lat_dec", "широта"), required=True)
LONGITUDE = Column("longitude", ("lon", "long", "lng", "long_dec", "долгота"), required=True)


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    """Never empty. Without empty rows, comments and repeats of the header."""
    columns: frozenset[str]
    """The wanted columns that the file has."""
    ignored: tuple[str, ...]
    """A message for each other column that holds something. Show them where a misspelt heading would matter."""
    notes: tuple[str, ...]
    """What had to be inferred or left out. Always show these."""


def heading_key(heading: str) -> str:
    """What is left of a heading to compare."""
    text = unicodedata.normalize("NFKC", heading[:200].replace("º", "")).casefold().replace("%", "percent")
    return re.sub(r"(?<=.)deg(?:rees?)?$", "", re.sub(r"[\W_]+", "", text))


class _Headings:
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
            for cell in cells[:_WIDEST_HEADER]
        ]

    def known(self, cells: Sequence[Cell]) -> int:
        return len(set(self.names(cells)) - {None})

    def is_figures(self, cells: Sequence[Cell]) -> bool:
        """Whether this can be the first row of a table without a header."""
        filled = [cell for cell in cells[:_WIDEST_HEADER] if cell_text(cell)]
        return self.positional and len(filled) >= max(1, len(self.required)) and all(map(_is_number, filled))

    def fitness(self, cells: Sequence[Cell]) -> int:
        return 2 * self.known(cells) or 3 * self.is_figures(cells)


def _is_number(cell: Cell) -> bool:
    try:
        parse_number(cell_text(cell).rstrip("°º%"), ".")
    except ValueError:
        return False
    return True


def read_table(path: Path, columns: Sequence[Column], *, positional: bool = False, one_sheet: bool = False) -> Table:
    """The rows under the wanted headings, from every visible sheet that has the required ones.

    With `positional`, a table of figures may come without a header, its columns in the order given. With
    `one_sheet`, a second sheet that fits is refused instead of appended. Raises InputError where the file as a whole
    cannot be used; a bad cell raises only when it is asked for.
    """
    headings = _Headings(columns, positional)
    sheets, notes = _load(path, headings)
    tables, refusals = {}, {}
    for sheet in sheets:
        origin = str(path) if sheet.name is None else f"{path}, sheet {quoted(sheet.name)}"
        top = list(itertools.islice(_filled(sheet), _ROWS_ABOVE_HEADER))
        if not top:
            continue
        header = _find_header(sheet, top, headings, origin)
        if sheet.hidden:
            if not header.missing:
                notes.append(f"{path.name}: the hidden sheet {quoted(sheet.name)} was not read.")
        elif header.missing:
            refusals[sheet.name] = (len(header.index), _missing_columns(origin, sheet, header, headings))
        else:
            tables[sheet.name] = _read_sheet(sheet, header, headings, origin)
    if not tables and refusals:
        raise InputError(max(refusals.values(), key=lambda refusal: refusal[0])[1])
    tables = {name: table for name, table in tables.items() if table.rows}
    if not tables:
        raise InputError(f"{path}: the table has no rows of data. Fill in at least one, under the headings.")
    if one_sheet and len(tables) > 1:
        names = ", ".join(map(quoted, tables))
        raise InputError(f"{path}: the sheets {names} each hold such a table. Keep one, or hide the others.")
    # A sheet with some of the headings was probably meant to be read.
    notes += [f"A sheet was not read. {message}" for known, message in refusals.values() if known > 1]
    notes += [note for table in tables.values() for note in table.notes]
    ignored = [message for table in tables.values() for message in table.ignored]
    return Table(
        rows=tuple(row for table in tables.values() for row in table.rows),
        columns=frozenset().union(*(table.columns for table in tables.values())),
        # These end up in results that are sent abroad, which need not show the user's folders.
        ignored=tuple(message.replace(str(path), path.name, 1) for message in ignored),
        notes=tuple(note.replace(str(path), path.name, 1) for note in notes),
    )


def _load(path: Path, headings: _Headings) -> tuple[list[Sheet], list[str]]:
    data = read_bytes(path)
    if is_workbook(data):
        from geocoord.readers._workbook import workbook_sheets

        return workbook_sheets(data, path), []
    text = decode(data, path)
    return [split_text(text.content, path, headings.fitness)], list(text.notes)


def _filled(sheet: Sheet) -> Iterable[int]:
    return (number for number, cells in enumerate(sheet.rows) if any(map(cell_text, cells)))


@dataclass(frozen=True)
class _Header:
    row: int | None
    """None where the table has only figures."""
    first_data_row: int
    index: Mapping[str, int]
    missing: Sequence[str] = ()


def _find_header(sheet: Sheet, top: list[int], headings: _Headings, origin: str) -> _Header:
    best = max(top, key=lambda number: headings.known(sheet.rows[number]))
    names = headings.names(sheet.rows[best])
    if not any(names):
        first = next((number for number in top if headings.is_figures(sheet.rows[number])), None)
        if first is None:
            return _Header(top[0], 0, {}, headings.required or [column.name for column in headings.columns])
        return _by_position(sheet, top, first, headings)
    index: dict[str, int] = {}
    for position, name in enumerate(names):
        if name and index.setdefault(name, position) != position:
            raise InputError(
                f"{origin}, row {best + 1}: columns {column_letters(index[name])} and {column_letters(position)} "
                f"both give {name}. Delete or rename one."
            )
    return _Header(best, best + 1, index, [name for name in headings.required if name not in index])


def _by_position(sheet: Sheet, top: list[int], first: int, headings: _Headings) -> _Header:
    # A first row with a slip in it is data, to be refused, and not a title.
    start = next(number for number in top if any(map(_is_number, sheet.rows[number][:3])) or number == first)
    left = next(position for position, cell in enumerate(sheet.rows[first]) if cell_text(cell))
    return _Header(None, start, {column.name: left + place for place, column in enumerate(headings.columns)})


def _missing_columns(origin: str, sheet: Sheet, header: _Header, headings: _Headings) -> str:
    cells = sheet.rows[header.row or 0]
    others = [cell_text(cell) for cell, name in zip(cells, headings.names(cells), strict=False) if not name]
    message = f"{origin}: no column is headed {' or '.join(header.missing)}."
    for other in others[:100]:
        if hint := suggestion(other[:100], header.missing):
            return f"{message} Row {header.first_data_row or 1} has {quoted(other)}.{hint}"
    return f"{message} Put a row of headings above the data, with {', '.join(headings.required or header.missing)}."


def _is_comment(cells: Sequence[Cell]) -> bool:
    # A station may be called #1, but its row has figures.
    first = cells[0]
    return isinstance(first, str) and first.startswith("#") and not any(map(_is_number, cells[1:]))


def _is_row_of_units(line: int, cells: Sequence[Cell], header: _Header, origin: str) -> bool:
    """Units may stand under the headings, but they must be the wanted ones."""
    texts = {name: cell_text(cells[place]) for name, place in header.index.items() if place < len(cells)}
    units = {name: text for name, text in texts.items() if unit_of(name) and is_unit(text)}
    if not units or any(char.isdigit() for text in texts.values() for char in text):
        return False
    for name, text in units.items():
        if not fits(text, name):
            raise InputError(
                f"{origin}, row {line}, column {column_letters(header.index[name])} ({name}): {quoted(text)} is not "
                "the unit in the column's name. Convert the figures to that unit."
            )
    return True


def _read_sheet(sheet: Sheet, header: _Header, headings: _Headings, origin: str) -> Table:
    titles = () if header.row is None else sheet.rows[header.row]
    wanted = sorted(header.index.values())
    data = [
        (number, cells)
        for number, cells in enumerate(sheet.rows[header.first_data_row :], header.first_data_row + 1)
        if any(cell_text(cells[place]) for place in wanted if place < len(cells))
        and cells != titles
        and not _is_comment(cells)
    ]
    if data and _is_row_of_units(*data[0], header, origin):
        del data[0]
    marks, notes = _decimal_marks(sheet, header.index, [cells for _, cells in data], origin)
    # Only a comma or a space can be both the delimiter and part of a value.
    overfull = _overfull(data, len(titles) or wanted[-1] + 1) if sheet.delimiter in (",", " ") else frozenset()
    layout = Layout(origin, sheet.name, header.index, marks, overfull)
    if header.row is None:
        used = list(header.index)[: max((len(cells) for _, cells in data), default=0) - wanted[0]]
        notes.append(f"{origin} has no headings that are known, so its columns were read as {', '.join(used)}.")
    ignored = []
    unused = [column.name for column in headings.columns if column.name not in header.index]
    for place in range(min(max((len(cells) for _, cells in data), default=0), _WIDEST_HEADER)):
        if place not in wanted and any(place < len(cells) and cell_text(cells[place]) for _, cells in data):
            title = cell_text(titles[place]) if place < len(titles) else ""
            label = f"{column_letters(place)} ({quoted(title) if title else 'no heading'})"
            ignored.append(f"{origin}: column {label} was not read.{suggestion(title[:100], unused)}")
    rows = tuple(Row(layout, number, cells) for number, cells in data)
    return Table(rows, frozenset(header.index), tuple(ignored), tuple(notes))


def _overfull(data: list[tuple[int, Sequence[Cell]]], width: int) -> frozenset[int]:
    """-32,5 without quotation marks shifts the cells after it, even where only an empty one is pushed out."""
    padding = max(width, min((len(cells) for _, cells in data), default=0))  # Some programs end every row with a comma.
    return frozenset(line for line, cells in data if len(cells) > padding or any(map(cell_text, cells[width:])))


def _decimal_marks(
    sheet: Sheet, index: Mapping[str, int], data: list[Sequence[Cell]], origin: str
) -> tuple[dict[str, str | None], list[str]]:
    """What settles 1,234 in each column: the column's other numbers, or else the sheet's."""
    texts = {
        name: "\n".join(
            cell.strip().lstrip("'") for cells in data if place < len(cells) and isinstance(cell := cells[place], str)
        )
        for name, place in index.items()
    }
    texts = {name: UNIT_AFTER_NUMBER.sub("", text) if unit_of(name) else text for name, text in texts.items()}
    marks: dict[str, str | None] = dict.fromkeys(index)
    seen = {
        name: {mark for mark in ".," if mark in text and _DECIMALS[mark].search(text)} for name, text in texts.items()
    }
    anywhere = set().union(*seen.values())
    notes = []
    for name, text in texts.items():
        evidence = seen[name] or anywhere
        if len(evidence) != 1:
            # Semicolons come from countries where a point may group thousands.
            marks[name] = "" if evidence or sheet.delimiter == ";" else None
            continue
        (mark,) = evidence
        marks[name] = mark
        grouped = next((found[0] for found in _DOUBTFUL.finditer(text) if found[1] != mark), None)
        if grouped and "latitude" not in name and "longitude" not in name:
            notes.append(
                f"{origin}: {quoted(grouped)} under {name} was read as {parse_number(grouped, mark):g}, "
                f'since other numbers there mark their decimals with "{mark}".'
            )
    return marks, notes
