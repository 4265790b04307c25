"""`geocoord screen`: which of a neighbour's stations an earth station concerns."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from geocoord._errors import InputError
from geocoord.cli import _flags as flags
from geocoord.cli import _paper_flags as paper_flags
from geocoord.cli import _path_flags as path_flags
from geocoord.cli._console import progress, say, say_json, say_list, say_table, tell, warn

if TYPE_CHECKING:
    from collections.abc import Sequence

    from geocoord.correspondence._dates import Dates
    from geocoord.screening._result import Screening

_MOST_SHOWN = 20
_REPLIES = {
    "agreement": "The draft reply is an agreement (No. 9.51A), for terrestrial stations only.",
    "disagreement": "The draft reply is a disagreement (No. 9.52), with a map and a list of the stations concerned.",
    "none": "No reply is drafted, since the examination is incomplete.",
}


def command(
    station: Annotated[
        Path, typer.Argument(metavar="STATION", help="One earth station, its saved result, or the folder of a request.")
    ],
    others: Annotated[
        Path,
        typer.Argument(
            metavar="OTHERS", help="Terrestrial stations, in a table or a vector file. Or a file of earth stations."
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="DIR", help="[default: OTHERS-screening]")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print screening.json on one line. Without -o, write no files.")
    ] = False,
    dispatched: Annotated[
        str | None,
        typer.Option("--date", metavar="YYYY-MM-DD", help="The day the request was dispatched. Its folder knows."),
    ] = None,
    administration: Annotated[
        str | None,
        typer.Option(metavar="SYMBOL", help="Yours: others' stations are set aside. A request's folder knows."),
    ] = None,
    reply_date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day of your reply.")] = None,
    filing: Annotated[Path | None, typer.Option(metavar="FILE", help="A TOML file with your [filing] table.")] = None,
    final: paper_flags.Final = False,
    template: paper_flags.Template = None,
    dem: path_flags.Dem = None,
    delta_n: path_flags.DeltaN = None,
    n0: path_flags.N0 = None,
    refractivity_maps: path_flags.RefractivityMaps = None,
    clutter: path_flags.Clutter = None,
    layer: Annotated[str | None, typer.Option(metavar="NAME", help="The layer of OTHERS, if it has several.")] = None,
    azimuth_step: flags.AzimuthStep = None,
    auxiliary: flags.Auxiliary = None,
    avoidance: flags.Avoidance = None,
    trust_paths: Annotated[
        bool, typer.Option("--trust-paths", help="Let station files name files outside their own folders.")
    ] = False,
    columns: flags.Columns = None,
) -> None:
    """Find which of a neighbour's stations need detailed study.

    Where OTHERS holds earth stations, find whose Table 9 area holds whom.
    """
    from geocoord.correspondence._dates import parse_date
    from geocoord.correspondence._examine import Others, examine
    from geocoord.correspondence._reply import REPLY_FIELDS, read_filing
    from geocoord.correspondence._reply_folder import examination_data, examination_files
    from geocoord.formats._folder import safe_name
    from geocoord.formats._ledger import save_files
    from geocoord.formats._word import read_template
    from geocoord.readers._inputs import Entry, Inputs, one_station, read_inputs
    from geocoord.screening._scope import known_administration

    day = None if dispatched is None else parse_date(dispatched)
    replied = None if reply_date is None else parse_date(reply_date, "--reply-date")
    replying = None if administration is None else known_administration(administration)
    letterhead = read_template(template, REPLY_FIELDS) if template else None
    details = read_filing(filing) if filing else None
    climate = (delta_n, n0, refractivity_maps, clutter)
    if dem is None and climate != (None,) * 4:
        raise InputError("--delta-n, --n0, --refractivity-maps and --clutter are for a path study. Add --dem TERRAIN.")
    paths = (dem, path_flags.settings_from(*climate)) if dem else None
    entry = one_station(station, warn, received=not trust_paths)
    column_map = flags.column_map(columns)
    options = flags.options_from(azimuth_step, auxiliary, avoidance, entry.options)

    def stepped(one: Entry) -> Entry:
        return (
            one
            if azimuth_step is None
            else Entry(one.station, flags.options_from(azimuth_step, None, None, one.options))
        )

    def earth_stations() -> Inputs:
        if final or dem:
            raise InputError(
                f"{others}: it holds earth stations, which get no reply and no path study. Drop --final and --dem."
            )
        return read_inputs([others], warn, stepped, column_map=column_map, received=not trust_paths)

    theirs = Others(others, earth_stations, layer, column_map)
    found = examine(entry, options, theirs, progress, dispatched=day, replied=replied, replying=replying, paths=paths)
    screening, data = found.screening, examination_data(found)
    # The files come first, so that a reader who stops early, such as `head`, does not lose them.
    folder, files = output or Path(f"{safe_name(others.absolute().stem)}-screening"), {}
    if output or not as_json:
        files = examination_files(found, data, details, final=final, template=letterhead)
        guard = Inputs([entry], sources=[one for one in (station, others, filing, template) if one]).guard()
        set_aside = save_files(folder, "screen", files, guard=guard, earlier=("reply.*", "concerned.*")).messages
    if as_json:
        say_json(data)
    else:
        _say_screening(screening, others, found.reply, found.dates, final=final)
    for failure in _few(screening.failures):
        tell(f"Error: {failure}")
    if files:
        tell(f"\nWrote to {folder}: {', '.join(dict.fromkeys(name.partition('/')[0] for name in files))}")
        for message in set_aside:
            warn(message)
    if screening.failures:
        raise typer.Exit(1)


def _few(lines: "Sequence[str]") -> list[str]:
    more = len(lines) - _MOST_SHOWN
    return [*lines[:_MOST_SHOWN], *[f"and {more:,} more, which screening.json lists."] * (more > 0)]


def _say_screening(
    screening: "Screening", others: Path, reply: str | None, dates: "Dates | None", *, final: bool
) -> None:
    from geocoord.screening._result import CLEARED_BY_PATH

    say(screening.conclusion)
    if reply:
        say(
            _REPLIES[reply].replace("draft", "final" if final else "draft")
            + " Settle the warnings below before you send it." * bool(screening.warnings and reply != "none")
        )
    else:
        say(f"{others.name} holds earth stations, so this is the check of Table 9 areas, both ways (No. 9.17A).")
    counts = {**screening.counts, "not screened": len(screening.failures)}
    say()
    say_table(("Stations", "Verdict"), ((f"{count:,}", verdict) for verdict, count in counts.items() if count))
    columns: dict[str, list[Any]] = screening.columns
    if rows := screening.concerned:
        last = "missing" if reply else "administration"
        say("\nFor detailed study" + f", the nearest {_MOST_SHOWN} of {len(rows):,}" * (len(rows) > _MOST_SHOWN))
        for row in rows[:_MOST_SHOWN]:
            more = columns[last][row]
            say(f"  {columns['name'][row]}, {columns['distance_km'][row]:.0f} km" + f" ({last}: {more})" * bool(more))
            say(f"    {columns['reason'][row]}")
    cleared = (f"{columns['name'][row]}: {columns['reason'][row]}" for row in screening.rows_with(CLEARED_BY_PATH))
    say_list("Cleared by path study", _few(list(cleared)))
    say_list("Not computed", _few(screening.not_computed))
    say_list("Warnings", _few(screening.warnings))
    say_list("Next", screening.advice)
    if dates:
        unless = "" if dates.start else ", or by the earth station's start if that is later (start_date is not given)"
        say_list(
            f"Dispatched on {dates.dispatched}",
            (
                f"acknowledge by {dates.acknowledge_by} (No. 9.45)",
                f"reply by {dates.reply_by} (Nos. 9.51A, 9.52)",
                f"stations count if in use by {dates.examine_until}{unless}",
            ),
        )
    elif reply:
        say("\nGive --date, the day of the request's dispatch, for the dates that apply.")
    say_list("Assumptions", screening.assumptions)
    say_list("Limits", screening.limits)
