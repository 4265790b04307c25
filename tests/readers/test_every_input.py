"""Malta through every door. The expected values are the product's own for examples/malta.toml."""

import shutil
from pathlib import Path

import pytest
from sample_filings import malta, write_filing

import geocoord


def outcome(*paths):
    stations = [station for path in paths for station in geocoord.load_stations(path)]
    results = [geocoord.coordinate(station, azimuth_step_deg=5).to_dict() for station in stations]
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


def test_a_saved_result(cli, examples):
    Path("result.json").write_text(cli("contour", examples / "malta.toml", "--json", "--azimuth-step", "5").out)
    assert outcome("result.json") == outcome(examples / "malta.toml")
