"""The screening of the made-up links against Malta."""

import subprocess
import sys
import tempfile
from pathlib import Path

from pictures._shots import screenshot


def make(maps: Path) -> None:
    examples = maps.parent / "examples"
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["screen", examples / "malta.toml", examples / "links.csv", "-o", folder]
        subprocess.run([sys.executable, "-m", "geocoord", *map(str, arguments)], check=True, capture_output=True)
        screenshot(Path(folder, "screening.html"), maps / "screen.png")
