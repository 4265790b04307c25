"""The TOML file of a mobile-satellite downlink."""

import tomllib
from pathlib import Path
from typing import Any

from geocoord._errors import InputError
from geocoord.readers._station_file import toml_fault
from geocoord.readers._text import read_text


def read_downlink(path: Path) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Its keys, unchecked, and what had to be inferred in reading it."""
    text = read_text(path)
    try:
        data = tomllib.loads(text.content.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        fault = toml_fault(str(error), text.content, path)
        raise InputError(
            fault.replace("each link with its own [[links]]", "each beam with its own [[beams]]")
        ) from None
    if "links" in data:
        raise InputError(f"{path}: this is an earth station's file. Give a satellite's, with its [[beams]].")
    return data, text.notes
