"""A link's antenna pattern, and what had to be assumed to get it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from geocoord._arrays import Floats
from geocoord.appendix7 import _antennas as antennas
from geocoord.station._link import Link

_SPEED_OF_LIGHT_M_MHZ = 299.792458


@dataclass(frozen=True)
class Antenna:
    name: str
    pattern: antennas.Pattern
    notes: tuple[str, ...]


def antenna_of(link: Link, frequency_mhz: float) -> Antenna:
    """The frequency matters only where the diameter is given."""
    u = link.diameter_m * frequency_mhz / _SPEED_OF_LIGHT_M_MHZ if link.diameter_m else None
    if points := link.pattern_points_dbi:
        return _measured(link, sorted(points))
    name, notes = link.pattern or _default_name(link.gain_dbi, u), []
    name = antennas.STAND_INS.get(name, name)
    if name == "AP30B" and link.pattern_a is None:
        notes.append(f"AP30B is taken with A = {antennas.AP30B_A}, the higher of its two.")
    if not link.pattern:
        notes.append(f"no antenna pattern is named, so {name} is taken.")
    if u and not 0.1 <= (efficiency := 10 ** (link.gain_dbi / 10) / (math.pi * u) ** 2) <= 1:
        notes.append(f"gain_dbi and diameter_m imply an aperture efficiency of {efficiency:.0%}: check both.")
    keys = (link.pattern_a, link.pattern_b, link.pattern_c, link.pattern_d, link.pattern_phi1_deg)
    arguments = [link.gain_dbi]
    if dish := antennas.DISH_PATTERNS.get(name):
        arguments.append(u := u or (dish.default_u or antennas.u_from_gain)(link.gain_dbi))
        if u < dish.least_u - 1e-9:
            notes.append(f"the pattern {name} is used outside its range: D/λ is {u:.3g}, below {dish.least_u:.3g}.")
        if u > dish.most_u + 1e-9:
            notes.append(f"the pattern {name} is used outside its range: D/λ is {u:.3g}, above {dish.most_u:.3g}.")
        if name == "REC-465-6" and not link.transmits and u < 33.3:
            notes.append("REC-465-6 is taken in its transmit form; the receive form differs near the main lobe.")
    function = dish.gain if dish else antennas.abcd_phi1 if name == "ABCDphi1" else antennas.non_directional
    arguments += [key for key in keys if key is not None]

    def pattern(phi_deg: ArrayLike) -> Floats:
        return np.minimum(function(phi_deg, *arguments), link.gain_dbi)

    return Antenna(name, pattern, tuple(f'Link "{link.name}": {note}' for note in notes))


def _default_name(gain_dbi: float, u: float | None) -> str:
    if (u or antennas.u_from_gain(gain_dbi)) >= antennas.AP7_LEAST_U:
        return "AP7"
    return "AP8" if gain_dbi >= antennas.AP8_LEAST_GAIN_DBI else "ND-EARTH"


def _measured(link: Link, points: list[tuple[float, ...]]) -> Antenna:
    (first_deg, _), (last_deg, last_dbi) = points[0], points[-1]
    notes = []
    if first_deg > 0:
        points.insert(0, (0.0, link.gain_dbi))
        notes.append(f"starts at {first_deg:g}°, and is drawn straight to gain_dbi on the axis")
    if last_deg < 180:
        notes.append(f"ends at {last_deg:g}°, and keeps {last_dbi:g} dBi beyond")
    said = (f'Link "{link.name}": the measured pattern {"; it ".join(notes)}.',) if notes else ()
    return Antenna("measured", partial(antennas.measured, points=points), said)
