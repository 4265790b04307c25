"""One link of a station, as its file gives it."""

import math
import re
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from geocoord.appendix7._antennas import LIBRARY_NAMES, PATTERN_NAMES
from geocoord.appendix7._losses import system_noise_temperature_k
from geocoord.appendix7._services import RULED_OUT_BY_USE, SERVICES, class_of
from geocoord.station import _fields as fields
from geocoord.station._fields import Rows, Table, Text, between, one_of, rows
from geocoord.station._measured_pattern import below_peak, check_fit, in_dbi

_SERVICE_ALIASES = {
    "FSS": "fixed-satellite",
    "MSS": "mobile-satellite",
    "BSS": "broadcasting-satellite",
    "EESS": "Earth exploration-satellite",
    "Earth exploration": "Earth exploration-satellite",
    "land mobile-satellite": "mobile-satellite",
    "maritime mobile-satellite": "mobile-satellite",
    "amateur": "amateur-satellite",
}
_choose_named_service = fields.chooser(SERVICES, _SERVICE_ALIASES)
choose_direction = fields.chooser(("transmit", "receive"), {"tx": "transmit", "rx": "receive"})
choose_orbit = fields.chooser(("GSO", "non-GSO"), {"NGSO": "non-GSO"})
_choose_use = fields.chooser(RULED_OUT_BY_USE)

_COEFFICIENTS = ("pattern_a", "pattern_b", "pattern_c", "pattern_d", "pattern_phi1_deg")
_NOISE_PARTS = ("antenna_noise_temperature_k", "feed_loss_db", "receiver_noise_temperature_k")
_ORBIT_KEYS = ("orbit_altitude_km", "satellites", "gain_statistics", "gain_statistics_file")


def choose_service(value: object) -> str:
    """A service's name, or any symbol of a class of station: the ITU adds classes, and ours is an old list."""
    symbol = str(value).strip().upper()
    return symbol if re.fullmatch("[A-Z][A-Z0-9]", symbol) else _choose_named_service(value)


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class _Agreed(Table):
    """Figures that take the place of the tables'. Levels refer to `bandwidth_hz`."""

    p_percent: fields.Percent | None = None
    gain_dbi: fields.Gain | None = None
    permissible_dbw: fields.Level | None = None
    bandwidth_hz: fields.Bandwidth | None = None
    supplementary: bool = False

    @property
    def figures(self) -> dict[str, object]:
        return self.model_dump(exclude_none=True, exclude={"supplementary"})

    @model_validator(mode="after")
    def _levels_have_a_bandwidth(self) -> Self:
        levels = [key for key in ("permissible_dbw", "power_dbw") if key in self.figures]
        if levels and self.bandwidth_hz is None:
            raise ValueError(f"{levels[0]} needs the bandwidth that it refers to; add bandwidth_hz")
        if self.bandwidth_hz is not None and not levels:
            raise ValueError("bandwidth_hz refers to a level; add permissible_dbw or power_dbw, or leave it out")
        if not self.figures:
            raise ValueError("holds no figure; give some, or leave the table out")
        return self


class OtherStation(_Agreed):
    """The terrestrial station of Table 7 or 8."""

    fixed_service: bool | None = None
    power_dbw: fields.Level | None = None


class OtherEarthStation(_Agreed):
    """The receiving earth station of Table 9. `gain_dbi` is its gain toward the horizon."""

    orbit: Annotated[Literal["GSO", "non-GSO"], BeforeValidator(choose_orbit)] | None = None
    max_gain_dbi: Annotated[float, between(20, 90)] | None = None
    min_elevation_deg: Annotated[float, between(0, 89)] | None = None


class Link(Table):
    """A band that the station transmits or receives, with its antenna and its satellite."""

    name: Text
    direction: Annotated[Literal["transmit", "receive"], BeforeValidator(choose_direction)]
    service: Annotated[str, BeforeValidator(choose_service)] | None = None
    """A service or a class of station; `space_service` is always the service."""
    use: Annotated[tuple[Annotated[str, BeforeValidator(_choose_use)], ...], BeforeValidator(_listed)] = ()
    band_mhz: fields.BandMhz
    frequency_mhz: fields.FrequencyMhz | None = None
    transhorizon: bool | None = None
    """Whether there are transhorizon systems to allow for. None takes the tables as printed."""
    modulation: Annotated[str, one_of(("analogue", "digital"), {"analog": "analogue"})] | None = None

    satellite_name: Text | None = None
    satellite_longitude_deg: fields.OrbitalPosition | None = None
    inclination_deg: Annotated[float, between(0, 180)] | None = None
    min_elevation_deg: Annotated[float, between(0, 90)] | None = None
    min_elevation_points: Annotated[Rows, rows("[azimuth, elevation]", (0, 360), (0, 90))] | None = None
    orbit_altitude_km: Annotated[float, between(100, 2e6)] | None = None
    satellites: Annotated[int, between(1, 1e6)] | None = None
    gain_statistics: (
        Annotated[Rows, rows("[azimuth, gain, per cent exceeded]", (0, 360), (-60, 90), (0, 100))] | None
    ) = None
    gain_statistics_file: Text | None = None
    """A table of azimuth_deg, gain_dbi, exceeded_percent. The reader puts `gain_statistics` in its place."""

    gain_dbi: fields.Gain
    diameter_m: Annotated[float, between(0.01, 500)] | None = None
    pattern: Annotated[str, one_of(PATTERN_NAMES, LIBRARY_NAMES)] | None = None
    pattern_a: Annotated[float, between(0, 70)] | None = None
    pattern_b: Annotated[float, between(0, 70)] | None = None
    pattern_c: Annotated[float, between(0, 70)] | None = None
    pattern_d: Annotated[float, between(0, 70)] | None = None
    pattern_phi1_deg: Annotated[float, between(1, 180)] | None = None
    pattern_points: Annotated[Rows, rows("[angle, gain]", (0, 180), (-100, 90))] | None = None
    pattern_file: Text | None = None
    """A table of angle_deg, gain_dbi, or an .adf or .msi file. The reader puts `pattern_points` in its place."""
    pattern_relative: bool = False
    """The measured pattern is in dB from its peak, and not in dBi."""

    power_density_dbw_hz: Annotated[float, between(-150, 30)] | None = None
    eirp_density_dbw_hz: Annotated[float, between(-150, 120)] | None = None
    power_dbw: Annotated[float, between(-100, 70)] | None = None
    bandwidth_hz: fields.Bandwidth | None = None
    """That of the emission, over which `power_dbw` is spread evenly."""
    stated_power_unit: Text | None = None
    """The unit from which a table's reader converted the power, so that no hint proposes to convert it again."""
    emissions: Annotated[tuple[Text, ...], BeforeValidator(_listed)] = ()
    """Designations of emission. This and the next three are for the filing alone."""
    beam: Text | None = None
    assignments_mhz: Annotated[tuple[fields.FrequencyMhz, ...], BeforeValidator(_listed)] = ()
    assignment_bandwidth_khz: Annotated[float, between(1e-3, 1e7)] | None = None
    noise_temperature_k: fields.Kelvin | None = None
    antenna_noise_temperature_k: fields.Kelvin | None = None
    feed_loss_db: Annotated[float, between(0, 30)] | None = None
    receiver_noise_temperature_k: fields.Kelvin | None = None

    other_station: OtherStation | None = None
    other_earth_station: OtherEarthStation | None = None

    @property
    def space_service(self) -> str:
        return class_of(self.service).service

    @property
    def uses(self) -> tuple[str, ...]:
        """Those stated, or else that of its class of station."""
        return self.use or ("feeder link",) * class_of(self.service).feeder_link

    @property
    def density_dbw_hz(self) -> float | None:
        """The power density at the antenna's input, however it was given."""
        return max(self._densities_dbw_hz().values(), default=None)

    @property
    def eirp_dbw(self) -> float | None:
        """Of the whole emission, where its bandwidth is given."""
        if self.density_dbw_hz is None or self.bandwidth_hz is None:
            return None
        return self.density_dbw_hz + 10 * math.log10(self.bandwidth_hz) + self.gain_dbi

    def _densities_dbw_hz(self) -> dict[str, float]:
        """By the key that gives each."""
        found = {}
        if self.power_density_dbw_hz is not None:
            found["power_density_dbw_hz"] = self.power_density_dbw_hz
        if self.eirp_density_dbw_hz is not None:
            found["eirp_density_dbw_hz"] = round(self.eirp_density_dbw_hz - self.gain_dbi, 9)
        if self.power_dbw is not None and self.bandwidth_hz:
            found["power_dbw"] = round(self.power_dbw - 10 * math.log10(self.bandwidth_hz), 9)
        return found

    @model_validator(mode="after")
    def _check_power(self) -> Self:
        if not self.transmits:
            return self
        if self.power_dbw is not None and self.bandwidth_hz is None:
            raise ValueError("power_dbw needs the bandwidth over which it is spread; add bandwidth_hz")
        if not (densities := self._densities_dbw_hz()):
            raise ValueError(
                "a transmitting link needs power_density_dbw_hz; add it, in dBW/Hz at the antenna's input. "
                "Or give power_dbw with bandwidth_hz, or eirp_density_dbw_hz"
            )
        if max(densities.values()) - min(densities.values()) > 0.1:
            each = " and ".join(f"{key} gives {density:.1f}" for key, density in densities.items())
            raise ValueError(f"{each} dBW/Hz at the antenna's input; keep one")
        return self

    @property
    def transmits(self) -> bool:
        return self.direction == "transmit"

    @property
    def orbit(self) -> Literal["GSO", "non-GSO"]:
        return "non-GSO" if self.satellite_longitude_deg is None else "GSO"

    @property
    def arc_deg(self) -> tuple[float, float] | None:
        """The western and eastern end of a geostationary link's arc, which are one for a single position."""
        position = self.satellite_longitude_deg
        return (position, position) if isinstance(position, float) else position

    @property
    def arc_width_deg(self) -> float:
        west, east = self.arc_deg or (0, 0)
        return east - west + 360 * (east < west)

    @property
    def system_noise_k(self) -> float | None:
        if self.antenna_noise_temperature_k is None or self.receiver_noise_temperature_k is None:
            return self.noise_temperature_k
        return system_noise_temperature_k(
            self.antenna_noise_temperature_k, self.feed_loss_db or 0, self.receiver_noise_temperature_k
        )

    @model_validator(mode="after")
    def _check_signal(self) -> Self:
        if self.frequency_mhz is not None and not self.band_mhz[0] <= self.frequency_mhz <= self.band_mhz[1]:
            raise ValueError(f"frequency_mhz {self.frequency_mhz:g} lies outside band_mhz; move it or leave it out")
        if stray := [mhz for mhz in self.assignments_mhz if not self.band_mhz[0] <= mhz <= self.band_mhz[1]]:
            raise ValueError(f"assignments_mhz: {stray[0]:g} lies outside band_mhz; widen the band, or mend it")
        if self.transmits and self.other_station and self.other_station.power_dbw is not None:
            raise ValueError("other_station.power_dbw is for a receiving link; give permissible_dbw here")
        if not self.transmits and self.other_earth_station:
            raise ValueError("other_earth_station is for a transmitting link; leave it out")
        if (parts := self.given(*_NOISE_PARTS)) and (len(parts) < 3 or self.noise_temperature_k):
            raise ValueError(f"give noise_temperature_k, or else all of {', '.join(_NOISE_PARTS)}")
        if any(RULED_OUT_BY_USE[use] & set(self.use) for use in self.use):
            raise ValueError(f"use: {' and '.join(self.use)} contradict each other; keep one")
        return self

    @model_validator(mode="after")
    def _check_orbit(self) -> Self:
        tracking = self.given("min_elevation_deg", "min_elevation_points")
        if self.orbit == "GSO":
            if stray := tracking + self.given(*_ORBIT_KEYS):
                raise ValueError(f"{stray[0]} is for a non-GSO link; leave out either it or satellite_longitude_deg")
            if (self.inclination_deg or 0) > 30:
                raise ValueError(
                    "inclination_deg is at most 30 for a geostationary satellite; else make the link non-GSO"
                )
            return self
        if not tracking:
            raise ValueError("give satellite_longitude_deg, or min_elevation_deg for non-GSO satellites")
        if len(self.given("orbit_altitude_km", "inclination_deg")) == 1:
            raise ValueError("an orbit needs both orbit_altitude_km and inclination_deg; give both or neither")
        if self.satellites and self.orbit_altitude_km is None:
            raise ValueError("satellites needs their orbit; add orbit_altitude_km and inclination_deg")
        if len(sources := self.given("satellites", "gain_statistics", "gain_statistics_file")) > 1:
            raise ValueError(f"{' and '.join(sources)} both give the gain statistics; keep one")
        fields.one_row_each(self.min_elevation_points, "min_elevation_points: azimuth", 360)
        for lower, higher in pairwise(sorted((row[0] % 360, *row[1:]) for row in self.gain_statistics or ())):
            if lower[0] == higher[0] and higher[2] > lower[2]:
                raise ValueError(
                    f"gain_statistics: on azimuth {lower[0]:g}° the percentage rises at {higher[1]:g} dBi;"
                    " give the time for which each gain is exceeded"
                )
        return self

    @model_validator(mode="after")
    def _check_antenna(self) -> Self:
        if len(sources := self.given("pattern", "pattern_points", "pattern_file")) > 1:
            raise ValueError(f"{' and '.join(sources)} both give the pattern; keep one")
        needed = {"A-25*LOG(FI)": _COEFFICIENTS[:1], "ABCDphi1": _COEFFICIENTS}.get(self.pattern or "", ())
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise ValueError(f"the pattern {self.pattern} needs its coefficients; add {', '.join(missing)}")
        allowed = needed or _COEFFICIENTS[: self.pattern == "AP30B"]
        if unused := [key for key in self.given(*_COEFFICIENTS) if key not in allowed]:
            raise ValueError(f"{unused[0]} does not belong to this pattern; leave it out, or name its pattern")
        if self.pattern == "AP30B" and self.pattern_a not in (None, 29, 32):
            raise ValueError("pattern_a is 29 or 32 in the pattern AP30B; give one of those")
        if self.pattern == "BO.1213" and self.diameter_m is None:
            raise ValueError("the pattern BO.1213 needs the dish's size; add diameter_m")
        fields.one_row_each(self.pattern_points, "the measured pattern's angle")
        if self.pattern_relative and not self.given("pattern_points", "pattern_file"):
            raise ValueError("pattern_relative goes with pattern_points or pattern_file; leave it out")
        if points := self.pattern_points_dbi:
            check_fit(points, self.gain_dbi)
        return self

    @property
    def pattern_points_dbi(self) -> Rows | None:
        if self.pattern_points and self.pattern_relative:
            return in_dbi(below_peak(self.pattern_points), self.gain_dbi)
        return self.pattern_points
