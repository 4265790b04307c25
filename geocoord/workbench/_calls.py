"""Every call to the readers, the study, the screening, the margins and the writers. The commands make the same."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from pathlib import Path, PosixPath, WindowsPath
from typing import TYPE_CHECKING, Any

from geocoord._errors import InputError
from geocoord._notation import parse_number
from geocoord.correspondence._dates import Dates, article9_dates, parse_date
from geocoord.formats._folder import Content
from geocoord.geography._boundaries import Boundaries, bundled_boundaries
from geocoord.readers._inputs import Entry, read_inputs
from geocoord.readers._side_tables import SideTables
from geocoord.screening._earth_stations import Party, screen_earth_stations
from geocoord.screening._maps import MARKERS
from geocoord.screening._reader import read_terrestrial
from geocoord.screening._result import Screening
from geocoord.screening._terrestrial import screen
from geocoord.station._named_files import named_files, with_files
from geocoord.station._station import Station, as_data, folder_of, make_station, origin_of
from geocoord.study._chain import run
from geocoord.study._map_layers import layers_for, station_of
from geocoord.study._options import Options, make_options
from geocoord.study._preview import preview
from geocoord.study._result import Study
from geocoord.workbench._drops import kept_name
from geocoord.workbench._self_contained import SIDECARS, TERRAIN, is_gis
from geocoord.writers._outputs import chosen_formats, study_files
from geocoord.writers._station_toml import station_toml

__all__ = ["MARKERS", "Entry", "parse_date", "preview", "run"]

ORIGIN = "station"
"""How an error message names the form's station."""

if TYPE_CHECKING:
    _LocalPath = Path
else:
    _LocalPath = WindowsPath if isinstance(Path(), WindowsPath) else PosixPath


class _Confined(_LocalPath):
    """A path from which any name leads to a file in the same folder. The readers join names with `/`."""

    def __truediv__(self, name: object) -> "_Confined":
        return self.joinpath(kept_name(str(name)))


@dataclass
class Opened:
    """What some files hold."""

    entries: list[Entry] = field(default_factory=list)
    lists: list[str] = field(default_factory=list)
    """The names of those that hold terrestrial stations."""
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_stations(self, path: Path) -> None:
        inputs = read_inputs([path], self.warnings.append)
        self.entries += inputs.entries
        self.failures += inputs.failures


def read_given(path: Path) -> Opened:
    """The input of the command line, which may name any file."""
    opened = Opened()
    opened.add_stations(path)
    return opened


def read_dropped(folder: Path) -> Opened:
    """A station that comes from here has yet to pass `checked_station`."""
    opened, unknown = Opened(), {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in SIDECARS:
            continue
        try:
            if path.suffix.lower() in TERRAIN:
                raise InputError(f"{path}: this is terrain. Choose it in the form, under Horizon.")
            if read_terrestrial(path):
                opened.lists.append(path.name)
                continue
        except InputError as error:
            unknown[path.name] = str(error)
            continue
        try:
            opened.add_stations(_Confined(path))
        except InputError as error:
            opened.failures.append(str(error))
    named = {kept_name(name) for entry in opened.entries for name in named_files(entry.station).values()}
    opened.lists = [name for name in opened.lists if name not in named]
    if not opened.entries and not opened.failures:
        opened.failures += unknown.values()
    elif others := sorted(unknown.keys() - named):
        opened.warnings.append(f"Read only where a station names them, as they hold no stations: {', '.join(others)}.")
    return opened


def checked_station(data: Mapping[str, Any], folder: Path, given: Station | None, origin: str = ORIGIN) -> Station:
    """A station that names only files dropped in the folder, or else only those of the command line's station."""
    station = SideTables(_Confined(folder)).inlined(make_station(data, origin=origin, folder=folder))
    names = named_files(station)
    dropped = {table: kept_name(name) for table, name in names.items() if (folder / kept_name(name)).is_file()}
    if given and not dropped and names.items() <= named_files(given).items():
        return make_station(as_data(station), origin=origin, folder=folder_of(given))
    for table, name in names.items():
        [key] = with_files({table: {}}, {table: name})[table]
        if table not in dropped:
            raise InputError(f'{origin}, {table}.{key}: "{name}" is not among the files that you dropped; drop it too')
        if not is_gis(dropped[table]):
            raise InputError(f'{origin}, {table}.{key}: "{name}" is no GIS file; give a GeoPackage, GeoJSON or GeoTIFF')
    return make_station(with_files(as_data(station), dropped), origin=origin, folder=folder)


def checked_options(typed: Mapping[str, Any]) -> Options:
    values = {**asdict(Options()), **typed}

    def numbers(key: str) -> list[float]:
        given = values[key] if isinstance(values[key], list | tuple) else [values[key]]
        try:
            return [parse_number(one) for one in given if str(one).lower() != "none"]
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None

    step_deg = next(iter(numbers("azimuth_step_deg")), Options.azimuth_step_deg)
    return make_options(step_deg, numbers("auxiliary_db"), numbers("avoidance_deg"), values["band_rule"])


def boundaries_of(station: Station | None) -> Boundaries:
    return layers_for(station).boundaries if station else bundled_boundaries()


def margins(entry: Entry, symbol: str) -> dict[str, str]:
    """A sentence for each diagram's id."""
    from geocoord.siting._margin_files import remedies, room
    from geocoord.siting._margins import find_margins

    found = find_margins(entry.station, replace(entry.options, auxiliary_db=(), avoidance_deg=()), symbol)
    return {one.diagram: remedies(one) for one in found.margins} | {one.diagram: room(one) for one in found.headroom}


def station_file(station: Station, typed: Mapping[str, Any]) -> bytes:
    """It names its terrain and map files as the form does."""
    names = named_files(make_station(typed))
    as_typed = make_station(with_files(as_data(station), names), folder=folder_of(station))
    return station_toml(as_typed, folder_of(station))


def result_files(study: Study, formats: str) -> Mapping[str, Content]:
    return study_files(study, chosen_formats(formats))


def request_files(study: Study, dispatched: date, *, final: bool, also: Sequence[str]) -> Mapping[str, Content]:
    from geocoord.correspondence import _request_folders

    return _request_folders.request_files(study, dispatched, final=final, also=also)


def _dates(study: Study, dispatched: date | None) -> Dates | None:
    return article9_dates(dispatched, station_of(study).start_date) if dispatched else None


def screened(study: Study, path: Path, dispatched: date | None) -> Screening:
    """Against a dropped list of terrestrial stations, or of earth stations."""
    if path.suffix.lower() in (*SIDECARS, *TERRAIN):
        raise InputError(f"{path}: this is no list of stations. Give a table or a vector file.")
    if terrestrial := read_terrestrial(path):
        return screen(study, terrestrial, _dates(study, dispatched))
    opened, others = Opened(), []
    opened.add_stations(_Confined(path))
    for one in opened.entries:
        try:
            station = checked_station(as_data(one.station), path.parent, None, origin_of(one.station))
            others.append(Party(station, make_options(one.options.azimuth_step_deg, (), (), one.options.band_rule)))
        except InputError as error:
            opened.failures.append(str(error))
    found = screen_earth_stations(Party(station_of(study), study.options, study), others, opened.failures)
    return replace(found, warnings=(*opened.warnings, *found.warnings))


def screening_files(study: Study, screening: Screening, dispatched: date | None) -> Mapping[str, Content]:
    from geocoord.correspondence._reply_folder import examination_files

    return examination_files(study, screening, _dates(study, dispatched))
