"""The Malta map, as the manual shows it. The page itself holds Leaflet, so only its picture is kept."""

import tempfile
from pathlib import Path

from pictures._shots import screenshot

import geocoord


def make(maps: Path) -> None:
    result = geocoord.coordinate(geocoord.load_station(maps.parent / "examples" / "malta.toml"))
    with tempfile.TemporaryDirectory() as folder:
        (page,) = result.save(folder, ["html"])
        screenshot(page, maps / "malta.png", height=880)
