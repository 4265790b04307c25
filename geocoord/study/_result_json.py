"""A study as the data of result.json, and back."""

import copy
import dataclasses
from pathlib import Path
from typing import Any

from geocoord._errors import InputError
from geocoord.study._result import FORMAT, Study

# These belong to one kind of contour or result alone.
_LEFT_OUT_WHEN_NONE = {
    "auxiliary_db",
    "avoidance_deg",
    "basis",
    "outline_wkt_km",
    "service_area_wkt_km",
    "spikes",
    "addressed_to",
}


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        items = ((field.name, getattr(value, field.name)) for field in dataclasses.fields(value) if field.compare)
        return {key: _plain(item) for key, item in items if item is not None or key not in _LEFT_OUT_WHEN_NONE}
    if isinstance(value, tuple):
        return list(value) if value and isinstance(value[0], float | str) else [_plain(item) for item in value]
    return copy.deepcopy(value) if isinstance(value, dict) else value


def study_data(study: Study) -> dict[str, Any]:
    return {"format": FORMAT, **_plain(study)}


def study_from_data(data: object, path: Path) -> Study:
    """The study that was saved at that path."""
    from pydantic import TypeAdapter, ValidationError

    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError(f"{path}: this is not a geocoord result. Give the result.json that `geocoord contour` wrote.")
    if data["format"] > FORMAT:
        raise InputError(
            f"{path}: its format, {data['format']}, is newer than this geocoord's {FORMAT}. Upgrade geocoord."
        )
    if isinstance(options := data.get("options"), dict):
        # A result without the option was drawn at the centre.
        data = {**data, "options": {"band_rule": "centre", **options}}
    try:
        study = TypeAdapter(Study).validate_python({**data, "folder": path.parent.absolute()})
    except ValidationError as error:
        fault = error.errors()[0]
        raise _damaged(path, ".".join(map(str, fault["loc"])), fault["msg"].lower()) from None
    for number, diagram in enumerate(study.diagrams):
        if {len(contour.distance_km) for contour in diagram.contours} != {len(diagram.azimuth_deg)}:
            raise _damaged(path, f"diagrams.{number}.contours", "there is not one distance for each azimuth")
        spikes = (spike for contour in diagram.contours for spike in contour.spikes or ())
        if not all(len(spike.azimuth_deg) == len(spike.distance_km) > 1 for spike in spikes):
            raise _damaged(path, f"diagrams.{number}.contours", "a spike has not one distance for each azimuth")
    return study


def _damaged(path: Path, place: str, problem: str) -> InputError:
    return InputError(f"{path}, {place}: {problem}. The result is damaged; run the study again from the station file.")
