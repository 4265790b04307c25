"""What earlier runs left in an output folder."""

import contextlib
import re
import shutil
import time
from collections.abc import Collection, Iterable
from pathlib import Path

_OUTPUTS = re.compile(
    r"result\.json|contours\.(geojson|kmz)|(administrations|near_misses|distances|summary)\.csv|(map|overview)\.html"
    r"|layers\.gpkg|project\.qgz|report\.pdf|diagram-\d+-[\w-]+\.(png|svg)"
)
_STAGE = re.compile(r"\.geocoord-\w{8}")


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


def clear_stages(folder: Path, *, older_than_s: float | None = None) -> None:
    """Remove the staging folders that `write_files` had open when it was killed."""
    for stage in folder.glob(".geocoord-*"):
        with contextlib.suppress(OSError):
            ours = _STAGE.fullmatch(stage.name) and {path.name for path in stage.iterdir()} <= {"new", "old"}
            if ours and (older_than_s is None or time.time() - stage.stat().st_mtime > older_than_s):
                shutil.rmtree(stage)
