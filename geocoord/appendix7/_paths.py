"""What mode 1 needs to know of the ground under each radial, from its zones at every kilometre."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from geocoord._arrays import Bools, Codes, Floats, Ints
from geocoord.appendix7._climate import GREATEST_KM, Zone

Sampler = Callable[[Ints, int, int], Codes]
"""(radials, from km, to km) to the zone of each kilometre between: a row for each radial."""

_Counts = NDArray[np.int16]

# Every path without sea has ended by this distance, and most others too.
_NEAR_KM = GREATEST_KM[Zone.A1] + 1
_FAR_KM = GREATEST_KM[Zone.C] + 1
# A plain int keeps comparisons in eight bits.
_A2 = Zone.A2.value


@dataclass(frozen=True)
class Ground:
    """The paths from the station to each step: a row for each radial, a column for each step."""

    distance_km: Floats
    land_km: Floats
    """dt."""
    longest_land_km: Floats
    """dtm."""
    longest_inland_km: Floats
    """dlm."""
    longest_inland_to_375_km: Floats
    """dlm at 375 km: one column."""
    coast_km: Floats
    """dc, infinite where the radial meets no sea: one column."""
    meets_sea: Bools
    meets_warm_sea: Bools


class Paths:
    """Samples each radial once, and beyond 500 km only where a contour gets that far."""

    def __init__(self, sample: Sampler, count: int) -> None:
        self._sample = sample
        self._zones = np.zeros((count, _FAR_KM), np.uint8)
        # Each holds its figure at the start of every kilometre.
        self._land, self._land_run, self._land_longest, self._inland_run, self._inland_longest = np.zeros(
            (5, count, _FAR_KM + 1), np.int16
        )
        self._coast_km, self._warm_sea_km, self._greatest_km = np.empty((3, count))
        self._extended = np.zeros(count, bool)
        self._survey(np.arange(count), 0, _NEAR_KM)

    @classmethod
    def of_zones(cls, zones: Codes) -> Self:
        """From a row of zones for each radial, one a kilometre. A row's last zone runs on."""
        last = zones.shape[1] - 1
        return cls(lambda rows, start, stop: zones[rows][:, np.minimum(np.arange(start, stop), last)], len(zones))

    def __len__(self) -> int:
        return len(self._zones)

    def greatest_km(self, radials: Ints, up_to_km: float) -> Floats:
        """The greatest distance of Table 3 on each radial; infinite where it lies beyond what had to be sampled."""
        self._reach(radials, up_to_km)
        return self._greatest_km[radials]

    def ground(self, radials: Ints, distance_km: Floats) -> Ground:
        """The path figures of those radials at those distances."""
        self._reach(radials, distance_km.max())
        cell = np.minimum(distance_km.astype(np.intp), _FAR_KM - 1)
        # Steps a kilometre apart are a slice, which is much quicker to take.
        in_a_row = bool((np.diff(cell) == 1).all())
        at = (radials, slice(cell[0], cell[-1] + 1)) if in_a_row else np.ix_(radials, cell)
        zones, into_cell = self._zones[at], distance_km - cell
        more_land, more_inland = into_cell * (zones <= _A2), into_cell * (zones == _A2)
        column = radials[:, np.newaxis]
        return Ground(
            distance_km=distance_km,
            land_km=self._land[at] + more_land,
            longest_land_km=np.maximum(self._land_longest[at], self._land_run[at] + more_land),
            longest_inland_km=np.maximum(self._inland_longest[at], self._inland_run[at] + more_inland),
            longest_inland_to_375_km=self._inland_longest[column, 375].astype(float),
            coast_km=self._coast_km[column],
            meets_sea=self._coast_km[column] < distance_km,
            meets_warm_sea=self._warm_sea_km[column] < distance_km,
        )

    def _reach(self, radials: Ints, distance_km: float) -> None:
        if distance_km >= _NEAR_KM - 1:
            short = radials[~self._extended[radials] & np.isinf(self._greatest_km[radials])]
            if short.size:
                self._survey(short, _NEAR_KM, _FAR_KM)
                self._extended[short] = True

    def _survey(self, radials: Ints, start_km: int, stop_km: int) -> None:
        self._zones[radials, start_km:stop_km] = self._sample(radials, start_km, stop_km)
        zones = self._zones[radials, :stop_km]
        land, ends = zones <= _A2, slice(1, stop_km + 1)
        self._land[radials, ends] = np.cumsum(land, axis=1, dtype=np.int16)
        self._land_run[radials, ends], self._land_longest[radials, ends] = _runs(land)
        self._inland_run[radials, ends], self._inland_longest[radials, ends] = _runs(zones == _A2)
        self._coast_km[radials] = _first_km(~land)
        self._warm_sea_km[radials] = _first_km(zones == Zone.C.value)
        self._greatest_km[radials] = _greatest_km(zones)


def ground_at_ends(zones: Codes, distance_km: Floats) -> Ground:
    """The figures at one distance for each row of zones, which costs far less than those at every step.

    Sea beyond the rows' end is unknown, so dc is taken to begin there: that errs toward less loss.
    """
    cell, column_km = distance_km.astype(np.intp)[:, np.newaxis], distance_km[:, np.newaxis]
    on_path = np.arange(zones.shape[1], dtype=np.int16) < cell.astype(np.int16)
    end_km = np.arange(1, zones.shape[1] + 1, dtype=np.int16)

    def longest_km(inside: Bools) -> tuple[Floats, _Counts]:
        run = (end_km - np.maximum.accumulate(end_km * ~inside, axis=1)) * on_path
        last = np.take_along_axis(run, cell - 1, axis=1) + (column_km - cell) * np.take_along_axis(inside, cell, axis=1)
        return np.maximum(run.max(axis=1, keepdims=True), last), run

    land = zones <= _A2
    longest_inland_km, inland_run = longest_km(zones == _A2)
    coast_km = np.minimum(_first_km(~land), zones.shape[1])[:, np.newaxis]
    return Ground(
        distance_km=column_km,
        land_km=_count(land & on_path)[:, np.newaxis] + (column_km - cell) * np.take_along_axis(land, cell, axis=1),
        longest_land_km=longest_km(land)[0],
        longest_inland_km=longest_inland_km,
        longest_inland_to_375_km=inland_run[:, :375].max(axis=1, keepdims=True).astype(float),
        coast_km=coast_km,
        meets_sea=coast_km < column_km,
        meets_warm_sea=_first_km(zones == Zone.C.value)[:, np.newaxis] < column_km,
    )


def ends_before(zones: Codes, distance_km: Floats, *, or_worse: bool = False) -> Bools:
    """Whether Table 3 is sure to have ended each row's path before its distance.

    With `or_worse`, so it is for every path whose zones nowhere propagate better than the row's.
    """
    on_path = np.arange(zones.shape[1], dtype=np.int16) < np.ceil(distance_km).astype(np.int16)[:, np.newaxis]
    length_km = np.array([_count((zones == zone.value) & on_path) for zone in Zone])
    figure_km = np.array([[GREATEST_KM[zone]] for zone in Zone])
    too_long = (length_km > figure_km)[[zone is Zone.A2 or not or_worse for zone in Zone]]
    return too_long.any(axis=0) | (distance_km > (figure_km * (length_km > 0)).max(axis=0))


def _count(found: Bools) -> _Counts:
    return found.sum(axis=1, dtype=np.int16)


def _first_km(found: Bools) -> Floats:
    return np.where(found.any(axis=1), found.argmax(axis=1), np.inf)


def _runs(inside: Bools) -> tuple[_Counts, _Counts]:
    """At the end of each kilometre: the unbroken length that ends there, and the longest so far."""
    end_km = np.arange(1, inside.shape[1] + 1, dtype=np.int16)
    run = end_km - np.maximum.accumulate(end_km * ~inside, axis=1)
    return run, np.maximum.accumulate(run, axis=1)


def _greatest_km(zones: Codes) -> Floats:
    """No zone's summed length may pass its figure, nor the whole the largest figure among the zones met so far."""
    greatest_km, larger_begins_km = np.full((2, len(zones)), np.inf)
    for zone in sorted(Zone, key=GREATEST_KM.__getitem__, reverse=True):
        figure_km, inside = GREATEST_KM[zone], zones == zone.value
        if figure_km < zones.shape[1]:
            greatest_km[larger_begins_km > figure_km] = figure_km
            long = np.flatnonzero(_count(inside) > figure_km)
            passed_km = _first_km(np.cumsum(inside[long], axis=1, dtype=np.int16) > figure_km)
            greatest_km[long] = np.minimum(greatest_km[long], passed_km)
        larger_begins_km = np.minimum(larger_begins_km, _first_km(inside))
    return greatest_km
