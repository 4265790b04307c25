"""The line that each contour has on paper and in QGIS."""

from geocoord.formats._palette import CONTOURS, Stroke
from geocoord.study._result import Contour, Diagram

_MAIN_DASHES = {"mode2": (6.0, 2.0), "supplementary": (8.0, 2.0, 2.0, 2.0)}


def stroke_of(diagram: Diagram, contour: Contour) -> Stroke:
    """The colour tells the kind. The deeper an auxiliary contour, the shorter its dashes."""
    colour = CONTOURS[contour.kind]
    if not contour.is_auxiliary:
        return Stroke(colour, 2.2 if contour.kind == "coordination" else 1.1, _MAIN_DASHES.get(contour.kind, ()))
    depth = [one.label for one in diagram.contours if one.kind == contour.kind and one.is_auxiliary].index(
        contour.label
    )
    dash = round(max(8 * 0.5**depth, 0.8), 1)
    return Stroke(colour, 0.8, (dash, 2.0) if contour.kind == "mode1" else (dash, 1.5, 0.8, 1.5))
