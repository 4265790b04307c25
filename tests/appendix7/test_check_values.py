"""Check values. Each test says whose they are."""

import numpy as np
import pytest

from geocoord.appendix7 import _antennas as antennas
from geocoord.appendix7 import _mode1 as mode1
from geocoord.appendix7 import _mode2 as mode2
from geocoord.appendix7._bidirectional import receiver_gain_dbi
from geocoord.appendix7._climate import Zone, anomalous_percent, least_distance_km
from geocoord.appendix7._geostationary import look_angles
from geocoord.appendix7._losses import permissible_dbw, system_noise_temperature_k
from geocoord.appendix7._paths import Paths
from geocoord.appendix7._tables import table


def mode1_km(stretches, f, p, lb, x, latitude=35.93, horizon_deg=0, horizon_km=0.5):
    zones = np.array([[Zone[name] for name, km in stretches for _ in range(km)]], np.uint8)
    demand = mode1.Demand(p, np.array([[lb]]), x)
    horizon = np.array([horizon_deg], float), np.array([horizon_km], float)
    return mode1.solve(Paths.of_zones(zones), latitude, f, *horizon, [demand])[0].distance_km.item()


def scatter(f, p, loss_db, gain_dbi):
    rain = mode2.rain_rate_mm_h("FGHJK", p), mode2.rain_height_km(35.93, 14.44)
    return mode2.Scatter(f, *rain, loss_db, gain_dbi, least_distance_km(35.93, f))


@pytest.mark.parametrize(("satellite", "expected"), [(-4, (102.5, 5.5)), (-147, (257.9, 5.0))])
def test_look_angles(satellite, expected):
    # Published: Comsearch report in FCC file SES-STA-20190128-00046.
    latitude, longitude = 40 + 38 / 60 + 39.1 / 3600, -(75 + 11 / 60 + 27.8 / 3600)
    assert look_angles(latitude, 0, satellite - longitude) == pytest.approx(expected, abs=0.1)


def test_look_angles_at_the_singular_points():
    # By geometry: overhead on the equator, and atan(1/K) below the horizontal at a pole.
    assert look_angles(0, 0, 0)[1] == pytest.approx(90)
    assert look_angles(90, 0, 30)[1] == pytest.approx(-np.degrees(np.arctan(1 / 6.62)))


def test_least_distance():
    # From the open implementation piaosir/Satellite-Simulation-Platform.
    assert anomalous_percent(39.9) == pytest.approx(12.5458, abs=1e-4)
    assert least_distance_km(39.9, 4) == pytest.approx(104.273, abs=1e-3)


@pytest.mark.parametrize(
    ("stretches", "expected_km"),
    [
        ([("A1", 50), ("A2", 1)], 425),
        ([("A2", 400), ("B", 1)], 375),
        ([("A2", 100), ("B", 1)], 900),
        ([("A2", 300), ("C", 50), ("A2", 1)], 425),
    ],
)
def test_greatest_distance_on_a_mixed_path(stretches, expected_km):
    # From the same open implementation.
    assert mode1_km(stretches, 4, 0.001, 999, 0) == expected_km


# All values below this line, to the patterns, come from two independent scalar computations of the same equations.
@pytest.mark.parametrize(
    ("f", "p", "lb", "x", "by_zone_km", "auxiliary_km"),
    [
        (0.15, 1, 160, 15, (337.1, 337.1, 373.1, 577.1), 137.1),
        (0.45, 10, 170, 25, (223.0, 223.0, 244.0, 410.0), 107.0),
        (3.95, 0.0017, 195, 25, (375.0, 500.0, 900.0, 921.2), 375.0),
        (8.2, 0.005, 171, 15, (260.1, 342.1, 404.1, 404.1), 154.1),
        (28, 0.005, 190, 15, (179.2, 188.2, 190.2, 190.2), 108.2),
        (80, 0.01, 175, 0, (107.0, 107.0, 107.0, 107.0), 45.0),
    ],
)
def test_mode1_in_one_zone(f, p, lb, x, by_zone_km, auxiliary_km):
    found_km = [mode1_km([(zone, 1)], f, p, lb, x) for zone in ("A2", "A1", "B", "C")]
    assert found_km == pytest.approx(by_zone_km, abs=0.06)
    assert min(mode1_km([("A2", 1)], f, p, lb - 20, 0), found_km[0]) == pytest.approx(auxiliary_km, abs=0.06)


@pytest.mark.parametrize(("latitude", "expected_km"), [(35.93, 125.1), (-33.9, 124.6)])
def test_troposcatter(latitude, expected_km):
    assert mode1_km([("A2", 1)], 2.2, 20, 190, 25, latitude) == pytest.approx(expected_km, abs=0.06)


def test_shielding():
    assert mode1_km([("A2", 1)], 8.2, 0.005, 190, 15, horizon_deg=1, horizon_km=2) == pytest.approx(207.1, abs=0.06)


def test_mixed_path():
    stretches = [("A1", 10), ("C", 50), ("A1", 10), ("C", 1)]
    assert mode1_km(stretches, 8.2, 0.005, 171, 15) == pytest.approx(352.1, abs=0.06)


def test_mode2_above_the_rain_height():
    assert scatter(8.2, 0.005, 138, 46).radius_km == pytest.approx(292.1, abs=0.06)


@pytest.mark.parametrize(
    ("inputs", "elevation_deg", "radius_km", "offset_km", "auxiliary_km"),
    [
        ((3.95, 0.0017, 162.93, 42), 45.2, 322.8, 1.55, 254.4),
        ((8.2, 0.005, 135.02, 46), 36.1, 274.1, 2.15, 103.1),
        ((14.25, 0.0025, 126, 52), 10, 170.1, 8.88, 170.3),
    ],
)
def test_mode2(inputs, elevation_deg, radius_km, offset_km, auxiliary_km):
    rain = scatter(*inputs)
    assert rain.radius_km == pytest.approx(radius_km, abs=0.06)
    assert rain.offset_km(elevation_deg) == pytest.approx(offset_km, abs=0.006)
    assert rain.auxiliary_points(np.array([90.0]), elevation_deg, 5)[1].item() == pytest.approx(auxiliary_km, abs=0.06)


def test_gain_of_an_unknown_geostationary_receiver():
    assert receiver_gain_dbi(35.93, 3, 42, np.array([0.0, 81, 90])) == pytest.approx([-10, 16.98, 5.00], abs=0.01)


@pytest.mark.parametrize(
    ("gmax", "expected"), [(54.4, (50.4134, 32.8725, 11.5257, -3.5, -10)), (44, (43.6364, 39.5461, 11.5257, -3.5, -10))]
)
def test_rec580(gmax, expected):
    # Published: Springbok LLC's open tests.
    gain = antennas.rec580([0.2, 0.7, 5, 22, 150], gmax, antennas.u_from_efficiency(gmax))
    assert gain == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("pattern", "arguments", "expected"),
    [
        # Computed independently from each pattern's equations, with one angle in each segment.
        (antennas.ap7, (53.7, 200), {0: 53.7, 0.2: 49.7, 0.5: 33.515, 10: 4, 36: -10}),
        (antennas.ap7, (41.7, 50), {1: 35.45, 1.9: 21.474, 10: 4, 90: -10}),
        (antennas.ap8, (53.7, 200), {0.5: 36.515, 10: 7, 47: -9.802, 48: -10}),
        (antennas.ap8, (27.7, 10), {4: 23.7, 8: 17, 20: 9.474, 100: 0}),
        (antennas.rec580, (36, 25), {2: 29.75, 3.5: 22.969, 10: 13.021, 60: -3.979}),
        (antennas.rec465_5, (54, 200), {0.8: 32, 10: 7, 60: -10}),
        (antennas.rec465_5, (42, 50), {1.9: 24.474, 10: 7}),
        (antennas.rec465_6, (54, 200), {0.1: 53, 0.6: 36.515, 10: 7, 60: -10}),
        (antennas.rec465_6, (34, 20), {3: 25, 4.2: 16.419, 10: 7}),
        (antennas.a_25_log, (54, 200, 29), {0.8: 29, 10: 4, 40: -10}),
        (antennas.a_25_log, (42, 50, 29), {1.9: 21.474}),
        (antennas.bo1213, (35.5, 23.4), {2: 30.024, 4: 13.787, 10: 4, 40: -5, 80: 0}),
        (antennas.abcd_phi1, (50, 29, 25, 32, 25, 7), {0.9: 50, 5: 11.526, 8: 7.873, 10: 7, 90: -10}),
        (antennas.abcd_phi1, (20, 29, 25, 32, 25, 7), {1.5: 20}),
        (antennas.non_directional, (3,), {0: 3, 180: 3}),
        (antennas.measured, ([(0, 40), (10, 0), (90, -10)],), {5: 20, 50: -5, 170: -10}),
    ],
)
def test_patterns(pattern, arguments, expected):
    assert pattern(list(expected), *arguments) == pytest.approx(list(expected.values()), abs=1e-3)


def test_largest_gain_sees_a_pattern_rise_again():
    def pattern(phi):
        return antennas.measured(phi, [(0, 40), (30, -10), (100, 2), (110, -10)])

    assert antennas.largest_gain(pattern, np.array([30.0, 15]), np.array([120.0, 120])) == pytest.approx([2, 15])


def test_noise_temperature():
    # Computed independently: 50 + 290 (2 − 1) + 2 × 100.
    assert system_noise_temperature_k(50, 10 * np.log10(2), 100) == pytest.approx(540)


def test_the_tables_agree_with_their_own_relations():
    """p = p0/n, eq. (127) and E = Pt + Gx hold wherever their terms are printed, but in rows marked as doubtful."""
    off = set()
    for row in (row for number in (7, 8, 9) for row in table(number)):
        if row.n and abs(row.p_percent / (row.p0_percent / row.n) - 1) > 0.03:
            off.add(row.column)
        terms = (row.te_k, row.bandwidth_hz, row.nl_db, row.ms_db, row.w_db)
        if None not in (*terms, row.permissible_dbw) and abs(permissible_dbw(*terms) - row.permissible_dbw) > 1:
            off.add(row.column)
        # Digital terrestrial stations have another gain in 8c.1 and 8c.2.
        pairs = [(row.eirp_a_dbw, row.power_a_dbw), (row.eirp_n_dbw, row.power_n_dbw)]
        for eirp_dbw, power_dbw in pairs[:1] if row.column in ("8c.1", "8c.2") else pairs:
            if eirp_dbw is not None and eirp_dbw != power_dbw + row.gain_dbi:
                off.add(row.column)
    assert off == {"7c.2", "8c.17", "9a.3"}
    assert off < {row.column for number in (7, 8, 9) for row in table(number) if row.doubt}
