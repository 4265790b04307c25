"""The smooth surfaces that stand for the terrain in diffraction and ducting. Attachment 2.

A surface is a straight line, given by its heights above sea level at the transmitter and at the receiver.
"""

import numpy as np

from geocoord._arrays import Floats
from geocoord.propagation._horizons import Horizons
from geocoord.propagation._obstacles import Obstacles
from geocoord.propagation._profile import Profile

Surface = tuple[float, float]


def least_squares_surface(profile: Profile) -> Surface:
    """hst and hsr. Eqs. (161) to (164)."""
    d = profile.length_km
    di, dj, hi, hj = profile.distance_km[1:], profile.distance_km[:-1], profile.height_m[1:], profile.height_m[:-1]
    step, both = di - dj, hi + hj
    v1 = float((step * both).sum())
    v2 = float((step * (both * (di + dj) + hi * di + hj * dj)).sum())
    return (2 * v1 * d - v2) / d**2, (v2 - v1 * d) / d**2


def diffraction_surface(profile: Profile, fitted: Surface, terrain: Obstacles) -> Surface:
    """hstd and hsrd: the fitted surface, lowered by the highest obstruction. Eqs. (165) to (167)."""
    hst, hsr = fitted
    hobs = float(terrain.above_m.max())
    if hobs > 0:
        alpha_t, alpha_r = float(terrain.seen_from_t.flat.max()), float(terrain.seen_from_r.flat.max())
        hst, hsr = hst - hobs * alpha_t / (alpha_t + alpha_r), hsr - hobs * alpha_r / (alpha_t + alpha_r)
    return not_above_ground(profile, (hst, hsr))


def not_above_ground(profile: Profile, surface: Surface) -> Surface:
    """Eq. (167). Of the fitted surface it makes that for ducting, eq. (168)."""
    return min(surface[0], float(profile.height_m[0])), min(surface[1], float(profile.height_m[-1]))


def roughness_m(profile: Profile, surface: Surface, horizons: Horizons) -> Floats:
    """hm: the terrain's greatest height above the surface, from one horizon to the other. Eqs. (169) and (171)."""
    hst, hsr = surface
    above_m = profile.height_m - (hst + (hsr - hst) / profile.length_km * profile.distance_km)
    # Every other reduction runs from a receiver's horizon to the next transmitter's, and is dropped.
    bounds = np.array([horizons.point_t, horizons.point_r + 1]).T.ravel()
    return np.maximum.reduceat(above_m, bounds)[::2].reshape(horizons.point_t.shape)[()]
