"""Further processes on this machine, for models that hold the GIL."""

import os
import signal
from contextlib import closing

import psutil
import pytest
import xarray as xr

from tests.flows.processes import Started, finished, is_gone, wait_until
from tests.flows.sweeps import marked_blocks, saved
from vrflows import compute, run
from vrflows.engine import processes
from vrflows.engine.plan import make_plan
from vrflows.engine.sweep import Sweep
from vrflows.experiment.loading import load_experiment
from vrflows.store.location import locate
from vrmodels.nets.model import Nets

NETS = {"model": "nets", "sample": {"n": 400, "published": ["nets_2016"]}, "outputs": ["killed"]}
# Blocks that are slow in the script's own process only, so that the sweep lasts until another takes some over.
SCRIPT = """
import sys, time, vrflows
from vrmodels.nets.model import Nets

Nets.seconds_per_run = lambda *_: 1.0
evaluate, here = Nets.evaluate, []
def slowly(self, request):
    here.append(time.sleep(0.5))
    return evaluate(self, request)
Nets.evaluate = slowly
vrflows.run("nets.yaml", "store", workers=2, block_size=4, direct=sys.argv[1] == "direct")
print("blocks computed here:", len(here))
"""


@pytest.fixture
def script(tmp_path):
    saved(tmp_path / "nets.yaml", NETS)
    (tmp_path / "script.py").write_text(SCRIPT)
    return tmp_path / "script.py"


@pytest.mark.parametrize(
    ("seconds", "releases_gil", "workers", "started"),
    [(1e-3, False, 4, []), (1, False, 4, [3]), (0.01, False, 64, [2]), (1, True, 4, []), (1, False, 1, [])],
)
def test_processes_start_only_where_they_pay(tmp_path, monkeypatch, seconds, releases_gil, workers, started):
    counts = []
    monkeypatch.setattr("vrflows.engine.workers.Processes", lambda count, *_, threads: counts.append(count))
    monkeypatch.setattr(Nets, "seconds_per_run", lambda *_: seconds)
    monkeypatch.setattr(Nets, "releases_gil", releases_gil)
    run(NETS, tmp_path, workers=workers, direct=True, block_size=800, progress=False)
    assert counts == started


def test_an_error_comes_back_and_a_lost_process_leaves_its_work_to_the_threads(tmp_path):
    block = Sweep(make_plan(load_experiment(NETS)), locate(tmp_path)).first_block()
    with closing(processes.Processes(1, block, threads=1)) as pool:
        pool.call(os.chdir, tmp_path)
        assert os.getcwd() != str(tmp_path)  # noqa: PTH109
        with pytest.raises(ValueError, match="invalid literal"):
            pool.call(int, "one")
        with pytest.raises(ConnectionError, match="lost with its worker process"):
            pool.call(os._exit, 1)
        done = []
        pool.call(done.append, "here")
        assert done == ["here"]


def test_a_thread_stands_in_for_a_process_that_cannot_start(tmp_path, monkeypatch):
    block = Sweep(make_plan(load_experiment(NETS)), locate(tmp_path)).first_block()
    monkeypatch.setattr(processes, "compile_once", lambda block: 1 / 0)
    with closing(processes.Processes(1, block, threads=1)) as pool:
        done = []
        pool.call(done.append, "here")
    assert done == ["here"]


@pytest.mark.slow
@pytest.mark.parametrize("way", ["direct", "prefect"])
def test_a_script_with_no_main_guard_shares_its_blocks_and_gets_the_same_bits(script, tmp_path, way):
    status, output = finished("python", script, way, cwd=tmp_path)
    assert status == 0, output
    assert int(output.rpartition("here:")[-1].split()[0]) < 200
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "store"), compute(NETS))


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_process_stays_behind(script, tmp_path, stop):
    with Started("python", script, "direct", cwd=tmp_path) as running:
        running.wait_until(lambda: marked_blocks(tmp_path / "store") >= 2)
        children = psutil.Process(running.process.pid).children()
        assert children
        running.process.send_signal(stop)
        wait_until(lambda: all(map(is_gone, children)), 30)
