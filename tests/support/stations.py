"""Stations for tests, as variations of the Malta case."""

from pathlib import Path

from geocoord.station._station import make_station
from geocoord.study._chain import run
from geocoord.study._options import Options

UPLINK = {
    "name": "uplink",
    "direction": "transmit",
    "service": "fixed-satellite",
    "band_mhz": [8025, 8350],
    "gain_dbi": 58.5,
    "power_density_dbw_hz": -32,
}
DOWNLINK = {
    "name": "downlink",
    "direction": "receive",
    "service": "fixed-satellite",
    "band_mhz": [3700, 4200],
    "gain_dbi": 59.3,
    "noise_temperature_k": 100,
}
PLACES = {
    "Malta": (35.93, 14.44),
    "Geneva": (46.2, 6.1),
    "Fiji": (-18.1, 178.4),
    "Adak": (51.9, -176.6),
    "Baku": (40.4, 49.9),
    "Svalbard": (78.2, 15.4),
    "Troll": (-72.0, 2.5),
    "Pole": (-89.9, 0.0),
}
INPUTS = Path(__file__).with_name("inputs")
AWKWARD_NAME = 'A&B <i>"x"</i> $1$ {{y}} </script>'


def station(latitude=35.93, longitude=14.44, links=(UPLINK, DOWNLINK), **keys):
    """A link without an orbit gets a satellite due south or north, or near a pole tracks non-GSO ones."""

    def with_orbit(link):
        if {"satellite_longitude_deg", "min_elevation_deg", "min_elevation_points"} & set(link):
            return link
        return (
            {**link, "satellite_longitude_deg": longitude} if abs(latitude) < 80 else {**link, "min_elevation_deg": 5}
        )

    data = {"name": "Test", "latitude": latitude, "longitude": longitude, "rain_zone": "K", **keys}
    return make_station({**data, "links": [with_orbit(link) for link in links]}, origin="test.toml")


def study(*arguments, options=None, **keys):
    return run(station(*arguments, **keys), options or Options())


def study_at(place, **keys):
    return study(*PLACES[place], **{"name": place, **keys})


def symbols(neighbours):
    return [neighbour.symbol for neighbour in neighbours]
