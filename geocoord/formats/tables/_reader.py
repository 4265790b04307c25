"""The one reader behind every table: CSV, TSV, XLSX, XLS and ODS, as people really save them.

table = read_table(path, [Column("azimuth_deg", ("az",), required=True), Column("distance_km")])
points = [(row.number("azimuth_deg", 0, 360), row.optional_number("distance_km")) for row in table.rows]
# ... and show table.notes to the user.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from geocoord._errors import InputError, suggestion
from geocoord._notation import quoted
from geocoord.formats._text import decode, is_workbook, read_bytes
from geocoord.formats.tables._cells import Cell, Sheet, column_letters
from geocoord.formats.tables._decimal_marks import decimal_marks
from geocoord.formats.tables._delimited import split_text
from geocoord.formats.tables._headings import (
    LATITUDE,
    LONGITUDE,
    WIDEST_HEADER,
    Column,
    Header,
    Headings,
    find_header,
    missing_columns,
)
from geocoord.formats.tables._row import Layout, Row, cell_text
from geocoord.formats.tables._units import fits, is_unit, unit_of

__all__ = ["LATITUDE", "LONGITUDE", "TABLE_SUFFIXES", "Column", "MissingColumnsError", "Row", "Table", "read_table"]

_T = TypeVar("_T")
_MOST_FAULTS_SHOWN = 20
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")

_ROWS_ABOVE_HEADER = 100
_DIGIT = re.compile(r"\d")
_FIGURE = re.compile(r"[\s'+\-−–NSEW]{0,3}\d")
# "# a remark" or "#a remark", but not a station called #1 or #North, nor a spreadsheet's #N/A.
_REMARK = re.compile(r"#+$|#+\s+(?!\d+$)|#\D\S*\s")


class MissingColumnsError(InputError):
    """No sheet has the required headings, so the file may be a table of another kind."""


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
    unread: tuple[str, ...] = ()
    """Those of the notes that tell of sheets and rows that seem to hold data and were not read."""


def read_table(path: Path, columns: Sequence[Column], *, positional: bool = False, one_sheet: bool = False) -> Table:
    """The rows under the wanted headings, from every visible sheet that has the required ones.

    With `positional`, a table of figures may come without a header, its columns in the order given. With
    `one_sheet`, a second sheet that fits is refused instead of appended. Raises InputError where the file as a whole
    cannot be used; a bad cell raises only when it is asked for.
    """
    headings = Headings(columns, positional)
    sheets, notes = _load(path, headings)
    tables, refusals, unread = {}, [], []
    for sheet in sheets:
        origin = str(path) if sheet.name is None else f"{path}, sheet {quoted(sheet.name)}"
        top = list(itertools.islice(_filled(sheet), _ROWS_ABOVE_HEADER))
        if not top:
            continue
        header = find_header(sheet, top, headings, origin)
        if sheet.hidden:
            if not header.missing:
                unread.append(f"{path}: the hidden sheet {quoted(sheet.name)} was not read. Unhide or delete it.")
        elif header.missing:
            refusal = missing_columns(origin, sheet, header, headings)
            refusals.append((len(header.index), refusal))
            # A cover or a guide has neither several of the headings nor rows of figures.
            if len(header.index) > 1 or any(len(_figures(sheet.rows[number])) > 1 for number in top):
                unread.append(f"A sheet was not read. {refusal} If it is not meant to be read, hide it.")
        else:
            tables[sheet.name] = _read_sheet(sheet, header, headings, origin)
    if not tables and refusals:
        raise MissingColumnsError(max(refusals, key=lambda refusal: refusal[0])[1])
    unread += [note for table in tables.values() for note in table.unread]
    tables = {name: table for name, table in tables.items() if table.rows}
    if not tables:
        raise InputError(f"{path}: the table has no rows of data. Fill in at least one, under the headings.")
    if one_sheet and len(tables) > 1:
        names = ", ".join(map(quoted, tables))
        raise InputError(f"{path}: the sheets {names} each hold such a table. Keep one, or hide the others.")
    notes += [note for table in tables.values() for note in table.notes]

    def brief(messages: Iterable[str]) -> tuple[str, ...]:
        """These end up in results that are sent abroad, which need not show the user's folders."""
        return tuple(message.replace(str(path), path.name, 1) for message in dict.fromkeys(messages))

    return Table(
        rows=tuple(row for table in tables.values() for row in table.rows),
        columns=frozenset().union(*(table.columns for table in tables.values())),
        ignored=brief(message for table in tables.values() for message in table.ignored),
        notes=brief([*unread, *notes]),
        unread=brief(unread),
    )


def _load(path: Path, headings: Headings) -> tuple[list[Sheet], list[str]]:
    data = read_bytes(path)
    if is_workbook(data):
        from geocoord.formats.tables._workbook import workbook_sheets

        return workbook_sheets(data, path), []
    text = decode(data, path)
    return [split_text(text.content, path, headings.fitness)], list(text.notes)


def _filled(sheet: Sheet) -> Iterable[int]:
    return (number for number, cells in enumerate(sheet.rows) if any(map(cell_text, cells)))


def _has_digit(cells: Sequence[Cell]) -> bool:
    return any(not isinstance(cell, str) or _DIGIT.search(cell) for cell in cells)


def _figures(cells: Sequence[Cell]) -> set[int]:
    """The places of the cells that begin as a number or a position does."""
    return {place for place, cell in enumerate(cells[:WIDEST_HEADER]) if _FIGURE.match(cell_text(cell))}


def _is_comment(cells: Sequence[Cell]) -> bool:
    """In doubt a row is data: a comment taken for data is reported, but data taken for a comment would be lost."""
    first = cells[0]
    if not (isinstance(first, str) and _REMARK.match(first)):
        return False
    return not _figures(cells[1:]) or (first == "#" and not _FIGURE.match(cell_text(cells[1])))


def _data_above(sheet: Sheet, header: Header, first: Sequence[Cell], origin: str) -> tuple[str, ...]:
    """Sorting a sheet can sink its headings, and the rows above them would pass for a title."""
    shape = _figures(first) & {*header.index.values()}
    for line, cells in enumerate(sheet.rows[: header.row or 0], 1):
        found = _figures(cells)
        is_numbering = [cell_text(cells[place]) for place in sorted(found)[:3]] == ["1", "2", "3"]
        if len(found & shape) >= max(2, len(shape) / 2) and not is_numbering and not _is_comment(cells):
            return (f"{origin}, row {line}: this looks like data, and was not read. Move the headings above it.",)
    return ()


def _check_one_table(sheet: Sheet, header: Header, headings: Headings, origin: str) -> None:
    """A second table on the sheet would be read under the headings of the first."""
    for line, cells in enumerate(sheet.rows, 1):
        if header.row is None or _has_digit(cells):
            continue
        index = {name: place for place, name in enumerate(headings.names(cells)) if name}
        if len(index) > 1 and index.keys() >= {*headings.required} and not index.items() <= header.index.items():
            first, second = sorted((line, header.row + 1))
            raise InputError(
                f"{origin}: rows {first} and {second} both hold headings, in different columns. "
                "Give each table a sheet or a file of its own."
            )


def _is_row_of_units(line: int, cells: Sequence[Cell], header: Header, origin: str) -> bool:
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


def _read_sheet(sheet: Sheet, header: Header, headings: Headings, origin: str) -> Table:
    _check_one_table(sheet, header, headings, origin)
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
    marks, notes = decimal_marks(sheet, header.index, [cells for _, cells in data], origin)
    # Only a comma or a space can be both the delimiter and part of a value.
    overfull = _overfull(data, len(titles) or wanted[-1] + 1) if sheet.delimiter in (",", " ") else frozenset()
    layout = Layout(origin, sheet.name, header.index, marks, overfull)
    if header.row is None:
        used = list(header.index)[: max((len(cells) for _, cells in data), default=0) - wanted[0]]
        notes.append(f"{origin} has no headings that are known, so its columns were read as {', '.join(used)}.")
    ignored = []
    unused = [column.name for column in headings.columns if column.name not in header.index]
    for place in range(min(max((len(cells) for _, cells in data), default=0), WIDEST_HEADER)):
        if place not in wanted and any(place < len(cells) and cell_text(cells[place]) for _, cells in data):
            title = cell_text(titles[place]) if place < len(titles) else ""
            label = f"{column_letters(place)} ({quoted(title) if title else 'no heading'})"
            ignored.append(f"{origin}: column {label} was not read.{suggestion(title[:100], unused)}")
    rows = tuple(Row(layout, number, cells) for number, cells in data)
    unread = _data_above(sheet, header, data[0][1], origin) if data else ()
    return Table(rows, frozenset(header.index), tuple(ignored), (*unread, *notes), unread)


def _overfull(data: list[tuple[int, Sequence[Cell]]], width: int) -> frozenset[int]:
    """-32,5 without quotation marks shifts the cells after it, even where only an empty one is pushed out."""
    padding = max(width, min((len(cells) for _, cells in data), default=0))  # Some programs end every row with a comma.
    return frozenset(line for line, cells in data if len(cells) > padding or any(map(cell_text, cells[width:])))


def every_row(table: Table, read: Callable[[Row], _T]) -> list[_T]:
    """Reads a table that is of use only whole, and names all its bad rows at once."""
    values, faults = [], []
    for row in table.rows:
        try:
            values.append(read(row))
        except InputError as error:
            faults.append(str(error))
    if faults:
        more = (
            [f"{len(faults) - _MOST_FAULTS_SHOWN:,} more rows cannot be used either."]
            if len(faults) > _MOST_FAULTS_SHOWN
            else []
        )
        # A column that was not read is often the cause.
        raise InputError("\n".join([*faults[:_MOST_FAULTS_SHOWN], *more, *table.ignored]))
    return values
