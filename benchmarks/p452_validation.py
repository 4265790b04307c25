"""The largest differences from ITU-R Working Party 3M's validation set for P.452-18, as a Markdown table.

    python benchmarks/p452_validation.py FOLDER

FOLDER holds the set's `profiles` and `results`, from github.com/eeveetza/p452. The status is 1 if a loss misses.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

from geocoord.propagation import PathLoss, p452_loss

TOLERANCE_DB = 0.001
LOSSES = {
    "Lb": ("loss_db", "Basic transmission loss"),
    "Lbfsg": ("free_space_db", "Free space and gases"),
    "Lb0p": ("line_of_sight_db", "Line of sight"),
    "Lb0b": ("line_of_sight_at_beta0_db", "Line of sight for β0 % of the time"),
    "Ldsph": ("spherical_earth_excess_db", "Spherical-Earth diffraction"),
    "Ld50": ("median_diffraction_excess_db", "Median diffraction"),
    "Ldp": ("diffraction_excess_db", "Diffraction"),
    "Lbs": ("troposcatter_db", "Troposcatter"),
    "Lba": ("ducting_db", "Ducting and layer reflection"),
}
"""For each loss that the set prints, its name in a result and in words."""

Row = dict[str, str]


def cases(folder: Path) -> Iterator[tuple[Row, dict[str, object]]]:
    """Each row of the set, and the arguments of `p452_loss` for it."""
    for results in sorted(folder.glob("results/test_result_*.csv")):
        # Paired by name: one file's own `profile` column names another's profile.
        with (folder / "profiles" / results.name.replace("result", "profile", 1)).open(newline="") as file:
            distance, height, clutter, zone, _ = zip(*list(csv.reader(file))[1:], strict=True)
        profile = {
            "distance_km": [float(cell) for cell in distance],
            "height_m": [float(cell) for cell in height],
            "clutter_m": [float(cell) for cell in clutter],
            "zone": [cell.strip() for cell in zone],
        }
        with results.open(newline="") as file:
            rows = [{name.strip(): cell.strip() for name, cell in row.items()} for row in csv.DictReader(file)]
        yield from ((row, profile | _arguments(row)) for row in rows)


def _arguments(row: Row) -> dict[str, object]:
    def numbers(*names: str) -> tuple[float, ...]:
        return tuple(float(row[name]) for name in names)

    return {
        "frequency_mhz": 1000 * float(row["f (GHz)"]),
        "p_percent": float(row["p (%)"]),
        "antenna_heights_m": numbers("htg (m)", "hrg (m)"),
        "positions": (numbers("phit_n (deg)", "phit_e (deg)"), numbers("phir_n (deg)", "phir_e (deg)")),
        "gains_dbi": numbers("Gt (dBi)", "Gr (dBi)"),
        "polarization": {"1": "horizontal", "2": "vertical"}[row["pol (1-h/2-v)"]],
        "coast_km": numbers("dct (km)", "dcr (km)"),
        "delta_n": float(row["DN"]),
        "n0": float(row["N0"]),
        "pressure_hpa": float(row["press (hPa)"]),
        "temperature_c": float(row["temp (deg C)"]),
    }


def differences_db(row: Row, result: PathLoss) -> dict[str, float]:
    return {symbol: abs(getattr(result, name) - float(row[symbol])) for symbol, (name, _) in LOSSES.items()}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args(arguments).folder
    found = [differences_db(row, p452_loss(**inputs)) for row, inputs in cases(folder)]
    if not found:
        parser.error(f"{folder} holds no results/test_result_*.csv")
    print(f"| Loss | Column | Rows within {TOLERANCE_DB} dB | Largest difference, dB |\n|---|---|---|---|")
    for symbol, (_, words) in LOSSES.items():
        column = [one[symbol] for one in found]
        within = sum(difference <= TOLERANCE_DB for difference in column)
        print(f"| {words} | `{symbol}` | {within} of {len(column)} | {max(column):.8f} |")
    return int(not all(difference <= TOLERANCE_DB for one in found for difference in one.values()))


if __name__ == "__main__":
    raise SystemExit(main())
