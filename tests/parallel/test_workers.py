"""The runner. Expected values are computed independently: the tasks are arithmetic."""

import itertools
import multiprocessing
import os
import socket

import chores
import pytest
from stations import station

from geocoord._errors import InputError, RunError
from geocoord.parallel import _cluster
from geocoord.parallel._workers import open_workers


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_and_errors_their_turn(jobs):
    found = []
    with pytest.raises(InputError, match="-1 is negative"), open_workers(jobs) as workers:
        found.extend(workers.map(chores.square, [*range(12), -1, 5]))
    assert found == [number**2 for number in range(12)]
    assert multiprocessing.active_children() == []


def test_an_endless_stream_is_drawn_only_a_few_ahead_by_workers_with_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    tasks = itertools.count()
    with open_workers(2) as workers:
        assert list(workers.map(chores.blas_threads, [0, 1])) == ["1", "1"]
        assert list(itertools.islice(workers.map(chores.square, tasks), 20))[-1] == 361
    assert next(tasks) <= 28
    assert os.environ["OPENBLAS_NUM_THREADS"] == "7"


def test_a_dying_process_loses_no_task_and_a_deadly_task_costs_only_itself(tmp_path):
    with open_workers(2) as workers:
        assert list(workers.map(chores.die_once, [(n, tmp_path / "died") for n in range(6)])) == list(range(6))
        assert (tmp_path / "died").exists()
        assert list(workers.map(chores.die_on_two, range(5), lost=str)) == [0, 1, "2", 3, 4]
        with pytest.raises(RunError, match="died 3 times"):
            list(workers.map(chores.die_on_two, [2]))


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(listening, monkeypatch):
    monkeypatch.setattr(_cluster, "_ANSWER_S", 0.5)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        with pytest.raises(RunError, match=f"no Dask scheduler answers at {address}"), open_workers(None, address):
            pass


@pytest.mark.parametrize("address", ["", " ", "127.0.0.1", "127.0.0.1:99999", "http://127.0.0.1:1", ":1"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="is no address"), open_workers(None, address):
        pass


def test_a_cluster_through_its_life(tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "_PIECE_BYTES", 1000)
    (tmp_path / "hills.tif").write_bytes(content := bytes(range(256)) * 10)
    hilly = station(horizon={"dem": str(tmp_path / "hills.tif"), "antenna_height_m": 5})
    with chores.dask_cluster(tmp_path / "cluster") as dask:
        with monkeypatch.context() as patch, pytest.raises(RunError, match="has no workers"):
            patch.setattr(_cluster, "_ANSWER_S", 1)
            open_workers(None, dask.address).__enter__()

        dask.add_worker()
        with open_workers(None, dask.address) as workers:
            assert list(workers.map(chores.square, range(9))) == [number**2 for number in range(9)]
            # One copy, made once, and not the user's own.
            [(path, _, copied)] = set(workers.map(chores.read_terrain, [workers.pack(hilly)] * 6))
            assert copied == content and path.startswith(str(dask.folder))
        assert not list(dask.folder.rglob("hills.tif"))

        old = dask.add_worker("import geocoord; geocoord.__version__ = '0.0.0'")
        with pytest.raises(RunError, match=r"has geocoord 0\.0\.0, and this is"), open_workers(None, dask.address):
            pass
        old.kill()

        with pytest.raises(RunError, match="stopped answering"), open_workers(None, dask.address) as workers:
            for _ in workers.map(chores.square, itertools.count()):
                dask.scheduler.kill()
