"""What goes with a request for coordination. Each file is made once, for all the administrations."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from geocoord.correspondence._abroad import portable
from geocoord.correspondence._request import Request
from geocoord.formats.gis._geojson import geojson_bytes
from geocoord.formats.paper._flow import Flow
from geocoord.formats.tables._write_csv import csv_bytes
from geocoord.station._station import make_station
from geocoord.study._result import Addressee, Study
from geocoord.writers import _words as words
from geocoord.writers._records import contour_features
from geocoord.writers._result_file import result_bytes
from geocoord.writers._station_toml import station_toml
from geocoord.writers.report import _appendix4 as appendix4
from geocoord.writers.report._diagram_page import diagram_sheets
from geocoord.writers.report._diagram_tables import table_sheets
from geocoord.writers.report._document import document, draw_appendix4, draw_basis, draw_gaps, draw_title
from geocoord.writers.report._inputs import draw_inputs
from geocoord.writers.report._link_plots import draw_plots
from geocoord.writers.report._pictures import file_stem, warn_of_missing_glyphs


def appendix4_files(study: Study, *, final: bool) -> dict[str, bytes]:
    """The items to print, with every other input, the assumptions and the plots; and the items as a table."""
    warn_of_missing_glyphs(study)
    flow = Flow()
    draw_title(flow, study, "Enclosure to a request for coordination of an earth station" + " (draft)" * (not final))
    draw_appendix4(flow, study)
    draw_inputs(flow, study)
    draw_gaps(flow, study)
    draw_basis(flow, study, words.limits(study, of_disputes=False))
    draw_plots(flow, study)
    rows = [
        (title, item.number, item.meaning, item.value or appendix4.BLANK, item.remark)
        for title, items in appendix4.sections(study)
        for item in items
    ]
    return {
        "appendix4.pdf": document(study, "Appendix 4 data", flow.sheets),
        "appendix4.csv": csv_bytes(
            ("part", "item", "meaning", "value", "remark"), [*rows, ("Note", "", "", "", appendix4.NOTICE)]
        ),
    }


def diagram_files(study: Study, ids: Collection[str]) -> dict[str, tuple[str, bytes]]:
    """By the diagram's id: the name and content of a PDF with its map and its table."""
    return {
        diagram.id: (
            f"{file_stem(diagram)}.pdf",
            document(study, f"Diagram {number}", [*maps, *table_sheets(study, diagram)]),
        )
        for number, (diagram, maps) in enumerate(zip(study.diagrams, diagram_sheets(study), strict=True), 1)
        if diagram.id in ids
    }


def data_files(study: Study, requests: Iterable[Request]) -> Iterator[dict[str, bytes]]:
    """For each request: what lets its reader repeat the study, and screen their stations."""
    sent, beside = portable(study)
    shared = {"station.toml": station_toml(make_station(sent.input), Path())}
    shared |= {"contours.geojson": geojson_bytes(contour_features(study)), **beside}
    for request in requests:
        addressee = Addressee(request.to.symbol, request.dates.dispatched.isoformat())
        yield {"result.json": result_bytes(replace(sent, addressed_to=addressee)), **shared}
