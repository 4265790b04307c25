"""A saved result.json."""

import json
from pathlib import Path

from geocoord._errors import InputError
from geocoord.readers._text import read_text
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
    return study_from_data(_document(path), path)


def _document(path: Path) -> object:
    content = read_text(path).content
    try:
        return json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not whole JSON ({error}). Run the study again.") from None
