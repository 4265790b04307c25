"""The analysis of a path, and the two steps. Expected values are worked from the equations, unless a test says more."""

import dataclasses
import math

import numpy as np
import pytest
from made_up_paths import over_land, polar_sea
from pyproj import Geod
from scipy.stats import norm

from geocoord.propagation import p452_loss
from geocoord.propagation._diffraction import inverse_normal
from geocoord.propagation._loss import path_loss
from geocoord.propagation._meteorology import annual_percent
from geocoord.propagation._path import RECEIVER, TRANSMITTER, analyse_path
from geocoord.propagation._profile import checked_profile, radio_heights_m, zoning
from geocoord.propagation._sphere import off_axis_deg
from geocoord.propagation._spherical_earth import height_gain_db

AE_KM = 6371 * 157 / (157 - 45)
RIDGE = over_land([0, 5, 10, 20, 30, 40], [0, 0, 210, 0, 0, 0])


def analysed(inputs, **changes):
    names = ("antenna_heights_m", "positions", "delta_n", "n0")
    profile = checked_profile(inputs["distance_km"], inputs["height_m"], inputs["zone"])
    return analyse_path(profile, **{name: inputs[name] for name in names} | changes)


@pytest.mark.parametrize(
    ("zones", "land", "inland", "sea", "coasts"),
    [
        ("A2 A1 B C A2 A2", 6.5, 6.5, 6.5 / 15, (2, 6.5)),
        ("B A1 A2 A1 A2 C", 12, 4, 3 / 15, (0, 0)),
        ("A1 A1 A1 A1 A1 A1", 15, 0, 0, (math.inf, math.inf)),
        ("B C B C B C", 0, 0, 1, (0, 0)),
    ],
)
def test_a_zone_holds_halfway_to_each_neighbour(zones, land, inland, sea, coasts):
    # Halfway between the points are 0.5, 2, 5, 8.5 and 12.5 km.
    found = zoning(checked_profile([0, 1, 3, 7, 10, 15], [0] * 6, zones.split()))
    assert (found.longest_land_km, found.longest_inland_km, found.coast_km) == (land, inland, coasts)
    assert found.sea_fraction == pytest.approx(sea)


def test_the_coasts_come_from_the_profile_unless_given():
    derived, given, far = (p452_loss(**polar_sea(coast_km=coasts)) for coasts in (None, (0, 2.5), (0, 6)))
    assert derived.path.coast_km == (0, 2.5)
    assert derived.loss_db == given.loss_db
    acr = -3 * math.exp(-0.25 * 2.5**2) * (1 + math.tanh(0.07 * (50 - 12)))
    assert given.ducting_db - far.ducting_db == pytest.approx(acr)


def test_clutter_starts_at_exactly_50_m_from_each_end():
    profile = checked_profile([0, 0.049, 0.05, 4.95, 4.951, 5], [1] * 6, ["A2"] * 6, [10] * 6)
    assert radio_heights_m(profile).tolist() == [1, 1, 11, 11, 1, 1]


def test_clutter_enters_diffraction_alone():
    bare, wooded = p452_loss(**RIDGE), p452_loss(**RIDGE, clutter_m=[15] * 6)
    assert wooded.diffraction_db > bare.diffraction_db + 0.1
    assert (wooded.path, wooded.ducting_db, wooded.troposcatter_db) == (
        bare.path,
        bare.ducting_db,
        bare.troposcatter_db,
    )


def test_both_horizons_of_a_ridge():
    path = p452_loss(**RIDGE).path
    assert not path.line_of_sight
    assert (path.horizon_distances_km, path.horizon_heights_m) == ((10, 30), (210, 210))
    elevations = [1000 * math.atan(0.2 / km - km / (2 * AE_KM)) for km in (10, 30)]
    assert path.horizon_elevations_mrad == pytest.approx(elevations)
    assert path.bulge_m([0, 10, 40]) == pytest.approx([0, 500 * 10 * 30 / AE_KM, 0])


def test_of_two_horizons_at_one_elevation_each_station_takes_the_nearer():
    near, far = (10 + 1000 * km * (0.01 + km / (2 * AE_KM)) for km in (3, 7))
    path = p452_loss(**over_land([0, 3, 7, 20, 33, 37, 40], [0, near, far, 0, far, near, 0])).path
    assert path.horizon_distances_km == (3, 3)


def test_in_line_of_sight_a_tie_goes_to_the_point_nearer_the_receiver():
    path = p452_loss(**over_land([0, 0.7, 1.4, 2.1], [0, 3, 3, 0])).path
    assert path.line_of_sight
    assert path.horizon_distances_km == pytest.approx((1.4, 0.7))
    assert path.horizon_elevations_mrad == pytest.approx([-1000 * math.atan(2.1 / (2 * AE_KM))] * 2)


def test_the_loss_is_continuous_through_exact_grazing():
    top = 10 - 500 * 2 * 2 / AE_KM
    losses = [p452_loss(**over_land(range(5), [0, 0, top + off, 0, 0])).loss_db for off in (-1e-7, 0, 1e-7)]
    assert losses == pytest.approx([losses[1]] * 3, abs=1e-4)


@pytest.mark.parametrize("positions", [((45, 10), (46, 13)), ((-20, 179.9), (-21, -179)), ((89.9, 0), (89, 170))])
def test_bearings_and_centre(positions):
    """Computed independently, by pyproj on the same sphere. The centre is half the profile's 40 km from the start."""
    (lat_t, lon_t), (lat_r, lon_r), sphere = *positions, Geod(a=6_371_000, f=0)
    forth, back, _ = sphere.inv(lon_t, lat_t, lon_r, lat_r)
    lon, lat, _ = sphere.fwd(lon_t, lat_t, forth, 20_000)
    path = p452_loss(**RIDGE | {"positions": positions}).path
    assert path.bearings_deg == pytest.approx((forth % 360, back % 360))
    assert path.centre == pytest.approx((lat, lon))


def test_a_beam_off_the_path():
    path = analysed(RIDGE)  # It runs due north.
    at_t, at_r = (math.degrees(math.atan(0.2 / km - km / (2 * AE_KM))) for km in (10, 30))
    assert (path.elevation_deg(TRANSMITTER), path.elevation_deg(RECEIVER)) == pytest.approx((at_t, at_r))
    assert off_axis_deg(0, at_t, 0, at_t) == pytest.approx(0, abs=1e-5)
    assert off_axis_deg(0, 30, 0, at_t) == pytest.approx(30 - at_t)
    assert off_axis_deg(270, 0, 0, at_t) == pytest.approx(90)
    assert off_axis_deg(0, 30, 180, at_r) == pytest.approx(150 - at_r)


def test_under_the_safe_default_the_gains_follow_the_horizon():
    """The expected value is the least of our own results for single values of ΔN."""

    def loss(path):
        gain_dbi = 45 - 12 * (path.elevation_deg(RECEIVER) / 0.3) ** 2
        return path_loss(path, frequency_mhz=4000, p_percent=20, gains_dbi=(0, gain_dbi))

    default = loss(analysed(RIDGE, delta_n=None))
    each = [loss(analysed(RIDGE, delta_n=one)) for one in np.linspace(24.579, 79.898, 20)]
    assert default.transmission_loss_db == pytest.approx(min(one.transmission_loss_db for one in each), abs=0.01)
    assert default.loss_db > min(one.loss_db for one in each)


def test_the_transmission_loss_takes_off_both_gains():
    result = p452_loss(**RIDGE, gains_dbi=(30, -4))
    assert result.transmission_loss_db == pytest.approx(result.loss_db - 26)


@pytest.mark.parametrize(
    ("unknown", "said"), [((), []), (("n0",), ["N0"]), (("delta_n",), ["ΔN"]), (("delta_n", "n0"), ["ΔN", "N0"])]
)
def test_the_result_says_what_the_safe_default_chose(unknown, said):
    result = p452_loss(**RIDGE | dict.fromkeys(unknown))
    assert result.safe_default == bool(unknown)
    assert [sentence.partition(" is not known")[0] for sentence in result.assumptions] == said
    assert result.n0 == (389.136 if "n0" in unknown else 325)


def test_a_result_is_frozen():
    result = p452_loss(**RIDGE | {"p_percent": [1, 10]})
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.loss_db = 0
    with pytest.raises(ValueError, match="read-only"):
        result.loss_db[0] = 0


def test_the_inverse_normal():
    """Computed independently, by scipy. The Recommendation's formula is an approximation."""
    x = np.geomspace(1e-6, 0.5, 50)
    assert inverse_normal(x) == pytest.approx(norm.ppf(x), abs=6e-4)


def test_the_height_gain_has_a_floor():
    assert height_gain_db(np.float64(0.001), np.float64(0.1)) == pytest.approx(2 - 20)


@pytest.mark.parametrize(
    ("pw", "latitude", "omega", "p"),
    [
        (1, 0, 0, 10 ** ((math.log10(2.1) / 2 - 0.444) / 0.816)),
        (10, -90, 1, 10 / 12),  # The floor.
        (10, 60, 0.5, 10 ** ((1 + math.log10(1.1 - 0.5**0.7) / 2 - 0.093 - 0.444) / 0.855)),
    ],
)
def test_from_the_worst_month_to_the_year(pw, latitude, omega, p):
    assert annual_percent(pw, latitude, omega) == pytest.approx(p)
