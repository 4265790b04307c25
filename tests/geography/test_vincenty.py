"""Against pyproj's geodesics, which follow another method."""

import numpy as np
import pytest

from geocoord.geography._plane import WGS84, Plane, alike, polar_to_xy
from geocoord.geography._vincenty import destination


@pytest.mark.parametrize("centre", [(35.93, 14.44), (0, 179.9), (-90, 0), (89.99, -30), (-52, -180)])
def test_both_ways_to_a_millimetre(centre):
    random, (north, east) = np.random.default_rng(1), centre
    azimuth_deg = np.append(random.uniform(0, 360, 2000), [0, 90, 180, 270, 0])
    km = np.append(19_900 * random.uniform(0, 1, 2000) ** 3, [900, 900, 900, 900, 0])
    theirs = WGS84.fwd(*alike(east, north, azimuth_deg, 1000 * km))[:2]
    assert WGS84.inv(*destination(east, north, azimuth_deg, km), *theirs)[2].max() < 0.001
    placed_km = Plane(north, east).xy_of(np.column_stack(theirs))
    assert np.hypot(*(placed_km - polar_to_xy(azimuth_deg, km)).T).max() < 1e-6
