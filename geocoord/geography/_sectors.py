"""Sectors round discs. One sector stands for every radial that starts in its disc and leaves within its azimuths."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geocoord._arrays import Codes, Floats, Ints
from geocoord.geography._zones import RANK, Zones

_CELLS_AT_ONCE = 300_000


@dataclass(frozen=True, eq=False)
class Sectors:
    """Numbered disc by disc, and clockwise from north."""

    lonlat: Floats
    """The centre of each disc."""
    radius_km: float
    width_deg: int

    @property
    def per_disc(self) -> int:
        return 360 // self.width_deg

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lonlat), self.per_disc

    def largest(self, by_degree: Floats, margin_deg: float) -> Floats:
        """The largest value in each sector and a margin beside it. The last axis has one for each whole azimuth."""
        margin = min(round(margin_deg), 180)
        azimuths = np.arange(0, 360, self.width_deg)[:, np.newaxis] + np.arange(-margin, self.width_deg + margin + 1)
        return by_degree[..., azimuths % 360].max(axis=-1)

    def zones(self, zones: Zones, sectors: Ints, start_km: int, stop_km: int, *, best: bool = True) -> Codes:
        """At each kilometre, the zone across a sector's width that propagates best, or else worst."""
        # Near the disc a sector takes in many azimuths, which need not be followed far.
        cuts_km = [round(radii * self.radius_km) + 1 for radii in (2, 10)]
        ends_km = [start_km, *(cut for cut in cuts_km if start_km < cut < stop_km), stop_km]
        return np.hstack([self._zones(zones, sectors, *ends, best) for ends in pairwise(ends_km)])

    def _zones(self, zones: Zones, sectors: Ints, start_km: int, stop_km: int, best: bool) -> Codes:
        extreme = np.maximum if best else np.minimum
        # A radial from the rim of the disc runs this many degrees beside its parallel from the centre.
        share = self.radius_km / (np.arange(start_km, stop_km) + 0.5)
        margins = np.where(share < 1, np.degrees(np.arcsin(np.minimum(share, 1))).round(), 180).astype(np.intp)
        offsets = np.arange(-margins[0], self.width_deg + margins[0] + 1)
        lengths = np.searchsorted(-margins, np.minimum(offsets, self.width_deg - offsets), side="right")

        disc, column = np.divmod(sectors[:, np.newaxis], self.per_disc)
        wanted, radials = np.unique(disc * 360 + (column * self.width_deg + offsets) % 360, return_inverse=True)
        (longitude, latitude), azimuth = self.lonlat[wanted // 360].T, wanted % 360
        by_radial, at_once = np.empty((len(wanted), len(share)), np.uint8), _CELLS_AT_ONCE // len(share)
        for first in range(0, len(wanted), at_once):
            some = slice(first, first + at_once)
            by_radial[some] = RANK.take(zones.along(latitude[some], longitude[some], azimuth[some], start_km, stop_km))

        across = by_radial[radials[:, margins[0]]]
        for radial, length in zip(radials.T, lengths, strict=True):
            extreme(across[:, :length], by_radial[radial, :length], out=across[:, :length])
        # A station may stand anywhere in the disc, so its path may start in any zone of it.
        if in_disc := np.count_nonzero(share >= 1):
            across[:, :in_disc] = extreme.reduce(across[:, :in_disc], axis=1, keepdims=True)
        return RANK.take(across)
