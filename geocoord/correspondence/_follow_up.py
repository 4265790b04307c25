"""The letters that follow silence: the second request, and the call on the Bureau."""

from datetime import date, timedelta

from geocoord.correspondence._dates import article9_dates
from geocoord.correspondence._letter import Blanks, Letter, administration_of, draft_notes
from geocoord.correspondence._record import Record
from geocoord.correspondence._standing import Standing, standings
from geocoord.formats._folder import safe_name
from geocoord.formats._word import Paragraph, Template

_BUREAU = "Radiocommunication Bureau"
_BUREAU_ADDRESS = "International Telecommunication Union\nPlace des Nations\n1211 Geneva 20\nSwitzerland"


def due_letters(record: Record, day: date) -> dict[str, Standing]:
    """By the stem of each one's files."""
    return {safe_name(f"{one.letter}-{one.asked.symbol}-{day}"): one for one in standings(record, day) if one.letter}


def follow_up_files(record: Record, day: date, *, final: bool, template: Template | None) -> dict[str, bytes]:
    """Raises InputError where a final letter would have a blank."""
    blanks, files = Blanks(), dict[str, bytes]()
    for stem, standing in due_letters(record, day).items():
        files |= _letter(standing, day, blanks, final=final).files(stem, template)
    if final:
        blanks.refuse(record.folder, "Add these keys to the station file, and run `contour` and `request` again:")
    return files


def _letter(standing: Standing, day: date, blanks: Blanks, *, final: bool) -> Letter:
    asked, is_reminder = standing.asked, standing.letter == "reminder"
    other = administration_of(asked.name, asked.symbol)
    kind = "Second request for" if is_reminder else "Request for assistance in the"
    return Letter(
        sender_administration=blanks(asked.sender_administration, "requesting administration", "administration"),
        sender=blanks(asked.sender, "office and address", "filing.sender"),
        addressee=other if is_reminder else _BUREAU,
        address=blanks(asked.address, "address", f"filing.addresses.{asked.symbol}")
        if is_reminder
        else _BUREAU_ADDRESS,
        copy="" if is_reminder else other,
        date=day.isoformat(),
        reference=blanks(asked.reference, "reference", "filing.reference"),
        subject=f'{kind} coordination of the earth station "{asked.station}" ({standing.provision})',
        station=asked.station,
        body=list(map(Paragraph, _second_request(standing, day) if is_reminder else _call(standing, other))),
        signatory=blanks(asked.signatory, "name, title and contact details of the signatory", "filing.signatory"),
        enclosures=[f"A copy of our request of {asked.dispatched}, with its enclosures"],
        draft_notes=() if final else draft_notes("Check it, fill in any square brackets, and delete this note.", {}),
    )


def _requested(standing: Standing, whom: str) -> str:
    asked = standing.asked
    return (
        f'On {asked.dispatched} we asked {whom} for coordination of the earth station "{asked.station}", under '
        f"{' and '.join(asked.provisions)} of the Radio Regulations."
    )


def _second_request(standing: Standing, day: date) -> list[str]:
    dates = article9_dates(standing.asked.dispatched)
    return [
        f"{_requested(standing, 'you')} We have had no acknowledgement within the 30 days of No. 9.45, which ended on "
        f"{dates.acknowledge_by}.",
        f"We therefore ask again. Please acknowledge the request by {day + timedelta(days=15)}, within 15 days. After "
        "that we may seek the assistance of the Radiocommunication Bureau (No. 9.46).",
        f"The four months for your decision {'end' if day <= dates.reply_by else 'ended'} on {dates.reply_by} "
        "(Nos. 9.51A and 9.52).",
    ]


def _call(standing: Standing, other: str) -> list[str]:
    dates = article9_dates(standing.asked.dispatched)
    if acknowledged := standing.first("acknowledgement"):
        history = (
            f"It acknowledged the request on {acknowledged}, but has given no decision within the four months of "
            f"Nos. 9.51A and 9.52, which ended on {dates.reply_by}."
        )
        wanted = "its decision (Nos. 9.61 and 9.62)"
    else:
        reminded = standing.first("reminder", dates.acknowledge_by + timedelta(days=1))
        history = f"We asked again on {reminded} (No. 9.45), and have had no acknowledgement within 15 days of that."
        wanted = "an acknowledgement (No. 9.47)"
    return [
        f"{_requested(standing, f'the {other}')} {history}",
        f"Under {standing.provision} we ask for the Bureau's assistance in obtaining {wanted}.",
    ]
