"""The site grid over Italy."""

import subprocess
import sys
import tempfile
from pathlib import Path

from pictures._shots import screenshot


def make(maps: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        station = maps.parent / "examples" / "malta.toml"
        arguments = ["sites", str(station), "--region", "I", "--spacing-km", "10", "--confirm", "3", "-o", folder]
        subprocess.run([sys.executable, "-m", "geocoord", *arguments], check=True, stdout=subprocess.DEVNULL)
        screenshot(Path(folder, "map.html"), maps / "sites.png")
