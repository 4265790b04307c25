"""Diffraction round a smooth sphere. The heights ht and hr are h′ts and h′rs of eqs. (38) and (39)."""

import math

import numpy as np

from geocoord._arrays import Floats

_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)
"""Relative permittivity, and conductivity in S/m."""


def wavelength_m(f: Floats) -> Floats:
    return 0.2998 / f


def spherical_earth_db(
    f: Floats, a: float | Floats, d: float, ht: float, hr: float, omega: float, vertical: bool
) -> Floats:
    """Ldsph. Eqs. (23) to (28)."""
    aem = 500 * (d / (math.sqrt(ht) + math.sqrt(hr))) ** 2  # (27): the radius at which the ray grazes
    beyond = np.less_equal(a, aem)  # (23)
    ldft = first_term_db(f, np.minimum(a, aem), d, ht, hr, omega, vertical)
    if beyond.all():
        return ldft
    return np.where(beyond, ldft, np.maximum(0, 1 - clearance_ratio(f, a, d, ht, hr)) * np.maximum(0, ldft))[()]  # (28)


def clearance_ratio(f: Floats, a: float | Floats, d: float, ht: float, hr: float) -> Floats:
    """hse/hreq: the ray's least height over the sphere, against that which costs nothing. Eqs. (24) to (26)."""
    c, m = (ht - hr) / (ht + hr), 250 * d**2 / (a * (ht + hr))
    # The printed cos(π/3 + acos(x)/3), in a form that keeps its digits on a short path, where x is tiny.
    b = 2 * np.sqrt((m + 1) / (3 * m)) * np.sin(np.arcsin(1.5 * c * np.sqrt(3 * m / (m + 1) ** 3)) / 3)
    dse1 = d * (1 + b) / 2
    dse2 = d - dse1
    hse = ((ht - 500 * dse1**2 / a) * dse2 + (hr - 500 * dse2**2 / a) * dse1) / d
    return hse / (17.456 * np.sqrt(dse1 * dse2 * wavelength_m(f) / d))


def first_term_db(f: Floats, a: Floats, d: float, ht: float, hr: float, omega: float, vertical: bool) -> Floats:
    """Ldft, weighted between land and sea. Eq. (29)."""

    def over(ground: tuple[float, float]) -> Floats:
        k = surface_admittance(f, a, *ground, vertical)
        beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)  # (31)
        x = 21.88 * beta * (f / a**2) ** (1 / 3) * d  # (32)
        b_per_m = 0.9575 * beta**2 * (f**2 / a) ** (1 / 3)  # (33), (36)
        return -distance_term_db(x) - height_gain_db(b_per_m * ht, k) - height_gain_db(b_per_m * hr, k)  # (37)

    if omega in (0, 1):
        return over(_SEA if omega else _LAND)
    return omega * over(_SEA) + (1 - omega) * over(_LAND)


def surface_admittance(f: Floats, a: Floats, permittivity: float, conductivity: float, vertical: bool) -> Floats:
    """K. Eqs. (30a) and (30b)."""
    loss_squared = (18 * conductivity / f) ** 2
    kh = 0.036 * (a * f) ** (-1 / 3) * ((permittivity - 1) ** 2 + loss_squared) ** (-1 / 4)
    return kh * (permittivity**2 + loss_squared) ** (1 / 2) if vertical else kh


def distance_term_db(x: Floats) -> Floats:
    """F(X). Eq. (34)."""
    lg_x = np.log10(x)
    return np.where(x >= 1.6, 11 + 10 * lg_x - 17.6 * x, -20 * lg_x - 5.6488 * x**1.425)


def height_gain_db(b: Floats, k: Floats) -> Floats:
    """G(Y), for B = βdft Y. Eqs. (33) and (36)."""
    high = abs(b - 1.1) + (b <= 2)  # B − 1.1 where it is used, and above 0 elsewhere
    gain = np.where(b > 2, 17.6 * np.sqrt(high) - 5 * np.log10(high) - 8, 20 * np.log10(b + 0.1 * b**3))
    return np.maximum(gain, 2 + 20 * np.log10(k))
