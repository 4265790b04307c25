"""A saved result.json."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from geocoord._errors import InputError
from geocoord.formats._text import read_text
from geocoord.station._named_files import Received
from geocoord.study._result import Study
from geocoord.study._result_json import study_from_data


def result_path(path: Path) -> Path:
    """A result's folder stands for its result.json."""
    return path / "result.json" if path.is_dir() else path


def is_saved_result(path: Path) -> bool:
    """By its name alone."""
    return result_path(path).suffix.lower() == ".json"


def holds_study(path: Path) -> bool:
    """False for any other input, which includes JSON that holds a station's keys or a line for each of many results."""
    try:
        return is_saved_result(path) and isinstance(data := _document(result_path(path)), dict) and "format" in data
    except InputError:
        return False


def read_study(path: Path) -> Study:
    path = result_path(path)
    study = study_from_data(_document(path), path)
    if fault := next(_faults(study), None):
        raise InputError(f"{path}, {fault}. The result is damaged; run the study again from the station file.")
    return replace(study, input=Received(study.input))


def _faults(study: Study) -> Iterator[str]:
    """A result often comes from abroad. With any of these it would put every station outside its area."""
    if not (abs(study.station.latitude_deg) <= 90 and abs(study.station.longitude_deg) <= 180):
        yield "station: the position is not on Earth"
    for number, diagram in enumerate(study.diagrams):
        kinds = {contour.kind for contour in diagram.contours if not contour.is_auxiliary}
        if lacking := {"coordination", *(("mode1", "mode2") if diagram.parameters else ())} - kinds:
            yield f"diagrams.{number}.contours: there is none of the kind {min(lacking)}"
        if not all(0 <= km < math.inf for contour in diagram.contours for km in contour.all_km):
            yield f"diagrams.{number}.contours: a distance is negative or not a number"


def _document(path: Path) -> object:
    content = read_text(path).content
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not whole JSON ({error}). Run the study again.") from None


def require_result(path: Path) -> Path:
    """For a command that takes no station file."""
    if path.exists() and not is_saved_result(path):
        raise InputError(f"{path}: this is not a result. Run `geocoord contour` on it, and give the folder it writes.")
    return path
