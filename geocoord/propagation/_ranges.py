"""What each input may be, and the refusal of anything else."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geocoord._arrays import Floats
from geocoord._errors import InputError


@dataclass(frozen=True)
class Range:
    least: float
    most: float
    unit: str
    ends_included: bool = True

    def __str__(self) -> str:
        if self.most == math.inf:
            return f"{self.least:,g}{self.unit} or more"
        words = "from {:,g} to {:,g}{}" if self.ends_included else "above {:,g} and below {:,g}{}"
        return words.format(self.least, self.most, self.unit)

    def holds(self, value: Any) -> Any:
        """Whether a number, or each of an array's, is in the range. NaN is not."""
        if self.ends_included:
            return (self.least <= value) & (value <= self.most)
        return (self.least < value) & (value < self.most)

    def numbers(self, name: str, given: ArrayLike) -> Floats:
        """A copy as floats, of any shape. One number stays a numpy scalar, on which arithmetic is far quicker."""
        if isinstance(given, float) and self.holds(given):
            return np.array(given)[()]
        values = self._floats(name, given)
        inside = self.holds(values)
        if not inside.all():
            place = np.unravel_index(inside.argmin(), values.shape)
            index = f"[{', '.join(map(str, place))}]" if place else ""
            raise InputError(f"{name}{index} is {values[place]:,.12g}: it must be {self}.")
        return values[()]

    def number(self, name: str, given: float) -> float:
        if type(given) in (int, float) and self.holds(given):
            return float(given)
        value = self.numbers(name, given)
        if value.ndim:
            raise InputError(f"{name} is {reprlib.repr(given)}: it must be one number, {self}.")
        return float(value)

    def pair(self, name: str, given: tuple[float, float]) -> tuple[float, float]:
        first, second = two(name, given)
        return self.number(f"{name}[0]", first), self.number(f"{name}[1]", second)

    def _floats(self, name: str, given: ArrayLike) -> Floats:
        try:
            values = np.asarray(given)
            if values.dtype.kind not in "iufO" or given is None:
                raise TypeError
            floats = values.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} is {reprlib.repr(given)}: it must be numeric, {self}.") from None
        # A masked cell is a gap, whatever number lies under the mask.
        return np.where(np.ma.getmask(given), np.nan, floats) if hasattr(given, "filled") else floats


def two(name: str, given: Any, order: str = "the transmitter's, then the receiver's") -> tuple[Any, Any]:
    try:
        first, second = given
    except (TypeError, ValueError):
        raise InputError(f"{name} is {reprlib.repr(given)}: it must be a pair, {order}.") from None
    return first, second


# The method's own limits.
FREQUENCY_MHZ = Range(100, 50_000, " MHz")
PERCENT = Range(0.001, 50, " %")
DISTANCE_KM = Range(0, 10_000, " km")
DELTA_N = Range(0, 157, " N-units/km", ends_included=False)
COAST_KM = Range(0, math.inf, " km")

# Ours. They admit any place on Earth, and catch a wrong unit or a terrain file's mark for a void.
LATITUDE_DEG = Range(-90, 90, "°")
LONGITUDE_DEG = Range(-180, 360, "°")
HEIGHT_M = Range(-1000, 10_000, " m")
CLUTTER_M = Range(0, 1000, " m")
ANTENNA_HEIGHT_M = Range(0.01, 20_000, " m")
GAIN_DBI = Range(-100, 100, " dBi")
N0 = Range(200, 500, " N-units")
PRESSURE_HPA = Range(100, 1200, " hPa")
TEMPERATURE_C = Range(-100, 70, " °C")
