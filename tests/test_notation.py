"""Expected values are worked out by the definition of a degree, or are the numbers that were spelt."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geocoord._notation import parse_latitude, parse_longitude, parse_number


@pytest.mark.parametrize(
    "text",
    [
        *("35.93", "35,93", " +35.93° ", "35,930", "35.93 N", "35 55 48 N", "N35°55'48\"", "35º 55´ 48´´ N"),
        *("35N5548", "35°55′48″N", "35:55:48", "35-55-48 n", "355548N", "3555.8N", "35°55,8’ North", "35d55m48s"),
        *("35 deg 55 min 48 sec N", "35°55′48″ с.ш.", "35\xa055\xa048\xa0N", "３５.９３", "3.593E+01"),
    ],
)
def test_latitude_spellings(text):
    assert parse_latitude(text) == 35.93


@pytest.mark.parametrize(
    ("value", "degrees"),
    [
        *((value, -61.5) for value in (-61.5, 298.5, "61 30 W", "298,5", "298 30 E", "–61.5", "061W30", "61.5 з.д.")),
        (298.3, -61.7),
        ("014E2624", 14.44),
        ("000E3000", 0.5),  # also a float's notation for zero
        ("18 W", -18),
        ("−0 30 0", -0.5),
        (-180, 180),
        ("180 W", 180),
        (360, 0),
    ],
)
def test_longitude_spellings(value, degrees):
    assert parse_longitude(value) == degrees


SPELLINGS = [
    "{d} {m} {s} {h}",
    "{h}{d}°{m}'{s}\"",
    "{d}º {m}´ {s}´´ {h}",
    "{d}°{m:02}′{s:02}″{h}",
    "{d:0{w}}{h}{m:02}{s:02}",
    "{d:0{w}}{m:02}{s:02}{h}",
    "{d}d{m}m{s}s {h}",
    "{d}-{m:02}-{s:02}.0 {h}",
    "{sign}{d}:{m:02}:{s:02}",
    "{typographic_sign}{d} {m} {s}",
    "{sign}{decimal}",
    "{sign}{decimal_comma}",
    "{decimal} {h}",
    "{h} {decimal_comma}°",
]


@pytest.mark.parametrize(
    ("parse", "letters", "width", "most"), [(parse_latitude, "NS", 2, 89), (parse_longitude, "EW", 3, 179)]
)
@given(data=st.data(), m=st.integers(0, 59), s=st.integers(0, 59), negative=st.booleans())
def test_every_spelling_round_trips_to_the_same_float(parse, letters, width, most, data, m, s, negative):
    d = data.draw(st.integers(0, most))
    size = float(d + Fraction(m, 60) + Fraction(s, 3600))
    decimal = f"{size:.20f}"
    fields = {"d": d, "m": m, "s": s, "h": letters[negative], "w": width, "sign": "-" * negative, "decimal": decimal}
    fields |= {"typographic_sign": "−" * negative, "decimal_comma": decimal.replace(".", ",")}
    for spelling in SPELLINGS:
        assert parse(spelling.format(**fields)) == (-size if negative else size), spelling


@pytest.mark.parametrize(
    ("parse", "value", "cause"),
    [
        (parse_latitude, "14 26 24 E", "swapped"),
        (parse_latitude, 114.4, "swapped"),
        (parse_latitude, "35 75 00 N", "75 minutes"),
        (parse_latitude, "35.5 30 N", "decimals before"),
        (parse_latitude, "35.93, 14.44", "not a latitude"),
        (parse_latitude, "35D55M48S", "seconds or south"),
        (parse_latitude, "355548", "outside -90 to 90"),
        (parse_latitude, math.nan, "NaN"),
        (parse_latitude, "nan", "not a latitude"),
        (parse_latitude, True, "not a latitude"),
        (parse_latitude, None, "not a latitude"),
        (parse_longitude, "-18 W", "both a sign and a hemisphere"),
        (parse_longitude, "18 O", "German"),
        (parse_longitude, 361, "outside"),
        (parse_longitude, 10**400, "infinite"),
        (parse_longitude, "", "not a longitude"),
        (parse_number, "1,234", "decimals or thousands"),
        (parse_number, "1e999", "infinite"),
        (parse_number, "8 GHz", "without a unit"),
        (parse_number, "1_0", "not a number"),
        (parse_number, "1,2,3", "not a number"),
        (parse_number, math.nan, "NaN"),
    ],
)
def test_refusals_name_the_cause(parse, value, cause):
    with pytest.raises(ValueError, match=cause):
        parse(value)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *((text, 8025.5) for text in ("8025,5", "8,025.5", "8.025,5", "8\u202f025,5", "8'025.5", "8,0255E+03")),
        *((text, -32) for text in ("−32", "– 32", " -32.0 ")),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("1,000,000", 1e6),
    ],
)
def test_number_spellings(text, number):
    assert parse_number(text) == number


@given(st.text("0123456789 .,-+°'\"NSEWdms:eE²٣", max_size=14))
def test_any_text_gives_a_position_in_range_or_a_value_error(text):
    try:
        degrees = parse_longitude(text)
    except ValueError as error:
        assert str(error).startswith(('"', "an infinite"))
    else:
        assert -180 < degrees <= 180
