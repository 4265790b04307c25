"""A station as its file gives it, checked once at the door."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PrivateAttr, ValidationError, field_validator, model_validator

from geocoord._errors import InputError
from geocoord.appendix7._climate import Zone
from geocoord.appendix7._mode2 import RAIN_GROUPS
from geocoord.appendix7._services import class_of
from geocoord.station import _fields as fields
from geocoord.station._error_messages import describe
from geocoord.station._fields import Rows, Table, Text, between, one_of, rows
from geocoord.station._filing import Filing
from geocoord.station._link import Link

MOST_LINKS = 1000
_ELEVATION_DEG, _DISTANCE_KM = (-10, 90), (0, 1000)
choose_rain_zone = fields.chooser("".join(RAIN_GROUPS))


class Horizon(Table):
    """The physical horizon: one elevation, points round the circle, a file of points, or terrain."""

    elevation_deg: Annotated[float, between(*_ELEVATION_DEG)] | None = None
    distance_km: Annotated[float, between(*_DISTANCE_KM)] | None = None
    points: (
        Annotated[Rows, rows("[azimuth, elevation, distance]", (0, 360), _ELEVATION_DEG, _DISTANCE_KM, optional=1)]
        | None
    ) = None
    file: Text | None = None
    """A table of azimuth_deg, elevation_deg and perhaps distance_km. The reader puts `points` in its place."""
    dem: Text | None = None
    dem_holds_heights: bool = False
    """The user's word for a raster that looks like a picture or a mask."""
    antenna_height_m: Annotated[float, between(0, 1000)] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if len(sources := self.given("elevation_deg", "points", "file", "dem")) != 1:
            found = f", not {' and '.join(sources)}" if sources else ""
            raise ValueError(f"give one of elevation_deg, points, file and dem{found}")
        if self.distance_km is not None and self.elevation_deg is None:
            raise ValueError("distance_km goes with elevation_deg; with points, make it their third number")
        if self.dem and self.antenna_height_m is None:
            raise ValueError("dem needs the antenna's height above the ground; add antenna_height_m")
        fields.one_row_each(self.points, "azimuth", 360)
        return self


class ServiceArea(Table):
    """Where a station without one site may be."""

    file: Text | None = None
    layer: Text | None = None
    country: fields.Symbol | None = None
    radius_km: Annotated[float, between(0.001, 8000)] | None = None
    aircraft: bool = False

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if len(self.given("file", "country", "radius_km")) != 1:
            raise ValueError("give one of file, country and radius_km")
        return self


class BoundaryFile(Table):
    """The user's own boundaries."""

    file: Text
    symbol_field: Text
    name_field: Text | None = None
    layer: Text | None = None


class ZoneFile(Table):
    """The user's own radio-climatic zones: polygons whose field holds A1, A2, B or C."""

    file: Text
    zone_field: Text = "zone"
    layer: Text | None = None


class Station(Table):
    """An earth station and its links. The attributes are the keys of the station file."""

    name: Text
    latitude: fields.Latitude | None = None
    longitude: fields.Longitude | None = None
    """The position may be absent only where a file or a country gives the service area."""
    administration: fields.Symbol | None = None
    area: fields.Symbol | None = None
    """The ITU symbol of its geographical area, for the filing."""
    altitude_m: Annotated[float, between(-500, 9000)] | None = None
    start_date: date | None = None
    rain_zone: Annotated[str, BeforeValidator(choose_rain_zone)] | None = None
    rain_height_km: Annotated[float, between(0, 10)] | None = None
    radio_climatic_zone: Annotated[str, one_of(Zone.__members__)] | None = None
    aircraft: bool = False
    against_aircraft: bool = False
    ship: bool | None = None
    notes: tuple[Text, ...] = ()
    """What was assumed in making this station, such as the choices of a reader. Every result repeats them."""
    warnings: tuple[Text, ...] = ()
    """What a reader could not read or understand. Every result repeats them."""
    filing: Filing | None = None
    horizon: Horizon | None = None
    service_area: ServiceArea | None = None
    boundaries: BoundaryFile | None = None
    zones: ZoneFile | None = None
    links: tuple[Link, ...]

    _origin: str = PrivateAttr("")
    _folder: Path = PrivateAttr(Path())

    @field_validator("links", mode="before")
    @classmethod
    def _not_too_many(cls, links: object) -> object:
        if isinstance(links, list | tuple) and len(links) > MOST_LINKS:
            raise ValueError(f"a station has at most {MOST_LINKS:,} links, and this has {len(links):,}; split it")
        return links

    @model_validator(mode="after")
    def _check(self) -> Self:
        placed_by_area = self.service_area and self.service_area.radius_km is None
        missing = [key for key in ("latitude", "longitude") if getattr(self, key) is None]
        if missing and not (placed_by_area and len(missing) == 2):
            raise ValueError(f"the key {missing[0]} is missing; add it")
        if not self.links:
            raise ValueError("links: the station has none; add a [[links]] table")
        names = [link.name for link in self.links]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f'links: two have the name "{twice[0]}"; give each its own')
        return self

    def replace(self, **changes: Any) -> "Station":
        """A checked copy with other values for some keys. None takes a key out."""
        return make_station({**as_data(self), **changes}, origin=self._origin, folder=self._folder)


def make_station(data: Mapping[str, Any], *, origin: str = "", folder: Path = Path()) -> Station:
    """Check a station's data. `origin` starts every error message; relative paths start from `folder`."""
    try:
        station = Station.model_validate({key: value for key, value in data.items() if value is not None})
    except ValidationError as error:
        raise InputError(describe(error, Station, data, origin or "station")) from None
    station._origin, station._folder = origin, folder.absolute()
    return station


def as_data(station: Station) -> dict[str, Any]:
    """The station as plain JSON values, from which `make_station` makes it again."""
    return station.model_dump(mode="json", exclude_defaults=True)


def origin_of(station: Station, link: Link | None = None) -> str:
    """How an error message names the station, or one of its links."""
    origin = station._origin or f'station "{station.name}"'
    return f'{origin}, link "{link.name}"' if link else origin


def folder_of(station: Station) -> Path:
    """Where the station's relative paths start."""
    return station._folder


def is_airborne(station: Station, link: Link) -> bool:
    in_area = station.service_area is not None and station.service_area.aircraft
    return station.aircraft or in_area or class_of(link.service).aircraft
