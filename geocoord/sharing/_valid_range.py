"""The check that a figure lies within what a Recommendation covers."""

import numpy as np
from numpy.typing import ArrayLike

from geocoord._arrays import Floats
from geocoord._errors import InputError

# Far beyond any real level, yet safe to turn from decibels into watts.
WIDEST_DB = (-400.0, 200.0)


def within(what: str, values: ArrayLike, low: float, high: float, unit: str = "") -> Floats:
    """The values as an array, if all lie from `low` to `high`. NaN lies nowhere."""
    numbers = np.asarray(values, dtype=np.float64)
    outside = numbers[~((numbers >= low) & (numbers <= high))]
    if outside.size:
        raise InputError(f"{what} is {outside[0]:.10g}{unit}; the valid range is {low:.10g} to {high:.10g}{unit}.")
    return numbers
