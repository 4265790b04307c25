"""All that a screening writes: its own files and, for terrestrial stations, the reply with its enclosures."""

from typing import Any

from geocoord._errors import InputError
from geocoord.correspondence._abroad import for_abroad
from geocoord.correspondence._dates import dates_data
from geocoord.correspondence._examine import Examined
from geocoord.correspondence._reply import ReplyFiling
from geocoord.correspondence._reply_letter import instead_of_reply, reply_letter
from geocoord.correspondence._reply_map import concerned_pdf
from geocoord.formats._folder import Content
from geocoord.formats._word import Template
from geocoord.geography._boundaries import Boundaries
from geocoord.screening import _files as writer
from geocoord.study._map_layers import layers_of
from geocoord.study._result import Study


def examination_data(found: Examined) -> dict[str, Any]:
    dates = found.dates and dates_data(found.dates)
    return writer.screening_data(found.screening, {"reply": found.reply, "dates": dates})


def examination_files(
    found: Examined,
    data: dict[str, Any],
    filing: ReplyFiling | None = None,
    *,
    final: bool = False,
    template: Template | None = None,
) -> dict[str, Content]:
    """`data` is from `examination_data`, which takes long on a long list."""
    study, screening, dates = found.study, found.screening, found.dates
    boundaries, files = _boundaries(study), dict[str, Content]()
    if study and (reply := found.reply):
        if reply == "none":
            files["reply.txt"] = instead_of_reply(screening, dates, final=final).encode(errors="replace")
        else:
            files |= reply_letter(study, screening, dates, filing or ReplyFiling(), final=final).files(
                "reply", template
            )
        if reply == "disagreement":
            files["concerned.pdf"] = concerned_pdf(for_abroad(study), screening)
        files |= writer.enclosures(screening, boundaries)
    return writer.files(screening, data, boundaries) | files


def _boundaries(study: Study | None) -> Boundaries | None:
    """Whoever receives a result seldom has its maker's own boundaries, and no verdict depends on them."""
    try:
        return layers_of(study).boundaries if study else None
    except InputError:
        return None
