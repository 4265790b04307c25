"""The folder that goes to each administration. A draft that the user may have edited is kept."""

from itertools import count
from pathlib import Path

from geocoord._errors import RunError
from geocoord.correspondence._enclosures import appendix4_files, diagram_files
from geocoord.correspondence._request import Request, deadlines, draft
from geocoord.formats._calendar import Event, calendar_bytes
from geocoord.formats._folder import write_files
from geocoord.study._result import Study
from geocoord.writers import _words as words

_EDITABLE = ("request.txt", "appendix4.csv")


def request_files(study: Study, requests: dict[str, Request]) -> dict[str, bytes]:

    site, appendix4 = study.station, appendix4_files(study)
    diagrams = diagram_files(study, {id_ for request in requests.values() for id_ in request.to.diagrams})
    position, files = words.position(site.latitude_deg, site.longitude_deg), dict[str, bytes]()
    for folder, request in requests.items():
        to, day = request.to, request.dates.dispatched
        enclosures = {**appendix4, **dict(diagrams[diagram.id] for diagram in request.diagrams.values())}
        events = (
            Event(
                f"{site.name} {position} {to.symbol} {day} {deadline.key}",
                deadline.day,
                f"{site.name}, {to.symbol}: {deadline.summary}",
                f'Coordination of the earth station "{site.name}" with {to.name}, requested on {day}: {deadline.rule}.',
            )
            for deadline in deadlines(request)
        )
        own = {
            "request.txt": draft(study, request, position, list(enclosures)).encode(errors="replace"),
            "dates.ics": calendar_bytes(events, day),
        }
        files |= {f"{folder}/{name}": content for name, content in (own | enclosures).items()}
    return files


def write_requests(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Gives what to tell the user."""

    messages, earlier = [], _earlier_drafts(folder, files)
    if files:
        write_files(folder, files | earlier)
        messages.append(
            f"Wrote drafts to {folder}. Check each request.txt, and fill in what stands in square brackets."
        )
    if earlier:
        messages.append(f"Earlier drafts that differ are kept as {', '.join(earlier)}")
    found = (*folder.glob("*/request.txt"), *folder.glob("*/diagram-*.pdf"))
    if stale := sorted({path.relative_to(folder).as_posix() for path in found} - set(files)):
        messages.append(
            f"Warning: these are left from another run, and are no part of these requests: {', '.join(stale)}"
        )
    return messages


def _earlier_drafts(folder: Path, files: dict[str, bytes]) -> dict[str, bytes]:
    """Under new names, those about to be replaced: the user may have edited them."""
    kept = {}
    for name, content in files.items():
        path = folder / name
        try:
            if path.name in _EDITABLE and path.is_file() and (earlier := path.read_bytes()) != content:
                copies = (path.with_stem(f"{path.stem}.earlier-{number}") for number in count(1))
                kept[next(copy for copy in copies if not copy.exists()).relative_to(folder).as_posix()] = earlier
        except OSError as error:
            raise RunError(f"{path}: cannot keep this earlier draft ({error.strerror}). Move it, or use -o.") from error
    return kept
