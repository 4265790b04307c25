"""The limits of the Regulations. Each expected margin is computed independently, from the limit and the figures."""

import json

import pytest
from stations import DOWNLINK, INPUTS, UPLINK, study

from geocoord.study._options import Options

QUICK = Options(5, (), ())
GENEVA, AT_SEA = (46.2, 6.1), (36.2, 12.6)


def checks(link, position=(35.93, 14.44), **keys):
    return study(*position, [{**UPLINK, **link}], options=QUICK, radio_climatic_zone="A2", **keys).checks


def found(provision, link, *position, **keys):
    return [(one.verdict, one.margin_db) for one in checks(link, *position, **keys) if one.provision == provision]


def flat(band_mhz, density, gain_dbi, **keys):
    """Its gain toward the horizon is the same on every azimuth."""
    return {"band_mhz": band_mhz, "power_density_dbw_hz": density, "gain_dbi": gain_dbi, "pattern": "ND", **keys}


@pytest.mark.parametrize(
    ("link", "horizon_deg", "verdict", "margin_db"),
    [
        (flat([8190, 8210], -35, 32), -0.3, "within", 6.98),
        (flat([14440, 14460], -20, 29), 1.5, "needs agreement", -0.52),
        (flat([27990, 28010], -10, 32), 2, "unfavourable", -12),
        (flat([27990, 28010], -12, 32), 2, "needs agreement", -10),
        (flat([27990, 28010], -10, 32), 5.1, "within", None),
    ],
)
def test_the_eirp_toward_the_horizon(link, horizon_deg, verdict, margin_db):
    assert found("21.8", link, horizon={"elevation_deg": horizon_deg}) == [(verdict, margin_db)]


def test_deep_space_has_its_own_limit():
    assert found("21.10", flat([7190, 7230], -10, 30, service="TH", use="deep space")) == [("needs agreement", -1.02)]


@pytest.mark.parametrize(("position", "verdict"), [((36.8, 10.2), "needs agreement"), ((52, 10), "within")])
def test_a_limit_that_protects_only_some_countries(position, verdict):
    # No. 5.505 names Algeria, and none of Germany's neighbours.
    assert [one for one, _ in found("21.8", flat([14000, 14250], -20, 29), position)] == [verdict]


def test_no_limit_outside_the_bands_and_regions_of_its_table():
    assert (
        found("21.8", flat([14300, 14400], -20, 29), (40, -100)) == found("21.8", flat([29500, 30000], -10, 40)) == []
    )


def test_a_low_beam_stands_beside_the_conclusion(cli):
    done = cli("contour", INPUTS / "low-beam.toml", "--formats", "json", "-o", "low")
    _, _, _, first, second, *_ = done.out.splitlines()
    assert "Unfavourable: No. 21.8" in first and "11.36 dB above" in first and "azimuths 213.7°–218.3°" in first
    assert "Needs agreement: No. 21.14" in second
    saved = json.loads(cli("contour", "low", "--json").out)["checks"]
    assert [(one["provision"], one["link"], one["margin_db"]) for one in saved] == [
        ("21.8", "uplink", -11.36),
        ("21.14", "uplink", None),
    ]


def test_a_service_area_is_checked_where_its_beam_is_lowest():
    link = {"band_mhz": [5925, 6425], "satellite_longitude_deg": 15}
    assert found("21.14", link, (78, 15)) == [("within", None)]
    assert found("21.14", link, (78, 15), service_area={"radius_km": 60}) == [("needs agreement", None)]


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({"min_elevation_deg": 4}, "unfavourable"),
        ({"min_elevation_deg": 7}, "not checked"),
        ({"min_elevation_deg": 7, "use": "near-Earth"}, "within"),
        ({"min_elevation_deg": 7, "use": "deep space"}, "unfavourable"),
        ({"min_elevation_deg": 10}, "within"),
    ],
)
def test_the_elevation_of_space_research(keys, verdict):
    assert found("21.15", {"service": "TH", "band_mhz": [2025, 2110], **keys}) == [(verdict, None)]


def test_a_low_receiving_beam_is_worked_at_three_degrees_too():
    # The beam is 0.88° up on azimuth 216°, where the horizon stands at 3°: only the raised beam points at it.
    link = {**DOWNLINK, "satellite_longitude_deg": -20, "gain_dbi": 40}
    result = study(78.23, 15.4, [link], horizon={"elevation_deg": 3}, options=Options(1, (), ()))
    assert max(result.diagrams[0].horizon_gain_dbi) == pytest.approx(40, abs=0.1)
    assert [(one.provision, one.verdict) for one in result.checks] == [("21.14", "needs agreement")]


KU, UHF = {"band_mhz": [13750, 14000], "gain_dbi": 49}, {"service": "TW", "band_mhz": [401, 402], "gain_dbi": 10}
LOW = {**UHF, "min_elevation_deg": 10}


@pytest.mark.parametrize(
    ("provision", "link", "expected"),
    [
        ("21.13", flat([1610, 1620], -40, 3, service="TF"), [("unfavourable", -2.02)]),
        ("21.13A", KU, [("not checked", None)]),
        # AP7 has 29 − 25 lg φ, and the mask 43 − 25 lg φ to 7°.
        ("21.13A", {**KU, "diameter_m": 2.4, "power_density_dbw_hz": -44}, [("unfavourable", -2.03)]),
        ("21.13A", {**KU, "diameter_m": 4.5}, []),
        ("5.502", KU, [("not checked", None)]),
        ("5.502", {**KU, "diameter_m": 1}, [("unfavourable", None), ("not checked", None)]),
        ("5.502", {**KU, "diameter_m": 4.5, "bandwidth_hz": 1e6}, [("within", None), ("within", 8)]),
        ("5.264A", UHF, [("not checked", None)]),
        ("5.264A", {**UHF, "bandwidth_hz": 1e4}, [("within", 4)]),
        ("5.264A", {**LOW, "bandwidth_hz": 1e4}, [("not checked", None)]),
        (
            "5.264A",
            {**LOW, "bandwidth_hz": 1e4, "orbit_altitude_km": 600, "inclination_deg": 98},
            [("unfavourable", -11)],
        ),
        ("5.509C", {"band_mhz": [14500, 14800], "diameter_m": 9}, [("within", None), ("unfavourable", -12.5)]),
        ("5.509E", {"band_mhz": [14500, 14800]}, [("needs agreement", None)]),
        ("5.509E", {"band_mhz": [14500, 14800], "use": "feeder link"}, []),
        ("5.532A", {"service": "TH", "band_mhz": [22550, 23150]}, [("within", None)]),
        ("5.532B", {"band_mhz": [24700, 25000], "diameter_m": 3}, [("unfavourable", None)]),
        ("5.555C", {"band_mhz": [51400, 52400], "diameter_m": 2.4}, [("within", None)]),
    ],
)
def test_the_limits_of_some_bands(provision, link, expected):
    assert found(provision, link) == expected


def test_a_check_that_lacks_a_figure_names_the_key():
    assert ["diameter_m" in one.sentence for one in checks(KU) if one.verdict == "not checked"] == [True, True]


def test_the_distance_from_borders():
    (check,) = [one for one in checks({"service": "TW", "band_mhz": [7190, 7250]}, GENEVA) if one.provision == "5.460A"]
    assert check.verdict == "needs agreement" and "agreement of F (5 km)" in check.sentence


def test_a_ship_needs_the_agreement_of_near_coasts():
    def sentences(link, **keys):
        return [
            (one.verdict, one.sentence)
            for one in checks(link, AT_SEA, administration="GRC", **keys)
            if "902" in one.provision
        ]

    [(verdict, sentence)] = sentences({"band_mhz": [5925, 6425], "service": "TG"})
    assert verdict == "needs agreement" and all(f"{symbol} (" in sentence for symbol in ("I", "MLT", "TUN"))
    [(verdict, sentence)] = sentences({"band_mhz": [14000, 14500]}, ship=True)
    assert verdict == "needs agreement" and "I (" in sentence and "MLT" not in sentence
    assert [verdict for verdict, _ in sentences({"band_mhz": [14000, 14500]})] == ["not checked"]
    assert sentences({"band_mhz": [14000, 14500]}, ship=False) == []
