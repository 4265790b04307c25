"""What earlier runs left in an output folder."""

import contextlib
import re
from collections.abc import Collection, Iterable
from pathlib import Path

_OUTPUTS = re.compile(
    r"result\.json|contours\.(geojson|kmz)|(administrations|near_misses|distances|summary)\.csv|(map|overview)\.html"
    r"|layers\.gpkg|project\.qgz|(report|annex)\.pdf|diagram-\d+-[\w-]+\.(png|svg)"
)


def strangers(folder: Path, written: Collection[str], *, same_result: bool) -> list[str]:
    """Files with the names of our outputs that are not written now and may be another study's. Ask before writing.

    `same_result` says that the folder's result.json is this study's: what was written with it or after it belongs.
    """
    found = []
    with contextlib.suppress(OSError):
        since = (folder / "result.json").stat().st_mtime_ns if same_result else float("inf")
        for path in sorted(folder.iterdir()):
            if _OUTPUTS.fullmatch(path.name) and path.name not in written and path.stat().st_mtime_ns < since:
                found.append(path.name)
    return found


def strangers_note(folder: Path, names: Iterable[str]) -> str:
    return f"{folder} also holds files of an earlier run, which may show another result: {', '.join(names)}."


def holds(file: Path, content: bytes | None) -> bool:
    try:
        return file.read_bytes() == content
    except OSError:
        return False
