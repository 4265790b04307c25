"""The administrations that a station would affect from each of many sites, without drawing any contour.

A contour reaches land on a radial only if the last step before that land still lacks the required loss. So each
radial costs one step, and only until one radial is found for that administration. Every shortcut errs toward naming
an administration: land is grown a little, and a sector counts as reached to the farther of its two radials.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geocoord._arrays import Bools, Codes, Floats, Ints
from geocoord.appendix7 import _climate as climate
from geocoord.appendix7._great_circle import Setting, model, p_range_percent
from geocoord.appendix7._losses import shielding_db
from geocoord.appendix7._paths import Ground, ends_before, ground_at_ends
from geocoord.geography._zones import Zones
from geocoord.siting._outline_points import Outlines
from geocoord.study._cases import Case
from geocoord.study._horizon_and_rain import Place
from geocoord.study._solve import Problems

FARTHEST_KM = max(climate.GREATEST_KM.values())

# Neighbouring sites share the worse of two sites' gains and rain contours, with these allowances for what lies between.
_SHARED_DEG, _ALLOWANCE_DB, _ALLOWANCE_KM = 0.5, 0.1, 0.5
# Closer above the horizon than this, the beam's gain changes too quickly to share.
_LOW_BEAM_DEG = 3
_TRIED_FIRST, _TRIED_NEXT = 2, 8
_RADIALS_AT_ONCE = 128

_Sample = Callable[[Floats, Ints, int], Codes]


@dataclass(frozen=True)
class _Channel:
    """The columns that share one frequency, for a row of sites."""

    frequency_ghz: float
    p_percent: Floats
    correction_db: Floats
    required_db: Floats
    """By column, site and azimuth."""


@dataclass(frozen=True)
class _Targets:
    """Land on radials: for each, its site, administration and radial, and the last step before it."""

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
        self._horizon_deg = np.array([place.horizon_deg for place in self._places])
        self._horizon_km = np.array([place.horizon_km for place in self._places])

        anchors = np.array(list(_anchors(sites)))
        numbers = np.arange(len(sites))
        before, after = np.searchsorted(anchors, numbers, side="right") - 1, np.searchsorted(anchors, numbers)
        sure_km, required_db = zip(*(_posed(cases, sites[anchor]) for anchor in anchors), strict=True)
        self._sure_km = np.maximum(np.array(sure_km)[before], np.array(sure_km)[after]) + _ALLOWANCE_KM
        by_site_db = np.maximum(np.array(required_db)[before], np.array(required_db)[after]) + _ALLOWANCE_DB
        columns = np.array(
            [(case.frequency_mhz / 1000, one.p_percent, one.correction_db) for case in cases for one in case.parameters]
        ).reshape(-1, 3)
        self._channels = [
            _Channel(frequency_ghz, columns[mine, 1], columns[mine, 2], by_site_db[:, mine].swapaxes(0, 1))
            for frequency_ghz in np.unique(columns[:, 0]).tolist()
            if (mine := columns[:, 0] == frequency_ghz).any()
        ]

    def reach_km(self) -> float:
        """No contour of these sites goes farther."""
        reach_km, steps_km = float(self._sure_km.max()), np.arange(25.0, FARTHEST_KM + 26, 25)
        for channel in self._channels:
            # The lowest horizon and the highest gain may lie on different radials, so take the worst of each.
            shielding = shielding_db(channel.frequency_ghz, self._horizon_deg, self._horizon_km)
            worst = _Channel(
                channel.frequency_ghz,
                channel.p_percent,
                channel.correction_db,
                channel.required_db.max(axis=(1, 2), keepdims=True),
            )
            lowest = [np.full((len(steps_km), 1), figure.min()) for figure in (self._horizon_deg, shielding)]
            setting = Setting(self._latitude_deg, channel.frequency_ghz, *lowest)
            first = np.zeros(len(steps_km), np.intp)
            short = self._shortfall_db(worst, setting, first, first, _best_grounds(channel.frequency_ghz, steps_km)) > 0
            reach_km = max(reach_km, steps_km[short].max(initial=0) + 26)
        return min(reach_km, FARTHEST_KM + 1)

    def affected(self, outlines: Outlines, reach_km: float, left_out: Bools) -> tuple[Bools, Floats]:
        """By site and party of the outlines: whether a contour reaches it, and its distance, infinite beyond reach."""
        least_km = float(self._sure_km.min())
        nearest_km = outlines.by_radial_km(
            self._latitude_deg, self._longitude_deg, len(self._azimuth_deg), least_km, reach_km
        )
        nearest_km[left_out] = np.inf
        found = (nearest_km <= self._sure_km[:, np.newaxis]).any(axis=2)
        sample = self._zones.on_parallel(self._latitude_deg, self._azimuth_deg, int(reach_km) + 2)
        for channel in self._channels:
            site, party, radial = np.nonzero(np.isfinite(nearest_km) & ~found[..., np.newaxis])
            self._search(channel, _Targets(site, party, radial, nearest_km[site, party, radial]), sample, found)
        return found, nearest_km.min(axis=2)

    def _search(self, channel: _Channel, targets: _Targets, sample: _Sample, found: Bools) -> None:
        """Mark in `found` whoever mode 1 reaches on this frequency."""
        least_km = climate.least_distance_km(self._latitude_deg, channel.frequency_ghz)
        steps_km = least_km + np.ceil(targets.distance_km - 0.01 - least_km) - 1
        targets = _Targets(targets.site, targets.party, targets.radial, np.maximum(steps_km, least_km))
        hope_db = self._targets_shortfall_db(
            channel, targets, _best_grounds(channel.frequency_ghz, targets.distance_km)
        )
        pair = targets.site * found.shape[1] + targets.party
        order = np.flatnonzero(hope_db > 0)
        order = order[np.lexsort((-hope_db[order], pair[order]))]
        rank = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
        ended_km = np.full(self._horizon_deg.shape, np.inf)
        # The likeliest radials of each site and party go first, and mostly settle it.
        for chosen in (rank < _TRIED_FIRST, rank % _TRIED_NEXT == _TRIED_FIRST, rank > _TRIED_FIRST):
            left = targets[order[chosen]]
            left = left[np.argsort(left.distance_km, kind="stable")]
            while (live := ~found[left.site, left.party] & (left.distance_km < ended_km[left.site, left.radial])).any():
                left = left[live]
                # A radial that falls short of its nearest land falls short of all behind it.
                nearest = np.sort(np.unique(left.site * len(self._azimuth_deg) + left.radial, return_index=True)[1])
                for start in range(0, len(nearest), _RADIALS_AT_ONCE):
                    tried = left[nearest[start : start + _RADIALS_AT_ONCE]]
                    reached = self._reaches(channel, tried, sample)
                    found[tried.site[reached], tried.party[reached]] = True
                    ended_km[tried.site[~reached], tried.radial[~reached]] = tried.distance_km[~reached]

    def _reaches(self, channel: _Channel, targets: _Targets, sample: _Sample) -> Bools:
        zones = sample(self._longitude_deg[targets.site], targets.radial, int(targets.distance_km.max()) + 1)
        going = ~ends_before(zones, targets.distance_km) | (channel.frequency_ghz > 60)
        if going.any():
            ground = ground_at_ends(zones[going], targets.distance_km[going])
            going[going] = self._targets_shortfall_db(channel, targets[going], [ground]) > 0
        return going

    def _targets_shortfall_db(self, channel: _Channel, targets: _Targets, grounds: Sequence[Ground]) -> Floats:
        at = (targets.site[:, np.newaxis], targets.radial[:, np.newaxis])
        shielding = shielding_db(channel.frequency_ghz, self._horizon_deg[at], self._horizon_km[at])
        setting = Setting(self._latitude_deg, channel.frequency_ghz, self._horizon_deg[at], shielding)
        return self._shortfall_db(channel, setting, targets.site, targets.radial, grounds)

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


def _best_grounds(frequency_ghz: float, distance_km: Floats) -> list[Ground]:
    """Made-up paths, the best of which loses no more than any real one: sea that is as dry as land."""
    km = distance_km[:, np.newaxis]
    none, yes = np.zeros_like(km), np.ones(km.shape, bool)
    grounds = [Ground(km, km, none, none, none, none, yes, yes)]
    if frequency_ghz <= 0.79:
        grounds += [Ground(km, km, land_km, none, none, none, yes, ~yes) for land_km in (none, 2 * km)]
    return grounds


def _posed(cases: Sequence[Case], site: Problems) -> tuple[Floats, Floats]:
    """The distance that is reached whatever the ground, and each column's required loss."""
    problems = [problem for case in cases for problem in site.of(case, case.parameters, case.frequency_mhz)]
    fixed_km = [case.predetermined.distance_km(site.place.horizon_deg) for case in cases if case.predetermined]
    sure_km = np.max([*fixed_km, *(problem.mode2_km().max(axis=0) for problem in problems)], axis=0)
    return sure_km, np.reshape([problem.sought_db for problem in problems], (-1, len(sure_km)))


def _anchors(sites: Sequence[Problems]) -> Iterator[int]:
    """The sites whose gains and rain contours are worked out. Any other lies between two that are much like it."""

    def alike(one: Place, other: Place) -> bool:
        near = (other.longitude_deg - one.longitude_deg) % 360 <= _SHARED_DEG
        same_rain = (one.rain_groups, one.rain_height_km) == (other.rain_groups, other.rain_height_km)
        same_horizon = (one.horizon_deg == other.horizon_deg).all() and (one.horizon_km == other.horizon_km).all()
        return near and same_rain and bool(same_horizon)

    last = sites[0].place
    for number, site in enumerate(sites):
        elevations_deg = (beam[1] for pointing in site.pointings.values() for beam in pointing.beams_deg)
        low = min(elevations_deg, default=90) < site.place.horizon_deg.max() + _LOW_BEAM_DEG
        if (
            number in (0, len(sites) - 1)
            or low
            or not (alike(last, site.place) and alike(last, sites[number + 1].place))
        ):
            last = site.place
            yield number
