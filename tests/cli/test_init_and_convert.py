import re
import tomllib
from pathlib import Path

import openpyxl
import pytest
from odf import opendocument, table

from geocoord.readers._stations import read_stations
from geocoord.station._station import as_data, folder_of, make_station
from geocoord.writers._station_toml import station_toml


def only(path):
    reading = read_stations(Path(path))
    assert (len(reading.stations), reading.failures, reading.warnings) == (1, (), ())
    return reading.stations[0]


@pytest.mark.parametrize("name", ["new.toml", "new.csv", "deep/new.xlsx", "NEW.ODS"])
def test_init_writes_the_malta_example_and_never_overwrites(cli, examples, name):
    assert cli("init", name).status == 0
    expected = as_data(only(examples / "malta.toml"))
    expected["links"][1]["service"] = "fixed-satellite"
    assert as_data(only(name)) == expected

    Path(name).write_text("mine")
    run = cli("init", name)
    assert (run.status, Path(name).read_text()) == (2, "mine")
    assert "exists" in run.err


def test_other_programs_open_the_workbooks(cli):
    cli("init", "s.xlsx")
    cli("init", "s.ods")
    assert openpyxl.load_workbook("s.xlsx")["Stations"]["B2"].value == 35.93
    sheets = opendocument.load("s.ods").getElementsByType(table.Table)
    assert [sheet.getAttribute("name") for sheet in sheets] == ["Stations", "Guide"]


def test_the_optional_keys_in_the_template_work(cli):
    assert (cli("init").status, cli("init", "s.pdf").status) == (0, 2)
    # These take the place of a key that is in use.
    rivals = "points|file|dem|antenna_height_m|min_elevation_deg|pattern_file"
    text = re.sub(rf"(?m)^# (?!{rivals})(?=\w+ = |\[)", "", Path("station.toml").read_text())
    station = make_station(tomllib.loads(text))
    assert (station.service_area.radius_km, station.links[0].other_station.bandwidth_hz) == (25, 1e6)


def test_convert_keeps_every_station_as_it_is(cli, examples):
    run = cli("convert", examples / "stations.csv")
    assert run.status == 0
    originals = read_stations(examples / "stations.csv").stations
    assert [as_data(only(path)) for path in run.out.splitlines()] == list(map(as_data, originals))
    assert cli("convert", examples / "stations.csv").status == 0  # The same again harms nothing.

    Path("stations/Malta.toml").unlink()
    Path("stations/Fiji.toml").write_text("edited")
    assert cli("convert", examples / "stations.csv").status == 2
    assert (Path("stations/Fiji.toml").read_text(), Path("stations/Malta.toml").exists()) == ("edited", False)
    assert cli("convert", examples / "stations.csv", "-o", "one.toml").status == 2


def test_convert_goes_on_past_a_bad_row(cli, examples):
    Path("s.csv").write_text((examples / "stations.csv").read_text().replace("46.2", "north").replace("Fiji", "../up"))
    run = cli("convert", "s.csv", "-o", "out")
    assert (run.status, sorted(path.name for path in Path("out").iterdir())) == (
        1,
        ["Malta.toml", "Trinidad.toml", "up.toml"],
    )
    assert "s.csv, row 6, column B (latitude)" in run.err


def test_a_converted_station_still_finds_its_side_files(cli, examples):
    Path("in").mkdir()
    Path("in/tile.hgt").touch()
    text = (examples / "malta.toml").read_text().replace("elevation_deg = 0", 'dem = "tile.hgt"\nantenna_height_m = 9')
    Path("in/s.toml").write_text(text)
    assert cli("convert", "in/s.toml", "-o", "out/deep/s.toml").status == 0
    station = only("out/deep/s.toml")
    assert station.horizon.dem == "../../in/tile.hgt"
    assert (folder_of(station) / station.horizon.dem).samefile("in/tile.hgt")


def test_any_value_survives_the_station_file(examples):
    data = as_data(only(examples / "malta.toml"))
    data |= {"name": 'A&B "x" \\ Ħ 🛰 # [[links]]', "start_date": "2030-01-31", "latitude": 1 / 3, "aircraft": True}
    data |= {"horizon": {"points": [[azimuth, 1e-7] for azimuth in range(360)]}, "notes": ["one", "two " * 40]}
    data["links"][0] |= {"other_station": {"p_percent": 1e-5}, "satellite_longitude_deg": [-30, 10]}
    station = make_station(data)
    assert as_data(make_station(tomllib.loads(station_toml(station, Path()).decode()))) == as_data(station)
