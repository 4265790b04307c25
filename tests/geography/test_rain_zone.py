import importlib.util
import sys

import numpy as np
import pytest

from geocoord._errors import RunError
from geocoord.geography._rain_zone import estimated_rain_zone


@pytest.fixture
def grid_file(tmp_path, monkeypatch):
    """Where a mock itur keeps its rain rates. Importing the mock fails."""
    (tmp_path / "itur" / "data" / "837").mkdir(parents=True)
    (tmp_path / "itur" / "__init__.py").write_text("raise AssertionError('imported')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "itur", raising=False)
    return tmp_path / "itur" / "data" / "837" / "v7_r001.npz"


def test_without_itur(monkeypatch):
    monkeypatch.setitem(sys.modules, "itur", None)
    assert estimated_rain_zone(35.93, 14.44) is None


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone", "rate"),
    [(0, 0, "M", 70), (-90, -180, "A", 7), (90, 170, "P", 132), (-35.5, -52.5, "K", 47), (75, 0, "Q", 107.5),
     (0, 300, "M", 64), (0, 180, "L", 52)],
)  # fmt: skip
def test_the_nearest_zone_to_the_interpolated_rate(grid_file, latitude, longitude, zone, rate):
    # A plane, so the expected rates are 70 + latitude / 2 + longitude / 10.
    north, east = np.mgrid[-90:91:10, -180:181:10]
    np.savez_compressed(grid_file, 70 + north / 2 + east / 10)
    assert estimated_rain_zone(latitude, longitude) == (zone, pytest.approx(rate))


def test_a_damaged_grid(grid_file):
    grid_file.write_text("x")
    with pytest.raises(RunError, match="Reinstall"):
        estimated_rain_zone(0, 0)


@pytest.mark.skipif(importlib.util.find_spec("itur") is None, reason="the optional extra `rain` is not installed")
def test_against_itur_itself():
    from itur.models.itu837 import rainfall_rate

    latitude, longitude = np.random.default_rng(1).uniform((-90, -180), (90, 180), (500, 2)).T
    ours = [estimated_rain_zone(*site)[1] for site in zip(latitude, longitude, strict=True)]
    assert ours == pytest.approx(rainfall_rate(latitude, longitude, 0.01).value, abs=1e-4)
