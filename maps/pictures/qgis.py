"""The Malta result as layers for QGIS, and its downlink diagram as QGIS draws it."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from pictures._shots import shrink


def make(maps: Path) -> None:
    root = maps.parent
    folder, picture = root / "layers" / "malta", maps / "malta-qgis.png"
    shutil.rmtree(folder, ignore_errors=True)
    contour = ["contour", root / "examples" / "malta.toml", "-o", folder, "--formats", "gpkg,qgz"]
    subprocess.run([sys.executable, "-m", "geocoord", *contour], check=True, stdout=subprocess.DEVNULL)
    (folder / ".geocoord-files.json").unlink()
    job = {"file": str(folder / "project.qgz"), "picture": str(picture), "group": 2, "size": [900, 860], "legend": True}
    subprocess.run(
        ["/usr/bin/python3", root / "tests" / "support" / "in_qgis.py", json.dumps([job])],
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen"},
        check=True,
        stdout=subprocess.DEVNULL,
    )
    shrink(picture)
