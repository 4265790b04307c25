"""Rec. ITU-R M.1142-2: the power flux-density at which a mobile-satellite downlink needs coordination."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

RECOMMENDATION = "ITU-R M.1142-2"
CLOSE_SATELLITE_DEG = 20.0
BELOW_1_MHZ_DB = 18.0
"""Table 2 (4 kHz) lies this far below Table 1 (1 MHz) in every band: Note 4."""

_Float = TypeVar("_Float", np.float32, np.float64)


@dataclass(frozen=True)
class ThresholdBand:
    """A row of Table 1."""

    low_mhz: float
    high_mhz: float
    p_dbw_m2: float
    r_db_per_deg: float
    close_satellite_db: float = 0.0
    """The fall of recommends 3."""
    allocation: str = ""
    """Where the band is not shared alike everywhere: considering f) and g)."""


_SOME = "is shared with the fixed service only in some Regions and countries (considering f)"
TABLE_1 = (
    ThresholdBand(1518, 1530, -128, 0.5, allocation=_SOME),
    ThresholdBand(2160, 2170, -128, 0.5, allocation=_SOME),
    ThresholdBand(2170, 2200, -128, 0.5),
    ThresholdBand(2483.5, 2520, -128, 0.5),
    ThresholdBand(2520, 2535, -136, 0.75, 3, "is open to the service by agreement under No. 9.21 (considering g)"),
)
SCOPE = f"Rec. {RECOMMENDATION} covers 1518-1530, 2160-2200 and 2483.5-2535 MHz"


def rise_db(arrival_deg: NDArray[_Float], r_db_per_deg: float) -> NDArray[_Float]:
    """How far the threshold lies above P. Recommends 1 and 2."""
    return r_db_per_deg * (np.clip(arrival_deg, 5, 25) - 5)
