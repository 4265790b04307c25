"""Malta through every door. The expected values are the product's own for examples/malta.toml."""

import json
import shutil
from pathlib import Path

import pytest
from sample_filings import malta, write_filing

import geocoord


def outcome(*paths):
    stations = [station for path in paths for station in geocoord.load_stations(path)]
    return summary([geocoord.coordinate(station, azimuth_step_deg=5).to_dict() for station in stations])


def summary(results):
    distances = [
        (diagram["columns"], [contour["distance_km"] for contour in diagram["contours"]])
        for result in results
        for diagram in result["diagrams"]
    ]
    return sorted(distances), {each["symbol"] for result in results for each in result["administrations"]}


@pytest.mark.parametrize("suffix", [".toml", ".csv", ".xlsx", ".ods"])
def test_spreadsheets(cli, examples, suffix):
    cli("init", f"malta{suffix}")
    found = outcome(f"malta{suffix}")
    assert found == outcome(examples / "malta.toml")
    assert {"I", "TUN"} <= found[1]


@pytest.mark.parametrize("version", [9, 10])
def test_filings_and_their_conversion(cli, examples, need, version):
    need(shutil.which("mdb-export"), "mdbtools")
    # A filing has no place for the rain zone.
    Path("malta.toml").write_text((examples / "malta.toml").read_text().replace('rain_zone = "K"', ""))
    filing = write_filing(Path("filing.mdb"), malta(), version)
    converted = cli("convert", filing).out.splitlines()
    assert outcome(filing) == outcome(*converted) == outcome("malta.toml")


@pytest.mark.parametrize("version", [9, 10])
def test_filings_with_the_rain_zone_on_the_command_line(cli, examples, need, version):
    need(shutil.which("mdb-export"), "mdbtools")
    filing = write_filing(Path("filing.mdb"), malta(), version)
    lines = cli("contour", filing, "--json", "--rain-zone", "k", "--azimuth-step", 5, "--jobs", 1).out.splitlines()
    assert summary([json.loads(line) for line in lines]) == outcome(examples / "malta.toml")


def test_a_saved_result_finds_its_terrain_above_it(cli, examples):
    for name in ("terrain.toml", "terrain.tif"):
        shutil.copy(examples / name, name)
    cli("contour", "terrain.toml", "-o", "hills", "--formats", "json", "--azimuth-step", 5)
    assert outcome("hills/result.json") == outcome("terrain.toml")


def test_a_saved_result(cli, examples):
    Path("result.json").write_text(cli("contour", examples / "malta.toml", "--json", "--azimuth-step", "5").out)
    assert outcome("result.json") == outcome(examples / "malta.toml")
