"""Tasks for workers, which must be able to import them, and a Dask cluster on loopback."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from geocoord._errors import InputError


def square(number):
    time.sleep(0.05 * (number % 3 == 0))
    if number < 0:
        raise InputError(f"{number} is negative")
    return number**2


def die_once(task):
    number, mark = task
    if number == 2 and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number


def die_on_two(number):
    if number == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return number


def blas_threads(_):
    return os.environ.get("OPENBLAS_NUM_THREADS")


def read_terrain(packed):
    with packed.unpacked() as station:
        path = Path(station.horizon.dem)
        return str(path), path.stat().st_mtime_ns, path.read_bytes()


class Dask:
    """A scheduler and workers as processes of their own, on 127.0.0.1 alone and without a dashboard."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        serve = (
            "import asyncio, distributed\n"
            "async def main():\n"
            "    async with distributed.Scheduler(\n"
            "        host='127.0.0.1', port=0, dashboard=False, dashboard_address='127.0.0.1:0'\n"
            "    ) as scheduler:\n"
            "        print(scheduler.address, flush=True)\n"
            "        await scheduler.finished()\n"
            "asyncio.run(main())"
        )
        self.scheduler, self.address = self._start(serve)

    def add_worker(self, first=""):
        """`first` is Python to run in the worker before it joins."""
        work = (
            f"import asyncio, distributed\n{first}\n"
            "async def main():\n"
            "    async with distributed.Worker(\n"
            f"        {self.address!r}, host='127.0.0.1', nthreads=2, dashboard=False, local_directory='.',\n"
            "        dashboard_address='127.0.0.1:0',\n"
            "    ) as worker:\n"
            "        print(worker.address, flush=True)\n"
            "        await worker.finished()\n"
            "asyncio.run(main())"
        )
        return self._start(work)[0]

    def _start(self, code):
        found_in = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
        environment = {**os.environ, "PYTHONPATH": found_in, "OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(
            [sys.executable, "-c", code],
            cwd=self.folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self.processes.append(process)
        address = process.stdout.readline().strip()
        assert address.startswith("tcp://127.0.0.1:")
        return process, address

    def close(self):
        for process in self.processes:
            process.kill()
            process.communicate()


def dask_cluster(folder):
    folder.mkdir(exist_ok=True)
    return contextlib.closing(Dask(folder))
