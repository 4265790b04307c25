"""A closer look between the radials, toward land that no diagram lists.

A path that slips past a cape, or a notch in the horizon, can reach far beyond the radials on either side of it.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7._climate import Zone
from geocoord.appendix7._paths import Paths
from geocoord.geography._lonlat import Shapes
from geocoord.geography._plane import Plane, sectors_meeting, star
from geocoord.geography._zones import Zones
from geocoord.station._station import Station
from geocoord.study._cases import Case
from geocoord.study._horizon_and_rain import place_of
from geocoord.study._options import Options
from geocoord.study._solve import Problems, coordination_km

PROBE_STEP_DEG = 0.2
_PER_SECTOR = 5
# Dry land absorbs a little less than the sea, so a mixed path may outdo both.
_BEYOND_ANY_ZONE = 1.05


class Probe:
    def __init__(self, station: Station, plane: Plane, zones: Zones, cases: Sequence[Case]) -> None:
        self._zones = zones
        self._place = place = place_of(station, plane, Options(PROBE_STEP_DEG).azimuth_deg)
        problems = Problems.of_links(place, station.links)
        self.reach_km = {case: self._reach_km(problems, case) for case in cases if case.parameters}
        """For each case: no radial gets farther, whatever its ground."""

    def outline(self, case: Case, land: Shapes) -> shapely.Geometry | None:
        """The coordination contour on the close radials toward that land, and of no extent on the others."""
        place = self._place
        radials = np.repeat(sectors_meeting(place.azimuth_deg[::_PER_SECTOR], self.reach_km[case], land), _PER_SECTOR)
        radials |= np.roll(radials, 1)
        if not radials.any():
            return None
        narrowed, distance_km = place.only(radials), np.ones(len(radials))
        problems = Problems.of_links(narrowed, [case.link])
        distance_km[radials] = coordination_km(problems, narrowed.paths(self._zones), case)
        return star(place.azimuth_deg, distance_km)

    def _reach_km(self, problems: Problems, case: Case) -> float:
        """The highest required loss over the lowest horizon, in each zone alone."""
        place, columns = self._place, problems.of(case, case.parameters, case.frequency_mhz)
        paths = Paths.of_zones(np.array([[Zone.A1], [Zone.B], [Zone.C]], np.uint8))
        demands = [mode1.Demand(one.figures.p_percent, np.full((1, 3), one.sought_db.max())) for one in columns]
        horizon = np.full(3, place.horizon_deg.min()), np.zeros(3)
        reaches = mode1.solve(paths, place.latitude_deg, case.frequency_mhz / 1000, *horizon, demands)
        return _BEYOND_ANY_ZONE * max(float(reach.distance_km.max()) for reach in reaches)
