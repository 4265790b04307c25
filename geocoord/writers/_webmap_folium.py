"""A folium map that carries Leaflet, our scripts and its data, and so needs no network."""

import base64
import html
import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, Figure
from xstatic.pkg import jquery, leaflet

_BASE_SCRIPTS = ("projection.js", "layers.js", "labels.js", "painter.js", "page.js")


class _Verbatim(Element):
    """branca reads other content as a Jinja template, which is slow and would run `{{y}}` in a user's name."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **kwargs: Any) -> str:
        return self._text


class OfflineMap(folium.Map):
    def __init__(self, title: str, data: Mapping[str, Any], scripts: Sequence[str]) -> None:
        super().__init__(location=data["plane"] and data["plane"]["centre"], tiles=None)
        self.default_js, self.default_css = [], []
        # folium's own name is random, and the same input should give the same page.
        self._id = "geocoord"
        self._title, self._scripts = title, tuple(scripts)
        self._json = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        figure, name = self.get_root(), self.get_name()
        assert isinstance(figure, Figure)
        figure.title = html.escape(self._title)
        # Only folium's own popups and controls use jQuery.
        libraries = _leaflet() + (_script(Path(jquery.BASE_DIR, "jquery.min.js")) if self._children else "")
        head = (
            '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">\n'
            f"{libraries}<style>{_ours('page.css')}</style>"
        )
        body = (
            f'<noscript>This map needs JavaScript.</noscript><div class="folium-map" id="{name}"></div>\n'
            f'<script type="application/json" id="{name}_data">{self._json}</script>'
        )
        script = "\n".join(
            [
                "var geocoord = (() => {",
                *map(_ours, _BASE_SCRIPTS),
                f'const page = new Page("{name}");',
                *map(_ours, self._scripts),
                f"page.start();\nreturn page;\n}})();\nvar {name} = geocoord.map;",
            ]
        )
        for part, text in ((figure.header, head), (figure.html, body), (figure.script, script)):
            part.add_child(_Verbatim(text), name=name)
        for child in self._children.values():
            child.render(**kwargs)


@cache
def _ours(file: str) -> str:
    return (files("geocoord.writers") / "web" / file).read_text(encoding="utf-8")


def _script(path: Path) -> str:
    code, _, _ = path.read_text(encoding="utf-8").partition("//# sourceMappingURL")
    return f"<script>{code}</script>\n"


@cache
def _leaflet() -> str:
    folder = Path(leaflet.BASE_DIR)

    def image(name: str) -> str:
        return "data:image/png;base64," + base64.b64encode((folder / "images" / name).read_bytes()).decode()

    css = re.sub(r"images/([\w-]+\.png)", lambda found: image(found[1]), (folder / "leaflet.css").read_text("utf-8"))
    marker = image("marker-icon-2x.png")
    icons = json.dumps({"iconUrl": marker, "iconRetinaUrl": marker, "shadowUrl": image("marker-shadow.png")})
    return (
        f"<style>{css}</style>\n{_script(folder / 'leaflet.js')}"
        f'<script>L.Icon.Default.imagePath = ""; L.Icon.Default.mergeOptions({icons});</script>\n'
    )
