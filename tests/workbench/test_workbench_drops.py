"""What is dropped on the workbench is read as the command reads it."""

import json
import shutil

import geopandas
import pytest
import sample_filings

import geocoord
from geocoord.station._station import as_data

DRIVERS = {"a.kml": "KML", "a.shp.zip": "ESRI Shapefile", "a.gdb": "OpenFileGDB", "a.sqlite": "SQLite"}


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_dropped_result_brings_its_options(server, examples):
    stored = next((examples.parent / "tests" / "stored" / "format1").rglob("*.json"))
    [found] = server.ask("open", drop=server.drop({"result.json": stored.read_bytes()})).json["stations"]
    # The first release drew every diagram at the centre of its band.
    assert found["options"]["band_rule"] == "centre"


def test_a_dropped_filing_gives_the_commands_stations(server, need, tmp_path):
    need(shutil.which("mdb-export"), "mdbtools")
    sample_filings.write_filing(path := tmp_path / "filing.mdb", sample_filings.malta())
    found = server.ask("open", drop=server.drop({path.name: path.read_bytes()})).json["stations"]
    assert [one["station"] for one in found] == list(map(as_data, geocoord.load_stations(path)))


@pytest.mark.parametrize("name", [*DRIVERS, "a.gpkg", "a.geojson", "a.shp", "a.gml", "a.tab", "a.mif", "a.fgb"])
def test_a_list_in_any_gis_format_gets_the_commands_verdicts(server, keys, cli, tmp_path, name):
    (folder := tmp_path / "list").mkdir()
    places = geopandas.points_from_xy([14.7, 2.3], [36.9, 48.9])
    points = geopandas.GeoDataFrame({"name": ["near", "far"]}, geometry=places, crs=4326)
    points.to_file(folder / name, driver=DRIVERS.get(name))
    drop = server.drop(files_in(folder))
    assert server.ask("open", drop=drop).json["files"] == {"list": name}
    del keys["links"][1]
    (tmp_path / "station.json").write_text(json.dumps(keys))
    found = server.ask("screen", station=keys, attached={"list": [drop, name]}).json
    assert [one["heading"] for one in found["concerned"]] == ["near, 110 km"]
    assert found["conclusion"] == cli("screen", tmp_path / "station.json", folder / name).out.splitlines()[0]


@pytest.mark.parametrize("loose", [False, True])
def test_a_station_finds_its_files_in_its_folder_or_beside_it(server, examples, loose):
    text = (examples / "terrain.toml").read_text().replace('"terrain.tif"', '"../data/terrain.tif"')
    files = {"work/sites/a.toml": text, "work/data/terrain.tif": (examples / "terrain.tif").read_bytes()}
    drop = server.drop({name.rpartition("/")[2] if loose else name: content for name, content in files.items()})
    opened = server.ask("open", drop=drop).json
    assert (opened["files"].keys(), opened["failures"]) == ({"stations"}, [])
    study = server.ask("study", station=opened["stations"][0]["station"], drop=drop, picked=0).json
    expected = geocoord.coordinate(geocoord.load_station(examples / "terrain.toml"))
    assert [one["symbol"] for one in study["administrations"]] == list(expected.administrations.symbol)


def test_a_saved_result_is_shown_until_it_is_changed(server, cli, uplink):
    drop = server.drop({"result.json": cli("contour", uplink, "--json", "--azimuth-step", "3").out.encode()})
    [found] = server.ask("open", drop=drop).json["stations"]
    asked = {"station": found["station"], "options": found["options"], "drop": drop, "picked": 0}
    changes = ({}, {"options": {}}, {"station": found["station"] | {"latitude": 36}})
    assert [server.ask("study", **asked | one).json["saved"] for one in changes] == [True, False, False]
