"""P.452 on 2,000-point profiles against pycraf, and ten times the paths against one.

It needs `pip install pycraf`, which nothing else here does. pycraf follows edition 16 and is handed what we work out
from the zones, so this compares speed and not results.
"""

import multiprocessing
import os
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import cycle, islice
from typing import Any

import numpy as np
from measure import ROOT, python, report, seconds

from geocoord.propagation import p452_loss

sys.path.insert(0, str(ROOT / "tests" / "propagation"))

POINTS, PROFILES = 2000, 200
CASE = {"frequency_mhz": 3950.0, "p_percent": 0.01, "delta_n": 45.0, "n0": 325.0}

Path = dict[str, Any]


def made_up_paths() -> list[Path]:
    from made_up_paths import random_path

    rng = np.random.default_rng(452)
    return [random_path(rng, POINTS) | CASE for _ in range(PROFILES)]


def ours(paths: list[Path], count: int = PROFILES, **changes: object) -> list[object]:
    """The results are kept, as a screening keeps them."""
    return [p452_loss(**path | changes) for path in islice(cycle(paths), count)]


def pycraf_call(path: Path) -> Callable[[], object]:
    """The same path for pycraf. Its units are attached here, outside the timing."""
    from astropy import units as u
    from pycraf import conversions, pathprof

    known = p452_loss(**path).path
    (lat_t, lon_t), (lat_r, lon_r) = path["positions"]
    analyse = partial(
        pathprof.PathProp,
        *(path["frequency_mhz"] * u.MHz, 288.15 * u.K, 1013 * u.hPa),
        *(angle * u.deg for angle in (lon_t, lat_t, lon_r, lat_r)),
        *(height * u.m for height in path["antenna_heights_m"]),
        *(known.length_km / (POINTS - 1) * u.km, path["p_percent"] * u.percent),
        omega=100 * known.sea_fraction * u.percent,
        d_tm=known.longest_land_km * u.km,
        d_lm=known.longest_inland_km * u.km,
        d_ct=min(known.coast_km[0], 500) * u.km,
        d_cr=min(known.coast_km[1], 500) * u.km,
        polarization=int(path["polarization"] == "vertical"),
        delta_N=path["delta_n"] / u.km,
        N0=path["n0"] * conversions.dimless,
        hprof_dists=path["distance_km"] * u.km,
        hprof_heights=path["height_m"] * u.m,
        hprof_bearing=known.bearings_deg[0] * u.deg,
        hprof_backbearing=known.bearings_deg[1] * u.deg,
    )
    gains = [gain * conversions.dBi for gain in path["gains_dbi"]]
    return lambda: pathprof.loss_complete(analyse(), *gains)


def best_in_turns(*works: Callable[[], object], rounds: int) -> list[float]:
    """Taken in turns, so that a busy moment falls on both sides of a ratio."""
    return np.min([[seconds(work, repeats=1) for work in works] for _ in range(rounds)], axis=0).tolist()


def processor_seconds(count: int, runs: int) -> float:
    """The mean of some runs of so many paths, on the first core where the system lets us choose."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    paths = made_up_paths()
    ours(paths)
    start = time.process_time()
    for _ in range(runs):
        ours(paths, count)
    return (time.process_time() - start) / runs


def main() -> None:
    # Before pycraf is loaded: a child's peak memory starts from its parent's.
    many = python(__file__, 10_000)
    paths = made_up_paths()
    try:
        with warnings.catch_warnings(action="ignore"):
            calls = [pycraf_call(path) for path in paths]
    except ModuleNotFoundError as error:
        raise SystemExit(f"{error}. This benchmark needs `pip install pycraf`.") from None
    grid = {"frequency_mhz": np.geomspace(100, 50_000, 10)[:, np.newaxis], "p_percent": np.geomspace(0.001, 50, 10)}
    given_s, pycraf_s, default_s, grid_s = best_in_turns(
        lambda: ours(paths),
        lambda: [call() for call in calls],
        lambda: ours(paths, delta_n=None, n0=None),
        lambda: ours(paths, **grid),
        rounds=9,
    )
    report("One path of 2,000 points, ms", 1000 * given_s / PROFILES)
    report("  speed over pycraf's", pycraf_s / given_s, at_least=2)
    report("  10 frequencies by 10 percentages: time over one of each", grid_s / given_s)
    report("  the safe default: time over a given ΔN", default_s / given_s)
    # The target is a tenth above linear, less than a shared machine's speed drifts. Ten runs of 1,000 and one of 10,000
    # therefore share one core at the same time, and meet the same drift.
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        few_s, many_s = pool.map(processor_seconds, (1000, 10_000), (10, 1))
    report("10,000 paths, seconds of processor time", many_s)
    report("  over 1,000", many_s / few_s, at_most=11)
    report("  MB", many.megabytes, at_most=1000)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        ours(made_up_paths(), int(sys.argv[1]))
    else:
        main()
