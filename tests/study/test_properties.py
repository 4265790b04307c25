"""What must hold of every study, on seeded random stations and at the places where maps go wrong."""

import gc
import itertools
import random

import numpy as np
import pytest
import scalar
import scalar_malta
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from stations import DOWNLINK, PLACES, UPLINK, study, study_at, symbols

from geocoord.appendix7._paths import Paths
from geocoord.geography._plane import Plane
from geocoord.geography._zones import bundled_zones
from geocoord.study._between_radials import Probe
from geocoord.study._options import Options
from geocoord.writers._records import contour_features

COARSE = Options(azimuth_step_deg=5)
GEOD = Geod(ellps="WGS84")


@st.composite
def stations(draw):
    rng = draw(st.randoms(use_true_random=True))
    low_mhz = 10 ** rng.uniform(2, 5)
    figures = {
        "p_percent": 10 ** rng.uniform(-3, 1),
        "gain_dbi": rng.uniform(0, 52),
        "fixed_service": rng.random() < 0.5,
    }
    link = {
        **UPLINK,
        "band_mhz": [low_mhz, 1.04 * low_mhz],
        "gain_dbi": rng.uniform(5, 60),
        "power_density_dbw_hz": rng.uniform(-70, -25),
        "other_station": {**figures, "permissible_dbw": -110, "bandwidth_hz": 1e6},
    }
    points = [[azimuth, rng.uniform(-0.5, 3), rng.uniform(0, 6)] for azimuth in (0, 100, 250)]
    return {
        "latitude": rng.uniform(-90, 90),
        "longitude": rng.uniform(-180, 180),
        "rain_zone": rng.choice([None, "A", "K", "P"]),
        "horizon": {"points": points},
        "links": [link],
    }


@settings(max_examples=20)
@given(stations(), st.floats(0.1, 20))
def test_contours_nest_hold_the_station_and_grow_with_power(data, more_db):
    found = study(**data, options=COARSE)
    link = data["links"][0]
    louder = {**link, "power_density_dbw_hz": link["power_density_dbw_hz"] + more_db}
    for diagram, bigger in zip(
        found.diagrams, study(**{**data, "links": [louder]}, options=COARSE).diagrams, strict=True
    ):
        for kind in ("mode1", "mode2"):
            chain = [diagram.coordination, *(contour for contour in diagram.contours if contour.kind == kind)]
            for outer, inner in itertools.pairwise(chain):
                assert np.all(np.array(outer.distance_km) >= inner.distance_km)
        for contour, grown in zip(diagram.contours, bigger.contours, strict=True):
            assert min(contour.distance_km) >= scalar.d_min(data["latitude"], diagram.frequency_mhz / 1000) - 1e-6
            # An auxiliary mode 2 contour is found in steps of 0.2 km that count from the main one.
            step_km = 0.2 if contour.avoidance_deg else 0
            assert np.all(np.array(grown.distance_km) + step_km >= contour.distance_km)
    for _, shape in contour_features(found):
        assert shape.is_valid
        assert shape.covers(shapely.Point(found.station.longitude_deg, found.station.latitude_deg))


@pytest.mark.parametrize("band_mhz", [(400, 410), (6000, 6100), (70000, 71000)])
@pytest.mark.parametrize("seed", range(3))
def test_random_stations_on_real_ground_agree_with_the_scalar_computation(band_mhz, seed):
    rng = random.Random(f"{band_mhz}{seed}")
    latitude, longitude, f = rng.uniform(32, 58), rng.uniform(-8, 30), sum(band_mhz) / 2000
    east, horizon, p = rng.uniform(-40, 40), rng.uniform(0, 0.4), rng.choice((0.005, 2))
    figures = {"p_percent": p, "gain_dbi": 40, "fixed_service": True, "permissible_dbw": -118, "bandwidth_hz": 1e6}
    link = {
        **UPLINK,
        "band_mhz": band_mhz,
        "frequency_mhz": 1000 * f,
        "satellite_longitude_deg": longitude + east,
        "other_station": figures,
    }
    found = study(latitude, longitude, [link], horizon={"elevation_deg": horizon}, options=COARSE)
    beam, azimuths, expected = scalar.look(latitude, 0, east), range(0, 360, 30), []
    for azimuth, radial in zip(azimuths, scalar_malta.radials(latitude, longitude, azimuths), strict=True):
        lb = 146 + 40 + scalar.ap7(scalar.off_axis(azimuth, horizon, beam), 58.5)
        expected.append(scalar.mode1(radial, latitude, f, p, lb, 15, horizon))
        if 1 <= f <= 40.5:
            rain = scalar.Rain(
                latitude, f, scalar.rain_rate("K", p), scalar.rain_height(latitude, longitude), 146, 40, beam[1]
            )
            expected[-1] = max(expected[-1], rain.distance(azimuth - beam[0]))
    assert found.diagrams[0].coordination.distance_km[::6] == pytest.approx(expected, abs=1.01)


@pytest.mark.parametrize("place", PLACES)
def test_polygons_are_valid_and_of_the_right_area(place):
    found = study_at(place)
    features = iter(contour_features(found))
    for diagram in found.diagrams:
        for contour in diagram.contours:
            _, shape = next(features)
            corners = found.plane.destination(diagram.azimuth_deg, contour.distance_km)
            assert shape.is_valid
            assert np.all(np.abs(shapely.get_coordinates(shape)) <= (180, 90))
            # The signed area also shows that rings run anticlockwise.
            area_m2 = GEOD.geometry_area_perimeter(shape)[0]
            assert area_m2 == pytest.approx(abs(GEOD.polygon_area_perimeter(*corners)[0]), rel=1e-4)


@pytest.mark.parametrize("place", ["Fiji", "Adak"])
def test_contours_are_cut_at_180_with_no_band_round_the_world(place):
    _, shape = next(contour_features(study_at(place)))
    assert (shape.bounds[0], shape.bounds[2]) == (-180, 180)
    assert len(shape.geoms) == 2
    assert all(part.bounds[2] - part.bounds[0] < 15 for part in shape.geoms)


def test_a_contour_closes_over_the_pole():
    found = study_at("Pole")
    _, shape = next(contour_features(found))
    assert shape.contains(shapely.MultiPoint([(longitude, -89.99) for longitude in (-179, -60, 60, 179)]))
    assert not shape.intersects(shapely.Point(0, -80))
    assert [area.area for area in found.disputed_areas] == ["ATA"]
    assert any("No geostationary receiver" in note for note in found.assumptions)


def test_neighbours_beyond_180_are_found():
    assert "TON" in symbols(study_at("Fiji").administrations)


def test_geneva_lists_france():
    found = study_at("Geneva")
    assert found.station.administration == "SUI"
    assert {"F", "I", "D"} <= set(symbols(found.administrations))


def test_the_caspian_is_sea_that_nobody_owns():
    found = study_at("Baku")
    assert bundled_zones().at(51, 41) == 3
    assert {"TKM", "IRN", "RUS", "KAZ"} <= set(symbols(found.administrations))
    # Turkmenistan's shore is over 200 km from Baku; a border drawn through the sea would be half as far.
    assert next(one.nearest_km for one in found.administrations if one.symbol == "TKM") > 200


def test_spellings_of_one_longitude_give_one_result():
    link = {**DOWNLINK, "satellite_longitude_deg": -55.5}
    first, *others = (study(10.67, longitude, [link], options=COARSE) for longitude in (-61.5, 298.5, "61 30 W"))
    assert others == [first, first]
    assert study(51, "−0 30 0", [link], options=COARSE).station.longitude_deg == -0.5


@pytest.mark.parametrize("place", ["Malta", "Fiji", "Svalbard", "Pole"])
def test_sampled_zones_are_those_at_the_exact_points(place):
    plane, azimuth_deg = Plane(*PLACES[place]), np.arange(0.0, 360, 7)
    exact = bundled_zones().at(*plane.destination(azimuth_deg[:, np.newaxis], np.arange(1200) + 0.5))
    assert np.mean(bundled_zones().along(*PLACES[place], azimuth_deg, 0, 1200) == exact) > 0.99997


def test_a_study_frees_its_paths_without_the_collector():
    # The command makes the collector look seldom, so a cycle would grow a server by megabytes with each study.
    gc.collect()
    gc.disable()
    try:
        before = sum(isinstance(one, Paths | Probe) for one in gc.get_objects())
        study()
        assert sum(isinstance(one, Paths | Probe) for one in gc.get_objects()) <= before + 1  # One is cached.
    finally:
        gc.enable()
