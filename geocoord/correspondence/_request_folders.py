"""The folder that goes to each administration."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from geocoord.correspondence._abroad import for_abroad
from geocoord.correspondence._enclosures import appendix4_files, data_files, diagram_files
from geocoord.correspondence._letter import Blanks
from geocoord.correspondence._record import REQUESTS, Record
from geocoord.correspondence._request import Request, deadlines, requests_of
from geocoord.correspondence._request_letter import notes_on_draft, request_letter
from geocoord.formats._calendar import Event, calendar_bytes
from geocoord.formats._folder import Guard
from geocoord.formats._ledger import save_files
from geocoord.formats._word import Template
from geocoord.study._result import Study
from geocoord.writers import _words as words
from geocoord.writers.report._appendix4 import missing_keys


def blanks_of(study: Study, requests: Sequence[Request]) -> Blanks:
    """All that final papers would need."""
    blanks = Blanks()
    for request in requests:
        request_letter(study, request, (), blanks, ())
    return Blanks(dict.fromkeys([*sorted(blanks.keys), *missing_keys(study)] if requests else ()))


def request_files(
    study: Study, day: date, *, final: bool = False, also: Sequence[str] = (), template: Template | None = None
) -> dict[str, bytes]:
    """For a folder that holds no record yet."""
    return folder_files(study, requests_of(study, day, also), Record(Path()), final=final, template=template)


def folder_files(
    study: Study, requests: Sequence[Request], record: Record, *, final: bool, template: Template | None
) -> dict[str, bytes]:
    """Raises InputError where final papers would have a blank."""
    if not requests:
        return {}
    if final:
        refuse_blanks(study, requests)
    notes, abroad, files = () if final else notes_on_draft(study), for_abroad(study), dict[str, bytes]()
    appendix4 = appendix4_files(abroad, final=final)
    diagrams = diagram_files(abroad, {id_ for request in requests for id_ in request.to.diagrams})
    for request, data in zip(requests, data_files(abroad, requests), strict=True):
        enclosures = {**appendix4, **dict(diagrams[diagram.id] for diagram in request.diagrams.values()), **data}
        own = request_letter(abroad, request, list(enclosures), Blanks(), notes).files("request", template)
        own["dates.ics"] = _calendar(study, request)
        files |= {f"{request.folder}/{name}": content for name, content in (own | enclosures).items()}
    return files | {REQUESTS: record.with_requests(study, requests)}


def refuse_blanks(study: Study, requests: Sequence[Request]) -> None:
    mend = "Add these keys to the station file, and run `geocoord contour` on it again:"
    blanks_of(study, requests).refuse(f'station "{study.station.name}"', mend)


def _calendar(study: Study, request: Request) -> bytes:
    site, to, day = study.station, request.to, request.dates.dispatched
    events = (
        Event(
            f"{site.name} {words.position(site.latitude_deg, site.longitude_deg)} {to.symbol} {day} {deadline.key}",
            deadline.day,
            f"{site.name}, {to.symbol}: {deadline.summary}",
            f'Coordination of the earth station "{site.name}" with {to.name}, requested on {day}: {deadline.rule}.',
        )
        for deadline in deadlines(request)
    )
    return calendar_bytes(events, day)


def write_requests(folder: Path, files: dict[str, bytes], guard: Guard, *, final: bool) -> list[str]:
    """Gives what to tell the user."""
    if not files and not folder.is_dir():
        return []
    earlier = ("*/request.txt", "*/diagram-*.pdf")
    saved = save_files(folder, "request", files, guard=guard, earlier=earlier, untracked=(REQUESTS,), tidy=final)
    next_step = "Sign each request.docx" if final else "Check each request.txt, and fill in its square brackets"
    return [f"Wrote {'final papers' if final else 'drafts'} to {folder}. {next_step}."] * bool(files) + saved.messages
