"""A station on its way to a worker that may not share this machine's disk."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geocoord._errors import InputError
from geocoord.study._station import Station, as_data, folder_of, make_station, origin_of

_FILE_KEYS = {"horizon": "dem", "service_area": "file", "boundaries": "file", "zones": "file"}


def named_files(station: Station) -> dict[str, str]:
    """The terrain and map files that a station names, as typed, by the table that names each."""
    names = {table: getattr(getattr(station, table), key, None) for table, key in _FILE_KEYS.items()}
    return {table: name for table, name in names.items() if name}


def used_files(station: Station) -> dict[str, Path]:
    """Where they are. One that a what-if zone or a service area sets aside need not exist."""
    aside = {"zones": station.radio_climatic_zone, "horizon": station.service_area}
    paths = {table: folder_of(station) / name for table, name in named_files(station).items()}
    return {table: path for table, path in paths.items() if not aside.get(table) or path.exists()}


def with_files(data: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """A station's data with other paths in those tables."""
    return {**data, **{table: {**data[table], _FILE_KEYS[table]: name} for table, name in names.items()}}


@dataclass(frozen=True)
class Copy:
    """Of a user's dataset, on a worker."""

    ticket: str
    name: str
    home: str


@dataclass(frozen=True)
class Packed:
    """Plain values only: the worker may run another system, with other paths."""

    data: dict[str, Any]
    """As the user gave it, which is what a result must record."""
    origin: str
    folder: str
    copies: dict[str, Copy]

    @classmethod
    def of(cls, station: Station, copies: dict[str, Copy]) -> "Packed":
        return cls(as_data(station), origin_of(station), str(folder_of(station)), copies)

    @contextlib.contextmanager
    def unpacked(self) -> Iterator[Station]:
        """In a task: the station, naming files that this worker can open. Errors name the user's own again."""
        from geocoord.procedure._remote import arrived

        here = {table: str(arrived(copy.ticket) / copy.name) for table, copy in self.copies.items()}
        try:
            yield make_station(with_files(self.data, here), origin=self.origin, folder=Path(self.folder))
        except InputError as error:
            message = str(error)
            for table, path in here.items():
                message = message.replace(path, self.copies[table].home)
            raise InputError(message) from None
