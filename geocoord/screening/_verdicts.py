"""The verdict of one diagram on each terrestrial station."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from geocoord._arrays import Bools, Floats, Ints
from geocoord.screening._exposure import Excess, Exposure, excess_of
from geocoord.screening._result import CLEARED, NO_OVERLAP, OUTSIDE, STUDY, VERDICTS
from geocoord.screening._what_if import WhatIf
from geocoord.study._result import Contour, Diagram

# A station above the table's figures is tested against the contours of the next of these. The last exceeds any loss.
_STEPS_DB = np.array([1, 2, 3, 5, 10, 20, 40, 1000.0])


@dataclass(frozen=True)
class Modes:
    """Where the stations stand to one set of contours."""

    in_area: Bools
    in_mode1: Bools
    in_mode2: Bools
    auxiliary_db: Floats
    avoidance_deg: Floats
    """The shallowest auxiliary contour that clears each mode, or NaN."""

    @property
    def open_mode1(self) -> Bools:
        return self.in_mode1 & np.isnan(self.auxiliary_db)

    @property
    def open_mode2(self) -> Bools:
        return self.in_mode2 & np.isnan(self.avoidance_deg)

    def beyond(self, drawn: "Modes") -> "Modes":
        """Within a mode's drawn contour, the drawn auxiliary ones count: they are those that were agreed."""
        return Modes(
            (self.in_mode1 & ~drawn.in_mode1) | (self.in_mode2 & ~drawn.in_mode2),
            self.in_mode1 | drawn.in_mode1,
            self.in_mode2 | drawn.in_mode2,
            np.where(drawn.in_mode1, drawn.auxiliary_db, self.auxiliary_db),
            np.where(drawn.in_mode2, drawn.avoidance_deg, self.avoidance_deg),
        )


@dataclass(frozen=True)
class Finding:
    rank: Ints
    """An index into VERDICTS."""
    reasons: dict[int, str]
    """By row, for those that are cleared or need study."""
    excess: Excess
    auxiliary_db: Floats
    avoidance_deg: Floats


class Examination:
    """It first says which further contours it needs, so that those of all diagrams are solved at once."""

    def __init__(self, diagram: Diagram, exposure: Exposure) -> None:
        self.diagram, self._exposure = diagram, exposure
        self._meets = exposure.meets(diagram.band_mhz, diagram.direction)
        self._excess = excess_of(exposure, diagram)
        self._drawn = self._modes(diagram.contours, self._meets)
        self._figure = "gain" if diagram.direction == "transmit" else "e.i.r.p."
        self._levels_db = [one.auxiliary_db for one in diagram.contours if one.auxiliary_db]
        self._angles_deg = [one.avoidance_deg for one in diagram.contours if one.avoidance_deg]

    def questions(self) -> list[WhatIf]:
        return [*(question for question, _ in self._band_ends()), *(question for question, *_ in self._stronger())]

    def finding(self, answers: Mapping[WhatIf, Sequence[Contour]]) -> Finding:
        """A stronger station whose question has no answer needs study, wherever it is."""
        drawn, diagram = self._drawn, self.diagram
        rank = np.where(self._meets, VERDICTS.index(OUTSIDE), VERDICTS.index(NO_OVERLAP))
        auxiliary_db, avoidance_deg = np.full((2, len(rank)), np.nan)
        reasons: dict[int, str] = {}

        def take(modes: Modes, where: str) -> None:
            verdicts = np.where(modes.open_mode1 | modes.open_mode2, VERDICTS.index(STUDY), VERDICTS.index(CLEARED))
            graver = modes.in_area & (verdicts > rank)
            rank[graver] = verdicts[graver]
            auxiliary_db[graver], avoidance_deg[graver] = modes.auxiliary_db[graver], modes.avoidance_deg[graver]
            reasons.update((row, where + self._reason(modes, row)) for row in np.flatnonzero(graver).tolist())

        def concern(chosen: Bools, reason: str) -> None:
            chosen = chosen & (rank < VERDICTS.index(STUDY))
            rank[chosen] = VERDICTS.index(STUDY)
            reasons.update(dict.fromkeys(np.flatnonzero(chosen).tolist(), reason))

        take(drawn, "")
        for question, among in self._band_ends():
            if question in answers:
                where = f"reached only at the band's end, {question.frequency_mhz:g} MHz; "
                take(self._modes(answers[question], among).beyond(drawn), where)
        for contour in diagram.contours:
            if contour.kind == "supplementary":
                among = self._meets & ~drawn.in_area
                concern(self._inside(contour, among), f"inside the supplementary contour ({contour.basis})")
        for question, kind, among in self._stronger():
            if question not in answers:
                concern(among, f"its {self._figure} is above the table's, and no contour could be computed for that")
                continue
            step = f"{question.more_db:g} dB more" if question.more_db < _STEPS_DB[-1] else "the greatest distance"
            reason = f"its {self._figure} is above the table's, and it is inside the mode {kind[-1]} contour for {step}"
            concern(self._inside(_main(answers[question], kind), among), reason)
        return Finding(rank, reasons, self._excess, auxiliary_db, avoidance_deg)

    def _sides(self) -> Iterator[tuple[float, Bools]]:
        """Each end of the band, and the stations that use a frequency between it and the diagram's."""
        (low, high), drawn_mhz = self.diagram.band_mhz, self.diagram.frequency_mhz
        if self.diagram.parameters and low < drawn_mhz:
            yield low, self._meets & (self._exposure.low_mhz < drawn_mhz)
        if self.diagram.parameters and high > drawn_mhz:
            yield high, self._meets & (self._exposure.high_mhz > drawn_mhz)

    def _band_ends(self) -> Iterator[tuple[WhatIf, Bools]]:
        for end_mhz, on_side in self._sides():
            if (among := on_side & ~(self._drawn.in_mode1 & self._drawn.in_mode2)).any():
                yield WhatIf(self.diagram.id, end_mhz), among

    def _stronger(self) -> Iterator[tuple[WhatIf, str, Bools]]:
        pending = self._meets & ~self._drawn.open_mode1 & ~self._drawn.open_mode2
        for kind, feared_db in (("mode1", self._excess.feared_toward_db), ("mode2", self._excess.feared_beam_db)):
            step = np.where(pending & (feared_db > 0), np.searchsorted(_STEPS_DB[:-1], feared_db), -1)
            for frequency_mhz, on_side in ((self.diagram.frequency_mhz, pending), *self._sides()):
                for number in np.unique(step[on_side & (step >= 0)]).tolist():
                    question = WhatIf(self.diagram.id, frequency_mhz, float(_STEPS_DB[number]))
                    yield question, kind, on_side & (step == number)

    def _inside(self, contour: Contour, among: Bools) -> Bools:
        """The line itself is inside."""
        shape, inside = self.diagram.shape(contour), among.copy()
        shapely.prepare(shape)
        inside[among] = shapely.intersects_xy(shape, *self._exposure.xy_km[among].T)
        return inside

    def _modes(self, contours: Sequence[Contour], among: Bools) -> Modes:
        in_area = self._inside(contours[0], among)
        auxiliary_db, avoidance_deg = np.full((2, len(among)), np.nan)
        if not self.diagram.parameters:
            return Modes(in_area, in_area, in_area, auxiliary_db, avoidance_deg)
        in_mode1, in_mode2 = (self._inside(_main(contours, kind), in_area) for kind in ("mode1", "mode2"))
        # Between two radials the coordination contour can pass from one mode to the other, outside both.
        between = in_area & ~in_mode1 & ~in_mode2
        in_mode1, in_mode2 = in_mode1 | between, in_mode2 | between
        for contour in contours:
            if level_db := contour.auxiliary_db:
                weak = in_mode1 & np.isnan(auxiliary_db) & (self._excess.toward_db <= level_db)
                auxiliary_db[weak & ~self._inside(contour, weak)] = level_db
            elif angle_deg := contour.avoidance_deg:
                # These contours are drawn for the table's station, and say nothing of a stronger one.
                averted = in_mode2 & (self._exposure.off_axis_deg >= angle_deg) & (self._excess.beam_db <= 0)
                averted &= np.isnan(avoidance_deg)
                avoidance_deg[averted & ~self._inside(contour, averted)] = angle_deg
        return Modes(in_area, in_mode1, in_mode2, auxiliary_db, avoidance_deg)

    def _reason(self, modes: Modes, row: int) -> str:
        if not self.diagram.parameters:
            return "inside the predetermined distance, which has no auxiliary contours"
        mode1 = self._mode1_reason(float(modes.auxiliary_db[row]), row) if modes.in_mode1[row] else "outside"
        mode2 = self._mode2_reason(float(modes.avoidance_deg[row]), row) if modes.in_mode2[row] else "outside"
        return f"mode 1: {mode1}; mode 2: {mode2}"

    def _mode1_reason(self, cleared_db: float, row: int) -> str:
        if cleared_db < 0:
            return f"cleared by −{-cleared_db:g} dB"
        excess_db = float(self._excess.toward_db[row])
        if not self._levels_db:
            return "inside, with no auxiliary contour"
        if math.isnan(excess_db):
            return f"inside, {self._figure} unknown"
        if usable_db := [level for level in self._levels_db if excess_db <= level]:
            return f"inside even the −{-min(usable_db):g} dB contour"
        return f"inside, {self._figure} not {-max(self._levels_db):g} dB below the table's"

    def _mode2_reason(self, cleared_deg: float, row: int) -> str:
        if cleared_deg > 0:
            return f"cleared by {cleared_deg:g}° avoidance"
        off_axis_deg, excess_db = float(self._exposure.off_axis_deg[row]), float(self._excess.beam_db[row])
        if not self._angles_deg:
            return "inside, with no auxiliary contour"
        if math.isnan(off_axis_deg):
            return "inside, with no known beam that avoids the earth station"
        if not excess_db <= 0:
            return f"inside, {self._figure} " + ("unknown" if math.isnan(excess_db) else "above the table's")
        if usable_deg := [angle for angle in self._angles_deg if off_axis_deg >= angle]:
            return f"inside even the {max(usable_deg):g}° contour"
        return f"inside, beam within {min(self._angles_deg):g}° of the earth station"


def _main(contours: Sequence[Contour], kind: str) -> Contour:
    return next(contour for contour in contours if contour.kind == kind and not contour.is_auxiliary)
