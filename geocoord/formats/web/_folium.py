"""Our page as a folium map, to which users may add their own layers."""

from collections.abc import Sequence
from typing import Any

import folium
from branca.element import Element, Figure

from geocoord.formats.web._html import MAP_ID, Parts, jquery_script


class _Verbatim(Element):
    """branca reads other content as a Jinja template, which is slow and would run `{{y}}` in a user's name."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **kwargs: Any) -> str:
        return self._text


class OfflineMap(folium.Map):
    def __init__(self, parts: Parts, centre: Sequence[float] | None) -> None:
        super().__init__(location=centre, tiles=None)
        self.default_js, self.default_css = [], []
        self._id, self._parts = MAP_ID, parts

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        figure, parts = self.get_root(), self._parts
        assert isinstance(figure, Figure)
        figure.title = parts.title
        # Only folium's own popups and controls use jQuery.
        head = parts.head + (jquery_script() if self._children else "")
        for element, text in ((figure.header, head), (figure.html, parts.body), (figure.script, parts.script)):
            element.add_child(_Verbatim(text), name=self.get_name())
        for child in self._children.values():
            child.render(**kwargs)
