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
    return result_path(path).suffix.lower() == ".json"


def read_study(path: Path) -> Study:
    path = result_path(path)
    try:
        data = json.loads(read_text(path).content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not whole JSON ({error.msg}). Run the study again."
        ) from None
    return study_from_data(data, path)
