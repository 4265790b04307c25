"""The one door for stations: station files, spreadsheets, SpaceCap filings and saved results."""

from pathlib import Path

from geocoord._errors import InputError
from geocoord.formats._text import check_file, is_workbook, read_text
from geocoord.formats.tables._access import LARGEST_DATABASE_BYTES, is_access
from geocoord.formats.tables._reader import TABLE_SUFFIXES
from geocoord.readers._reading import Reading
from geocoord.readers._station_file import read_json, read_toml

__all__ = ["Reading", "read_stations"]

_FAILURES_SHOWN = 20


def read_stations(path: Path) -> Reading:
    """The stations in any kind of input: at least one, or else an InputError."""
    reading = _read(path)
    if not reading.stations:
        lines = list(reading.failures[:_FAILURES_SHOWN])
        if len(reading.failures) > len(lines):
            lines.append(f"{len(reading.failures) - len(lines):,} more stations cannot be used either.")
        # A column that was not read is often the cause.
        raise InputError("\n".join([*lines, *reading.warnings]))
    return reading


def _read(path: Path) -> Reading:
    check_file(path, LARGEST_DATABASE_BYTES)
    with path.open("rb") as file:
        head = file.read(32)
    suffix = path.suffix.lower()
    if is_access(head) or suffix in (".mdb", ".accdb"):
        from geocoord.readers._spacecap import read_filing

        return read_filing(path)
    if not is_workbook(head) and (suffix == ".txt" or suffix not in TABLE_SUFFIXES):
        text = read_text(path)
        if suffix != ".toml" and (suffix in (".json", ".jsonl") or text.content.lstrip().startswith("{")):
            return read_json(text, path)
        # Notepad saves station.toml as station.toml.txt.
        if suffix == ".toml" or "[[links]]" in text.content:
            return read_toml(text, path)
    from geocoord.readers._station_table import read_station_table

    return read_station_table(path)
