"""Rec. ITU-R F.1249-5: the interference budget of Annex 1 and the knife edge of Annex 3."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geocoord._arrays import Floats
from geocoord.sharing._f1249_angles import Sky
from geocoord.sharing._orbit import MOST_INCLINED_DEG, ground_track_deg
from geocoord.sharing._scope import WIDEST_DB, within

BAND_MHZ = (25_250.0, 27_500.0)
WIDEST_DIFFRACTION_DEG = 12.0
ATMOSPHERIC_LOSS_DB = 3.0


@dataclass(frozen=True)
class RelayBudget:
    """What a data relay satellite receives while its main beam is on a fixed link. Annex 1, Tables 1 and 2."""

    eirp_dbw_mhz: float
    atmospheric_loss_db: float = ATMOSPHERIC_LOSS_DB
    diffraction_loss_db: float = 0.0
    polarisation_loss_db: float = 3.0
    free_space_loss_db: float = 213.5
    satellite_gain_dbi: float = 58.0
    criterion_dbw_mhz: float = -148.0

    @property
    def interference_dbw_mhz(self) -> float:
        on_the_way = self.atmospheric_loss_db + self.diffraction_loss_db + self.free_space_loss_db
        return self.eirp_dbw_mhz - on_the_way - self.polarisation_loss_db + self.satellite_gain_dbi

    @property
    def excess_db(self) -> float:
        return self.interference_dbw_mhz - self.criterion_dbw_mhz


def relay_budget(eirp_dbw_mhz: float) -> RelayBudget:
    """Annex 1's budget for an e.i.r.p. density toward a data relay satellite."""
    return RelayBudget(float(within("The e.i.r.p. density", eirp_dbw_mhz, *WIDEST_DB, " dBW/MHz")))


def diffraction_parameter(angle_deg: Floats, distance_km: Floats, frequency_mhz: Floats) -> Floats:
    """ν, eq. (12)."""
    wavelength_m = 299.792458 / frequency_mhz
    return np.radians(angle_deg) * np.sqrt(2 * distance_km * 1000 / wavelength_m)


def knife_edge_loss_db(angle_deg: ArrayLike, distance_km: ArrayLike, frequency_mhz: ArrayLike = 26_000.0) -> Floats:
    """The loss toward a satellite that lies `angle_deg` behind an edge; a gain is negative. Annex 3, § 3."""
    from scipy.special import fresnel

    nu = diffraction_parameter(
        within("The angle of diffraction", angle_deg, -WIDEST_DIFFRACTION_DEG, WIDEST_DIFFRACTION_DEG, "°"),
        within("The distance to the edge", distance_km, 0.001, 500, " km"),
        within("The frequency", frequency_mhz, *BAND_MHZ, " MHz"),
    )
    s, c = fresnel(nu)
    return -10 * np.log10(((0.5 - c) ** 2 + (0.5 - s) ** 2) / 2)


def daily_diffraction_loss_db(
    *,
    latitude_deg: float,
    satellite_east_deg: float,
    inclination_deg: float,
    angle_deg: float,
    distance_km: float,
    frequency_mhz: float = 26_000.0,
) -> Floats:
    """The loss behind a level edge at each quarter of an hour of a day. Annex 3, § 4, which leaves out refraction.

    The satellite's nominal position is `satellite_east_deg` east of the station and `angle_deg` below the edge.
    """
    sea_level = np.zeros(())
    sky = Sky(within("The latitude", latitude_deg, -90, 90, "°"), sea_level, sea_level)
    delta_deg = within("The satellite's longitude from the station", satellite_east_deg, -90, 90, "°")
    within("The inclination", inclination_deg, 0, MOST_INCLINED_DEG, "°")
    north_deg, drift_deg = ground_track_deg(inclination_deg, 96)
    rise_deg = sky.geometric_deg(delta_deg + drift_deg, north_deg)[1] - sky.geometric_deg(delta_deg)[1]
    return np.resize(knife_edge_loss_db(angle_deg - rise_deg, distance_km, frequency_mhz), 96)
