"""The form, as the station model gives it.

A key that is new in the model gets its field with no edit here. The tables below only choose and word some of them.
"""

from dataclasses import asdict
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from geocoord.correspondence._reply import ReplyFiling
from geocoord.station._station import Station
from geocoord.study._options import BAND_RULES, Options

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
    "filing.addresses": {"label": "Address"},
    "filing.sender": {"hint": "Your office and its address"},
    "filing.signatory": {"hint": "Name, title and contact details"},
    "filing.list_is_complete": {"label": "The list holds all our stations in the area and the period", "wide": True},
    "filing.proposals": {"hint": "For a disagreement"},
}
# The flags of `screen`, each under the heading where it stands.
_SCREENING: dict[str, dict[str, Field]] = {
    "request": {
        "administration": {"label": "Your administration", "hint": "ITU symbol"},
        "date": {"label": "Request dispatched", "hint": "YYYY-MM-DD"},
    },
    "reply": {"reply_date": {"label": "Date of the reply", "hint": "YYYY-MM-DD"}},
    "more": {
        "delta_n": {"label": "ΔN", "unit": "N-units/km", "hint": "the worst"},
        "n0": {"label": "N0", "unit": "N-units", "hint": "the worst"},
        "clutter": {"label": "Clutter", "unit": "m", "hint": "0"},
        "layer": {"label": "Layer of the list"},
    },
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
    screening = [
        {"key": key, "kind": "text", "under": heading, **field}
        for heading, fields in _SCREENING.items()
        for key, field in fields.items()
    ]
    reply = [{**_named("filing"), "kind": "table", "fields": fields_of(ReplyFiling, "filing.")}]
    return {"station": fields_of(Station), "options": options, "screening": screening, "reply": reply}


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
