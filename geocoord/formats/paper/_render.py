"""A diagram's sheet as PNG and SVG. It goes straight to matplotlib's renderers: an artist for each mark is slow."""

import io
import threading
from functools import cache
from itertools import accumulate, pairwise
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from geocoord._arrays import Floats
from geocoord._version import __version__
from geocoord.formats.paper._font import font_file
from geocoord.formats.paper._sheet import HEIGHT, WIDTH, Shape, Sheet, Text

PNG_DPI = 150
MATPLOTLIB = threading.RLock()
"""Its settings and fonts are shared by all threads."""
_CREATOR = f"geocoord {__version__}"

# These override the user's matplotlibrc: a cropped page, for one, would no longer be A4.
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "geocoord",
    **dict.fromkeys(("font.style", "font.variant", "font.stretch"), "normal"),
    "text.hinting": "no_hinting",
    "text.antialiased": True,
    "savefig.bbox": "standard",
    "savefig.facecolor": "white",
    "savefig.transparent": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def _font(size: float, bold: bool) -> FontProperties:
    # In SVG the viewer supplies the font, and Verdana has much the same widths.
    families = ["DejaVu Sans", "Verdana", "sans-serif"]
    return FontProperties(family=families, weight="bold" if bold else "normal", size=size, fname=font_file(bold))


@cache
def _outline_em(character: str, bold: bool) -> tuple[Floats, ...]:
    """The rings of a letter of size 1, with y upward."""
    face = get_font(font_file(bold))
    with MATPLOTLIB:
        face.set_size(100, 72)
        face.load_char(ord(character))
        vertices, codes = face.get_path()
    return tuple(np.asarray(ring) / 100 for ring in Path(vertices, codes).to_polygons()) if len(codes) else ()


class _Page(Artist):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self._sheet = sheet

    def draw(self, renderer: RendererBase) -> None:
        scale = float(renderer.points_to_pixels(1.0))  # type: ignore[arg-type]
        context, transform = renderer.new_gc(), Affine2D().translate(0, -HEIGHT).scale(scale, -scale)
        context.set_snap(False)
        for mark in self._sheet.marks:
            if isinstance(mark, Shape):
                _draw_shape(renderer, context, mark, transform)
            elif isinstance(mark, Text):
                context.set_foreground(mark.style.colour)
                font = _font(mark.style.size, mark.style.bold)
                renderer.draw_text(context, scale * mark.x, scale * mark.y, mark.text, font, 90 * mark.upward)
        context.restore()


def _draw_shape(renderer: RendererBase, context: Any, shape: Shape, transform: Affine2D) -> None:
    parts = shape.parts
    ends = np.cumsum([len(part) for part in parts])
    codes = np.full(ends[-1], Path.LINETO)
    codes[[0, *ends[:-1]]] = Path.MOVETO
    if shape.closed:
        codes[ends - 1] = Path.CLOSEPOLY
    context.set_linewidth(shape.stroke.width_pt if shape.stroke else 0)
    if shape.stroke:
        context.set_foreground(shape.stroke.colour)
        context.set_dashes(0, list(shape.stroke.dashes_pt) or None)
    renderer.draw_path(
        context, Path(np.vstack(parts).round(2), codes), transform, to_rgba(shape.fill) if shape.fill else None
    )


def _figure(sheet: Sheet) -> Figure:
    figure = Figure(figsize=(WIDTH / 72, HEIGHT / 72))
    figure.add_artist(_Page(sheet))
    return figure


def svg_bytes(sheet: Sheet) -> bytes:
    file = io.BytesIO()
    with MATPLOTLIB, matplotlib.rc_context(_SETTINGS):
        _figure(sheet).savefig(file, format="svg", metadata={"Creator": _CREATOR, "Date": None})
    return file.getvalue()


def png_bytes(sheet: Sheet) -> bytes:
    from matplotlib.backends.backend_agg import RendererAgg
    from PIL import Image

    paper = Sheet()
    paper.box((-1, -1, WIDTH + 1, HEIGHT + 1), "white")
    paper.marks += [_outlined(mark) if isinstance(mark, Text) else mark for mark in sheet.marks]
    size = round(WIDTH / 72 * PNG_DPI), round(HEIGHT / 72 * PNG_DPI)
    renderer: Any = RendererAgg(*size, PNG_DPI)  # type: ignore[no-untyped-call]
    file = io.BytesIO()
    with MATPLOTLIB, matplotlib.rc_context(_SETTINGS):
        _Page(paper).draw(renderer)
    # A palette makes the file a third of the size, and is quicker to compress.
    image = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    # Each entry is a mean of like colours, which would leave the paper a little grey.
    image.putpalette([255 if value > 252 else value for value in image.getpalette() or ()])
    image.save(file, "png", dpi=(PNG_DPI, PNG_DPI), compress_level=3)
    return file.getvalue()


def _outlined(mark: Text) -> Text | Shape:
    """Agg would render each letter anew. Scripts that join their letters or run leftward are still left to it."""
    if any("\u0530" <= character < "\u2000" or character >= "\ufb00" for character in mark.text):
        return mark
    style, x, rings = mark.style, 0.0, []
    for character in mark.text:
        rings += [(ring, x) for ring in _outline_em(character, style.bold)]
        x += style.width(character)
    if not rings:
        return mark
    lengths = [len(ring) for ring, _ in rings]
    xy = style.size * np.concatenate([ring for ring, _ in rings])
    xy[:, 0] += np.repeat([start for _, start in rings], lengths)
    xy = xy @ ([[0, -1], [-1, 0]] if mark.upward else [[1, 0], [0, -1]]) + (mark.x, mark.y)
    return Shape(tuple(xy[a:b] for a, b in pairwise(accumulate(lengths, initial=0))), True, style.colour, None)
