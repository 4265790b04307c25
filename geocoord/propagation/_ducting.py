"""Ducting and layer reflection."""

import math
from dataclasses import dataclass

import numpy as np

from geocoord._arrays import Floats
from geocoord.propagation._horizons import Horizons, angular_distance_mrad


@dataclass(frozen=True, eq=False)
class Duct:
    """What the path gives to ducting, at any frequency and percentage."""

    beta_percent: Floats
    """β. Eq. (54)."""
    sea_coupling_db: float | Floats
    """Act + Acr."""


def ducting_db(f: Floats, p: Floats, d: float, ae: Floats, horizons: Horizons, duct: Duct, gamma: Floats) -> Floats:
    """Lba. Eqs. (46) and (50)."""
    coupling_db = fixed_coupling_db(f, horizons) + duct.sea_coupling_db
    return coupling_db + angular_db(f, d, ae, horizons) + variability_db(p, d, duct.beta_percent) + gamma * d


def fixed_coupling_db(f: Floats, horizons: Horizons) -> Floats:
    """Af, but for Act and Acr. Eq. (47)."""
    shielding = shielding_db(f, horizons.theta_t, horizons.dlt) + shielding_db(f, horizons.theta_r, horizons.dlr)
    return 102.45 + 20 * np.log10(f * (horizons.dlt + horizons.dlr)) + long_wave_db(f) + shielding


def long_wave_db(f: Floats) -> Floats:
    """Alf: a duct holds long waves less well. Eq. (47a)."""
    return (45.375 - 137 * f + 92.5 * f**2) * (f < 0.5)


def shielding_db(f: Floats, theta: Floats, dl: Floats) -> Floats:
    """Ast or Asr: site shielding by a horizon at the elevation θ and the distance dl. Eq. (48)."""
    excess = np.maximum(0, theta - 0.1 * dl)
    return 20 * np.log10(1 + 0.361 * excess * np.sqrt(f * dl)) + 0.264 * excess * f ** (1 / 3)


def sea_coupling_db(dc: float, dl: Floats, hs: float, omega: float) -> float | Floats:
    """Act or Acr: coupling into a duct over the sea, from dc inland and hs above sea level. Eq. (49)."""
    if omega < 0.75 or dc > 5:
        return 0.0
    return -3 * math.exp(-0.25 * dc**2) * (1 + math.tanh(0.07 * (50 - hs))) * np.where(dc <= dl, 1.0, 0.0)


def angular_db(f: Floats, d: float, ae: Floats, horizons: Horizons) -> Floats:
    """γd θ′. Eqs. (51) and (52)."""
    theta_t = np.minimum(horizons.theta_t, 0.1 * horizons.dlt)
    theta_r = np.minimum(horizons.theta_r, 0.1 * horizons.dlr)
    return 5e-5 * ae * f ** (1 / 3) * angular_distance_mrad(d, ae, theta_t, theta_r)


def variability_db(p: Floats, d: float, beta: Floats) -> Floats:
    """A(p). Eqs. (53) and (53a)."""
    lg_beta = np.log10(beta)
    gamma = 1.076 / (2.0058 - lg_beta) ** 1.012 * np.exp(-1e-6 * (9.51 - 4.8 * lg_beta + 0.198 * lg_beta**2) * d**1.13)
    return -12 + (1.2 + 3.7e-3 * d) * np.log10(p / beta) + 12 * (p / beta) ** gamma


def mu2(d: float, ae: Floats, hte: float, hre: float, tau: float) -> Floats:
    """μ2: the correction of β0 for the path's geometry. Eqs. (55) and (55a)."""
    alpha = max(-3.4, -0.6 - 3.5e-9 * d**3.1 * tau)
    return np.minimum(1, (500 * d**2 / (ae * (math.sqrt(hte) + math.sqrt(hre)) ** 2)) ** alpha)


def mu3(d: float, horizons: Horizons, hm: Floats) -> Floats:
    """μ3: the correction of β0 for the terrain's roughness. Eq. (56)."""
    between_km = np.minimum(40, d - horizons.dlt - horizons.dlr)
    return np.exp(-4.6e-5 * np.maximum(0, hm - 10) * (43 + 6 * between_km))
