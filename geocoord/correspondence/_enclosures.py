"""What goes with a request for coordination. Each file is made once, for all the administrations."""

from collections.abc import Collection

from geocoord.formats.paper._flow import Flow
from geocoord.formats.tables._write_csv import csv_bytes
from geocoord.study._result import Study
from geocoord.writers.report import _appendix4 as appendix4
from geocoord.writers.report._diagram_page import diagram_sheets
from geocoord.writers.report._diagram_tables import table_sheets
from geocoord.writers.report._document import document, draw_appendix4, draw_basis, draw_gaps, draw_title
from geocoord.writers.report._link_plots import draw_plots
from geocoord.writers.report._pictures import file_stem, warn_of_missing_glyphs


def appendix4_files(study: Study) -> dict[str, bytes]:
    """The items to print, with the plots and the assumptions, and as a table to complete."""
    warn_of_missing_glyphs(study)
    flow = Flow()
    draw_title(flow, study, "Enclosure to a request for coordination of an earth station (draft)")
    flow.paragraph(f"For the items marked {appendix4.BLANK}, see appendix4.csv, which the sender completes.")
    draw_appendix4(flow, study)
    draw_plots(flow, study)
    draw_gaps(flow, study)
    draw_basis(flow, study)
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
