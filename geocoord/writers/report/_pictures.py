"""Each diagram's sheet as a picture of its own."""

import unicodedata
import warnings
from collections.abc import Callable

from geocoord._errors import OutputWarning
from geocoord.formats._folder import Content, safe_name
from geocoord.formats.paper._font import NO_GLYPH, has_glyph
from geocoord.formats.paper._sheet import Sheet
from geocoord.study._result import Diagram, Study
from geocoord.writers.report._diagram_page import diagram_sheets, made_by

_MOST_NAMED = 8


def file_stem(diagram: Diagram) -> str:
    return safe_name(f"diagram-{diagram.id}")


def _picture_files(study: Study, suffix: str, draw: Callable[[Sheet], bytes]) -> dict[str, Content]:
    warn_of_missing_glyphs(study)
    foot = study.versions.get("tables", ""), made_by(study)
    return {
        f"{file_stem(diagram)}{f'-supplementary-{number}' * bool(number)}.{suffix}": draw(sheet.footed(*foot))
        for diagram, maps in zip(study.diagrams, diagram_sheets(study), strict=True)
        for number, sheet in enumerate(maps)
    }


def warn_of_missing_glyphs(study: Study) -> None:
    """The same words for every format, so that they are shown once."""
    named = (study.administrations, study.near_misses, study.disputed_areas, study.assumptions, study.versions)
    words = unicodedata.normalize("NFC", repr(({**study.input, "filing": None}, *named)))
    if missing := [one for one in dict.fromkeys(words) if not has_glyph(one)]:
        listed = ", ".join(f"{one} (U+{ord(one):04X})" for one in missing[:_MOST_NAMED])
        more = f" and {len(missing) - _MOST_NAMED} more" if len(missing) > _MOST_NAMED else ""
        warnings.warn(
            f'"{study.station.name}": the font of the report and the diagrams has no glyph for {listed}{more}, so '
            f"{NO_GLYPH} is printed there. Write names in Latin, Greek or Cyrillic letters.",
            OutputWarning,
            stacklevel=1,
        )
    if any(unicodedata.bidirectional(one) in ("R", "AL") for one in set(words)):
        warnings.warn(
            f'"{study.station.name}": in the report and the diagrams, a name that runs from right to left may be '
            "printed backward or unjoined. Check it there, or write it in Latin, Greek or Cyrillic letters.",
            OutputWarning,
            stacklevel=1,
        )


def png_files(study: Study) -> dict[str, Content]:
    from geocoord.formats.paper._render import png_bytes

    return _picture_files(study, "png", png_bytes)


def svg_files(study: Study) -> dict[str, Content]:
    from geocoord.formats.paper._render import svg_bytes

    return _picture_files(study, "svg", svg_bytes)
