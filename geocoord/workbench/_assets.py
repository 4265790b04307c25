"""The files of the page. They are read once, so no request names a path."""

from functools import cache
from importlib.resources import files
from pathlib import Path, PurePosixPath

from xstatic.pkg import leaflet

# Windows takes these from its registry, where .js is often plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_MAP_SCRIPTS = ("projection.js", "layers.js", "labels.js", "painter.js", "page.js")
_MAP_EXPORTS = b"export { LAYER_KINDS, Page, Plane, makeLine, projected, swatch, unpackedShapes };"


@cache
def assets() -> dict[str, tuple[bytes, str]]:
    """The content and the media type of each, by name. offline-map.js is the map of map.html, as a module."""
    found = {file.name: file.read_bytes() for file in (files("geocoord.workbench") / "static").iterdir()}
    found |= {name: Path(leaflet.BASE_DIR, name).read_bytes() for name in ("leaflet.js", "leaflet.css")}
    scripts = ((files("geocoord.formats.web") / name).read_bytes() for name in _MAP_SCRIPTS)
    found["offline-map.js"] = b"\n".join([*scripts, _MAP_EXPORTS])
    found["offline-map.css"] = (files("geocoord.formats.web") / "page.css").read_bytes()
    return {name: (data, type_) for name, data in found.items() if (type_ := _TYPES.get(PurePosixPath(name).suffix))}
