"""Sheets as a PDF, with text that can be searched. The same sheets give the same bytes."""

import zlib
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from geocoord._version import __version__
from geocoord.formats._palette import INK
from geocoord.formats.paper._font import Font, font
from geocoord.formats.paper._sheet import HEIGHT, WIDTH, Figures, Shape, Sheet, Text

_NAMED_COLOURS = {"white": "#ffffff", "black": "#000000"}
_CATALOGUE, _PAGES, _RESOURCES, _INFO = range(1, 5)


class _Objects:
    """The numbered parts of a file. The first few are filled in last."""

    def __init__(self) -> None:
        self.bodies = [b""] * _INFO

    def add(self, text: str, number: int | None = None) -> str:
        """Gives the reference to it."""
        if number is None:
            self.bodies.append(b"")
        self.bodies[(number or len(self.bodies)) - 1] = text.encode("latin-1")
        return f"{number or len(self.bodies)} 0 R"

    def stream(self, content: bytes, entries: str = "") -> str:
        packed = zlib.compress(content, 4).decode("latin-1")
        return self.add(f"<</Length {len(packed)}/Filter/FlateDecode{entries}>>\nstream\n{packed}\nendstream")

    def file(self) -> bytes:
        content, index = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), [b"0000000000 65535 f \n"]
        for number, body in enumerate(self.bodies, 1):
            index.append(b"%010d 00000 n \n" % len(content))
            content += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        trailer = f"trailer\n<</Size {len(index)}/Root {_CATALOGUE} 0 R/Info {_INFO} 0 R>>\nstartxref\n{len(content)}\n"
        return bytes(content) + b"xref\n0 %d\n" % len(index) + b"".join(index) + trailer.encode() + b"%%EOF\n"


def pdf_bytes(sheets: Iterable[Sheet], title: str) -> bytes:
    objects, used, pages = _Objects(), {False: set[str](), True: set[str]()}, []
    for sheet in sheets:
        content = objects.stream("\n".join(["1 j", *_operators(sheet, used)]).encode("latin-1"))
        box = f"/MediaBox[0 0 {WIDTH:.3f} {HEIGHT:.3f}]"
        pages.append(
            objects.add(f"<</Type/Page/Parent {_PAGES} 0 R{box}/Resources {_RESOURCES} 0 R/Contents {content}>>")
        )
    fonts = "".join(f"/F{bold:d} {_embedded(objects, font(bold), some)}" for bold, some in used.items() if some)
    helvetica = objects.add("<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>")
    objects.add(f"<</Font<<{fonts}/H {helvetica}>>>>", _RESOURCES)
    objects.add(f"<</Type/Pages/Count {len(pages)}/Kids[{' '.join(pages)}]>>", _PAGES)
    objects.add(f"<</Type/Catalog/Pages {_PAGES} 0 R/ViewerPreferences<</PrintScaling/None>>>>", _CATALOGUE)
    objects.add(f"<</Title<FEFF{_utf16(title)}>/Creator(geocoord {__version__})>>", _INFO)
    return objects.file()


def _operators(sheet: Sheet, used: dict[bool, set[str]]) -> Iterator[str]:
    for mark in sheet.marks:
        if isinstance(mark, Shape):
            yield _shape(mark)
        elif isinstance(mark, Figures):
            at = f"{mark.x:.2f} {HEIGHT - mark.y:.2f}"
            yield f"{_rgb(INK)} rg BT /H {mark.size:g} Tf {at} Td <{mark.text.encode('cp1252').hex()}> Tj ET"
        else:
            used[mark.style.bold].update(mark.text)
            yield _text(mark)


def _text(mark: Text) -> str:
    style, turn = mark.style, "0 1 -1 0" if mark.upward else "1 0 0 1"
    glyphs, at = "".join([_glyph(one, style.bold) for one in mark.text]), f"{mark.x:.2f} {HEIGHT - mark.y:.2f}"
    return f"{_rgb(style.colour)} rg BT /F{style.bold:d} {style.size:g} Tf {turn} {at} Tm <{glyphs}> Tj ET"


def _shape(shape: Shape) -> str:
    look, stroke = f"{_rgb(shape.fill)} rg " if shape.fill else "", shape.stroke
    if stroke:
        look += f"{_rgb(stroke.colour)} RG {stroke.width_pt:g} w [{' '.join(map(str, stroke.dashes_pt))}] 0 d "
    parts = [part[:-1] for part in shape.parts] if shape.closed else shape.parts
    blanks = "".join(["%.2f %.2f m\n" + "%.2f %.2f l\n" * (len(part) - 1) + "h\n" * shape.closed for part in parts])
    xy = np.concatenate(parts) * (1, -1) + (0, HEIGHT)
    return look + blanks % tuple(xy.ravel().tolist()) + "nSfB"[2 * bool(shape.fill) + bool(stroke)]


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{value / 255:.3f}" for value in bytes.fromhex(_NAMED_COLOURS.get(colour, colour)[1:7]))


@cache
def _glyph(character: str, bold: bool) -> str:
    return f"{font(bold).glyph(character):04X}"


def _utf16(text: str) -> str:
    return text.encode("utf-16-be", "replace").hex().upper()


def _embedded(objects: _Objects, face: Font, characters: set[str]) -> str:
    by_glyph = dict(sorted((face.glyph(one), one) for one in characters))
    program, name = face.subset(by_glyph), f"/GEOCRD+{face.name}"
    file = objects.stream(program, f"/Length1 {len(program)}")
    left, bottom, right, top = (round(1000 * one) for one in face.box_em)
    descriptor = objects.add(
        f"<</Type/FontDescriptor/FontName{name}/Flags 4/FontBBox[{left} {bottom} {right} {top}]/ItalicAngle 0"
        f"/Ascent 928/Descent -236/CapHeight 729/StemV 80/FontFile2 {file}>>"
    )
    widths = "".join(f"{glyph}[{1000 * face.advance_em(glyph):.2f}]" for glyph in by_glyph)
    glyphs = objects.add(
        f"<</Type/Font/Subtype/CIDFontType2/BaseFont{name}/FontDescriptor {descriptor}/W[{widths}]/CIDToGIDMap/Identity"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>>>"
    )
    meanings = objects.stream(_to_unicode(by_glyph).encode())
    return objects.add(
        f"<</Type/Font/Subtype/Type0/BaseFont{name}/Encoding/Identity-H"
        f"/DescendantFonts[{glyphs}]/ToUnicode {meanings}>>"
    )


def _to_unicode(by_glyph: dict[int, str]) -> str:
    """The map by which a viewer copies and searches text. A section holds 100 lines at most."""
    lines = [f"<{glyph:04X}> <{_utf16(one)}>\n" for glyph, one in by_glyph.items()]
    sections = (lines[start : start + 100] for start in range(0, len(lines), 100))
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n/CMapName /geocoord def\n/CMapType 2 def\n"
        "1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n"
        + "".join(f"{len(some)} beginbfchar\n{''.join(some)}endbfchar\n" for some in sections)
        + "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend"
    )
