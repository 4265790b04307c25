"""The output formats of a study, and writing a choice of them."""

import importlib
from collections.abc import Iterable
from pathlib import Path

from geocoord._errors import InputError, suggestion
from geocoord.study._result import Study
from geocoord.writers._folder import Content, write_files

# Each format is the function `files(study) -> dict[str, Content]` of its module, which is loaded only when chosen.
_MODULES = {
    "json": "_result_file",
    "geojson": "_geojson",
    "csv": "_result_tables",
    "html": "_map",
    "gpkg": "_gis_features",
    "qgz": "_qgis_project",
    "kmz": "_kmz",
    "pdf": "_report",
    "png": "_png",
    "svg": "_svg",
}
_ON_REQUEST = ("png", "svg")
_NEEDS = {"qgz": "gpkg"}


def chosen_formats(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """Checked and in a fixed order. None is the default set, and "all" adds the pictures."""
    if names is None:
        return tuple(name for name in _MODULES if name not in _ON_REQUEST)
    typed = names.split(",") if isinstance(names, str) else names
    wanted = {name.strip().lower().lstrip(".") for name in typed} - {""}
    if not wanted or (unknown := sorted(wanted - {*_MODULES, "all"})):
        fault = f'"{unknown[0]}" is not known.{suggestion(unknown[0], _MODULES)}' if wanted else "none is named."
        raise InputError(f"formats: {fault} Choose from: {', '.join(_MODULES)}, all")
    wanted |= {_NEEDS[name] for name in wanted & set(_NEEDS)}
    return tuple(name for name in _MODULES if name in wanted or "all" in wanted)


def study_files(study: Study, formats: Iterable[str]) -> dict[str, Content]:
    modules = (importlib.import_module(f"geocoord.writers.{_MODULES[name]}") for name in formats)
    return {name: content for module in modules for name, content in module.files(study).items()}


def write_study(study: Study, folder: Path, formats: Iterable[str]) -> list[Path]:
    return write_files(folder, study_files(study, formats))
