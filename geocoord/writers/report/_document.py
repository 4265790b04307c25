"""report.pdf: the conclusion, the Appendix 4 items, each diagram with its table, the plots and what it all rests on."""

from collections.abc import Sequence

from geocoord.formats._folder import Content
from geocoord.formats.paper._flow import BODY, CELL, NOTE, TITLE, Cell, Column, Flow
from geocoord.formats.paper._render import pdf_bytes
from geocoord.formats.paper._sheet import GREY, Sheet, Style
from geocoord.study._result import Study
from geocoord.writers import _words as words
from geocoord.writers.report import _appendix4 as appendix4
from geocoord.writers.report._diagram_page import diagram_number, diagram_sheets, made_by
from geocoord.writers.report._diagram_tables import table_sheets
from geocoord.writers.report._link_plots import draw_plots
from geocoord.writers.report._pictures import warn_of_missing_glyphs

_STRONG, _BLANK = Style(CELL.size, True), Style(CELL.size, colour="#a33f00")


def files(study: Study) -> dict[str, Content]:
    warn_of_missing_glyphs(study)
    front, back = Flow(), Flow()
    draw_title(front, study, "Coordination area of an earth station, by Appendix 7 of the Radio Regulations")
    _draw_conclusion(front, study)
    draw_appendix4(front, study)
    diagrams = zip(study.diagrams, diagram_sheets(study), strict=True)
    middle = [sheet for diagram, maps in diagrams for sheet in (*maps, *table_sheets(study, diagram))]
    draw_plots(back, study)
    draw_basis(back, study)
    return {"report.pdf": document(study, "Coordination report", [*front.sheets, *middle, *back.sheets])}


def document(study: Study, title: str, sheets: Sequence[Sheet]) -> bytes:
    """The sheets, numbered, as one PDF."""
    name, count = f"{title}: {study.station.name}", len(sheets)
    footed = (sheet.footed(name, f"{made_by(study)}, page {page} of {count}") for page, sheet in enumerate(sheets, 1))
    return pdf_bytes(footed, name)


def draw_title(flow: Flow, study: Study, subject: str) -> None:
    flow.paragraph(study.station.name, TITLE, after=2)
    flow.paragraph(subject, Style(9.5, colour=GREY), after=6)
    flow.rule()
    flow.y += 8


def _draw_conclusion(flow: Flow, study: Study) -> None:
    flow.paragraph(words.conclusion(study), Style(11, True), after=8)
    if study.administrations:
        flow.table(
            (
                Column("Symbol", 0.9),
                Column("Administration: territory", 2.6),
                Column("Nearest", 1, "right"),
                Column("Overlap", 1.45, "right"),
                Column("Diagrams", 1.15),
                Column("Reached by", 2.9),
            ),
            (
                (
                    (one.symbol, _STRONG),
                    words.administration(one),
                    f"{one.nearest_km:.0f} km",
                    words.overlap(one),
                    ", ".join(str(diagram_number(study, id_)) for id_ in one.diagrams),
                    words.reached_by(one),
                )
                for one in study.administrations
            ),
        )
    draw_gaps(flow, study)
    flow.bullets("Near misses", map(words.near_miss, study.near_misses))
    flow.bullets("Areas that are disputed or have no administration", map(words.disputed_area, study.disputed_areas))
    if study.diagrams:
        flow.heading("Diagrams")
        flow.table(
            (
                Column("No.", 0.42),
                Column("Link, band and table", 2.7),
                Column("Against", 2.7),
                Column("Provision", 1.1),
                Column("Distance", 1.5, "right"),
                Column("Affected", 1.6),
            ),
            (
                (
                    (str(number), _STRONG),
                    one.title,
                    f"{one.against}: {one.other_service}",
                    one.provision,
                    words.span(one.coordination, "–"),
                    (words.symbols(one.administrations) or "none")
                    + (f" (near miss: {words.symbols(one.near_misses)})" if one.near_misses else ""),
                )
                for number, one in enumerate(study.diagrams, 1)
            ),
        )
    if study.service_area is not None:
        flow.paragraph(
            "The nearest land is measured from the service area, and a diagram's distances from its centre.", NOTE
        )
    flow.paragraph("Read this with the assumptions and the limits of verification at the end of the report.", NOTE)


def draw_gaps(flow: Flow, study: Study) -> None:
    flow.bullets(words.OPEN_CHECKS, words.open_checks(study))
    flow.bullets("Not computed", (gap.reason for gap in study.not_computed))
    flow.bullets("Warnings", study.warnings)


def draw_appendix4(flow: Flow, study: Study) -> None:
    flow.heading("Appendix 4 data", keep=270)
    flow.paragraph(appendix4.NOTICE, NOTE)
    for title, items in appendix4.sections(study):
        flow.heading(title, keep=15 * (len(items) + 1), style=Style(BODY.size, True))
        columns = (Column("Item", 1), Column("Meaning", 3.1), Column("Value", 2.6), Column("Remark", 2.6))
        flow.table(columns, map(_item_row, items))


def _item_row(item: appendix4.Item) -> Sequence[Cell]:
    return item.number, item.meaning, item.value or (appendix4.BLANK, _BLANK), (item.remark, Style(7.2, colour=GREY))


def draw_basis(flow: Flow, study: Study) -> None:
    flow.bullets("Assumptions", study.assumptions)
    flow.bullets("Limits of verification", study.limits)
    flow.heading("Versions", keep=90)
    versions = [(key.replace("_", " "), value) for key, value in study.versions.items()]
    step = ("radials", f"every {study.options.azimuth_step_deg:g}°")
    flow.table((Column("Part", 1), Column("Version", 6)), [*versions, step])
