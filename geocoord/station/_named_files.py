"""The terrain and map files that a station names, and finding them again from another folder."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from geocoord.station._station import Station, as_data, folder_of, make_station, origin_of

_FILE_KEYS = {"horizon": "dem", "service_area": "file", "boundaries": "file", "zones": "file"}


def named_files(station: Station) -> dict[str, str]:
    """As typed, by the table that names each."""
    names = {table: getattr(getattr(station, table), key, None) for table, key in _FILE_KEYS.items()}
    return {table: name for table, name in names.items() if name}


def used_files(station: Station) -> dict[str, Path]:
    """Where those are that its study opens. A what-if zone sets the zones aside, and a service area the terrain."""
    unused = {"zones": station.radio_climatic_zone, "horizon": station.service_area}
    return {table: folder_of(station) / name for table, name in named_files(station).items() if not unused.get(table)}


def with_files(data: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """A station's data with other paths in those tables."""
    return {**data, **{table: {**data[table], _FILE_KEYS[table]: name} for table, name in names.items()}}


def names_from(folder: Path, station: Station) -> dict[str, str]:
    """Its relative paths as they lead from another folder."""
    names = {}
    for table, name in named_files(station).items():
        if not Path(name).is_absolute():
            path = folder_of(station) / name
            path = path.parent.resolve() / path.name
            with contextlib.suppress(ValueError):  # No relative path leads to another drive.
                path = Path(os.path.relpath(path, folder.resolve()))
            names[table] = path.as_posix()
    return names


def likely_homes(result_folder: Path) -> Iterator[Path]:
    """Where the station file of a saved result may have stood: beside it, above it, or here."""
    yield from (result_folder, *result_folder.absolute().parents[:2], Path.cwd())


def saved_station(data: Mapping[str, Any], origin: str, result_folder: Path) -> Station:
    """The station of a saved result, in the first likely folder that holds all its files."""
    names = named_files(make_station(data, origin=origin)).values()
    homes = (home for home in likely_homes(result_folder) if all((home / name).exists() for name in names))
    return make_station(data, origin=origin, folder=next(homes, result_folder))


def with_layers(
    station: Station, boundaries: Path | None, symbol_field: str, zones: Path | None, zone_field: str
) -> Station:
    """The station with the layers of the command line in place of its own. Their paths are kept as typed."""

    typed = {"boundaries": (boundaries, {"symbol_field": symbol_field}), "zones": (zones, {"zone_field": zone_field})}
    changes = {table: {"file": path.as_posix(), **fields} for table, (path, fields) in typed.items() if path}
    if not changes:
        return station
    data, folder = as_data(station), folder_of(station)
    if any(path and not path.is_absolute() for path in (boundaries, zones)):
        # A station's paths all start from one folder, which must now be the current one.
        data, folder = with_files(data, names_from(Path(), station)), Path()
    return make_station({**data, **changes}, origin=origin_of(station), folder=folder)
