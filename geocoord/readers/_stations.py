"""The one door for stations: station files, spreadsheets, SpaceCap filings and saved results."""

import re
from pathlib import Path

from geocoord._confinement import WITHHELD
from geocoord.formats._text import check_file, is_workbook, read_text
from geocoord.formats.tables._access import LARGEST_DATABASE_BYTES, is_access
from geocoord.formats.tables._column_map import ColumnMap
from geocoord.formats.tables._reader import TABLE_SUFFIXES
from geocoord.readers._reading import Reading, whole_enough
from geocoord.readers._station_file import read_json, read_toml
from geocoord.station._named_files import check_named_files
from geocoord.station._station import folder_of

__all__ = ["Reading", "read_stations"]


def read_stations(path: Path, column_map: ColumnMap | None = None) -> Reading:
    """The stations in any kind of input: at least one, or else an InputError. A table is read through the map."""
    reading = whole_enough(_read(path, column_map))
    for station in reading.stations:
        if WITHHELD not in folder_of(station).parts:
            check_named_files(station)
    return reading


def _read(path: Path, column_map: ColumnMap | None) -> Reading:
    check_file(path, LARGEST_DATABASE_BYTES)
    with path.open("rb") as file:
        head = file.read(32)
    suffix = path.suffix.lower()
    if is_access(head) or suffix in (".mdb", ".accdb"):
        from geocoord.readers._spacecap import read_spacecap

        return read_spacecap(path)
    if not is_workbook(head) and (suffix == ".txt" or suffix not in TABLE_SUFFIXES):
        text = read_text(path)
        is_records = re.match(r"\s*\[\s*\{", text.content) or (column_map and '"links"' not in text.content)
        is_json = suffix in (".json", ".jsonl") or text.content.lstrip().startswith("{")
        if suffix != ".toml" and is_json and not is_records:
            return read_json(text, path)
        # Notepad saves station.toml as station.toml.txt.
        if suffix == ".toml" or "[[links]]" in text.content:
            return read_toml(text, path)
    from geocoord.readers._station_table import read_station_table

    return read_station_table(path, column_map)
