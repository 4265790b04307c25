"""Sectors round discs. One sector stands for every radial that starts in its disc and leaves within its azimuths."""

from dataclasses import dataclass, replace

import numpy as np

from geocoord._arrays import Codes, Floats, Ints
from geocoord.geography._zones import Zones

# Swaps A1 and A2, so that the codes rise as the ground propagates better: A2, A1, B, C. It is its own inverse.
_RANK = np.array([0, 2, 1, 3, 4], np.uint8)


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

    def __len__(self) -> int:
        return len(self.lonlat) * self.per_disc

    def of_discs(self, discs: Ints) -> "Sectors":
        return replace(self, lonlat=self.lonlat[discs])

    def largest(self, by_degree: Floats, margin_deg: float) -> Floats:
        """The largest value in each sector and a margin beside it. The last axis has one for each whole azimuth."""
        margin = min(round(margin_deg), 180)
        azimuths = np.arange(0, 360, self.width_deg)[:, np.newaxis] + np.arange(-margin, self.width_deg + margin + 1)
        return by_degree[..., azimuths % 360].max(axis=-1)

    def zones(self, zones: Zones, sectors: Ints, start_km: int, stop_km: int, *, best: bool = True) -> Codes:
        """At each kilometre, the zone across a sector's width that propagates best, or else worst."""
        extreme = np.maximum if best else np.minimum
        # A radial from the rim of the disc runs this many degrees beside its parallel from the centre.
        share = self.radius_km / (np.arange(start_km, stop_km) + 0.5)
        margins = np.where(share < 1, np.degrees(np.arcsin(np.minimum(share, 1))).round(), 180).astype(np.intp)
        offsets = np.arange(-margins[0], self.width_deg + margins[0] + 1)
        lengths = np.searchsorted(-margins, np.minimum(offsets, self.width_deg - offsets), side="right")

        discs, row = np.unique(sectors // self.per_disc, return_inverse=True)
        azimuths = ((sectors % self.per_disc * self.width_deg)[:, np.newaxis] + offsets) % 360
        radials = row[:, np.newaxis] * 360 + azimuths
        wanted, ranks = np.zeros((len(discs), 360), bool), np.empty((len(discs), 360, len(share)), np.uint8)
        wanted.flat[radials] = True
        for (longitude, latitude), mine, found in zip(self.lonlat[discs], wanted, ranks, strict=True):
            found[mine] = _RANK.take(zones.along(latitude, longitude, np.flatnonzero(mine), start_km, stop_km))

        by_radial = ranks.reshape(-1, len(share))
        across = by_radial[radials[:, margins[0]]]
        for radial, length in zip(radials.T, lengths, strict=True):
            extreme(across[:, :length], by_radial[radial, :length], out=across[:, :length])
        # A station may stand anywhere in the disc, so its path may start in any zone of it.
        if in_disc := np.count_nonzero(share >= 1):
            across[:, :in_disc] = extreme.reduce(across[:, :in_disc], axis=1, keepdims=True)
        return _RANK.take(across)
