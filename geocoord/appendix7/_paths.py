"""What mode 1 needs to know of the ground under each radial, from its zones at every kilometre."""

from collections.abc import Callable, Sequence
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
NEAR_KM = GREATEST_KM[Zone.A1] + 1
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
    """Samples each radial once, and beyond 500 km only where a contour gets that far.

    A radial crosses few zones, so its figures are kept for each run of one zone, not for each kilometre.
    """

    def __init__(self, sample: Sampler, count: int) -> None:
        self._sample, self._near_zones = sample, sample(np.arange(count), 0, NEAR_KM)
        self._run_at, self._runs = np.empty((count, _FAR_KM), np.int32), np.empty((6, 0), np.float32)
        self._coast_km, self._warm_sea_km, self._greatest_km, self._inland_to_375_km = np.empty((4, count))
        self._last_cell = np.full(count, NEAR_KM - 1)
        self._survey(np.arange(count), self._near_zones)

    @classmethod
    def of_zones(cls, zones: Codes) -> Self:
        """From a row of zones for each radial, one a kilometre. A row's last zone runs on."""
        last = zones.shape[1] - 1
        return cls(lambda rows, start, stop: zones[rows][:, np.minimum(np.arange(start, stop), last)], len(zones))

    @classmethod
    def of_one_zone_each(cls, zones: Sequence[Zone]) -> Self:
        """They are sampled to the end, so they never change again and threads may share them."""
        paths = cls.of_zones(np.array(zones, np.uint8)[:, np.newaxis])
        paths.greatest_km(np.arange(len(zones)), np.inf)
        return paths

    def __len__(self) -> int:
        return len(self._run_at)

    def greatest_km(self, radials: Ints, up_to_km: float) -> Floats:
        """The greatest distance of Table 3 on each radial; infinite where it lies beyond what had to be sampled."""
        self._reach(radials, up_to_km)
        return self._greatest_km[radials]

    def ground(self, radials: Ints, distance_km: Floats) -> Ground:
        """The path figures of those radials at those distances: the same for all, or a row for each."""
        self._reach(radials, distance_km.max(axis=-1))
        column = radials[:, np.newaxis]
        run = self._run_at.take(column * _FAR_KM + np.minimum(distance_km.astype(np.intp), self._last_cell[column]))
        on_land, land_km, longest_land_km, land_from_km, longest_inland_km, inland_from_km = self._runs.take(run, 1)
        return Ground(
            distance_km=distance_km,
            land_km=land_km + on_land * distance_km,
            longest_land_km=np.maximum(longest_land_km, distance_km - land_from_km),
            longest_inland_km=np.maximum(longest_inland_km, distance_km - inland_from_km),
            longest_inland_to_375_km=self._inland_to_375_km[column].astype(distance_km.dtype),
            coast_km=self._coast_km[column],
            meets_sea=self._coast_km[column] < distance_km,
            meets_warm_sea=self._warm_sea_km[column] < distance_km,
        )

    def _reach(self, radials: Ints, distance_km: Floats | float) -> None:
        if np.any(far := distance_km >= NEAR_KM - 1):
            short = radials[far & (self._last_cell[radials] < NEAR_KM) & np.isinf(self._greatest_km[radials])]
            if (short := np.unique(short)).size:
                self._survey(short, np.hstack([self._near_zones[short], self._sample(short, NEAR_KM, _FAR_KM)]))
                self._last_cell[short] = _FAR_KM - 1

    def _survey(self, radials: Ints, zones: Codes) -> None:
        runs = _Runs(zones)
        land, inland = runs.zone <= _A2, runs.zone == _A2
        numbers = np.arange(len(land), dtype=np.int32) + self._runs.shape[1]
        self._run_at[radials, : zones.shape[1]] = numbers.repeat(runs.length_km).reshape(zones.shape)
        figures = (land, runs.before_km(land) - land * runs.start_km, *runs.unbroken(land), *runs.unbroken(inland))
        self._runs = np.hstack([self._runs, figures], dtype=np.float32)
        longest_km, from_km = self._runs[4:, self._run_at[radials, 375]]
        self._inland_to_375_km[radials] = np.maximum(longest_km, 375 - from_km)
        self._coast_km[radials] = runs.first_km(~land)
        self._warm_sea_km[radials] = runs.first_km(runs.zone == Zone.C.value)
        self._greatest_km[radials] = runs.greatest_km()


class _Runs:
    """The runs of one zone along some radials, end to end."""

    def __init__(self, zones: Codes) -> None:
        begins, self._width_km = np.ones(zones.shape, bool), zones.shape[1]
        np.not_equal(zones[:, 1:], zones[:, :-1], out=begins[:, 1:])
        at = np.flatnonzero(begins)
        self._radial, self.start_km = np.divmod(at, self._width_km)
        self.zone, self.length_km = zones.take(at), np.diff(at, append=zones.size)
        self._firsts = np.flatnonzero(self.start_km == 0)

    def first_km(self, chosen: Bools, into_km: Ints | int = 0) -> Floats:
        """For each radial, where its first chosen run starts; infinite if it has none."""
        return np.minimum.reduceat(np.where(chosen, self.start_km + into_km, np.inf), self._firsts)

    def before_km(self, chosen: Bools) -> Ints:
        """For each run, the summed length of the chosen ones before it on its radial."""
        summed_km = np.cumsum(self.length_km * chosen) - self.length_km * chosen
        return summed_km - summed_km[self._firsts][self._radial]

    def unbroken(self, chosen: Bools) -> tuple[Ints, Floats]:
        """For each run: the longest chosen stretch before it, and where its own stretch starts, if it is chosen."""
        # The offsets keep one radial's running maxima out of the next one's.
        offset_km, end_km = self._radial * self._width_km, self.start_km + self.length_km
        from_km = np.maximum.accumulate(offset_km + end_km * ~chosen) - offset_km
        ended_km = np.roll(end_km - from_km, 1) * (self.start_km > 0)
        return np.maximum.accumulate(offset_km + ended_km) - offset_km, np.where(chosen, from_km, np.inf)

    def greatest_km(self) -> Floats:
        """No zone's summed length may pass its figure, nor the whole the largest figure among the zones met so far."""
        greatest_km, larger_begins_km = np.full((2, len(self._firsts)), np.inf)
        for zone in sorted(Zone, key=GREATEST_KM.__getitem__, reverse=True):
            figure_km, inside = GREATEST_KM[zone], self.zone == zone.value
            if figure_km < self._width_km:
                greatest_km[larger_begins_km > figure_km] = figure_km
                left_km = figure_km - self.before_km(inside)
                passes = inside & (left_km >= 0) & (self.length_km > left_km)
                greatest_km = np.minimum(greatest_km, self.first_km(passes, left_km))
            larger_begins_km = np.minimum(larger_begins_km, self.first_km(inside))
        return greatest_km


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
