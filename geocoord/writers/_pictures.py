"""Each diagram's sheet as a picture of its own."""

from collections.abc import Callable

from geocoord.study._result import Diagram, Study
from geocoord.writers._diagram_page import diagram_sheets, made_by
from geocoord.writers._folder import Content, safe_name
from geocoord.writers._sheet import Sheet
from geocoord.writers._sheet_files import warn_of_missing_glyphs


def file_stem(diagram: Diagram) -> str:
    return safe_name(f"diagram-{diagram.id}")


def picture_files(study: Study, suffix: str, draw: Callable[[Sheet], bytes]) -> dict[str, Content]:
    warn_of_missing_glyphs(study)
    foot = study.versions.get("tables", ""), made_by(study)
    return {
        f"{file_stem(diagram)}.{suffix}": draw(sheet.footed(*foot))
        for diagram, sheet in zip(study.diagrams, diagram_sheets(study), strict=True)
    }
