"""A study as another administration may see it: in a regulator's words, and with nothing private or local."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from geocoord.formats.gis._geojson import geojson_bytes
from geocoord.geography._boundaries import bundled_boundaries
from geocoord.geography._datasets import companions
from geocoord.screening._what_if import input_without_terrain
from geocoord.station._link import Link, OtherEarthStation, OtherStation
from geocoord.station._named_files import named_files, used_files
from geocoord.station._station import Horizon, Station
from geocoord.study._map_layers import station_of
from geocoord.study._result import Study

_TO_THE_OPERATOR = re.compile(
    r"[`\[]|(?<!\w)--[a-z]|can (set it|rule it out)|^(For a contour|To \w+ it|Or give)"
    r"|(^|, )(set|give|add|write|check|name|mend|run|use|state|leave)\b(?! (is|of|in|by|for)\b)",
    re.IGNORECASE,
)
_WORDS = {
    "`use`": "the stated use",
    "without ship": "without knowing whether it is on one",
    "other_station": "the terrestrial station",
    "other_earth_station": "the other earth station",
    "fixed_service = True": "in the fixed service",
    "fixed_service = False": "not in the fixed service",
    "fixed_service": "the other station's service",
    "p_percent": "p (%)",
    "permissible_dbw": "permissible interference (dBW)",
}
_UNITS = {"db": "dB", "dbi": "dBi", "dbw": "dBW", "dbw_hz": "dBW/Hz", "deg": "°", "hz": "Hz", "khz": "kHz", "k": "K"}
_UNITS |= {"km": "km", "m": "m", "mhz": "MHz"}
_FILES = {
    "horizon": "a digital elevation model",
    "service_area": "the enclosed outline",
    "boundaries": "the sender's own map of boundaries",
    "zones": "the sender's own map of zones",
}
_LEFT_AT_HOME = ("notes", "warnings", "filing", "boundaries", "zones")
_PRIVATE_USE = 0xF0000


def for_abroad(study: Study) -> Study:
    """Its input still names the user's files, so that its maps can be drawn. `portable` takes those out."""
    station = station_of(study)

    def plain(texts: Iterable[str]) -> tuple[str, ...]:
        return reworded((text for text in texts if text not in station.notes), station)

    return replace(
        study,
        assumptions=plain(study.assumptions),
        warnings=(),
        not_computed=tuple(replace(gap, reason=" ".join(plain([gap.reason]))) for gap in study.not_computed),
        checks=tuple(replace(one, sentence=" ".join(plain([one.sentence]))) for one in study.checks),
        diagrams=tuple(replace(one, notes=plain(one.notes)) for one in study.diagrams),
    )


def reworded(texts: Iterable[str], station: Station) -> tuple[str, ...]:
    """Whatever tells the operator what to do is left out. Any key or file that remains is put in words."""
    # The user's own names are set aside meanwhile, whatever they look like.
    names = sorted({station.name, *(link.name for link in station.links)}, key=len, reverse=True)
    marks = {name: chr(_PRIVATE_USE + number) for number, name in enumerate(names)}
    named = re.compile(rf'(?:^|(?<="))({"|".join(map(re.escape, names))})(?="|, \d)')
    files = {one: _FILES[table] for table, path in named_files(station).items() for one in (path, Path(path).name)}
    words = files | _WORDS | {key: one for key, one in _key_words().items() if key not in _WORDS}
    known = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})(?!\w)")

    def plain(text: str) -> str:
        text = known.sub(lambda found: words[found[0]], named.sub(lambda found: marks[found[0]], text))
        text = " ".join(filter(None, map(_statement, re.split(r"(?<=[^.]\.)(?<!No\.) (?=[A-Z])", text))))
        return (text[:1].upper() + text[1:]).translate({ord(mark): name for name, mark in marks.items()})

    return tuple(filter(None, map(plain, texts)))


def _statement(sentence: str) -> str:
    """The sentence as far as its first remark to the operator."""
    kept = ""
    for clause in re.split(r"(?=[;:] )", sentence):
        if _TO_THE_OPERATOR.search(clause.lstrip(";: ")):
            return f"{kept}." if kept else ""
        kept += clause
    return kept


@cache
def _key_words() -> dict[str, str]:
    """Such as "gain (dBi)" for gain_dbi."""
    models = (Station, Horizon, Link, OtherStation, OtherEarthStation)
    words = {}
    for key in (key for model in models for key in model.model_fields if "_" in key):
        unit = max((one for one in _UNITS if key.endswith(f"_{one}")), key=len, default="")
        words[key] = key.removesuffix(f"_{unit}").replace("_", " ") + (f" ({_UNITS[unit]})" if unit else "")
    return words


def portable(study: Study) -> tuple[Study, dict[str, bytes]]:
    """With no note, address or path in its input. Also gives the files that it then needs beside it."""
    station, files, versions = station_of(study), {}, dict(study.versions)
    data = {key: value for key, value in input_without_terrain(study).items() if key not in _LEFT_AT_HOME}
    if station.filing:
        data["filing"] = station.filing.model_dump(include={"reference", "sender"}, exclude_none=True)
    # The user's own map may know symbols that the reader's does not.
    if study.station.administration in bundled_boundaries().names:
        data["administration"] = study.station.administration
    else:
        data.pop("administration", None)
    area, site = (
        station.service_area,
        {"latitude": study.station.latitude_deg, "longitude": study.station.longitude_deg},
    )
    if area and (area.file or (area.country and station.boundaries)):
        files["service_area.geojson"] = outline = geojson_bytes([({}, study.plane.unproject(study.service_area))])
        versions["service_area"] = f"service_area.geojson, SHA-256 {hashlib.sha256(outline).hexdigest()}"
        data["service_area"] = {"file": "service_area.geojson", "aircraft": area.aircraft}
        data |= site
    if station.zones and not station.radio_climatic_zone:
        path = used_files(station_of(study, horizon=None, service_area=None, **site))["zones"]
        files |= {f"zones/{one.relative_to(path.parent).as_posix()}": one.read_bytes() for one in companions(path)}
        data["zones"] = study.input["zones"] | {"file": f"zones/{path.name}"}
    return replace(study, input=data, versions=versions), files
