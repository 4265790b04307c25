"""P.452 against values that others computed."""

import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from made_up_paths import polar_sea

from geocoord.propagation import _blend as blend
from geocoord.propagation import _gases as gases
from geocoord.propagation import p452_loss
from geocoord.propagation._path import analyse_path
from geocoord.propagation._profile import checked_profile

script = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "p452_validation.py")))


@pytest.fixture(scope="module")
def validation(shared):
    """Published: the validation set of ITU-R Working Party 3M. Each row, its arguments and our result."""
    found = [(row, inputs, p452_loss(**inputs)) for row, inputs in script.cases(shared("reference/p452"))]
    assert len(found) == 595
    return found


@pytest.mark.parametrize("symbol", script.LOSSES)
def test_each_printed_loss(validation, symbol):
    assert np.max([script.differences_db(row, result)[symbol] for row, _, result in validation]) <= 0.001


def test_each_printed_term_of_the_analysis(validation):
    for row, _, result in validation:
        path = result.path
        ours = {
            ("dtot", "theta", "hm"): (path.length_km, path.angular_distance_mrad, path.roughness_m),
            ("dtm", "dlm"): (path.longest_land_km, path.longest_inland_km),
            ("b0", "omega"): (path.beta0_percent, path.sea_fraction),
            ("hts", "hrs"): path.antenna_altitudes_m,
            ("theta_t", "theta_r"): path.horizon_elevations_mrad,
            ("dlt", "dlr"): path.horizon_distances_km,
            ("hte", "hre"): path.effective_heights_m,
            ("hstd", "hsrd"): path.diffraction_surface_m,
        }
        for names, values in ours.items():
            assert values == pytest.approx([float(row[name]) for name in names], abs=2e-6), (row["profile"], names)
        assert path.effective_radius_km == pytest.approx(float(row["ae"]), abs=1e-4)  # ΔN is printed rounded.
        assert path.line_of_sight == (row["path"] != "Trans-Horizon")


def test_the_safe_default_is_never_above_a_published_loss(validation):
    for row, inputs, _ in validation[::6]:
        assert p452_loss(**inputs | {"delta_n": None, "n0": None}).loss_db <= float(row["Lb"]) + 0.001


def test_the_table_counts_a_row_that_misses(shared, tmp_path, capsys):
    for kind in ("profile", "result"):
        (tmp_path / f"{kind}s").mkdir()
        name = f"{kind}s/test_{kind}_mixed_109km.csv"
        shutil.copyfile(shared("reference/p452") / name, tmp_path / name)
    assert script.main([str(tmp_path)]) == 0
    assert capsys.readouterr().out.count("| 35 of 35 |") == 9

    first_loss = next(script.cases(tmp_path))[0]["Lb"]
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(first_loss, str(float(first_loss) + 0.002), 1))
    assert script.main([str(tmp_path)]) == 1
    assert "| `Lb` | 34 of 35 | 0.00" in capsys.readouterr().out


def test_the_table_needs_a_validation_set(tmp_path, capsys):
    with pytest.raises(SystemExit):
        script.main([str(tmp_path)])
    assert "holds no results" in capsys.readouterr().err


def test_a_polar_sea_path():
    """Computed independently: check values given with the restatement of the method that the code follows."""
    inputs = polar_sea(p_percent=[0.001, 20])
    result = p452_loss(**inputs)
    assert result.loss_db == pytest.approx([123.6637, 142.9279], abs=1e-4)
    assert result.path.beta0_percent == pytest.approx(3.8023, abs=1e-4)
    profile = checked_profile(inputs["distance_km"], inputs["height_m"], inputs["zone"])
    path = analyse_path(profile, antenna_heights_m=(15, 12), positions=inputs["positions"], delta_n=45)
    assert blend.slope_factor(path.horizons.obstruction) == pytest.approx(0.7025, abs=1e-4)


def test_the_gases_at_12_ghz():
    """Computed independently: check values from the same restatement."""
    f, air = np.float64(12), (1013, gases.vapour_pressure_hpa(7.5, 288.15), 300 / 288.15)
    oxygen = 0.182 * f * (gases.line_sum(f, gases.oxygen_lines(*air)) + gases.dry_continuum(f, *air))
    water = 0.182 * f * gases.line_sum(f, gases.water_vapour_lines(*air))
    assert (oxygen, water) == pytest.approx((0.0086940, 0.0095335), abs=1e-7)
    assert gases.specific_attenuation_db_km(f, 7.5, 1013, 288.15) == pytest.approx(0.0086940 + 0.0095335, abs=1e-7)
