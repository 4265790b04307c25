"""The distances of every case from one place. Cases on one frequency share the work of mode 1."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from geocoord._arrays import Floats
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7._climate import least_distance_km
from geocoord.appendix7._paths import Paths
from geocoord.appendix7._time_variant import GainStatistics, choose_distance_km
from geocoord.station._link import Link
from geocoord.study._antenna import antenna_of
from geocoord.study._cases import Case
from geocoord.study._column_loss import Problem
from geocoord.study._horizon_and_rain import Place
from geocoord.study._options import Options
from geocoord.study._own_administration import Located
from geocoord.study._pointing import Pointing, pointing_of
from geocoord.study._result import Contour, Parameters, PerAzimuth, RequiredLoss

_Ticket = tuple[float, int]
"""A demand on mode 1: its frequency, and its place among the demands on that frequency."""


@dataclass(frozen=True)
class Solution:
    least_km: float
    horizon_gain_dbi: PerAzimuth
    required_losses: tuple[RequiredLoss, ...]
    decided_by: tuple[str, ...]
    contours: tuple[Contour, ...]
    """The coordination contour comes first."""
    at_band_ends: Contour | None = None
    """The larger coordination contour of the band's two ends."""
    in_mildest_rain: Contour | None = None
    """The coordination contour in the mildest rain, where the rain zone is unknown and matters."""
    uses_rain: bool = False
    notes: tuple[str, ...] = ()


def kept_km(distance_km: Floats) -> PerAzimuth:
    """To the metre, rounded up: a saved result then draws the very same polygons."""
    return tuple((np.ceil(distance_km * 1000 - 1e-6) / 1000).tolist())


def kept(values: Floats) -> PerAzimuth:
    return tuple((values.round(3) + 0.0).tolist())


class Problems:
    """Poses the problems of a place, working out each horizon gain once."""

    def __init__(self, place: Place, pointings: Mapping[str, Pointing]) -> None:
        self.place, self.pointings = place, pointings
        self._gains_dbi: dict[tuple[str, float], Floats] = {}

    @classmethod
    def of_links(cls, place: Place, links: Iterable[Link]) -> "Problems":
        """Raises NotVisibleError where no satellite of a link can be seen."""
        return cls(place, {link.name: pointing_of(link, place) for link in links})

    def horizon_gain_dbi(self, case: Case, frequency_mhz: float) -> Floats:
        link = case.link
        key = (link.name, frequency_mhz if link.diameter_m else 0)
        if key not in self._gains_dbi:
            self._gains_dbi[key] = self.pointings[link.name].horizon_gain_dbi(antenna_of(link, frequency_mhz).pattern)
        return self._gains_dbi[key]

    def of(self, case: Case, columns: Sequence[Parameters], frequency_mhz: float) -> list[Problem]:
        gain_dbi, beams = self.horizon_gain_dbi(case, frequency_mhz), self.pointings[case.link.name].beams_deg
        return [Problem(case, figures, self.place, frequency_mhz / 1000, gain_dbi, beams) for figures in columns]


@dataclass(frozen=True)
class Solved:
    """The distances of all cases, and the site that they count from."""

    located: Located
    problems: Problems
    solutions: list[Solution]
    versions: dict[str, str]


@dataclass
class _Mode1:
    """Collects demands, and meets all those of one frequency in a single pass when the first is needed."""

    place: Place
    paths: Paths
    _demands: dict[float, list[mode1.Demand]] = field(default_factory=dict)
    _reaches: dict[float, list[mode1.Reach]] = field(default_factory=dict)

    def ask(self, problem: Problem, required_db: Floats, *, corrected: bool, p: Floats | None = None) -> _Ticket:
        figures, demands = problem.figures, self._demands.setdefault(problem.frequency_ghz, [])
        correction_db = figures.correction_db if corrected else 0
        demands.append(mode1.Demand(figures.p_percent if p is None else p, np.atleast_2d(required_db), correction_db))
        return problem.frequency_ghz, len(demands) - 1

    def reach(self, ticket: _Ticket) -> mode1.Reach:
        (frequency_ghz, index), place = ticket, self.place
        if frequency_ghz not in self._reaches:
            self._reaches[frequency_ghz] = mode1.solve(
                self.paths,
                place.latitude_deg,
                frequency_ghz,
                place.horizon_deg,
                place.horizon_km,
                self._demands[frequency_ghz],
            )
        return self._reaches[frequency_ghz][index]

    def distance_km(self, ticket: _Ticket) -> Floats:
        return self.reach(ticket).distance_km[0]


def solve(problems: Problems, paths: Paths, cases: Sequence[Case], options: Options) -> list[Solution]:
    batch = _Mode1(problems.place, paths)
    posed = [_Posed(case, problems, batch, options) if case.parameters else None for case in cases]
    return [one.solution() if one else _predetermined(case, problems) for case, one in zip(cases, posed, strict=True)]


def coordination_km(problems: Problems, paths: Paths, case: Case) -> PerAzimuth:
    """The coordination contour alone, for searches that try one case many times."""
    if case.predetermined:
        return _predetermined(case, problems).contours[0].distance_km
    batch, columns = _Mode1(problems.place, paths), problems.of(case, case.parameters, case.frequency_mhz)
    return kept_km(_larger_km(batch, {one: batch.ask(one, one.sought_db, corrected=True) for one in columns}))


def _larger_km(batch: _Mode1, tickets: Mapping[Problem, _Ticket]) -> Floats:
    """The largest distance of those problems in either mode."""
    mode1_km = map(batch.distance_km, tickets.values())
    return np.max([*mode1_km, *(problem.mode2_km().max(axis=0) for problem in tickets)], axis=0)


def _predetermined(case: Case, problems: Problems) -> Solution:
    assert case.predetermined
    place = problems.place
    distance_km = kept_km(case.predetermined.distance_km(place.horizon_deg))
    return Solution(
        least_km=round(min(*distance_km, least_distance_km(place.latitude_deg, case.frequency_mhz / 1000)), 3),
        horizon_gain_dbi=kept(problems.horizon_gain_dbi(case, case.frequency_mhz)),
        required_losses=(),
        decided_by=(f"predetermined, {case.columns[0]}",) * len(distance_km),
        contours=(Contour("coordination", distance_km), Contour("predetermined", distance_km)),
    )


class _Posed:
    """A case whose demands on mode 1 are made first, and read once every case has made its own."""

    def __init__(self, case: Case, problems: Problems, batch: _Mode1, options: Options) -> None:
        self._batch, self._options = batch, options
        self._main = problems.of(case, case.parameters, case.frequency_mhz)
        self._agreed = problems.of(case, case.supplementary, case.frequency_mhz)
        self._ends = [problem for end in case.band_mhz for problem in problems.of(case, case.parameters, end)]
        self._tickets = {
            problem: batch.ask(problem, problem.sought_db, corrected=True)
            for problem in (*self._main, *self._agreed, *self._ends)
        }
        levels_db = np.array(options.auxiliary_db)[:, np.newaxis]
        self._auxiliary = [batch.ask(problem, problem.sought_db + levels_db, corrected=False) for problem in self._main]
        statistics = problems.pointings[case.link.name].gain_statistics(
            antenna_of(case.link, case.frequency_mhz).pattern
        )
        self._trials = [self._ask_time_variant(problem, statistics) for problem in self._main] if statistics else []

    def _ask_time_variant(self, problem: Problem, statistics: GainStatistics) -> tuple[Floats, list[_Ticket]]:
        """A ticket for each level of gain, and a last one for Gmax at 50 %."""
        gain_dbi, pv_percent = statistics.trials(problem.figures.p_percent)
        without_gain_db = problem.sought_db - problem.horizon_gain_dbi
        trials = [*zip(gain_dbi, pv_percent, strict=True), (statistics.largest_dbi, np.full_like(gain_dbi[0], 50))]
        return gain_dbi, [self._batch.ask(problem, without_gain_db + gain, corrected=True, p=pv) for gain, pv in trials]

    def _coordination_km(self, problems: list[Problem]) -> Floats:
        return _larger_km(self._batch, {problem: self._tickets[problem] for problem in problems})

    def solution(self) -> Solution:
        main = self._main
        reaches = [self._batch.reach(self._tickets[problem]) for problem in main]
        mode1_km = np.concatenate([reach.distance_km for reach in reaches])
        by_rain_km = np.array([problem.mode2_km() for problem in main])
        mode2_km = by_rain_km.max(axis=1)
        contours = [
            Contour("coordination", kept_km(np.maximum(mode1_km, mode2_km).max(axis=0))),
            *self._mode1_contours(mode1_km),
            *self._mode2_contours(mode2_km),
            *self._supplementary_contours(),
        ]
        mildest_km = np.maximum(mode1_km.max(axis=0), by_rain_km.max(axis=0).min(axis=0))
        return Solution(
            least_km=round(main[0].least_km, 3),
            horizon_gain_dbi=kept(main[0].horizon_gain_dbi),
            required_losses=tuple(
                RequiredLoss(one.figures.column, kept(one.required_db), round(one.figures.mode2_loss_db, 3))
                for one in main
            ),
            decided_by=self._decided_by(mode1_km, np.concatenate([reach.limit_km for reach in reaches]), mode2_km),
            contours=tuple(contours),
            at_band_ends=Contour("coordination", kept_km(self._coordination_km(self._ends))),
            in_mildest_rain=Contour("coordination", kept_km(mildest_km)) if by_rain_km.shape[1] > 1 else None,
            uses_rain=any(problem.rain_applies for problem in main),
            notes=tuple(dict.fromkeys(note for problem in (*main, *self._agreed) for note in problem.notes())),
        )

    def _mode1_contours(self, main_km: Floats) -> list[Contour]:
        # Eq. (22) drops the correction, so an auxiliary contour could otherwise pass the main one.
        by_level_km = np.max([self._batch.reach(ticket).distance_km for ticket in self._auxiliary], axis=0)
        distances_km = [main_km.max(axis=0), *np.minimum(by_level_km, main_km.max(axis=0))]
        levels_db = (0.0, *self._options.auxiliary_db)
        return [Contour("mode1", kept_km(km), auxiliary_db=db) for db, km in zip(levels_db, distances_km, strict=True)]

    def _mode2_contours(self, main_km: Floats) -> list[Contour]:
        angles_deg = self._options.avoidance_deg if any(any(problem.scatters) for problem in self._main) else ()
        by_angle_km = [np.max([one.mode2_km(angle) for one in self._main], axis=(0, 1)) for angle in angles_deg]
        # Interpolating to the azimuths must not let a deeper contour cross a shallower one.
        distances_km = np.maximum.accumulate([*reversed(by_angle_km), main_km.max(axis=0)])[::-1]
        return [
            Contour("mode2", kept_km(km), avoidance_deg=angle)
            for angle, km in zip((0.0, *angles_deg), distances_km, strict=True)
        ]

    def _supplementary_contours(self) -> list[Contour]:
        contours = []
        if self._agreed:
            contours.append(
                Contour("supplementary", kept_km(self._coordination_km(self._agreed)), basis="agreed parameters")
            )
        if self._trials:
            by_column_km = []
            for gain_dbi, tickets in self._trials:
                *by_level_km, at_largest_km = map(self._batch.distance_km, tickets)
                by_column_km.append(choose_distance_km(gain_dbi, np.array(by_level_km), at_largest_km))
            contours.append(Contour("supplementary", kept_km(np.max(by_column_km, axis=0)), basis="time-variant gain"))
        return contours

    def _decided_by(self, mode1_km: Floats, limit_km: Floats, mode2_km: Floats) -> tuple[str, ...]:
        columns = [problem.figures.column for problem in self._main]
        causes = ("mode 1, required loss", "mode 1, greatest distance", "mode 2")
        labels = np.array([*(f"{cause}, {column}" for cause in causes for column in columns), "least distance"])
        limited = mode1_km == limit_km
        candidates_km = np.concatenate([np.where(limited, 0, mode1_km), np.where(limited, mode1_km, 0), mode2_km])
        at_least = candidates_km.max(axis=0) <= self._main[0].least_km
        return tuple(labels[np.where(at_least, -1, candidates_km.argmax(axis=0))].tolist())
