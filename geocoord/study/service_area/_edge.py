"""The edge of a service area, covered with discs. Neighbouring discs form a stretch, which is solved at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geocoord._arrays import Bools, Floats, Ints
from geocoord.geography._discs import cover
from geocoord.geography._plane import WGS84, alike, polar_to_xy
from geocoord.geography._sectors import Sectors
from geocoord.station._link import Link
from geocoord.study._own_administration import Located
from geocoord.study.service_area._visibility import limit_of_view, sees

_MOST_POINTS = 60_000
# Discs are added until their radius is at most this many km with at least that many of them.
_ENOUGH_FOR_PATHS = ((3, 1), (25, 240), (np.inf, 480))
_ENOUGH_FOR_CIRCLES = ((1, 1), (10, 600), (np.inf, 1500))
_ENOUGH_STRETCHES = ((200, 1), (np.inf, 60))
_MOST_SECTORS = 15_000
# A station on the edge may stand in the next cell of the zone map.
_CELL_KM = 1


@dataclass(frozen=True, eq=False)
class Stretch:
    discs: Ints
    lonlat: Floats
    """Close points along it."""
    disc_of: Ints
    seen: dict[str, Bools]
    """By the link's name, the points from which its satellites are visible."""


@dataclass(frozen=True, eq=False)
class Edge:
    sectors: Sectors
    lonlat: Floats
    disc_of: Ints
    seen: dict[str, Bools]
    slack_km: float
    """How far from the nearest of the points a station on the edge may be."""

    def split(self, numbers: Ints, most_discs: int) -> tuple[Sectors, Ints, Ints]:
        """Sectors of 1° round smaller discs, the numbers of those that make up the given ones, and the one of each."""
        wide, centres, radius_km, parts, parents = self.sectors, list[Floats](), 0.0, [], []
        for disc in np.unique(numbers // wide.per_disc):
            mine = numbers[numbers // wide.per_disc == disc]
            azimuths_deg = (mine % wide.per_disc * wide.width_deg)[:, np.newaxis] + np.arange(wide.width_deg)
            smaller = cover(self.lonlat[self.disc_of == disc], ((_CELL_KM, 1), (np.inf, most_discs)))
            radius_km = max(radius_km, smaller.radius_km)
            outward_deg, inward_deg, _ = WGS84.inv(*alike(*wide.lonlat[disc], *smaller.lonlat.T))
            # North turns from one centre to another.
            for centre, turn_deg in zip(smaller.lonlat, (inward_deg + 180 - outward_deg).round(), strict=True):
                parts.append(360 * len(centres) + (azimuths_deg.ravel() + int(turn_deg)) % 360)
                parents.append(mine.repeat(wide.width_deg))
                centres.append(centre)
        return Sectors(np.array(centres), radius_km + self.slack_km, 1), np.concatenate(parts), np.concatenate(parents)

    def stretches(self) -> Iterator[Stretch]:
        stretch_of = cover(self.sectors.lonlat, _ENOUGH_STRETCHES).disc_of
        for stretch in np.unique(stretch_of):
            mine = stretch_of[self.disc_of] == stretch
            seen = {name: seen[mine] for name, seen in self.seen.items()}
            yield Stretch(np.flatnonzero(stretch_of == stretch), self.lonlat[mine], self.disc_of[mine], seen)


def edge_of(area: Located, links: Sequence[Link], azimuth_step_deg: float, *, has_paths: bool) -> Edge:
    """Where a link's satellites set inside the area, that line is an edge too. Plain circles afford more discs."""
    step_km = max(0.5, area.origin.length / _MOST_POINTS)
    xy = shapely.get_coordinates(shapely.segmentize(area.origin.simplify(step_km / 10), step_km))
    pieces = [area.plane.lonlat_of(xy)]
    for limit in map(limit_of_view, links):
        pieces.append(limit[shapely.contains_xy(area.origin, *polar_to_xy(*area.plane.polar(*limit.T)).T)])
    lonlat = np.concatenate(pieces)
    discs = cover(lonlat, _ENOUGH_FOR_PATHS if has_paths else _ENOUGH_FOR_CIRCLES)
    width_deg = min(3, int(np.ceil(360 * len(discs.lonlat) / _MOST_SECTORS)))
    # A single station's contour runs straight from one radial to the next, so no sector is narrower than that.
    width_deg = max(width_deg, int(np.ceil(azimuth_step_deg)))
    slack_km = 0.7 * step_km + _CELL_KM * has_paths
    sectors = Sectors(discs.lonlat, discs.radius_km + slack_km, width_deg)
    return Edge(sectors, lonlat, discs.disc_of, {link.name: sees(link, lonlat) for link in links}, slack_km)
