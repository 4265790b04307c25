"""A closer look toward land that a diagram does not list.

A path that slips past a cape, or a notch in the horizon, can reach far beyond the radials on either side of it.
The close radials are those of the finest step that a user can ask for, so no step lists whom another leaves out.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np
import shapely

from geocoord._arrays import Bools, Floats
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7._climate import Zone
from geocoord.appendix7._paths import Paths
from geocoord.geography._lonlat import Shapes
from geocoord.geography._plane import sector_shapes, sectors_meeting
from geocoord.geography._zones import Zones
from geocoord.study._case import Case
from geocoord.study._options import Options
from geocoord.study._result import Contour, Spike
from geocoord.study._solve import Problems, Solution, kept_km, solve

CLOSE_STEP_DEG = 0.1
CLOSE_DEG = Options(CLOSE_STEP_DEG).azimuth_deg
_PER_DEGREE = 10
# Dry land absorbs a little less than the sea, so a mixed path may outdo both.
_BEYOND_ANY_ZONE = 1.05


class Probe:
    """Solves only those close radials that could reach the land in question."""

    def __init__(self, problems: Problems, zones: Zones) -> None:
        """The problems are those of a place on the close radials."""
        self.problems, self._zones = problems, zones
        self._bounds_km = cache(self._bound_km)

    def reach_km(self, cases: Sequence[Case]) -> float:
        """No radial of those cases gets farther at any frequency of its band, whatever its ground."""
        return max((float(self._bounds_km(case.over_band())[0].max()) for case in cases), default=0)

    def sectors(self, case: Case, land: Shapes, *, low_coasts: bool = False) -> tuple[Bools, Floats]:
        """For each close radial: whether the sector from it to the next meets the land, and its distance if so."""
        bound_km, sure_km = self._bounds_km(case)
        degrees = sectors_meeting(CLOSE_DEG[::_PER_DEGREE], np.maximum(bound_km, np.roll(bound_km, 1)), land)
        meets, distance_km = degrees.repeat(_PER_DEGREE), np.zeros(len(CLOSE_DEG))
        for rough in (True, False):
            if not meets.any():
                break
            radials, distance_km = meets | np.roll(meets, 1), np.zeros(len(CLOSE_DEG))
            mode1_km = self._mode1_km(case, radials, self._zones.with_low_coasts if low_coasts else self._zones, rough)
            distance_km[radials] = kept_km(np.maximum(mode1_km, sure_km[radials]))
            meets = sectors_meeting(CLOSE_DEG, distance_km, land)
        return meets, distance_km

    def reached(self, cases: Sequence[Case], lands: Sequence[Shapes], *, low_coasts: bool) -> list[shapely.Geometry]:
        """For each case, the parts of its coordination area that meet its land."""
        found = []
        for case, land in zip(cases, lands, strict=True):
            meets, distance_km = self.sectors(case, land, low_coasts=low_coasts)
            found.append(shapely.union_all(sector_shapes(CLOSE_DEG, distance_km, meets)))
        return found

    def with_spikes(self, case: Case, solution: Solution, land: Shapes, options: Options) -> Solution:
        """The solution, with a spike on each contour over every degree in which a close radial meets the land."""
        degrees = np.count_nonzero(self.sectors(case, land)[0].reshape(-1, _PER_DEGREE), axis=1) > 0
        if not degrees.any():
            return solution
        sectors = degrees.repeat(_PER_DEGREE)
        radials = sectors | np.roll(sectors, 1)
        place = self.problems.place.only(radials)
        [close] = solve(Problems.of_links(place, [case.link]), place.paths(self._zones), [case], options)
        # Each run stays within a quadrant, so that no spike closes on itself.
        runs = [
            np.arange(_PER_DEGREE * (start + first), _PER_DEGREE * (start + last + 1) + 1) % len(CLOSE_DEG)
            for start in range(0, 360, 90)
            for first, last in np.flatnonzero(
                np.diff(degrees[start : start + 90], prepend=False, append=False)
            ).reshape(-1, 2)
            - (0, 1)
        ]

        def spiked(contour: Contour, closely: Contour) -> Contour:
            distance_km = np.zeros(len(CLOSE_DEG))
            distance_km[radials] = closely.distance_km
            spikes = (Spike(tuple(CLOSE_DEG[run].tolist()), tuple(distance_km[run].tolist())) for run in runs)
            return replace(contour, spikes=tuple(spikes))

        mildest = (
            solution.in_mildest_rain
            and close.in_mildest_rain
            and spiked(solution.in_mildest_rain, close.in_mildest_rain)
        )
        return replace(
            solution, contours=tuple(map(spiked, solution.contours, close.contours)), in_mildest_rain=mildest
        )

    def _mode1_km(self, case: Case, radials: Bools, zones: Zones, rough: bool) -> Floats:
        place = self.problems.place.only(radials)
        if not case.parameters:
            return np.zeros(len(place.azimuth_deg))
        paths, found_km = place.paths(zones), []
        for frequency_ghz, problems in groupby(self.problems.of(case, case.parameters), lambda one: one.frequency_ghz):
            demands = [
                mode1.Demand(one.figures.p_percent, one.sought_db[np.newaxis, radials], one.figures.correction_db)
                for one in problems
            ]
            horizon = place.horizon_deg, place.horizon_km
            reaches = mode1.solve(paths, place.latitude_deg, frequency_ghz, *horizon, demands, rough=rough)
            found_km += [reach.distance_km[0] for reach in reaches]
        return np.max(found_km, axis=0)

    def _bound_km(self, case: Case) -> tuple[Floats, Floats]:
        """For each degree, the most that any ground allows. For each close radial, what is reached on any ground."""
        place, problems = self.problems.place, self.problems.of(case, case.parameters)
        fixed_km = [case.predetermined.distance_km(place.horizon_deg)] if case.predetermined else []
        sure_km = np.max([*fixed_km, *(one.mode2_km().max(axis=0) for one in problems)], axis=0)
        paths = Paths.of_zones(np.array([[Zone.A1], [Zone.B], [Zone.C]], np.uint8))
        lowest, found_km = (np.full(3, place.horizon_deg.min()), np.zeros(3)), [_by_degree(sure_km)]
        for frequency_ghz, some in groupby(problems, lambda one: one.frequency_ghz):
            demands = [
                mode1.Demand(one.figures.p_percent, _by_degree(one.sought_db)[:, np.newaxis].repeat(3, 1))
                for one in some
            ]
            reaches = mode1.solve(paths, place.latitude_deg, frequency_ghz, *lowest, demands, rough=True)
            found_km += [reach.distance_km.max(axis=1) for reach in reaches]
        return _BEYOND_ANY_ZONE * np.max(found_km, axis=0), sure_km


def _by_degree(values: Floats) -> Floats:
    """The largest over each degree, with both its ends."""
    return np.maximum(values, np.roll(values, -1)).reshape(-1, _PER_DEGREE).max(axis=1)
