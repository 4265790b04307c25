"""The horizon of the made-up hills, as `geocoord horizon` plots it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pictures._shots import shrink


def make(maps: Path) -> None:
    station = maps.parent / "examples" / "terrain.toml"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "geocoord", "horizon", station, "-o", folder], check=True)
        shutil.copyfile(Path(folder, "horizon.png"), maps / "horizon.png")
    shrink(maps / "horizon.png")
