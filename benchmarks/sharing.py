"""`drs` against the number of links, and `pfd` against the Malta command: `python benchmarks/sharing.py`."""

import tempfile
from pathlib import Path

import numpy as np
from measure import MALTA, ROOT, command, report

EXAMPLES = ROOT / "examples" / "sharing"


def write_links(path: Path, count: int) -> Path:
    """Links all over the world, with 250 different antennas. One in ten has an obstacle."""
    random = np.random.default_rng(1249)
    ranges = {
        "latitude": (-60, 70),
        "longitude": (-180, 180),
        "azimuth_deg": (0, 360),
        "elevation_deg": (-1, 5),
        "altitude_m": (50, 2500),
        "horizon_altitude_m": (0, 50),
        "eirp_dbw_mhz": (10, 40),
        "gain_dbi": (25, 50),
    }
    columns = [random.uniform(*limits, count).round(1 if key == "gain_dbi" else 4) for key, limits in ranges.items()]
    with path.open("w") as file:
        print("name", *ranges, "obstacle_distance_km,obstacle_elevation_deg,obstacle_width_deg", sep=",", file=file)
        for number, row in enumerate(np.column_stack(columns).tolist()):
            print(f"link {number}", *row, ",," if number % 10 else "2,3,10", sep=",", file=file)
    return path


def main(folder: Path) -> None:
    tables = [write_links(folder / f"{count}.csv", count) for count in (10_000, 100_000)]
    for what, options in (("files", ("-o", folder / "drs")), ("--json", ("--json",))):
        few, many = (command("drs", table, *options) for table in tables)
        report(f"drs, {what}: 100,000 links, seconds", many.seconds)
        report(f"drs, {what}: 100,000 links against 10,000", many.seconds / few.seconds, at_most=12)
        report(f"drs, {what}: 100,000 links, peak MB", many.megabytes, at_most=1000)

    malta = command("contour", MALTA, "-o", folder / "malta", repeats=3)
    plain = command("contour", MALTA, "-o", folder / "malta", "--formats", "geojson,html", repeats=3)
    for what, name in (("a global beam", "global.toml"), ("three beams, inclined", "downlink.toml")):
        cost = command("pfd", EXAMPLES / name, "-o", folder / "pfd", repeats=3)
        report(f"pfd at 0.1°, {what}: seconds", cost.seconds)
        report(f"pfd at 0.1°, {what}: in Malta commands", cost.seconds / malta.seconds, at_most=5)
        report(f"pfd at 0.1°, {what}: in those with GeoJSON and map", cost.seconds / plain.seconds)
        report(f"pfd at 0.1°, {what}: peak MB", cost.megabytes, at_most=1000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
