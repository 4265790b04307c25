"""The diagram of Malta's downlink, as the report prints it."""

import shutil
import tempfile
from pathlib import Path

from pictures._shots import shrink

import geocoord


def make(maps: Path) -> None:
    result = geocoord.coordinate(geocoord.load_station(maps.parent / "examples" / "malta.toml"))
    with tempfile.TemporaryDirectory() as folder:
        downlink = next(path for path in result.save(folder, ["png"]) if "receive" in path.name)
        shutil.copyfile(downlink, maps / "malta-diagram.png")
    shrink(maps / "malta-diagram.png")
