"""The input of a command that studies one station."""

from pathlib import Path

from geocoord._errors import InputError
from geocoord.cli._inputs import Entry, read_inputs


def one_station(path: Path) -> Entry:
    inputs = read_inputs([path], lambda entry: entry)
    if (count := len(inputs.entries) + len(inputs.failures)) > 1:
        raise InputError(f"{path}: it holds {count} stations. Give one; `geocoord convert` writes a file for each.")
    return inputs.entries[0]
