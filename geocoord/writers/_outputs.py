"""The output formats of a study, and writing a choice of them."""

import glob
import hashlib
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from pkgutil import resolve_name

from geocoord._errors import InputError, OutputWarning, suggestion
from geocoord.formats._folder import Content, Guard
from geocoord.formats._ledger import save_files
from geocoord.study._result import Study
from geocoord.writers._leftovers import RECEIPT, earlier_outputs, is_result_of

# Each format is a function from a study to its files. Its module is loaded only when the format is chosen.
_WRITERS = {
    "json": "geocoord.writers._result_file:files",
    "geojson": "geocoord.writers._record_files:geojson_files",
    "csv": "geocoord.writers._record_files:csv_files",
    "html": "geocoord.writers._web_map:files",
    "gpkg": "geocoord.writers.gis._features:files",
    "qgz": "geocoord.writers.gis._qgis_project:files",
    "kmz": "geocoord.writers.gis._kmz:files",
    "pdf": "geocoord.writers.report._document:files",
    "annex": "geocoord.writers.report._document:annex_files",
    "png": "geocoord.writers.report._pictures:png_files",
    "svg": "geocoord.writers.report._pictures:svg_files",
}
_ON_REQUEST = ("annex", "png", "svg")
_NEEDS = {"qgz": "gpkg"}


def chosen_formats(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """Checked and in a fixed order. None is the default set, and "all" adds the rest."""
    if names is None:
        return tuple(name for name in _WRITERS if name not in _ON_REQUEST)
    typed = names.split(",") if isinstance(names, str) else names
    wanted = {name.strip().lower().lstrip(".") for name in typed} - {""}
    if not wanted or (unknown := sorted(wanted - {*_WRITERS, "all"})):
        fault = f'"{unknown[0]}" is not known.{suggestion(unknown[0], _WRITERS)}' if wanted else "none is named."
        raise InputError(f"formats: {fault} Choose from: {', '.join(_WRITERS)}, all")
    wanted |= {_NEEDS[name] for name in wanted & set(_NEEDS)}
    return tuple(name for name in _WRITERS if name in wanted or "all" in wanted)


def study_files(study: Study, formats: Iterable[str]) -> dict[str, Content]:
    return {name: content for one in formats for name, content in resolve_name(_WRITERS[one])(study).items()}


def write_study(study: Study, folder: Path, formats: Iterable[str]) -> list[Path]:
    files = study_files(study, formats)
    for message in write_over(study, files, folder, Guard(())):
        warnings.warn(message, OutputWarning, stacklevel=3)
    return [folder / name for name in files]


def write_over(study: Study, files: Mapping[str, Content], folder: Path, guard: Guard) -> list[str]:
    """Writes a study's files, and tells what it moved aside. Its own in other formats stay."""
    same = is_result_of(folder, study)
    # The folders of a batch's stations are known by their receipts.
    stations = [] if same else [glob.escape(path.parent.name) for path in folder.glob(f"*/{RECEIPT}")]
    earlier = [*earlier_outputs(folder, same_result=same), *stations * (folder / "overview.html").exists()]
    result = files.get("result.json") or study_files(study, ["json"])["result.json"]
    run = hashlib.sha256(result).hexdigest() if isinstance(result, bytes) else ""
    return save_files(folder, "contour", files, guard=guard, earlier=earlier, adds=same, run=run).messages
