"""A neighbour's list of terrestrial stations, as it was read."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geocoord._arrays import Bools, Floats

RADIO_RELAY, NON_DIRECTIONAL = "radio-relay", "non-directional"


@dataclass(frozen=True)
class Terrestrial:
    """A neighbour's terrestrial stations, column by column. NaN, "" and None stand for what is not given."""

    name: list[str]
    source: list[str]
    """Such as 'sheet "North", row 7'."""
    direction: list[str]
    """transmit, receive or both."""
    pattern: list[str]
    service: list[str]
    administration: list[str]
    start_date: list[Any]
    latitude: Floats
    longitude: Floats
    band_low_mhz: Floats
    band_high_mhz: Floats
    frequency_mhz: Floats
    bandwidth_mhz: Floats
    """Of the emission."""
    gain_dbi: Floats
    azimuth_deg: Floats
    gain_toward_dbi: Floats
    eirp_dbw: Floats
    power_dbw: Floats
    bandwidth_hz: Floats
    """The one that the e.i.r.p. and the power refer to."""
    antenna_height_m: Floats
    elevation_deg: Floats
    """Of the beam."""
    permissible_dbw: Floats
    """The interference that its receiver bears, in `level_bandwidth_hz`, for all but `p_percent` of the time."""
    p_percent: Floats
    failures: tuple[str, ...] = ()
    """A message for each row or other part of the file that could not be read."""
    warnings: tuple[str, ...] = ()

    @property
    def level_bandwidth_hz(self) -> Floats:
        """What the e.i.r.p. and the power refer to: the emission's bandwidth, unless another is given."""
        return np.where(np.isnan(self.bandwidth_hz), self.bandwidth_mhz * 1e6, self.bandwidth_hz)

    def may(self, direction: str) -> Bools:
        """Those that transmit, or receive, or do not say."""
        return np.array([own in (direction, "both", "") for own in self.direction], dtype=bool)
