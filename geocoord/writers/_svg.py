"""The diagrams as SVG."""

from geocoord.study._result import Study
from geocoord.writers._folder import Content
from geocoord.writers._pictures import picture_files
from geocoord.writers._sheet_files import svg_bytes


def files(study: Study) -> dict[str, Content]:
    return picture_files(study, "svg", svg_bytes)
