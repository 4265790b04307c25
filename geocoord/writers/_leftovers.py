"""What earlier studies left in an output folder."""

import contextlib
import json
import re
from pathlib import Path

from geocoord.formats._ledger import kind_of
from geocoord.study._result import Study
from geocoord.study._result_json import study_data, study_from_data

RECEIPT = ".geocoord.json"
"""In the folder of each station of a batch."""

_EVERYDAY = {"summary.csv", "distances.csv", "map.html", "report.pdf", "project.qgz", "layers.gpkg"}
_OUTPUTS = re.compile(
    r"result\.json|contours\.(geojson|kmz)|(administrations|near_misses|distances|summary)\.csv|(map|overview)\.html"
    r"|layers\.gpkg|project\.qgz|(report|annex)\.pdf|diagram-\d+-[\w-]+\.(png|svg)"
)


def earlier_outputs(folder: Path, *, same_result: bool = False) -> list[str]:
    """Files with the names of a study's, for a folder whose ledger does not list them.

    `same_result` says that the folder's result.json is this study's: what was written with it or after it belongs.
    """
    found = []
    with contextlib.suppress(OSError, ValueError, AttributeError, RecursionError):
        result = folder / "result.json"
        if result.is_file() and not same_result and kind_of(json.loads(result.read_bytes())) != "contour":
            return []  # Another command's map.html is no leftover.
        since = result.stat().st_mtime_ns if same_result else float("inf")
        found = [
            path.name for path in folder.iterdir() if _OUTPUTS.fullmatch(path.name) and path.stat().st_mtime_ns < since
        ]
    # Alone, such names are more likely those of the user's own files.
    names = {path.name for path in folder.glob("*")}
    is_ours = any(_OUTPUTS.fullmatch(name) for name in names - _EVERYDAY)
    return [name for name in found if is_ours and (name != "summary.csv" or "overview.html" in names)]


def is_result_of(folder: Path, study: Study) -> bool:
    """Whether the folder's result.json is this study's, whichever version wrote it."""
    try:
        path = folder / "result.json"
        return study_data(study_from_data(json.loads(path.read_bytes()), path)) == study_data(study)
    except (OSError, ValueError, AttributeError, RecursionError):
        return False
