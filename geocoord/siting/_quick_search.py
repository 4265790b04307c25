"""The administrations that a station would affect from each of many sites, without drawing any contour.

A contour reaches land on a radial only if the last step before that land still lacks the required loss. So each
radial costs one step, and only until one is found for that administration. A sector of 1° is first tried on the best
ground across its width, which rules most out; then on its middle; and last on each of its close radials. Every
shortcut errs toward naming an administration: land is grown a little, and a sector takes its worst gain and horizon.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from geocoord._arrays import Bools, Codes, Floats, Ints
from geocoord.appendix7 import _climate as climate
from geocoord.appendix7._great_circle import Setting, model, p_range_percent
from geocoord.appendix7._losses import shielding_db
from geocoord.appendix7._path_ends import PathEnds
from geocoord.appendix7._paths import Ground
from geocoord.geography._zones import OnParallel, Zones
from geocoord.siting._outline_points import Outlines
from geocoord.study._between_radials import CLOSE_DEG
from geocoord.study._case import Case
from geocoord.study._horizon_and_rain import Place
from geocoord.study._solve import Problems

FARTHEST_KM = max(climate.GREATEST_KM.values())

# Neighbouring sites share the worse of two sites' gains and rain contours, with these allowances for what lies between.
_SHARED_DEG, _ALLOWANCE_DB, _ALLOWANCE_KM = 0.5, 0.2, 0.5
# Closer above the horizon than this, the beam's gain changes too quickly to share.
_LOW_BEAM_DEG = 3
_TRIED_FIRST, _TRIED_NEXT = 2, 8
_RADIALS_AT_ONCE = 64
# Up to each distance, a sector's sides lie within so many km of its middle.
_HALF_WIDTHS_KM = {100: 0.9, 300: 2.7, 600: 5.3, FARTHEST_KM + 3: 10.6}


@dataclass(frozen=True)
class _Channel:
    """The columns that share one frequency, for a row of sites."""

    frequency_ghz: float
    p_percent: Floats
    correction_db: Floats
    required_db: Floats
    """By column, site and sector."""
    shielding_db: Floats
    """By site and sector."""


@dataclass(frozen=True)
class _Targets:
    """Land in sectors: for each, its site, administration and sector, and the last step before it."""

    site: Ints
    party: Ints
    radial: Ints
    distance_km: Floats

    def __getitem__(self, chosen: Bools | Ints) -> "_Targets":
        return _Targets(self.site[chosen], self.party[chosen], self.radial[chosen], self.distance_km[chosen])


class Row:
    """Sites on one parallel, from west to east. They share the steps and the climate of mode 1."""

    def __init__(self, cases: Sequence[Case], sites: Sequence[Problems], zones: Zones) -> None:
        self._places, self._zones = [site.place for site in sites], zones
        self._latitude_deg, self._azimuth_deg = self._places[0].latitude_deg, self._places[0].azimuth_deg
        self._longitude_deg = np.array([place.longitude_deg for place in self._places])
        self._horizon_deg = -_by_sector(-np.array([place.horizon_deg for place in self._places]))
        horizon_km = -_by_sector(-np.array([place.horizon_km for place in self._places]))

        anchors = np.array(list(_anchors(sites)))
        numbers = np.arange(len(sites))
        before, after = np.searchsorted(anchors, numbers, side="right") - 1, np.searchsorted(anchors, numbers)
        sure_km, required_db = zip(*(_posed(cases, sites[anchor]) for anchor in anchors), strict=True)
        self._sure_km = np.maximum(np.array(sure_km)[before], np.array(sure_km)[after]) + _ALLOWANCE_KM
        by_site_db = np.maximum(np.array(required_db)[before], np.array(required_db)[after]) + _ALLOWANCE_DB
        columns = np.array(
            [
                (mhz / 1000, one.p_percent, one.correction_db)
                for case in cases
                for mhz in case.frequencies_mhz
                for one in case.parameters
            ]
        ).reshape(-1, 3)
        self._channels = [
            _Channel(
                frequency_ghz,
                columns[mine, 1],
                columns[mine, 2],
                by_site_db[:, mine].swapaxes(0, 1),
                shielding_db(frequency_ghz, self._horizon_deg, horizon_km),
            )
            for frequency_ghz in np.unique(columns[:, 0]).tolist()
            if (mine := columns[:, 0] == frequency_ghz).any()
        ]

    def reach_km(self) -> float:
        """No contour of these sites goes farther."""
        reach_km, steps_km = float(self._sure_km.max()), np.arange(25.0, FARTHEST_KM + 26, 25)
        for channel in self._channels:
            # The lowest horizon and the highest gain may lie on different radials, so take the worst of each.
            worst = replace(channel, required_db=channel.required_db.max(axis=(1, 2), keepdims=True))
            lowest = [np.full((len(steps_km), 1), figure.min()) for figure in (self._horizon_deg, channel.shielding_db)]
            setting = Setting(self._latitude_deg, channel.frequency_ghz, *lowest)
            first = np.zeros(len(steps_km), np.intp)
            short = (
                self._shortfall_db(
                    worst, setting, first, first, _best_grounds(channel.frequency_ghz, _open_sea(steps_km))
                )
                > 0
            )
            reach_km = max(reach_km, steps_km[short].max(initial=0) + 26)
        return min(reach_km, FARTHEST_KM + 1)

    def affected(self, outlines: Outlines, reach_km: float, left_out: Bools) -> tuple[Bools, Floats]:
        """By site and party of the outlines: whether a contour reaches it, and its distance, infinite beyond reach."""
        least_km = float(self._sure_km.min())
        nearest_km = outlines.by_sector_km(
            self._latitude_deg, self._longitude_deg, len(self._azimuth_deg), least_km, reach_km
        )
        nearest_km[left_out] = np.inf
        found = (nearest_km <= self._sure_km[:, np.newaxis]).any(axis=2)
        sampler = _Sampler(self._zones, self._latitude_deg, self._azimuth_deg + 0.5, int(reach_km) + 2)
        site, party, radial = np.nonzero(np.isfinite(nearest_km) & ~found[..., np.newaxis])
        # Whatever the frequency, the last step before the land is at most 1 km from it.
        targets = _Targets(site, party, radial, nearest_km[site, party, radial] - 1)
        self._search_closely(self._search(targets, sampler, found), found)
        return found, nearest_km.min(axis=2)

    def _search(self, targets: _Targets, sampler: "_Sampler", found: Bools) -> _Targets:
        """Marks in `found` whoever mode 1 reaches on the middle of a sector. Returns what it may reach beside that."""
        hope_db = self._targets_shortfall_db(targets, _open_sea(targets.distance_km), at_best=True)
        pair = targets.site * found.shape[1] + targets.party
        order = np.flatnonzero(hope_db > 0)
        order = order[np.lexsort((-hope_db[order], pair[order]))]
        rank = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
        ended_km, doubtful = np.full(self._horizon_deg.shape, np.inf), np.zeros(len(pair), bool)
        # The likeliest sectors of each site and party go first, and mostly settle it.
        turn = np.where(rank < _TRIED_FIRST, 0, np.where(rank % _TRIED_NEXT == _TRIED_FIRST, 1, 2))
        for number in range(3):
            numbers = order[turn == number]
            numbers = numbers[np.argsort(targets.distance_km[numbers], kind="stable")]
            left = targets[numbers]
            while (live := ~found[left.site, left.party] & (left.distance_km < ended_km[left.site, left.radial])).any():
                left, numbers = left[live], numbers[live]
                # A sector that falls short of its nearest land falls short of all behind it.
                nearest = np.sort(np.unique(left.site * len(self._azimuth_deg) + left.radial, return_index=True)[1])
                tried = left[nearest]
                may = self._reaches(tried, sampler.best, at_best=True)
                ended_km[tried.site[~may], tried.radial[~may]] = tried.distance_km[~may]
                doubtful[numbers[nearest[may]]] = True
                self._mark(tried[may], sampler.middle, found)
                left, numbers = left[np.delete(np.arange(len(numbers)), nearest)], np.delete(numbers, nearest)
        return targets[doubtful]

    def _search_closely(self, targets: _Targets, found: Bools) -> None:
        targets = targets[np.argsort(targets.distance_km)]
        for offset_deg in (0, 1, 0.2, 0.8, 0.3, 0.7, 0.1, 0.9, 0.4, 0.6):
            targets = targets[~found[targets.site, targets.party]]
            self._mark(targets, partial(self._beside, offset_deg), found)

    def _beside(self, offset_deg: float, longitude_deg: Floats, sectors: Ints, stop_km: int) -> Codes:
        return self._zones.along(self._latitude_deg, longitude_deg, self._azimuth_deg[sectors] + offset_deg, 0, stop_km)

    def _mark(self, targets: _Targets, sample: OnParallel, found: Bools) -> None:
        reached = targets[self._reaches(targets, sample)]
        found[reached.site, reached.party] = True

    def _reaches(self, targets: _Targets, sample: OnParallel, *, at_best: bool = False) -> Bools:
        """The targets come from near to far, so that those sampled together are of much the same length."""
        if not len(targets.site):
            return np.zeros(0, bool)
        # What is not sampled lies behind the land. Taken as sea, it errs toward less loss.
        zones = np.full((len(targets.site), int(targets.distance_km.max()) + 1), climate.Zone.B, np.uint8)
        for some in (slice(first, first + _RADIALS_AT_ONCE) for first in range(0, len(zones), _RADIALS_AT_ONCE)):
            stop_km = int(targets.distance_km[some].max()) + 1
            zones[some, :stop_km] = sample(self._longitude_deg[targets.site[some]], targets.radial[some], stop_km)
        ends = PathEnds(zones, targets.distance_km)
        ended = ends.ended(or_worse=at_best)
        return self._targets_shortfall_db(targets, ends.ground(), at_best=at_best, ended=ended) > 0

    def _targets_shortfall_db(
        self, targets: _Targets, ground: Ground, *, at_best: bool, ended: Bools | bool = False
    ) -> Floats:
        """At the worst frequency. Above 60 GHz, Table 3 ends no path."""
        at, worst_db = (targets.site[:, np.newaxis], targets.radial[:, np.newaxis]), np.full(len(targets.site), -np.inf)
        horizon_deg = self._horizon_deg[at]
        for channel in self._channels:
            f = channel.frequency_ghz
            setting = Setting(self._latitude_deg, f, horizon_deg, channel.shielding_db[at])
            grounds = _best_grounds(f, ground) if at_best else [ground]
            found_db = self._shortfall_db(channel, setting, targets.site, targets.radial, grounds)
            worst_db = np.maximum(worst_db, np.where(ended & (f <= 60), -np.inf, found_db))
        return worst_db

    def _shortfall_db(
        self, channel: _Channel, setting: Setting, site: Ints, radial: Ints, grounds: Sequence[Ground]
    ) -> Floats:
        """By how much the loss at one step falls short of the required, for the worst column and ground."""
        f, worst_db = channel.frequency_ghz, np.full(len(site), -np.inf)
        least_km = climate.least_distance_km(self._latitude_deg, f)
        for ground in grounds:
            step = model(setting, ground)
            share = step.correction_weight * np.maximum(climate.correction_share(ground.distance_km, least_km), 0)
            for p, x_db, required_db in zip(channel.p_percent, channel.correction_db, channel.required_db, strict=True):
                p_percent = np.full((1, 1), np.clip(p, *p_range_percent(f)))
                loss_db = step.loss_db(p_percent, slice(None)) + share * climate.correction_at_frequency_db(x_db, f)
                if f > 60:
                    loss_db[ground.distance_km > climate.greatest_above_60_ghz_km(p_percent)] = np.inf
                worst_db = np.maximum(worst_db, required_db[site, radial] - loss_db[:, 0])
        return worst_db


class _Sampler:
    """The zones along the sectors of sites on one parallel."""

    def __init__(self, zones: Zones, latitude_deg: float, middle_deg: Floats, stop_km: int) -> None:
        self.middle = zones.on_parallel(latitude_deg, middle_deg, 0, stop_km)
        self._widened = [
            zones.widened(_HALF_WIDTHS_KM[end_km]).on_parallel(latitude_deg, middle_deg, start_km, min(end_km, stop_km))
            for start_km, end_km in pairwise((0, *_HALF_WIDTHS_KM))
            if start_km < stop_km
        ]

    def best(self, longitude_deg: Floats, sectors: Ints, stop_km: int) -> Codes:
        """At each kilometre, a zone that propagates as well as any across the sector."""
        return np.hstack([sample(longitude_deg, sectors, stop_km) for sample in self._widened])


def _open_sea(distance_km: Floats) -> Ground:
    km = distance_km[:, np.newaxis]
    none, yes = np.zeros_like(km), np.ones(km.shape, bool)
    return Ground(km, none, none, none, none, none, yes, yes)


def _best_grounds(frequency_ghz: float, ground: Ground) -> list[Ground]:
    """Made-up paths, the best of which loses no more than any over that ground or worse. Sea is as dry as land."""
    km, yes = ground.distance_km, np.ones_like(ground.meets_sea)
    if frequency_ghz > 0.79:
        return [replace(ground, land_km=km)]
    # Here land can give less loss than sea, and cold sea less than warm.
    return [
        replace(ground, longest_land_km=land_km, meets_sea=yes, meets_warm_sea=warm)
        for land_km in (ground.longest_land_km, 2 * km)
        for warm in (yes, ~yes)
    ]


def _by_sector(values: Floats) -> Floats:
    """The largest in each sector of 1°, with both its sides. The last axis runs round the circle."""
    by_gap = np.maximum(values, np.roll(values, -1, axis=-1))
    return by_gap.reshape(*values.shape[:-1], 360, values.shape[-1] // 360).max(axis=-1)


def _has_low_beam(site: Problems) -> bool:
    elevations_deg = (beam[1] for pointing in site.pointings.values() for beam in pointing.beams_deg)
    return bool(min(elevations_deg, default=90) < site.place.horizon_deg.max() + _LOW_BEAM_DEG)


def _posed(cases: Sequence[Case], site: Problems) -> tuple[Floats, Floats]:
    """By sector: the distance that is reached whatever the ground, and each column's required loss."""
    if _has_low_beam(site):
        site = Problems.of_links(site.place.on(CLOSE_DEG), [one.link for one in site.pointings.values()])
    problems = [problem for case in cases for problem in site.of(case, case.parameters)]
    fixed_km = [case.predetermined.distance_km(site.place.horizon_deg) for case in cases if case.predetermined]
    sure_km = np.max([*fixed_km, *(problem.mode2_km().max(axis=0) for problem in problems)], axis=0)
    return _by_sector(sure_km), _by_sector(np.reshape([one.sought_db for one in problems], (-1, len(sure_km))))


def _anchors(sites: Sequence[Problems]) -> Iterator[int]:
    """The sites whose gains and rain contours are worked out. Any other lies between two that are much like it."""

    def alike(one: Place, other: Place) -> bool:
        near = (other.longitude_deg - one.longitude_deg) % 360 <= _SHARED_DEG
        same_rain = (one.rain_groups, one.rain_height_km) == (other.rain_groups, other.rain_height_km)
        same_horizon = (one.horizon_deg == other.horizon_deg).all() and (one.horizon_km == other.horizon_km).all()
        return near and same_rain and bool(same_horizon)

    last = sites[0].place
    for number, site in enumerate(sites):
        if (
            number in (0, len(sites) - 1)
            or _has_low_beam(site)
            or not (alike(last, site.place) and alike(last, sites[number + 1].place))
        ):
            last = site.place
            yield number
