"""A profile's inner points as obstacles to the straight line between the antennas."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocoord._arrays import Floats
from geocoord.propagation._contest import Contest


class Span:
    """What the obstacles of one path share: where they stand."""

    def __init__(self, distance_km: Floats) -> None:
        self.d = float(distance_km[-1])
        self.from_t = distance_km[1:-1]
        self.from_r = self.d - self.from_t
        self.rise_from_t, self.rise_from_r = 500 * self.from_r, 500 * self.from_t

    @cached_property
    def fresnel(self) -> tuple[Floats, Floats]:
        """What turns a height into ν√λ, and the Earth's bulge so turned, for each unit of curvature. Eq. (16)."""
        product = self.from_t * self.from_r
        scale = np.sqrt(0.002 * self.d / product)
        return scale, 500 * product * scale

    def obstacles(self, yi: float | Floats, yt: float, yr: float) -> "Obstacles":
        """For inner points of heights yi, between antennas at yt and yr. Eq. (165)."""
        above_m = yi - (yt + (yr - yt) / self.d * self.from_t)
        return Obstacles(
            self,
            above_m,
            Contest(above_m / self.from_t, self.rise_from_t),
            Contest((above_m / self.from_r)[::-1], self.rise_from_r[::-1]),
        )


@dataclass(frozen=True, eq=False)
class Obstacles:
    span: Span
    above_m: Floats
    """Hi: each point's height above the line, on a flat Earth."""
    seen_from_t: Contest
    """Its slope above the line in m/km. The greatest is Stim − Str. Eqs. (14) and (15)."""
    seen_from_r: Contest
    """Likewise Srim + Str, with the points counted from the receiver. Eq. (18)."""

    @property
    def intrusion(self) -> Contest:
        """Its diffraction parameter as ν√λ, with the points counted from the receiver. Eq. (16)."""
        scale, bulge = self.span.fresnel
        return Contest((self.above_m * scale)[::-1], bulge[::-1])

    def bullington_edge(self, a: float | Floats) -> Floats:
        """ν√λ of the one knife edge that stands for them all, on an Earth of radius a. Eqs. (14) to (20)."""
        slope_t = self.seen_from_t.greatest(1 / a)
        clear = slope_t < 0
        if clear.all():
            return self.intrusion.greatest(1 / a)
        # Eq. (19) put into (20), which avoids their 0/0 at grazing.
        edge = np.sqrt(0.002 * self.span.d * np.maximum(0, slope_t * self.seen_from_r.greatest(1 / a)))
        return np.where(clear, self.intrusion.greatest(1 / a), edge) if clear.any() else edge
