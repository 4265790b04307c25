"""The colours that the web map, the diagrams and the GIS layers share.

The strong ones are Okabe and Ito's, which colour-blind readers can tell apart. Dashes say the same again.
"""

from dataclasses import dataclass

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
GROUND, SKYLINE = "#d9c9a8", "#5b4a2f"
"""Terrain seen from the side."""
CONTOURS = {"coordination": INK, "mode1": BLUE, "mode2": VERMILION, "predetermined": GREEN, "supplementary": PURPLE}
DIAGRAMS = (BLUE, VERMILION, GREEN, PURPLE, INK)
"""In turn, where all the coordination contours are shown together."""
ZONES = {"A1": YELLOW, "A2": "#b8a07e", "B": BLUE, "C": SKY}
ZONE_LABELS = {"A1": "A1: coastal land", "A2": "A2: inland", "B": "B: cold sea", "C": "C: warm sea"}


@dataclass(frozen=True)
class Stroke:
    colour: str
    width_pt: float
    dashes_pt: tuple[float, ...]
    """Lengths of ink and gap in turn; empty for a solid line."""
