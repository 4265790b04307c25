"""What the benchmarks share: timing, peak memory, and one way to print a figure against its target."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

ROOT = Path(__file__).parent.parent
MALTA = ROOT / "examples" / "malta.toml"
_STEPS = count(1)


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best wall time of a call in this process."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def python(*arguments: object, repeats: int = 1) -> Cost:
    """The best wall time of a fresh Python process, and the peak memory of the largest process in its tree."""
    costs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"failed: {arguments}")
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)))
    return Cost(min(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def command(*arguments: object, repeats: int = 1) -> Cost:
    """The cost of `geocoord ARGUMENTS...`."""
    # As an installed package has its bytecode, whatever the environment says about writing it.
    compileall.compile_dir(ROOT / "geocoord", quiet=1)
    return python("-m", "geocoord", *arguments, repeats=repeats)


def malta_study_seconds() -> float:
    """The yardstick: the Malta study with the layers open, at sites that this process has not seen."""
    import geocoord

    station = geocoord.load_station(MALTA)
    geocoord.coordinate(station)
    sites = (station.replace(latitude=station.latitude - 0.001 * step) for step in _STEPS)
    return seconds(lambda: geocoord.coordinate(next(sites)).contours, repeats=7)


def report(what: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> None:
    """Print a figure and whether it meets its target."""
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    elif at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    else:
        verdict = ""
    print(f"{what:<72} {value:>9.4g}  {verdict}", flush=True)
