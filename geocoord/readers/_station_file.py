"""Station files in TOML, and the input that a result.json keeps."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from geocoord._errors import InputError
from geocoord._notation import quoted
from geocoord.readers._reading import Reading
from geocoord.readers._side_tables import SideTables, with_notes
from geocoord.readers._text import Text
from geocoord.study._named_files import saved_station
from geocoord.study._station import Station, make_station

_SPACE = re.compile(r"\s*")

# What a line that TOML refuses most likely needs; the first that matches is given.
_MENDS = (
    (r"=\s*[“”„‘’«]", "Use straight quotation marks (\"), not a word processor's."),
    (r'=\s*"[^"]*\\', "Write a path with / or between 'single quotes'."),
    (r"=[^\"'#]*[−–—]", "Use the keyboard's minus sign (-)."),
    (r"[\u2000-\u200b\u202f\u3000]", "The line holds an unusual or invisible space; type it again."),
    (r"=\s*[+-]?\d+,\d+\s*(#|$)", "Write decimals with a point."),
    (r'=\s*"[^"]*\d"\s*[NSEW]?"', 'Write a position without its marks, such as "35 55 48 N".'),
    (r"=\s*(True|TRUE|False|FALSE|yes|no)\b", "Write true or false."),
    (r"=\s*[+-]?(0\d+|\d*\.\d+|\d+\.)\s*(#|$)", "Write a number as 0.5 or 14.0, without leading zeros."),
    (r"=\s*(#|$)", "Give a value, or put # before the line."),
    (r"=\s*[^\s\"'\[{]", "Put text and positions in quotation marks, and write numbers without a unit."),
    (r"^\s*\w+\s*:", "Write key = value."),
)


def read_toml(text: Text, path: Path) -> Reading:
    try:
        # Text copied from a web page or a report has no-break spaces, which TOML refuses between words.
        data = tomllib.loads(text.content.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise InputError(toml_fault(str(error), text.content, path)) from None
    if not data:
        raise InputError(f"{path}: the file holds no station. `geocoord init` writes one to start from.")
    return Reading((_station(data, text, str(path), path),))


def toml_fault(complaint: str, content: str, path: Path) -> str:
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", complaint, re.DOTALL)
    if not found:
        return f"{path}: this is not a station file: a value is too long or too deeply nested."
    lines = content.rstrip().split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line = lines[number - 1][:500]
    if found[1].startswith(("Cannot overwrite", "Cannot declare")):
        mend = "This is given twice. Keep one, and begin each link with its own [[links]]."
    else:
        general = "Check the quotation marks and brackets, here and just above."
        mend = next((mend for pattern, mend in _MENDS if re.search(pattern, line)), general)
    return f"{path}, line {number}: {quoted(line)} is not valid TOML ({found[1]}). {mend}"


def read_json(text: Text, path: Path) -> Reading:
    """A result.json, or the lines that `geocoord contour --json` prints."""
    documents: list[object] = []
    position, decoder = 0, json.JSONDecoder()
    content = text.content.strip()
    try:
        while position < len(content) or not documents:
            document, end = decoder.raw_decode(content, position)
            documents.append(document)
            position = space.end() if (space := _SPACE.match(content, end)) else end
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the JSON is cut short or damaged ({error}). Give a whole result.json.") from None
    stations, failures = [], []
    for number, document in enumerate(documents, 1):
        origin = f"{path}, result {number}" if len(documents) > 1 else str(path)
        try:
            data = _input_of(document, origin)
            stations.append(
                _station(data, text, origin, path) if data is document else saved_station(data, origin, path.parent)
            )
        except InputError as error:
            failures.append(str(error))
    return Reading(tuple(stations), tuple(failures))


def _input_of(document: object, origin: str) -> dict[str, Any]:
    if isinstance(document, dict):
        if isinstance(document.get("input"), dict):
            return document["input"]
        if "links" in document and "diagrams" not in document:  # a station file's keys, as JSON
            return document
    raise InputError(f'{origin}: there is no station under "input". Give a result.json that geocoord wrote.')


def _station(data: dict[str, Any], text: Text, origin: str, path: Path) -> Station:
    station = make_station(data, origin=origin, folder=path.parent)
    return SideTables(path.parent).inlined(with_notes(station, text.notes))
