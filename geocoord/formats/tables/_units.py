"""Units written in a cell, or in a row under the header. The column's name says which one is wanted."""

import re

UNIT_AFTER_NUMBER = re.compile(r"(?<=\d)[ \xa0]*([%°º]|[A-Za-z][A-Za-z/()]{0,9})$", re.MULTILINE)

# Longer endings come first: dbw_hz is not hz.
_ENDINGS = ("dbw_hz", "percent", "dbw", "dbi", "mhz", "khz", "ghz", "deg", "km", "db", "hz", "m", "k")
_SYNONYMS = {"%": "percent", "°": "deg", "º": "deg", "degree": "deg", "degrees": "deg"}
_UNITS = {ending.replace("_", "") for ending in _ENDINGS} | {"dbm", "dbd", "dbmhz", "w", "ft", "mi", "nm", "rad"}


def _plain(text: str) -> str:
    text = re.sub(r"[\s/()\[\]._]", "", text).casefold()
    return _SYNONYMS.get(text, text)


def is_unit(text: str) -> bool:
    return _plain(text) in _UNITS


def unit_of(column: str) -> str | None:
    if column in ("latitude", "longitude"):
        return "deg"
    return next((ending.replace("_", "") for ending in _ENDINGS if column.endswith(f"_{ending}")), None)


def fits(unit: str, column: str) -> bool:
    """Whether this is the column's own unit."""
    return _plain(unit) == unit_of(column)


def without_unit(text: str, column: str) -> str:
    """ "8025 MHz" under band_low_mhz is "8025". Any other unit stays, to be refused."""
    found = UNIT_AFTER_NUMBER.search(text[-20:])
    return text.removesuffix(found[0]) if found and fits(found[1], column) else text
