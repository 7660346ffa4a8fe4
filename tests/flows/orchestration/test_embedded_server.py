import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import nbclient
import nbformat
import psutil
import pytest
import xarray as xr

from tests.flows.processes import Started, finished, is_gone, wait_until
from tests.flows.sweeps import experiment, marked_blocks
from vrflows import compute

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_shows_as_crashed_leaves_no_process_and_listened_only_on_loopback(long_sweep, tmp_path, stop):
    with Started("vr", "run", long_sweep.file, "--out", tmp_path, *long_sweep.options) as running:
        running.wait_until(lambda: marked_blocks(tmp_path) >= 1)
        [server] = running.descendants()
        sockets = server.net_connections() + psutil.Process(running.process.pid).net_connections()
        running.process.send_signal(stop)
        running.process.wait(30)
        wait_until(lambda: is_gone(server), 20)
        assert ("run the same command again" in running.output) == (stop == signal.SIGINT)
        assert "Traceback" not in running.output
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    with closing(sqlite3.connect(Path(os.environ["PREFECT_HOME"], "prefect.db"))) as database:
        [(state, asked_for)] = database.execute(
            "select state_type, parameters from flow_run order by created desc limit 1"
        )
    assert state == "CRASHED"
    assert str(tmp_path) in asked_for


def test_a_script_with_no_main_guard_resumes_on_a_damaged_prefect_database(long_sweep, tmp_path):
    store = tmp_path / "store"
    with Started("vr", "run", long_sweep.file, "--out", store, "--direct", *long_sweep.options) as running:
        running.wait_until(lambda: marked_blocks(store) >= 30)
    (tmp_path / "prefect.db").write_text("not a database " * 100)
    call = f"run({str(long_sweep.file)!r}, 'store', workers=2, progress=False)"
    (tmp_path / "script.py").write_text(f"from vrflows import run\nprint({call}.lifespan.size)")
    ended = finished("python", "script.py", cwd=tmp_path, env={"PREFECT_HOME": str(tmp_path)})
    assert ended == (0, f"{long_sweep.expected.lifespan.size}\n")
    xr.testing.assert_equal(xr.open_zarr(store), long_sweep.expected)


def test_run_works_twice_from_a_notebook(tmp_path):
    cells = [f"from vrflows import run\nfloat(run({experiment()}, '{out}').lifespan.sum())" for out in "ab"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, cwd=tmp_path)
    totals = [cell.outputs[-1]["data"]["text/plain"] for cell in notebook.cells]
    assert totals == [str(float(compute(experiment()).lifespan.sum()))] * 2
