import pytest

from geocoord._errors import InputError
from geocoord.sharing import protect
from geocoord.station._station import make_station


def station(band_mhz, link=(), **keys):
    link = {"name": "down", "direction": "receive", "band_mhz": band_mhz, "min_elevation_deg": 25, **dict(link)}
    site = {"name": "Malta", "latitude": 35.93, "longitude": 14.44}
    return make_station({**site, "links": [{"gain_dbi": 2, "pattern": "ND-EARTH", **link}], **keys})


def protection_contours(station, eirp_dbw, **options):
    return protect(station, eirp_dbw=eirp_dbw, **options).protections


def test_both_terms_below_790_mhz_against_the_land_equation():
    # Independently, by eq. (29) of Appendix 7: 142.8 + 20 lg 0.1375 + 10 lg p + 0.1 d reaches 10 + 2 + 146 dB at
    # 194.2 km for 20 %, and 10 + 2 + 137 dB at 234.3 km for 1 %. Steps are of 1 km, and eq. (31) mixes in
    # 0.4 % of the loss over sea.
    (found,) = protection_contours(station([137, 138], radio_climatic_zone="A2"), 10)
    long_term, short_term = found.contours
    assert (set(long_term.required_loss_db), set(short_term.required_loss_db)) == ({158}, {149})
    assert (long_term.distance_km[0], short_term.distance_km[0]) == pytest.approx((194.2, 234.3), abs=1.5)
    assert (short_term.percent, short_term.used_percent) == (0.0063, 1)
    assert any("The true contour is larger" in warning for warning in found.warnings)
    assert [one.symbol for one in short_term.found.administrations] == ["I"]


def test_a_wide_transmitter_counts_in_part():
    narrow, wide = (protection_contours(station([8025, 8400]), 40, bandwidth_khz=khz)[0] for khz in (25, 100_000))
    assert (narrow.contours[1].required_loss_db[0], wide.contours[1].required_loss_db[0]) == (175, 165)
    assert max(wide.contours[1].distance_km) < max(narrow.contours[1].distance_km)


def test_the_ends_of_mode_1_are_stated():
    assert all("least distance" in warning for warning in protection_contours(station([8025, 8400]), -60)[0].warnings)
    assert any("greatest distance" in text for text in protection_contours(station([1700, 1710]), 110)[0].warnings)


def test_a_link_over_two_bands_gets_contours_for_each():
    both = station([1698, 1710])
    assert [one.frequency_mhz for one in protection_contours(both, 20)] == [1699, 1705]
    assert [one.frequency_mhz for one in protection_contours(both, 20, frequency_mhz=1707)] == [1707]
    assert len(protection_contours(both, 20, frequency_mhz=1701, bandwidth_khz=5000)) == 2


def test_land_that_only_an_end_of_the_band_reaches_is_listed():
    # Our own snapshot: from Fiji, American Samoa is just beyond the contour of the band's middle.
    fiji = station(
        [8025, 8400], {"gain_dbi": 55, "pattern": "AP7", "min_elevation_deg": 5}, latitude=-16.8, longitude=180
    )
    found = [protection_contours(fiji, 110, frequency_mhz=mhz)[0].contours[1].found for mhz in (None, 8025, 8300)]
    assert ["USA" in {one.symbol for one in verdict.administrations} for verdict in found] == [True, True, False]


@pytest.mark.parametrize(
    ("bad", "options", "message"),
    [
        (station([3700, 4200]), {}, "8025-8400"),
        (station([8025, 8100]), {"frequency_mhz": 8300}, "valid range is 8025-8100 MHz"),
        (station([8025, 8400]), {"frequency_mhz": float("nan")}, "valid range"),
        (station([8025, 8400], {"min_elevation_deg": None, "satellite_longitude_deg": 0}), {}, "low orbits"),
        (station([8025, 8400], service_area={"radius_km": 10}), {}, "one site"),
    ],
)
def test_out_of_scope(bad, options, message):
    with pytest.raises(InputError, match=message):
        protection_contours(bad, 30, **options)
