"""Reads a table that is of use only whole, and names all its bad rows at once."""

from collections.abc import Callable
from typing import TypeVar

from geocoord._errors import InputError
from geocoord.readers._table import Row, Table

_T = TypeVar("_T")
_MOST_SHOWN = 20


def every_row(table: Table, read: Callable[[Row], _T]) -> list[_T]:
    values, faults = [], []
    for row in table.rows:
        try:
            values.append(read(row))
        except InputError as error:
            faults.append(str(error))
    if faults:
        more = [f"{len(faults) - _MOST_SHOWN:,} more rows cannot be used either."] if len(faults) > _MOST_SHOWN else []
        # A column that was not read is often the cause.
        raise InputError("\n".join([*faults[:_MOST_SHOWN], *more, *table.ignored]))
    return values
