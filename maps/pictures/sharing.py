"""A picture for each of the four sharing Recommendations, from its example."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pictures._shots import screenshot, shrink


def make(maps: Path) -> None:
    examples = maps.parent / "examples" / "sharing"
    runs = {
        "pfd": [examples / "downlink.toml"],
        "bss-limit": ["--diameter-cm", 60, "--separation-deg", 3, "--pfd-dbw-m2", -118],
        "drs": [examples / "links.csv"],
        "protect": [examples / "matera.toml", "--eirp-dbw", 35, "--bandwidth-khz", 28000],
    }
    with tempfile.TemporaryDirectory() as scratch:
        for command, arguments in runs.items():
            folder, picture = Path(scratch, command), maps / f"{command}.png"
            line = [sys.executable, "-m", "geocoord", command, *map(str, arguments), "-o", folder]
            subprocess.run(line, check=True, stdout=subprocess.DEVNULL)
            if command == "bss-limit":
                shrink(Path(shutil.copy(folder / "mask.png", picture)))
            else:
                screenshot(folder / "map.html", picture, 1100, 680)
