"""concerned.pdf: the stations behind a disagreement, on a map to scale and in a list."""

from dataclasses import replace
from typing import Any

import numpy as np

from geocoord._phrases import counted
from geocoord.appendix7._tables import band_text
from geocoord.formats.paper._flow import NOTE, Column, Flow
from geocoord.formats.paper._sheet import BOTTOM
from geocoord.geography._plane import polar_to_xy
from geocoord.screening._result import Screening
from geocoord.study._result import Study
from geocoord.writers.report._diagram_page import draw_overview
from geocoord.writers.report._document import document, draw_title

_MOST_LISTED = 200


def concerned_pdf(study: Study, screening: Screening) -> bytes:
    rows, columns, flow = screening.concerned, screening.columns, Flow()
    # The replying side seldom has the sender's own layers, and draws on the bundled ones.
    data = {key: value for key, value in study.input.items() if key not in ("boundaries", "zones")}
    diagrams = tuple(one for one in study.diagrams if one.against == "terrestrial stations")
    reached = {one.symbol for diagram in diagrams for one in diagram.administrations}
    own = tuple(one for one in study.administrations if one.symbol in reached & {screening.replying or one.symbol})
    study = replace(study, input=data, diagrams=diagrams, administrations=own)
    draw_title(flow, study, f"Enclosure to a reply: {counted(len(rows), 'terrestrial station')} for detailed study")
    if diagrams:
        places_km = polar_to_xy(*(np.take(columns[name], rows) for name in ("bearing_deg", "distance_km")))
        draw_overview(flow, study, BOTTOM - flow.y - 170, places_km)
    headings = {"No.": 0.5, "Name": 3, "Latitude": 1.2, "Longitude": 1.2, "Distance": 1.1, "Azimuth": 1, "Band": 2}
    flow.table(
        [Column(heading, share) for heading, share in headings.items()],
        (_row(number, screening.record(row)) for number, row in enumerate(rows[:_MOST_LISTED], 1)),
    )
    rest = " The enclosed list has the rest." * (len(rows) > _MOST_LISTED)
    flow.paragraph(f"Triangles mark the stations. Distances and azimuths count from the earth station.{rest}", NOTE)
    return document(study, "Stations concerned", flow.sheets)


def _row(number: int, own: dict[str, Any]) -> tuple[str, ...]:
    band = own["band_low_mhz"], own["band_high_mhz"]
    return (
        str(number),
        own["name"],
        f"{own['latitude_deg']:.4f}°",
        f"{own['longitude_deg']:.4f}°",
        f"{own['distance_km']:.0f} km",
        f"{own['bearing_deg']:.1f}°",
        "not known" if None in band else band_text(band),
    )
