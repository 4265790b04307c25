"""The public API, the examples, and what earlier releases stored."""

import json
from pathlib import Path

import folium
import pytest
from stations import station

import geocoord

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted(ROOT.glob("examples/*.toml"))


def test_the_designed_use(malta, tmp_path):
    result = geocoord.coordinate(malta)
    assert result.administrations.symbol.tolist() == ["ALB", "GRC", "I", "LBY", "TUN"]
    assert result.administrations.crs == result.contours.crs == "EPSG:4326"
    assert result.administrations.is_valid.all()
    assert result.contours.query("kind == 'coordination'").table.tolist() == ["7b", "8b", "9a", "9a"]
    assert isinstance(result.to_map(), folium.Map)
    assert "<iframe" in result._repr_html_()
    assert "ALB, GRC" in repr(result)
    assert [path.name for path in result.save(tmp_path, formats=["json"])] == ["result.json"]
    assert geocoord.load_result(tmp_path) == result
    assert geocoord.load_station(tmp_path / "result.json").model_dump() == malta.model_dump()


def test_a_result_without_neighbours_has_an_empty_table():
    table = geocoord.coordinate(station(-25, 133), azimuth_step_deg=5).administrations
    assert table.empty
    assert "symbol" in table.columns


def test_a_result_cannot_be_changed(malta):
    result = geocoord.coordinate(malta, azimuth_step_deg=5)
    result.to_dict()["input"]["links"].clear()
    assert len(result.to_dict()["input"]["links"]) == 2
    with pytest.raises(ValueError, match="frozen"):
        malta.latitude = 0
    with pytest.raises(geocoord.InputError, match=r"malta\.toml, latitude"):
        malta.replace(latitude=float("nan"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_runs_and_survives_saving(path, tmp_path):
    result = geocoord.coordinate(geocoord.load_station(path), azimuth_step_deg=5)
    assert result.to_dict()["warnings"] == []
    assert result.contours.is_valid.all()
    result.save(tmp_path, formats=["json"])
    assert geocoord.load_result(tmp_path) == result


@pytest.mark.parametrize("folder", sorted(ROOT.glob("tests/stored/format*")), ids=lambda folder: folder.name)
def test_what_each_format_stored_opens_whole(folder, tmp_path):
    def holds(now, then):
        if isinstance(then, dict):
            return all(key in now and holds(now[key], value) for key, value in then.items() if key != "format")
        return len(now) == len(then) and all(map(holds, now, then)) if isinstance(then, list) else now == then

    for saved in folder.glob("*.json"):
        then, result = json.loads(saved.read_text(encoding="utf-8")), geocoord.load_result(saved)
        assert holds(result.to_dict(), then)
        assert len(result.save(tmp_path, formats=["geojson", "csv", "html"])) == 5
        again = geocoord.coordinate(geocoord.load_station(saved.with_suffix(".toml")), azimuth_step_deg=5)
        assert holds(again.to_dict()["input"], then["input"])
    assert list(tmp_path.iterdir())
