"""`geocoord request`: a folder to send to each affected administration."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from geocoord.cli._console import say, say_json, say_list, say_table, tell

if TYPE_CHECKING:
    from geocoord.correspondence._dates import Dates
    from geocoord.correspondence._request import Request
    from geocoord.study._result import Study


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
    from geocoord.correspondence._dates import article9_dates, parse_date
    from geocoord.correspondence._request import requests_of
    from geocoord.correspondence._request_folders import request_files, write_requests
    from geocoord.formats._folder import distinct_names
    from geocoord.readers._saved_result import read_study, require_result, result_path
    from geocoord.study._map_layers import station_of

    day = parse_date(dispatched)
    study = read_study(require_result(result))
    dates = article9_dates(day, station_of(study).start_date)
    found = requests_of(study, dates)
    requests = dict(zip(distinct_names(request.to.symbol for request in found), found, strict=True))
    folder = output or (None if as_json else result_path(result).parent / "requests")
    # The files come first, so that requests on the terminal are always ones that were saved.
    messages = write_requests(folder, request_files(study, requests) if requests else {}) if folder else []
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
    say_list(words.OPEN_CHECKS, words.open_checks(study))
    say_list("Not computed", (gap.reason for gap in study.not_computed))
    say_list("Warnings", study.warnings)
    say_list("Near misses, which get no request", map(words.near_miss, study.near_misses))
    orphans = (area for area in study.disputed_areas if not area.parties)
    say_list("Areas with no administration to write to", map(words.disputed_area, orphans))
