"""The colours that the web map, the diagrams and the GIS layers share.

The strong ones are Okabe and Ito's, which colour-blind readers can tell apart. Dashes say the same again.
"""

from dataclasses import dataclass

from geocoord.study._result import Contour, Diagram

BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"
SKY, YELLOW, INK = "#56b4e9", "#f0e442", "#1a1a1a"

SEA = "#e4f0f7"
LAND = "#f4f1ea"
OWN_LAND = "#d9d6cf"
BORDER = "#8a8a8a"
AFFECTED = ORANGE
AFFECTED_BORDER = "#8f6200"
AREA = BLUE
"""The coordination area, as a light wash."""
SERVICE_AREA = "#555555"
CONTOURS = {"coordination": INK, "mode1": BLUE, "mode2": VERMILION, "predetermined": GREEN, "supplementary": PURPLE}
DIAGRAMS = (BLUE, VERMILION, GREEN, PURPLE, INK)
"""In turn, where all the coordination contours are shown together."""
ZONES = {"A1": YELLOW, "A2": "#b8a07e", "B": BLUE, "C": SKY}
ZONE_LABELS = {"A1": "A1: coastal land", "A2": "A2: inland", "B": "B: cold sea", "C": "C: warm sea"}

_MAIN_DASHES = {"mode2": (6.0, 2.0), "supplementary": (8.0, 2.0, 2.0, 2.0)}


@dataclass(frozen=True)
class Stroke:
    colour: str
    width_pt: float
    dashes_pt: tuple[float, ...]
    """Lengths of ink and gap in turn; empty for a solid line."""


def stroke(diagram: Diagram, contour: Contour) -> Stroke:
    """The colour tells the kind. The deeper an auxiliary contour, the shorter its dashes."""
    colour = CONTOURS[contour.kind]
    if not contour.is_auxiliary:
        return Stroke(colour, 2.2 if contour.kind == "coordination" else 1.1, _MAIN_DASHES.get(contour.kind, ()))
    depth = [one.label for one in diagram.contours if one.kind == contour.kind and one.is_auxiliary].index(
        contour.label
    )
    dash = round(max(8 * 0.5**depth, 0.8), 1)
    return Stroke(colour, 0.8, (dash, 2.0) if contour.kind == "mode1" else (dash, 1.5, 0.8, 1.5))
