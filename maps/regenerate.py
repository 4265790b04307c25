"""Regenerates what maps/ and layers/ show: `python maps/regenerate.py [TOPIC...]`.

Needs the `test` extra, Chromium and QGIS.
"""

import importlib
import sys
from pathlib import Path

MAPS = Path(__file__).parent

if __name__ == "__main__":
    for topic in sys.argv[1:] or sorted(path.stem for path in MAPS.glob("pictures/[!_]*.py")):
        print(topic, flush=True)
        importlib.import_module(f"pictures.{topic}").make(MAPS)
