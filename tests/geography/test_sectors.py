"""Sectors of a star, joined run by run."""

import numpy as np
import pytest
import shapely

from geocoord.geography._plane import polar_to_xy, sectors_joined


@pytest.mark.parametrize("count", [36, 50, 360])
@pytest.mark.parametrize("share", [0, 0.1, 0.8, 1])
def test_joined_sectors_are_the_union_of_their_triangles(count, share):
    random = np.random.default_rng(count)
    azimuth_deg, distance_km = np.arange(count) * 360 / count, random.uniform(50, 1200, count)
    chosen, tips = random.random(count) < share, polar_to_xy(azimuth_deg, distance_km)
    triangles = [shapely.Polygon([(0, 0), tips[n], tips[(n + 1) % count]]) for n in np.flatnonzero(chosen)]
    joined = sectors_joined(azimuth_deg, distance_km, chosen)
    assert joined.is_valid
    assert joined.symmetric_difference(shapely.union_all(triangles)).area < 1e-6
