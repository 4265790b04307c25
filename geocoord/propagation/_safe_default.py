"""ΔN and N0 for a user without the ITU's maps: those in the world's range that give the least loss.

The loss always falls as N0 rises. With ΔN it may rise or fall, and it leaps where a horizon moves from one hill to
another, since ducting depends on the horizons' distances. Five evenly spaced values can miss the least
loss by several dB, so some hundreds are tried, and both sides of each leap.
"""

import numpy as np

from geocoord._arrays import Floats
from geocoord.propagation._meteorology import delta_n_at, effective_radius_km
from geocoord.propagation._obstacles import Obstacles

# The least and greatest values of the Recommendation's maps.
WORLD_DELTA_N = (24.579, 79.898)
WORLD_N0 = (294.251, 389.136)

_EVEN = np.linspace(*WORLD_DELTA_N, 257)
"""Diffraction has sharp dips, with sides of up to a few dB for each N-unit/km."""
_MOST_CURVED, _LEAST_CURVED = (1 / effective_radius_km(np.array(WORLD_DELTA_N))).tolist()
_NEAR_GRAZING = np.linspace(-0.5, 0.5, 101)
"""Values of Stim − Str in m/km, over which eq. (58) passes from one model to another."""
_BESIDE = 1e-4
"""How far from a leap each of its sides is tried, in N-units/km."""


def delta_n_to_try(terrain: Obstacles) -> Floats:
    """Rising values of ΔN: evenly spaced, closer where the ray grazes the terrain, and on both sides of each leap."""
    least, most = _LEAST_CURVED, _MOST_CURVED
    lowest, highest = terrain.seen_from_t.greatest(least), terrain.seen_from_t.greatest(most)
    grazing = terrain.seen_from_t.reaches(_NEAR_GRAZING[(lowest < _NEAR_GRAZING) & (highest > _NEAR_GRAZING)])
    # Beyond the horizon each station has its own point. In line of sight they share one.
    turn = float(np.clip(terrain.seen_from_t.reaches(np.zeros(1))[0], least, most))
    changes = [np.array([turn])]
    if turn < most:
        changes += [terrain.seen_from_t.changes(turn, most), terrain.seen_from_r.changes(turn, most)]
    if turn > least:
        changes += [terrain.intrusion.changes(least, turn)]
    leaps = delta_n_at(np.concatenate(changes))
    values = np.concatenate((_EVEN, delta_n_at(grazing), leaps - _BESIDE, leaps + _BESIDE))
    return np.unique(values.clip(*WORLD_DELTA_N))
