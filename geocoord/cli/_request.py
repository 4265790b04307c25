"""`geocoord request`: a folder to send to each affected administration."""

from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geocoord._errors import InputError, RunError
from geocoord.cli._console import say, say_json, say_list, say_table, tell

if TYPE_CHECKING:
    from geocoord.procedure._dates import Dates
    from geocoord.procedure._request import Request
    from geocoord.study._result import Study

_EDITABLE = ("request.txt", "appendix4.csv")


def command(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A saved result.json, or its folder.")],
    dispatched: Annotated[str, typer.Option("--date", metavar="YYYY-MM-DD", help="The day the requests are sent.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="[default: requests, beside the result]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the requests and dates on one line. Without -o, write no files.")
    ] = False,
) -> None:
    """Draft the request to each affected administration.

    Each gets a folder with a letter, the Appendix 4 data, the diagrams that concern it and the Article 9 dates.
    """
    from geocoord.formats._folder import distinct_names
    from geocoord.procedure._dates import article9_dates, parse_date
    from geocoord.procedure._request import requests_of
    from geocoord.readers._saved import is_saved_result, read_study, result_path
    from geocoord.study._map_layers import station_of

    day = parse_date(dispatched)
    if result.exists() and not is_saved_result(result):
        raise InputError(
            f"{result}: this is not a result. Run `geocoord contour` on it, and give the folder it writes."
        )
    study = read_study(result)
    dates = article9_dates(day, station_of(study).start_date)
    found = requests_of(study, dates)
    requests = dict(zip(distinct_names(request.to.symbol for request in found), found, strict=True))
    folder = output or (None if as_json else result_path(result).parent / "requests")
    # The files come first, so that requests on the terminal are always ones that were saved.
    messages = _write(folder, _files(study, requests) if requests else {}) if folder else []
    if as_json:
        say_json(_data(study, dates, requests))
    else:
        _say_requests(study, dates, requests)
    if messages:
        tell("\n".join(["", *messages]))


def _data(study: "Study", dates: "Dates", requests: dict[str, "Request"]) -> dict[str, object]:
    return {
        "station": study.station.name,
        "dates": {key: day and day.isoformat() for key, day in asdict(dates).items()},
        "requests": [
            {
                "symbol": request.to.symbol,
                "name": request.to.name,
                "folder": folder,
                "provisions": request.provisions,
                "diagrams": request.to.diagrams,
            }
            for folder, request in requests.items()
        ],
        "near_misses": [miss.symbol for miss in study.near_misses],
        "not_computed": [gap.reason for gap in study.not_computed],
        "warnings": study.warnings,
    }


def _say_requests(study: "Study", dates: "Dates", requests: dict[str, "Request"]) -> None:
    from geocoord.writers import _words as words

    say(words.conclusion(study))
    if requests:
        say()
        say_table(
            ("Folder", "Administration", "Diagrams", "Under"),
            (
                (folder, request.to.name, " ".join(map(str, request.diagrams)), ", ".join(request.provisions))
                for folder, request in requests.items()
            ),
        )
        unless = "" if dates.start else ", or by the station's start if that is later (start_date is not given)"
        say_list(
            f"Dispatched on {dates.dispatched}",
            (
                f"acknowledgement by {dates.acknowledge_by} (No. 9.45)",
                f"reply by {dates.reply_by} (Nos. 9.51A, 9.52)",
                f"their stations count if in use by {dates.examine_until}{unless}",
            ),
        )
    else:
        say("There is no request to draft.")
    say_list("Not computed", (gap.reason for gap in study.not_computed))
    say_list("Warnings", study.warnings)
    say_list("Near misses, which get no request", map(words.near_miss, study.near_misses))
    orphans = (area for area in study.disputed_areas if not area.parties)
    say_list("Areas with no administration to write to", map(words.disputed_area, orphans))


def _files(study: "Study", requests: dict[str, "Request"]) -> dict[str, bytes]:
    from geocoord.formats._calendar import Event, calendar_bytes
    from geocoord.procedure._request import deadlines, draft
    from geocoord.writers import _words as words
    from geocoord.writers._enclosures import appendix4_files, diagram_files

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


def _write(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Gives what to tell the user."""
    from geocoord.formats._folder import write_files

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
