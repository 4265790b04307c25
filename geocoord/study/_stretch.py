"""The distances of every case from a stretch of edge: in each sector, the most that any station in it would need."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from geocoord._arrays import Floats, Ints
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7._climate import least_distance_km
from geocoord.appendix7._paths import Ground, Paths
from geocoord.geography._sectors import Sectors
from geocoord.geography._zones import Zones
from geocoord.study._cases import Case
from geocoord.study._edge import Stretch
from geocoord.study._options import Options
from geocoord.study._outlook import Outlook, TimeVariance
from geocoord.study._result import Parameters
from geocoord.study._station import Station

Key = tuple[str, float | str]
"""Names one contour of a case: its kind, and its level, angle or basis."""
MODE1: Key = ("mode1", 0)
MODE2: Key = ("mode2", 0)
PREDETERMINED: Key = ("predetermined", 0)
AGREED: Key = ("supplementary", "agreed parameters")
TIME_VARIANT: Key = ("supplementary", "time-variant gain")
BAND_ENDS: Key = ("coordination", "band ends")
MILDEST_RAIN: Key = ("mode2", "mildest rain")

Distances = dict[Key, Floats]
"""A row for each disc of the whole edge, a column for each sector."""

_SECTORS_AT_ONCE = 1500
# Sea propagates best, with two exceptions. Its moist air absorbs more, which tells from this frequency up.
_MOIST_GHZ = 10
# Up to this one, eq. (29) for land can give less loss than eq. (30) for sea.
_LAND_AND_SEA_GHZ = 0.79


@dataclass(frozen=True, eq=False)
class _Ask:
    """A demand on mode 1 for the sectors of one disc. Each of its rows serves the contour of one key."""

    case: int
    keys: Sequence[Key]
    frequency_ghz: float
    demand: mode1.Demand


class _Blend(Paths):
    """The best paths, with one figure taken from the worst."""

    def __init__(self, best: Paths, worst: Paths, figure: str) -> None:
        self._best, self._worst, self._figure = best, worst, figure

    def __len__(self) -> int:
        return len(self._best)

    def greatest_km(self, radials: Ints, up_to_km: float) -> Floats:
        return self._best.greatest_km(radials, up_to_km)

    def ground(self, radials: Ints, distance_km: Floats) -> Ground:
        figure = {self._figure: getattr(self._worst.ground(radials, distance_km), self._figure)}
        return replace(self._best.ground(radials, distance_km), **figure)


class EdgeSolver:
    """Raises the distances of each disc as its stretch is solved."""

    def __init__(
        self,
        station: Station,
        zones: Zones,
        sectors: Sectors,
        cases: Sequence[Case],
        options: Options,
        time_variance: Sequence[TimeVariance | None],
    ) -> None:
        self._station, self._zones, self._sectors = station, zones, sectors
        self._cases, self._options, self._time_variance = cases, options, time_variance
        self._found: list[Distances] = [{} for _ in cases]

    def distances_km(self, number: int) -> Distances:
        """Of one case, once every stretch is solved. None is below the least distance, even where no station works."""
        case, found = self._cases[number], self._found[number]
        if case.predetermined:
            shape = (len(self._sectors.lonlat), self._sectors.per_disc)
            return {PREDETERMINED: np.full(shape, case.predetermined.distance_km(np.zeros(1)))}
        latitudes_deg = self._sectors.lonlat[:, 1]
        least_km = np.array([[least_distance_km(latitude, case.frequency_mhz / 1000)] for latitude in latitudes_deg])
        return {key: np.maximum(km, least_km) for key, km in found.items()}

    def solve(self, stretch: Stretch) -> None:
        links = {case.link.name: case.link for case in self._cases if case.parameters}
        outlooks = {
            name: Outlook.of(self._station, link, self._sectors, stretch.lonlat[stretch.seen[name]])
            for name, link in links.items()
        }
        working = {name: np.unique(stretch.disc_of[stretch.seen[name]]) for name in links}
        asks: list[_Ask] = []
        for number, case in enumerate(self._cases):
            if case.parameters and (outlook := outlooks[case.link.name]):
                asks += self._asks(number, outlook)
                for key, km in self._mode2(case, outlook):
                    self._raise(number, key, working[case.link.name], km)
        batches = -(-len(stretch.discs) * self._sectors.per_disc // _SECTORS_AT_ONCE)
        for discs in np.array_split(stretch.discs, batches) if asks else ():
            # Every climatic term propagates best nearest to the equator.
            latitudes_deg = stretch.lonlat[np.isin(stretch.disc_of, discs), 1]
            self._mode1(asks, discs, float(latitudes_deg[np.abs(latitudes_deg).argmin()]), working)

    def _raise(self, number: int, key: Key, discs: Ints, distance_km: Floats) -> None:
        found = self._found[number]
        if key not in found:
            found[key] = np.zeros((len(self._sectors.lonlat), self._sectors.per_disc))
        found[key][discs] = np.maximum(found[key][discs], distance_km)

    def _asks(self, number: int, outlook: Outlook) -> Iterator[_Ask]:
        case, levels_db = self._cases[number], self._options.auxiliary_db
        centre_ghz = case.frequency_mhz / 1000
        for key, figures, frequency_mhz in _columns(case, MODE1):
            sought_db = outlook.sought_db(case, figures, frequency_mhz)[np.newaxis]
            demand = mode1.Demand(figures.p_percent, sought_db, figures.correction_db)
            yield _Ask(number, [key], frequency_mhz / 1000, demand)
            if key == MODE1 and levels_db:
                demand = mode1.Demand(figures.p_percent, sought_db + np.array(levels_db)[:, np.newaxis])
                yield _Ask(number, [("mode1", level) for level in levels_db], centre_ghz, demand)
            if key == MODE1 and (variance := self._time_variance[number]):
                without_gain_db = outlook.sought_db(case, figures, frequency_mhz, with_gain=False)[np.newaxis]
                for gain_dbi, pv_percent in variance.trials(outlook, figures.p_percent):
                    demand = mode1.Demand(pv_percent, without_gain_db + gain_dbi, figures.correction_db)
                    yield _Ask(number, [TIME_VARIANT], centre_ghz, demand)

    def _mode2(self, case: Case, outlook: Outlook) -> Iterator[tuple[Key, Floats]]:
        for key, figures, frequency_mhz in _columns(case, MODE2):
            worst_km, mildest_km = outlook.mode2_km(case, figures, frequency_mhz)
            yield key, worst_km
            if key == MODE2:
                yield MILDEST_RAIN, mildest_km
                for angle in self._options.avoidance_deg if case.against == "terrestrial stations" else ():
                    yield ("mode2", angle), outlook.mode2_km(case, figures, frequency_mhz, angle)[0]

    def _mode1(self, asks: Sequence[_Ask], discs: Ints, latitude_deg: float, working: Mapping[str, Ints]) -> None:
        sectors, worst = self._sectors.of_discs(discs), None
        best, flat = Paths(partial(sectors.zones, self._zones), len(sectors)), np.zeros(len(sectors))
        for frequency_ghz in dict.fromkeys(ask.frequency_ghz for ask in asks):
            variants = [best]
            if frequency_ghz <= _LAND_AND_SEA_GHZ or _MOIST_GHZ <= frequency_ghz <= 60:
                worst = worst or Paths(partial(sectors.zones, self._zones, best=False), len(sectors))
                moist = frequency_ghz >= _MOIST_GHZ
                variants = [_Blend(best, worst, "land_km")] if moist else [best, _Blend(best, worst, "longest_land_km")]
            mine = [ask for ask in asks if ask.frequency_ghz == frequency_ghz]
            demands = [_repeated(ask.demand, len(discs)) for ask in mine]
            for paths in variants:
                reaches = mode1.solve(paths, latitude_deg, frequency_ghz, flat, flat, demands)
                for ask, reach in zip(mine, reaches, strict=True):
                    works = np.isin(discs, working[self._cases[ask.case].link.name])
                    for key, km in zip(ask.keys, reach.distance_km, strict=True):
                        self._raise(ask.case, key, discs[works], km.reshape(len(discs), -1)[works])


def _columns(case: Case, main: Key) -> Iterator[tuple[Key, Parameters, float]]:
    """Each column at each frequency in MHz, with the contour that it serves."""
    yield from ((main, figures, case.frequency_mhz) for figures in case.parameters)
    yield from ((AGREED, figures, case.frequency_mhz) for figures in case.supplementary)
    yield from ((BAND_ENDS, figures, end) for figures in case.parameters for end in case.band_mhz)


def _repeated(demand: mode1.Demand, discs: int) -> mode1.Demand:
    p_percent = np.tile(demand.p_percent, discs) if np.ndim(demand.p_percent) else demand.p_percent
    return mode1.Demand(p_percent, np.tile(demand.required_db, discs), demand.correction_db)
