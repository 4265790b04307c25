"""Rec. ITU-R M.1142-2: the power flux-density at which a mobile-satellite downlink needs coordination."""

from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geocoord._arrays import Floats
from geocoord._errors import InputError
from geocoord.sharing._scope import within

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


def pfd_threshold_dbw_m2(
    arrival_deg: ArrayLike,
    frequency_mhz: float,
    *,
    reference: Literal["1 MHz", "4 kHz"] = "1 MHz",
    close_satellite: bool = False,
) -> Floats:
    """The threshold in the reference bandwidth; where two bands meet, the stricter of the two.

    `close_satellite` says that another satellite on overlapping frequencies is less than 20° away.
    """
    delta = within("The angle of arrival", arrival_deg, 0, 90, "°")
    rows = [row for row in TABLE_1 if row.low_mhz <= frequency_mhz <= row.high_mhz]
    if not rows:
        raise InputError(f"{frequency_mhz:.10g} MHz is out of scope: {SCOPE}.")
    if reference not in ("1 MHz", "4 kHz"):
        raise InputError(f'The reference bandwidth is "{reference}"; it must be "1 MHz" or "4 kHz".')
    row = min(rows, key=lambda row: row.p_dbw_m2)
    p = row.p_dbw_m2 - BELOW_1_MHZ_DB * (reference == "4 kHz") - row.close_satellite_db * close_satellite
    return p + rise_db(delta, row.r_db_per_deg)
