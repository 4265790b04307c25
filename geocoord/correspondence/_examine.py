"""The examination that a request calls for, from the station and the neighbour's file to the verdicts and dates."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geocoord.correspondence._dates import Dates, article9_dates, parse_date
from geocoord.correspondence._reply import Reply, reply_of
from geocoord.formats.tables._column_map import ColumnMap
from geocoord.readers._inputs import Entry, Inputs
from geocoord.screening._earth_stations import Party, screen_earth_stations
from geocoord.screening._reader import read_terrestrial
from geocoord.screening._result import Screening
from geocoord.screening._terrestrial import PathStudier, screen
from geocoord.station._station import Station, origin_of
from geocoord.study._chain import run
from geocoord.study._options import Options
from geocoord.study._result import Study

if TYPE_CHECKING:
    from geocoord.screening.paths._settings import PathSettings

Progress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
"""From what is worked on and how many, to a function that is told of each."""


@dataclass(frozen=True)
class Others:
    """The neighbour's file. Its content says whether it holds terrestrial stations or earth stations."""

    path: Path
    read_earth_stations: Callable[[], Inputs]
    layer: str | None = None
    column_map: ColumnMap | None = None


@dataclass(frozen=True)
class Examined:
    screening: Screening
    study: Study | None
    """Earth stations may be screened without one."""
    dates: Dates | None

    @property
    def reply(self) -> Reply | None:
        """Earth stations get none."""
        return reply_of(self.screening) if self.screening.others == "terrestrial stations" else None


def examine(
    entry: Entry,
    options: Options,
    others: Others,
    progress: Progress,
    *,
    dispatched: date | None = None,
    replied: date | None = None,
    replying: str | None = None,
    paths: "tuple[Path, PathSettings] | None" = None,
    study_of: Callable[[Station, Options], Study] = run,
) -> Examined:
    """A saved result keeps its contours, and a request knows its date and its addressee. `paths` has the terrain."""
    study = entry.saved if options == entry.options else None
    if sent := entry.saved and entry.saved.addressed_to:
        dispatched = dispatched or parse_date(sent.dispatched, f"{origin_of(entry.station)}, addressed_to")
        replying = replying or sent.symbol
    dates = article9_dates(dispatched, entry.station.start_date, replied) if dispatched else None
    if terrestrial := read_terrestrial(others.path, others.layer, others.column_map):
        study = study or study_of(entry.station, options)
        studier = _path_studier(*paths, progress) if paths else None
        return Examined(screen(study, terrestrial, dates, replying, studier), study, dates)
    inputs = others.read_earth_stations()
    parties = [
        Party(one.station, replace(one.options, auxiliary_db=(), avoidance_deg=()), one.saved) for one in inputs.entries
    ]
    with progress("Earth stations", len(parties)) as advance:
        screening = screen_earth_stations(Party(entry.station, options, study), parties, inputs.failures, advance)
    return Examined(screening, study, dates)


def _path_studier(terrain: Path, settings: "PathSettings", progress: Progress) -> PathStudier:
    from geocoord.screening.paths._study import study_paths

    def studier(study: Study, exposure: Any, judged: Any, rows: Sequence[int]) -> Any:
        with progress("Paths", len(rows)) as advance:
            return study_paths(study, exposure, judged, rows, terrain, settings, advance)

    return studier
