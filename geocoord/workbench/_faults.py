"""The commands' messages on the page: the fields that one is about, and a field's name in place of each flag."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from geocoord._errors import InputError
from geocoord.correspondence._letter import BlanksError
from geocoord.workbench._form import Field, form
from geocoord.workbench._question import ORIGIN, REPLY, Question, flag_of

FieldPath = list[str | int]

# What stands for those flags that are no key of the form.
_CONTROLS = {
    "--also": "“Also write to”",
    "--dem": "“Terrain”",
    "--refractivity-maps": "“Refractivity maps”",
    "--auxiliary=": "the study option “Auxiliary” ",
    "--avoidance=": "and “Avoidance” ",
    "add --columns columns.toml": "drop it together with the table",
}


def in_page_words(message: str) -> str:
    names = {flag_of(field["key"]): f"“{field['label']}”" for field in form()["screening"]} | _CONTROLS
    return re.sub(rf"(?<![\w-])({'|'.join(map(re.escape, names))})(?![a-z])", lambda found: names[found[0]], message)


def fault_view(error: InputError, question: Question) -> dict[str, Any]:
    """`path` leads to the field at fault and `problem` is the message without its place. `lacking` lists blanks."""
    message, station = str(error), question.station
    if isinstance(error, BlanksError):
        origin = REPLY if question.kind == "screening" else ORIGIN
        lacking = [one for blank in error.keys for one in _lacking(blank, station, origin)]
        return {"error": "Final papers need more, so nothing was written. Fill in:", "lacking": lacking}
    path, problem = _located(message, station) or (None, "")
    return {"error": in_page_words(message), "path": path, "problem": in_page_words(problem)}


def _lacking(blank: str, station: Mapping[str, Any], origin: str) -> Iterator[dict[str, Any]]:
    """From "filing.sender", "--reply-date", or 'link "uplink": beam, diameter_m'."""
    if blank.startswith("--"):
        places = [blank.partition(",")[0]]
    elif re.fullmatch(r"[\w.]+", blank):
        places = [f"{origin}, {blank}"]
    else:
        part, _, keys = blank.rpartition(": ")
        places = [f"{ORIGIN}, {part}, {key}".replace(f"{ORIGIN}, station,", f"{ORIGIN},") for key in keys.split(", ")]
    paths = [found[0] for place in places if (found := _located(f"{place}: ", station)) and len(found[0]) > 1]
    if blank.startswith("filing.addresses."):
        paths = [[*path, blank.rpartition(".")[2]] for path in paths]
    yield from ({"path": path} for path in paths)
    if not paths:
        yield {"text": blank}


def _located(message: str, station: Mapping[str, Any]) -> tuple[FieldPath, str] | None:
    for table in ("options", "screening"):
        for field in form()[table]:
            places = [flag_of(field["key"])] if table == "screening" else [field["key"], field["label"].lower()]
            if re.match(rf"({'|'.join(map(re.escape, places))})( is \S+)?:", message.lower()):
                return [table, field["key"]], message.partition(": ")[2]
    if not (origin := re.match(f"({ORIGIN}|{REPLY})(?=[,:])", message)):
        return None
    rest, fields, path = message[origin.end() :], form()[origin[0]], FieldPath([origin[0]])
    with contextlib.suppress(TypeError, AttributeError, KeyError):  # The data may have any shape.
        for number, link in enumerate(station["links"]):
            name = str(link.get("name"))
            spellings = (f', link "{name}"', f', link "{name.strip()}"', f", link {number + 1}")
            if found := re.match(f"({'|'.join(map(re.escape, spellings))})(?=[,:])", rest):
                rest, fields, path = rest[found.end() :], _inner(fields, "links"), [*path, "links", number]
                break
    place, _, problem = rest.partition(": ")
    for key in place.removeprefix(", ").split("."):
        if any(field["key"] == key for field in fields):
            path, fields = [*path, key], _inner(fields, key)
    # A fault between keys stands at the first that it names. A plain word is a key only where it says so.
    keys = {field["key"] for field in fields}
    named = re.findall(r"(?:^|(?<=the key )|(?<=give one of ))\w+|\w+_\w+", problem)
    return [*path, *[key for key in named if key in keys][:1]], problem


def _inner(fields: list[Field], key: str) -> list[Field]:
    return next(field for field in fields if field["key"] == key).get("fields", [])
