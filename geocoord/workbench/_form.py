"""The form, as the station model gives it, and the field that an error message is about.

A key that is new in the model gets its field with no edit here. The tables below only choose and word some of them.
"""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from geocoord.station._station import Station
from geocoord.study._options import BAND_RULES, Options
from geocoord.workbench._calls import ORIGIN

Field = dict[str, Any]

# Shown at once, as are the required keys and those with a value. A direction limits a key to such links.
_FIRST: dict[str, bool | str] = {
    **dict.fromkeys(("latitude", "longitude", "administration", "rain_zone", "horizon", "horizon.elevation_deg"), True),
    **dict.fromkeys(("links.satellite_longitude_deg", "links.service", "links.pattern"), True),
    "links.power_density_dbw_hz": "transmit",
    "links.noise_temperature_k": "receive",
}
_UNITS = {
    "dbw_hz": "dBW/Hz",
    "dbw": "dBW",
    "dbi": "dBi",
    "db": "dB",
    "mhz": "MHz",
    "khz": "kHz",
    "hz": "Hz",
    "deg": "°",
    "km": "km",
    "m": "m",
    "k": "K",
    "percent": "%",
}
_WORDING: dict[str, Field] = {
    "name": {"wide": True},
    "latitude": {"unit": "° N", "hint": "or 35 55 48 N"},
    "longitude": {"unit": "° E", "hint": "west is negative"},
    "administration": {"hint": "from the map"},
    "area": {"label": "Geographical area"},
    "horizon.elevation_deg": {"hint": "0"},
    "horizon.dem": {"label": "Terrain", "kind": "file"},
    "boundaries": {"label": "Your own boundaries"},
    "zones": {"label": "Your own zones"},
    "links.name": {"label": "Link name"},
    "links.service": {"hint": "fixed-satellite"},
    "links.satellite_longitude_deg": {"unit": "° E", "hint": "or -30 to 10"},
    "links.min_elevation_deg": {"label": "Least elevation (non-GSO)"},
    "links.power_density_dbw_hz": {"power": True},
    "links.eirp_density_dbw_hz": {"label": "E.i.r.p. density", "power": True},
    "links.power_dbw": {"power": True},
    "links.other_station.p_percent": {"label": "Time, p"},
    "links.other_earth_station.p_percent": {"label": "Time, p"},
    "links.other_station": {"label": "Agreed figures: terrestrial station"},
    "links.other_earth_station": {"label": "Agreed figures: earth station"},
}


@cache
def form() -> dict[str, list[Field]]:
    options = []
    for key, default in asdict(Options()).items():
        many = isinstance(default, tuple)
        hint = ", ".join(f"{one:g}" for one in default) if many else str(default)
        options.append({**_named(key), "kind": "numbers" if many else "text", "hint": hint})
        if key == "band_rule":
            options[-1] |= {"kind": "choice", "choices": BAND_RULES}
    return {"station": fields_of(Station), "options": options}


def fields_of(model: type[BaseModel], prefix: str = "") -> list[Field]:
    return [
        {
            **_named(key),
            "first": _FIRST.get(prefix + key, info.is_required()),
            **_control(prefix + key, info),
            **_WORDING.get(prefix + key, {}),
        }
        for key, info in model.model_fields.items()
    ]


def _named(key: str) -> Field:
    suffix = next((suffix for suffix in _UNITS if key.endswith(f"_{suffix}")), "")
    words = key.removesuffix(f"_{suffix}").replace("_", " ")
    return {"key": key, "label": words.capitalize(), "unit": _UNITS.get(suffix, "")}


def _types(annotation: Any) -> list[Any]:
    """Those that a value may have, without their checks."""
    if get_origin(annotation) is Annotated:
        return _types(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [one for part in get_args(annotation) for one in _types(part) if one is not NoneType]
    return [annotation]


def _tried(info: FieldInfo, value: object) -> tuple[object, str]:
    """What the key's own check makes of a value, or says against it. Only the check knows its words."""
    try:
        return TypeAdapter(info.rebuild_annotation()).validate_python(value), ""
    except ValidationError as error:
        return None, error.errors()[0]["msg"]


def _control(path: str, info: FieldInfo) -> Field:
    type_, *others = _types(info.annotation)
    parts = get_args(type_)
    item = _types(parts[0])[0] if get_origin(type_) is tuple else None
    for kind, model in (("table", type_), ("tables", item)):
        if isinstance(model, type) and not get_origin(model) and issubclass(model, BaseModel):
            return {"kind": kind, "fields": fields_of(model, f"{path}.")}
    if get_origin(type_) is dict:
        return {"kind": "texts"}
    if type_ is bool:
        return {"kind": "switch" if info.default is False else "truth"}
    if type_ is date:
        return {"kind": "text", "hint": "YYYY-MM-DD"}
    if path.endswith("file"):
        return {"kind": "file"}
    if any(get_origin(one) is tuple for one in others):
        return {"kind": "span"}
    complaint = _tried(info, "?")[1]
    choices = complaint.partition("Use one of: ")[2]
    if get_origin(item) is tuple:
        return {"kind": "rows", "hint": f"On each line: {complaint.partition('each ')[2].strip('[]') or 'a row'}"}
    if item and parts[-1] is not ...:
        return {"kind": "pair"}
    if item is str:
        return {"kind": "list", "hint": "One on each line" + f", of: {choices}" * bool(choices)}
    if item:
        return {"kind": "numbers", "hint": "with commas between"}
    if choices:
        # A link's service may also be any class of station.
        return {"kind": "choice" if _tried(info, "ZZ")[1] else "text", "choices": choices.split(", ")}
    return {"kind": "lines" if _tried(info, "a\nb")[0] == "a\nb" else "text"}


def located(message: str, data: Mapping[str, Any]) -> tuple[list[str | int], str] | None:
    """The path to the field or table that a message is about, and the message without its place."""
    for option in form()["options"]:
        if message.lower().startswith((f"{option['key']}:", f"{option['label'].lower()}:")):
            return ["options", option["key"]], message.partition(": ")[2]
    if not message.startswith((f"{ORIGIN},", f"{ORIGIN}:")):
        return None
    rest, fields, path = message.removeprefix(ORIGIN), form()["station"], list[str | int](["station"])
    with contextlib.suppress(TypeError, AttributeError, KeyError):  # The data may have any shape.
        for number, link in enumerate(data["links"]):
            name = str(link.get("name"))
            places = (f', link "{name}"', f', link "{name.strip()}"', f", link {number + 1}")
            if found := re.match(f"({'|'.join(map(re.escape, places))})(?=[,:])", rest):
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
