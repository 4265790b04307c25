"""Turns pydantic's findings into one message that names the place and the mend."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from geocoord._errors import suggestion

_MENDS = {
    "bool": "give true or false",
    "date": "give a date such as 2027-03-31",
    "dict": "give a table of keys",
    "int": "give a whole number",
    "model": "give a table of keys",
    "tuple": "give a list",
}


def describe(error: ValidationError, model: type[BaseModel], data: Mapping[str, Any], origin: str) -> str:
    """The first fault. A misspelt key goes first, since it is also the cause of a missing one."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path, kind = list(fault["loc"]), fault["type"]
    if kind == "extra_forbidden":
        key = str(path.pop())
        problem = f"the key {key} is not known.{_mend_for_key(key, _model_at(model, path), model)}"
    elif kind == "missing":
        problem = f"the key {path.pop()} is missing; add it"
    elif kind == "value_error":
        problem = str(fault["ctx"]["error"])
    elif path == ["links"]:
        problem = "write each link under [[links]], with two brackets"
    else:
        problem = f"{fault['input']!r} does not fit; {_MENDS.get(kind.split('_')[0], fault['msg'])}"
    return f"{', '.join([origin, *_place(path, data)])}: {problem}"


def _place(path: list[int | str], data: Mapping[str, Any]) -> Iterator[str]:
    if len(path) > 1 and path[0] == "links" and isinstance(path[1], int):
        link = data["links"][path[1]]
        name = link.get("name") if isinstance(link, Mapping) else None
        yield f'link "{name}"' if name else f"link {path[1] + 1}"
        path = path[2:]
    if keys := [key for key in path if isinstance(key, str)]:
        yield ".".join(keys)


def _inner_model(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_inner_model, get_args(annotation))), None)


def _model_at(model: type[BaseModel], path: list[int | str]) -> type[BaseModel]:
    for key in path:
        if isinstance(key, str):
            model = _inner_model(model.model_fields[key].annotation) or model
    return model


def _tables_with(key: str, model: type[BaseModel], name: str = "") -> Iterator[str]:
    if key in model.model_fields:
        yield {"": "at the top, above the first table", "links": "under [[links]]"}.get(name, f"under [{name}]")
    for field_name, field in model.model_fields.items():
        if inner := _inner_model(field.annotation):
            yield from _tables_with(key, inner, f"{name}.{field_name}".lstrip("."))


def _mend_for_key(key: str, here: type[BaseModel], top: type[BaseModel]) -> str:
    if home := next(_tables_with(key, top), None):
        return f" It belongs {home}."
    # A key without its unit is the commonest slip, and too short for a fuzzy match.
    longer = [known for known in here.model_fields if known.startswith(key.casefold())]
    mend = f' Did you mean "{min(longer, key=len)}"?' if longer else suggestion(key, here.model_fields)
    return mend or f" The keys here are: {', '.join(here.model_fields)}."
