"""The neighbour's draft reply to a request for coordination, from the screening of its terrestrial stations."""

from collections.abc import Iterator, Sequence
from typing import Literal

from geocoord._phrases import counted, first_few
from geocoord.appendix7._tables import band_text
from geocoord.correspondence._dates import Dates
from geocoord.correspondence._letter import fill
from geocoord.screening._result import AUXILIARY_NOTICE, CLEARED, STUDY, TOO_LATE, Screening
from geocoord.study._result import Study

Reply = Literal["agreement", "disagreement", "none"]

_MOST_LISTED = 20
_UNDATED = "[{} from dispatch]"


def reply_of(screening: Screening) -> Reply:
    """Never an agreement while a part of the list or of the study is lacking."""
    if screening.counts[STUDY]:
        return "disagreement"
    return "none" if screening.failures or screening.not_computed else "agreement"


def draft(study: Study, screening: Screening, dates: Dates | None, enclosures: Sequence[str]) -> str:
    """As plain text. What only the sender knows stands in square brackets. The enclosures go with a disagreement."""
    site, reply = study.station, reply_of(screening)
    gaps = (*screening.failures, *screening.not_computed)
    reply_by = dates.reply_by if dates else _UNDATED.format("four months")
    if reply == "none":
        lead = f'NO REPLY IS DRAFTED for the earth station "{site.name}": the examination is incomplete.'
        then = f"Settle the following and screen again. The reply is due by {reply_by} (Nos. 9.51A, 9.52)."
        return "\n\n".join([fill(lead), fill(then), _listed(gaps)]) + "\n"
    acknowledge_by = dates.acknowledge_by if dates else _UNDATED.format("30 days")
    to = f"Administration of {site.administration_name or site.administration} ({site.administration})"
    heading = {
        "From:": "[replying administration]",
        "To:": f"{to if site.administration else '[requesting administration]'}, [address]",
        **({"Copy:": "Radiocommunication Bureau"} if reply == "disagreement" else {}),
        "Date:": "[date]",
        "Reference:": f"[reference]; your request of {dates.dispatched if dates else '[date of dispatch]'}",
        "Subject:": f'Coordination of the earth station "{site.name}": {reply} under '
        + ("No. 9.52" if reply == "disagreement" else "No. 9.51A"),
    }
    blocks = [
        fill(
            "DRAFT. Check it, fill in what stands in square brackets, and delete this note. Acknowledge the request by "
            f"{acknowledge_by} (No. 9.45), and send this reply by {reply_by}."
        ),
        *_bracketed("Settle before sending. The examination is incomplete, so more stations may be concerned:", gaps),
        *_bracketed("Check before sending:", screening.warnings),
        "\n".join(fill(text, f"{label:<11}") for label, text in heading.items()),
        *_examination(study, screening, dates),
        *(_disagreement(screening, dates) if reply == "disagreement" else _agreement(screening)),
        *_basis(study, screening),
        "[name, title and contact details of the signatory]",
        *["Enclosures\n" + _listed(enclosures)] * (reply == "disagreement"),
    ]
    return "\n\n".join(blocks) + "\n"


def _listed(items: Sequence[str], most: int = _MOST_LISTED) -> str:
    return "\n".join(fill(item, "  - ") for item in first_few(items, most))


def _bracketed(title: str, items: Sequence[str]) -> list[str]:
    return [f"{fill(f'[{title}')}\n{_listed(items)}]"] if items else []


def _position(latitude_deg: float, longitude_deg: float) -> str:
    north, east = "SN"[latitude_deg >= 0], "WE"[longitude_deg >= 0]
    return f"{abs(latitude_deg):.4f}° {north}, {abs(longitude_deg):.4f}° {east}"


def _station_line(screening: Screening, row: int) -> str:
    own = {name: column[row] for name, column in screening.columns.items()}
    band = (own["band_low_mhz"], own["band_high_mhz"])
    return f"{own['name']}, at {own['distance_km']:.0f} km, {'band not known' if None in band else band_text(band)}"


def _examination(study: Study, screening: Screening, dates: Dates | None) -> Iterator[str]:
    until = dates.examine_until if dates else _UNDATED.format("three years")
    unless = "" if dates and dates.start else " or by the date on which your station comes into use, whichever is later"
    diagrams = [diagram for diagram in study.diagrams if diagram.against == "terrestrial stations"]
    site = study.station
    where = f"at {_position(site.latitude_deg, site.longitude_deg)}"
    where = where if study.service_area is None else f"in its service area, whose centre is {where}"
    yield "1. Examination"
    yield fill(
        f"We have examined {counted(len(screening.columns['name']), 'terrestrial station')} against your earth station "
        f"{where}. [Confirm: they include "
        f"all of ours in the coordination area that are in use, or will be by {until}{unless}.] The diagrams were:"
    )
    yield _listed([diagram.title for diagram in diagrams], len(diagrams))
    if late := screening.counts[TOO_LATE]:
        yield fill(f"We have left out {counted(late, 'station')} that will come into use only after {until}.")


def _agreement(screening: Screening) -> Iterator[str]:
    condition = ", provided that you agree to the use of auxiliary contours" if screening.counts[CLEARED] else ""
    yield "2. Agreement"
    yield fill(
        "None of these stations needs detailed study. With respect to our terrestrial stations, we agree to the "
        f"coordination under No. 9.51A{condition}."
    )


def _disagreement(screening: Screening, dates: Dates | None) -> Iterator[str]:
    rows = screening.concerned
    until = dates.terrestrial_notified_until if dates else _UNDATED.format("three months")
    yield "2. Disagreement"
    yield fill(
        f"We cannot yet agree (No. 9.52): {counted(len(rows), 'station')} need{'s' * (len(rows) == 1)} detailed study. "
        "The enclosed map and list give their positions and characteristics."
    )
    yield _listed([_station_line(screening, row) for row in rows])
    yield fill(f"Of these, only those that are in use, or will be by {until}, count as notified.")
    yield fill("We propose: [your proposals, such as a detailed study with terrain profiles, or other frequencies].")


def _basis(study: Study, screening: Screening) -> Iterator[str]:
    yield "3. Basis and limits"
    if cleared := screening.counts[CLEARED]:
        yield fill(
            f"Auxiliary contours cleared {counted(cleared, 'station')} in the coordination area. {AUXILIARY_NOTICE} "
            "Without that agreement, what they cleared needs detailed study too."
        )
    opposite = any(diagram.against == "earth stations" for diagram in study.diagrams)
    yield fill(
        "This reply does not cover our earth stations."
        + " Those that work in the opposite direction (No. 9.17A) are a separate matter, with the same dates."
        * opposite
    )
    own = [line for line in screening.assumptions if line not in study.assumptions]
    for lead, lines in (
        ("We screened our stations with the program geocoord, on these assumptions:", own),
        ("The contours of your station rest on these, as the program states them:", study.assumptions),
        ("The program's limits:", study.limits),
    ):
        if lines:
            yield fill(lead)
            yield _listed(lines, len(lines))
