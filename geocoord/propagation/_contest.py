"""Which point of a profile stands highest, on Earths of many curvatures.

The method takes the greatest of some measure over the points: an elevation, a slope, a diffraction parameter. Each is
a straight line in the curvature 1/a, so the winner can be found for hundreds of curvatures at little more than the cost
of one, and the curvatures at which it changes can be found exactly.
"""

from dataclasses import dataclass

import numpy as np

from geocoord._arrays import Floats, Ints

_TIE = 1e-12
"""Measures this close are equal but for rounding."""
_BLOCK = 128
"""Curvatures taken at once. It bounds the memory that a long profile needs."""


@dataclass(frozen=True, eq=False)
class Contest:
    """Each point's measure is `flat + rate × curvature`, with the curvature in 1/km and the rate above 0."""

    flat: Floats
    rate: Floats

    def greatest(self, curvature: float | Floats) -> Floats:
        if isinstance(curvature, float):
            return (self.flat + self.rate * curvature).max()
        return self.winner(curvature)[1]

    def winner(self, curvature: float | Floats) -> tuple[Ints, Floats]:
        """The point with the greatest measure, the first in a tie, and that measure. For one curvature or a row."""
        if isinstance(curvature, float):
            return _first_greatest(self.flat + self.rate * curvature)
        points, measures = np.empty(curvature.size, np.intp), np.empty(curvature.size)
        for start in range(0, curvature.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            some = curvature[block]
            rivals = self._rivals(some.min(), some.max())
            best, measures[block] = _first_greatest(self.flat[rivals] + self.rate[rivals] * some[:, np.newaxis])
            points[block] = rivals[best]
        return points, measures

    def reaches(self, measure: Floats) -> Floats:
        """The curvature at which the greatest measure has each of these values."""
        return ((measure[:, np.newaxis] - self.flat) / self.rate).min(axis=1)

    def changes(self, least: float, most: float) -> Floats:
        """The curvatures in a range at which the winner changes: the corners of the lines' upper envelope."""
        rivals = self._rivals(least, most)
        envelope: list[tuple[float, float, float]] = []  # Each line's rate and flat, and the curvature it wins from.
        for rate, flat in sorted(zip(self.rate[rivals].tolist(), self.flat[rivals].tolist(), strict=True)):
            while envelope:
                last_rate, last_flat, last_from = envelope[-1]
                if rate > last_rate and (overtakes := (last_flat - flat) / (rate - last_rate)) > last_from:
                    break
                envelope.pop()
            envelope.append((rate, flat, overtakes if envelope else -np.inf))
        return np.array([corner for _, _, corner in envelope if least < corner < most])

    def _rivals(self, least: float, most: float) -> Ints:
        """The points that may win within a range: those not below its two ends' winners where these two cross."""
        first, last = (self.flat + self.rate * least).argmax(), (self.flat + self.rate * most).argmax()
        gain = self.rate[last] - self.rate[first]
        crossing = (self.flat[first] - self.flat[last]) / gain if gain > 0 else least
        measures = self.flat + self.rate * crossing
        return (measures >= measures[first] - 1000 * _TIE).nonzero()[0]


def _first_greatest(measures: Floats) -> tuple[Ints, Floats]:
    greatest = measures.max(axis=-1)
    return (greatest - _TIE <= measures.T).argmax(axis=0), greatest
