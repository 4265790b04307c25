"""The array code against the independent scalar computation, on seeded random input."""

import random
from functools import partial

import numpy as np
import pytest
import scalar

from geocoord.appendix7 import _antennas as antennas
from geocoord.appendix7 import _bidirectional as bidirectional
from geocoord.appendix7 import _geostationary as gso
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7 import _mode2 as mode2
from geocoord.appendix7 import _non_geostationary as ngso
from geocoord.appendix7 import _time_variant as time_variant
from geocoord.appendix7._climate import Zone, least_distance_km
from geocoord.appendix7._paths import Paths

AZIMUTH_DEG = np.arange(3.0, 360, 15)
PATTERN = partial(antennas.ap7, gmax=50, u=antennas.u_from_gain(50))


def random_zones(rng):
    zones = []
    while len(zones) < 1201:
        zones += [rng.choice(("A1", "A2", "B", "C"))] * rng.choice((1, 7, 40, 150, 400, 700))
    return zones[:1201]


@pytest.mark.parametrize("band_ghz", [(0.1, 0.79), (0.8, 12), (12, 60), (60.1, 105)])
@pytest.mark.parametrize("seed", range(8))
def test_mode1(band_ghz, seed):
    rng = random.Random(f"{band_ghz}{seed}")
    latitude, f, p, x = (
        rng.uniform(-85, 85),
        rng.uniform(*band_ghz),
        10 ** rng.uniform(-3.2, 1.8),
        rng.choice((0, 15, 25)),
    )
    radials = [random_zones(rng) for _ in range(12)]
    lb = [rng.uniform(130, 230) for _ in radials]
    eh, dh = [rng.choice((0, rng.uniform(-1, 3))) for _ in radials], [rng.uniform(0, 8) for _ in radials]
    paths = Paths.of_zones(np.array([[Zone[name] for name in zones] for zones in radials], np.uint8))
    (reach,) = mode1.solve(paths, latitude, f, np.array(eh, float), np.array(dh), [mode1.Demand(p, np.array([lb]), x)])
    expected = [scalar.mode1(scalar.Radial(radials[n]), latitude, f, p, lb[n], x, eh[n], dh[n]) for n in range(12)]
    assert reach.distance_km[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("band_ghz", [(0.1, 0.79), (0.8, 60), (60.1, 105)])
@pytest.mark.parametrize("seed", range(4))
def test_many_losses_along_one_path(band_ghz, seed):
    rng = random.Random(f"{band_ghz}{seed}")
    latitude, f, p, x = rng.uniform(-85, 85), rng.uniform(*band_ghz), 10 ** rng.uniform(-3, 1), rng.choice((0, 25))
    zones, lb = random_zones(rng), [rng.uniform(120, 260) for _ in range(12)]
    paths = Paths.of_zones(np.array([[Zone[name] for name in zones]], np.uint8))
    (found_km,) = mode1.along_one_km(paths, latitude, f, [mode1.Demand(p, np.array([lb]), x)])
    expected = [scalar.mode1(scalar.Radial(zones), latitude, f, p, one, x, 0, 0) for one in lb]
    assert found_km[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_mode2(seed):
    rng = random.Random(seed)
    latitude, longitude, f = rng.uniform(-75, 75), rng.uniform(-180, 180), 10 ** rng.uniform(0, 1.6)
    zone, p, gx = rng.choice("ABCDEFGHJKLMNPQ"), 10 ** rng.uniform(-3, 0), rng.uniform(30, 52)
    loss, elevation, phi = rng.uniform(115, 175), rng.uniform(3, 80), rng.uniform(1, 10)
    plain = scalar.Rain(
        latitude, f, scalar.rain_rate(zone, p), scalar.rain_height(latitude, longitude), loss, gx, elevation
    )
    rain = mode2.rain_rate_mm_h(mode2.rain_group(zone), p), mode2.rain_height_km(latitude, longitude)
    ours = mode2.Scatter(f, *rain, loss, gx, least_distance_km(latitude, f))
    assert ours.distance_km(AZIMUTH_DEG, elevation) == pytest.approx([plain.distance(a) for a in AZIMUTH_DEG], abs=1e-6)
    omega = np.arange(0.0, 181, 15)
    expected = [plain.auxiliary(phi, angle) for angle in omega]
    assert ours.auxiliary_points(omega, elevation, phi)[1] == pytest.approx(expected, abs=0.21)


@pytest.mark.parametrize("seed", range(10))
def test_horizon_gain_of_arcs_and_inclined_orbits(seed):
    rng = random.Random(seed)
    latitude, inclination = rng.choice((-1, 1)) * rng.uniform(20, 55), rng.choice((0, 3, 10))
    west = rng.uniform(-55, 20)
    arc, horizon = (west, west + rng.choice((0, 30))), rng.uniform(-0.5, 2)
    beams = scalar.box_beams(latitude, *arc, inclination)
    expected = [scalar.ap7(min(scalar.off_axis(a, horizon, beam) for beam in beams), 50) for a in AZIMUTH_DEG]
    found = gso.horizon_gain_dbi(PATTERN, latitude, arc, inclination, AZIMUTH_DEG, np.full(24, horizon))
    assert found == pytest.approx(expected, abs=0.01)


def test_a_horizon_that_runs_through_the_box_meets_the_main_beam():
    azimuth, _ = gso.look_angles(70, 0, 50)
    found = gso.horizon_gain_dbi(PATTERN, 70, (35, 60), 10, np.array([azimuth]), np.array([2.0]))
    assert found.item() > 45


@pytest.mark.parametrize("seed", range(10))
def test_both_directions(seed):
    rng = random.Random(seed)
    latitude, least = rng.uniform(-65, 65), rng.choice((3, 5, 10))
    beams = scalar.receiver_beams(latitude, least)
    expected = [scalar.ap7(min(scalar.off_axis(a + 180, 0, beam) for beam in beams), 42) for a in AZIMUTH_DEG]
    assert bidirectional.receiver_gain_dbi(latitude, least, 42, AZIMUTH_DEG) == pytest.approx(expected, abs=0.01)

    height, beam = scalar.rain_height(latitude, 100), scalar.look(latitude, 0, rng.uniform(-40, 40))
    expected = [scalar.bidirectional_rain(latitude, 11, height, least, beam, a) for a in AZIMUTH_DEG]
    found = bidirectional.scatter_distance_km(
        latitude, least, height, least_distance_km(latitude, 11), beam, AZIMUTH_DEG
    )
    assert found == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("seed", range(10))
def test_lowest_visible_elevation(seed):
    rng = random.Random(seed)
    orbit = ngso.Orbit(rng.choice((500, 1400, 8000)), rng.uniform(20, 140))
    latitude = rng.choice((-1, 1)) * min(88, orbit.highest_latitude_deg + rng.uniform(-12, 10))
    found = ngso.lowest_visible_deg(orbit, latitude, np.full(1440, 5.0))[(AZIMUTH_DEG * 4).astype(int)]
    expected = [scalar.lowest_elevation(latitude, a, orbit.altitude_km, orbit.inclination_deg, 5) for a in AZIMUTH_DEG]
    assert found == pytest.approx([np.nan if one is None else one for one in expected], abs=0.021, nan_ok=True)


def test_time_invariant_gain():
    gmax = np.arange(-10.0, 45, 2.5)
    expected = [scalar.time_invariant(-10, one) for one in gmax]
    assert ngso.time_invariant_gain_dbi(np.full_like(gmax, -10), gmax) == pytest.approx(expected)


def test_constellation_statistics_against_a_flown_satellite():
    """One satellite is flown to random instants, and the share of time above each gain is counted."""
    rng, latitude, orbit = random.Random(1), 40, ngso.Orbit(1400, 52)
    gains = []
    for _ in range(200_000):
        north = np.degrees(np.arcsin(scalar.sind(52) * scalar.sind(rng.uniform(0, 360))))
        beam = scalar.look(latitude, north, rng.uniform(-180, 180), orbit.radius_ratio)
        gains.append(scalar.ap7(scalar.off_axis(70, 0, beam), 50) if beam[1] >= 5 else -10)
    sky = time_variant.satellites_in_sky(orbit, 1, latitude, np.full(1440, 5.0))
    limits = np.array([-10.0]), np.array([scalar.ap7(5, 50)])
    statistics = time_variant.from_constellation(PATTERN, sky, np.array([70.0]), np.zeros(1), limits)
    for level in (2, 10, 20):
        flown_percent = 100 * np.mean(np.array(gains) >= statistics.gain_dbi[level, 0])
        assert statistics.exceeded_percent[level, 0] == pytest.approx(flown_percent, rel=0.08)
