"""The choices of a run that are no part of the station."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from geocoord._arrays import Floats
from geocoord._errors import InputError

_MOST_LEVELS = 20
BAND_RULES = ("worst", "centre")


@dataclass(frozen=True)
class Options:
    azimuth_step_deg: float = 1.0
    auxiliary_db: tuple[float, ...] = (-5.0, -10.0, -20.0)
    avoidance_deg: tuple[float, ...] = (2.0, 3.0, 4.0, 5.0)
    band_rule: str = "worst"
    """worst: on each azimuth, the largest distance over the band. centre: the distance at its centre."""

    @property
    def azimuth_deg(self) -> Floats:
        """From 0. A step that does not divide 360° leaves a shorter last one."""
        count = math.ceil(360 / self.azimuth_step_deg - 1e-9)
        return np.linspace(0, (count - 1) * self.azimuth_step_deg, count).round(9)


def make_options(
    azimuth_step_deg: float,
    auxiliary_db: Iterable[float],
    avoidance_deg: Iterable[float],
    band_rule: str = Options.band_rule,
) -> Options:
    """Checked, with the levels in order from the shallowest."""
    levels, angles = sorted(set(map(float, auxiliary_db)), reverse=True), sorted(set(map(float, avoidance_deg)))
    if not 0.1 <= azimuth_step_deg <= 5:
        raise InputError(f"azimuth step: {azimuth_step_deg:g} is out of range; give 0.1 to 5 degrees")
    if wrong := [level for level in levels if not -100 <= level < 0]:
        raise InputError(f"auxiliary: {wrong[0]:g} is out of range; give dB below 0, down to -100, such as -5,-10,-20")
    if wrong := [angle for angle in angles if not 0 < angle <= 45]:
        raise InputError(f"avoidance: {wrong[0]:g} is out of range; give degrees above 0, up to 45, such as 2,3,4,5")
    if max(len(levels), len(angles)) > _MOST_LEVELS:
        raise InputError(f"auxiliary and avoidance: give at most {_MOST_LEVELS} values for each")
    if (rule := str(band_rule).strip().lower().replace("center", "centre")) not in BAND_RULES:
        raise InputError(f'band rule: "{band_rule}" is not known; give worst or centre')
    return Options(float(azimuth_step_deg), tuple(levels), tuple(angles), rule)
