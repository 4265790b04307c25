"""From where on the Earth a link's satellites can be seen."""

import math

import numpy as np
import shapely

from geocoord._arrays import Bools, Floats
from geocoord.appendix7._geostationary import K
from geocoord.appendix7._non_geostationary import Orbit, lowest_visible_deg
from geocoord.station._link import Link
from geocoord.study._pointing import working_elevation_deg

_STEP_DEG = 0.02


def sees(link: Link, lonlat: Floats) -> Bools:
    longitude, latitude = lonlat.T
    if link.arc_deg is None:
        south, north = _latitudes_deg(link)
        return (south <= latitude) & (latitude <= north)
    middle_deg, half_deg = _longitudes_deg(link, latitude)
    return np.abs((longitude - middle_deg + 180) % 360 - 180) <= half_deg


def limit_of_view(link: Link) -> Floats:
    """Close points, in longitude and latitude, just inside the line at which the satellites set."""
    if link.arc_deg is None:
        south, north = _latitudes_deg(link)
        limits = [limit - math.copysign(_STEP_DEG, limit) for limit in (south, north) if abs(limit) < 90]
        return np.stack(np.meshgrid(np.arange(-180, 180, _STEP_DEG), limits), axis=-1).reshape(-1, 2)
    latitude = np.arange(-90 + _STEP_DEG, 90, _STEP_DEG)
    middle_deg, half_deg = _longitudes_deg(link, latitude)
    side = np.column_stack([np.minimum(half_deg - _STEP_DEG / 2, 180), latitude])[half_deg >= _STEP_DEG]
    ring = shapely.linearrings(np.concatenate([side, side[::-1] * (-1, 1)]))
    east, north = shapely.get_coordinates(shapely.segmentize(ring, 1.01 * _STEP_DEG)).T
    return np.column_stack([(middle_deg + east + 180) % 360 - 180, north])[np.abs(east) < 180]


def _longitudes_deg(link: Link, latitude_deg: Floats) -> tuple[float, Floats]:
    """The middle of the arc, and how far east and west of it some of it is seen: negative for nowhere. Eq. (84)."""
    assert link.arc_deg
    half_arc_deg = link.arc_width_deg / 2
    zeta, i = np.radians(latitude_deg), np.radians([[-1], [0], [1]]) * (link.inclination_deg or 0)
    cos_delta = ((1 / K - np.sin(zeta) * np.sin(i)) / (np.cos(zeta) * np.cos(i))).min(axis=0)
    half_deg = half_arc_deg + np.degrees(np.arccos(np.clip(cos_delta, -1, 1)))
    return link.arc_deg[0] + half_arc_deg, np.where(cos_delta <= 1, half_deg, -1)


def _latitudes_deg(link: Link) -> tuple[float, float]:
    """The southern and northern limit for an antenna that tracks."""
    if link.orbit_altitude_km is None or link.inclination_deg is None:
        return -90, 90
    orbit = Orbit(link.orbit_altitude_km, link.inclination_deg)
    working_deg = working_elevation_deg(link)

    def limit_deg(pole_deg: float) -> float:
        seen, tried = 0.0, pole_deg
        hidden = pole_deg
        for _ in range(16):
            if np.isnan(lowest_visible_deg(orbit, tried, working_deg)).all():
                hidden = tried
            else:
                seen = tried
            tried = (seen + hidden) / 2
        return seen

    return limit_deg(-90), limit_deg(90)
