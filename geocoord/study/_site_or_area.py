"""Locates a station and solves its cases, whether it has one site or a service area."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import shapely

from geocoord._arrays import Floats
from geocoord._errors import InputError
from geocoord.geography._boundaries import Boundaries
from geocoord.geography._lonlat import Shapes
from geocoord.geography._plane import Plane
from geocoord.station._station import Station, origin_of
from geocoord.study._between_radials import CLOSE_DEG, CLOSE_STEP_DEG, Probe
from geocoord.study._case import Case
from geocoord.study._horizon_and_rain import place_of
from geocoord.study._map_layers import Layers, terrain_for
from geocoord.study._options import Options
from geocoord.study._own_administration import Located, locate
from geocoord.study._pointing import NotVisibleError, Pointing, pointing_of
from geocoord.study._solve import Problems, Solution, solve


class Closer(Protocol):
    """Looks beyond the contours that were drawn, toward land that they do not list."""

    def reach_km(self, cases: Sequence[Case]) -> float:
        """It finds nothing farther from the centre."""

    def reached(self, cases: Sequence[Case], lands: Sequence[Shapes], *, low_coasts: bool) -> list[shapely.Geometry]:
        """For each case, the parts of its coordination area that meet its land."""

    def with_spikes(self, case: Case, solution: Solution, land: Shapes, options: Options) -> Solution:
        """The solution, with whatever reaches the land between its radials."""


@dataclass(frozen=True)
class Solved:
    problems: Problems
    solutions: list[Solution]
    closer: Closer
    lowest: Mapping[str, Pointing]
    """By the link's name: its pointing on close radials, from where its beam is lowest."""
    notes: tuple[str, ...]
    versions: dict[str, str]


def locate_station(station: Station, boundaries: Boundaries) -> Located:
    if station.service_area:
        # Most stations have one site, and need not load this.
        from geocoord.study.service_area._area import area_of

        return area_of(station, boundaries)
    assert station.latitude is not None and station.longitude is not None
    return locate(station, boundaries, Plane(station.latitude, station.longitude))


def solve_cases(station: Station, layers: Layers, where: Located, cases: Sequence[Case], options: Options) -> Solved:
    if station.service_area:
        from geocoord.study.service_area._contours import solve_area

        return solve_area(station, layers, where, cases, options)
    problems, close = (problems_at(station, where, one) for one in (options.azimuth_deg, CLOSE_DEG))
    solutions = solve(problems, problems.place.paths(layers.zones), cases, options)
    notes = []
    if cases and options.azimuth_step_deg > CLOSE_STEP_DEG:
        notes.append(
            f"Radials are {options.azimuth_step_deg:g}° apart. Toward administrations that a diagram does not list, "
            f"more are tried every {CLOSE_STEP_DEG:g}°, and whoever those reach is listed too."
        )
    versions = {"terrain": terrain[1]} if (terrain := terrain_for(station)) else {}
    return Solved(problems, solutions, Probe(close, layers.zones), close.pointings, tuple(notes), versions)


def problems_at(station: Station, where: Located, azimuth_deg: Floats) -> Problems:
    """Those of a station with one site."""
    place, pointings = place_of(station, where.plane, azimuth_deg), {}
    for link in station.links:
        try:
            pointings[link.name] = pointing_of(link, place)
        except NotVisibleError as error:
            raise InputError(f"{origin_of(station, link)}: {error}") from None
    return Problems(place, pointings)
