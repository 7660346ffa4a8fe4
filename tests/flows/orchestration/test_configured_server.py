import json
import logging
import signal
import time
from contextlib import suppress
from types import SimpleNamespace

import httpx
import psutil
import pytest
import xarray as xr
from filelock import FileLock

from tests.flows.processes import (
    Started,
    dask_scheduler,
    dask_worker,
    finished,
    free_port,
    is_gone,
    prefect_process,
    wait_until,
)
from tests.flows.s3_server import KEY, SECRET, TOKEN
from tests.flows.studies.search.searches import small
from tests.flows.sweeps import experiment, marked_blocks, saved
from vrflows import compute, open_results
from vrflows.store.location import locate
from vrmodels.compiled.cache import cache_root

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with prefect_process(tmp_path_factory.mktemp("server")) as url_and_process:
        yield url_and_process


@pytest.fixture
def api(server):
    return server[0]


@pytest.fixture
def gate(api, tmp_path):
    """The lock under which a model is compiled, in a cache of its own. While it is held, no block finishes."""
    (cache := tmp_path / "cache").mkdir()
    (cache_root() / "kernels").mkdir(exist_ok=True)
    (cache / "kernels").symlink_to(cache_root() / "kernels")
    env = {"PREFECT_API_URL": api, "VR_CACHE_DIR": str(cache)}
    return SimpleNamespace(lock=FileLock(cache / "resistance.lock"), env=env)


def records(api, kind, **filters):
    return httpx.post(f"{api}/{kind}/filter", json=filters, timeout=60).raise_for_status().json()


def states(api, kind, names):
    """Of the flow runs with these names, or of their task runs."""
    time.sleep(0.2)  # so that asking again and again leaves the server time to record
    return {run["state_type"] for run in records(api, kind, flow_runs={"name": {"any_": names}})}


def log_of(api, name):
    [run] = records(api, "flow_runs", flow_runs={"name": {"any_": [name]}})
    return [
        (line["level"], line["message"]) for line in records(api, "logs", logs={"flow_run_id": {"any_": [run["id"]]}})
    ]


def campaign_of(folder, name):
    saved(folder / "a.yaml", experiment(name=name))
    saved(folder / "b.yaml", experiment(name="next"))
    return saved(folder / f"all-{name}.yaml", {"out": ".", "experiments": ["a.yaml", "b.yaml"]})


def test_a_campaign_is_one_flow_that_shows_blocks_progress_and_a_summary(api, bucket, tmp_path):
    saved(tmp_path / "a.yaml", experiment(name="first"))
    saved(tmp_path / "b.yaml", experiment(n=3, name="second", policies={"<b>|x": "sequence"}))
    campaign = saved(tmp_path / "both.yaml", {"out": bucket, "experiments": ["a.yaml", "b.yaml"]})
    status, output = finished("vr", "campaign", campaign, env={"PREFECT_API_URL": api})
    assert status == 0, output
    assert "Flow run" not in output
    xr.testing.assert_equal(open_results(f"{bucket}/first"), compute(experiment()))

    flows = {run["name"]: run for run in records(api, "flow_runs")}
    assert [flows[name]["state_type"] for name in ("both", "first", "second")] == ["COMPLETED"] * 3
    assert flows["first"]["parent_task_run_id"]
    assert flows["first"]["parameters"] == {"experiment": "first", "store": f"{bucket}/first"}
    wait_until(lambda: any(run["flow_run_id"] == flows["first"]["id"] for run in records(api, "task_runs")), 30)
    shown = {
        each["type"]: each["data"] for each in records(api, "artifacts") if each["flow_run_id"] == flows["second"]["id"]
    }
    assert shown["progress"] == 100
    assert (logging.INFO, "first: 360 of 360 runs") in log_of(api, "first")
    assert r"| \<b\>\|x |" in shown["markdown"]
    told = output + json.dumps([records(api, kind) for kind in ("flow_runs", "task_runs", "artifacts", "logs")])
    assert not [secret for secret in (KEY, SECRET, TOKEN) if secret in told]


def test_a_schedule_fills_a_store_and_finishes_it_after_a_kill(api, bucket, long_sweep, tmp_path):
    """The services of deploy/compose.yaml as plain processes."""
    campaign = saved(tmp_path / "weekly.yaml", {"out": bucket, "experiments": [str(long_sweep.file)]})
    stores = locate(f"{bucket}/trial")
    with dask_scheduler() as scheduler, dask_worker(scheduler):
        command = "campaign", campaign, "--cron", "* * * * * */10", "--scheduler", scheduler
        with Started("vr", *command, env={"PREFECT_API_URL": api}) as serving:
            serving.wait_until(lambda: any(marked_blocks(f"{stores.address}/{name}") for name in stores.children()))
            descendants = serving.descendants()
            serving.process.kill()
            wait_until(lambda: all(map(is_gone, descendants)), 60)
        for kind in ("flow_runs", "task_runs"):
            assert "RUNNING" not in {run["state_type"] for run in records(api, kind)}
        [first] = [f"{stores.address}/{name}" for name in stores.children()]
        with pytest.warns(RuntimeWarning, match="runs are missing"):
            open_results(first)
        with Started("vr", *command, env={"PREFECT_API_URL": api}) as serving:
            serving.wait_until(lambda: len(stores.children()) == 2)
    xr.testing.assert_equal(open_results(first), long_sweep.expected)


@pytest.mark.parametrize("stop", ["SIGTERM", "SIGKILL"])
def test_nothing_of_a_stopped_campaign_stays_running(api, gate, tmp_path, stop):
    names = [f"all-{stop}", stop]
    with Started("vr", "campaign", campaign_of(tmp_path, stop), env=gate.env) as running:
        with gate.lock:
            running.wait_until(lambda: "RUNNING" in states(api, "task_runs", [stop]))
            running.process.send_signal(getattr(signal, stop))
            running.process.wait(30)
        assert "Traceback" not in running.output
    wait_until(lambda: states(api, "flow_runs", names) | states(api, "task_runs", names) == {"CRASHED"}, 60)
    if stop == "SIGKILL":
        killed = logging.ERROR, "The process was killed. Finished blocks are kept."
        wait_until(lambda: killed in log_of(api, stop), 30)


def test_a_failure_is_in_the_log_and_the_state(api, tmp_path):
    file = saved(tmp_path / "a.yaml", experiment(name="lonely"))
    with dask_scheduler() as scheduler:
        command = "run", file, "--out", tmp_path / "store", "--scheduler", scheduler
        assert finished("vr", *command, env={"PREFECT_API_URL": api, "VR_WORKER_WAIT": "0"})[0] == 1
    assert states(api, "flow_runs", ["lonely"]) == {"FAILED"}
    assert [level for level, line in log_of(api, "lonely") if line.startswith("ClusterError: the cluster has no")] == [
        logging.ERROR
    ]


def test_a_script_ends_though_the_server_hangs_and_the_page_catches_up(server, gate, tmp_path):
    (api, started), file = server, {**small(), "name": "patient"}
    (tmp_path / "script.py").write_text(f"import vrflows\nprint(vrflows.search({file}, 'store').runs, 'runs')")
    hung = [psutil.Process(started.process.pid), *started.descendants()]
    with Started("python", "script.py", env=gate.env, cwd=tmp_path) as running:
        try:
            with gate.lock:
                running.wait_until((tmp_path / "store").exists)
                for process in hung:
                    process.suspend()
            assert running.process.wait(100) == 0, running.output  # Prefect's own retries take over six minutes
        finally:
            for process in hung:
                process.resume()
        assert "the Prefect server stopped answering" in running.output
    wait_until(lambda: states(api, "flow_runs", ["patient"]) == {"COMPLETED"}, 60)


def test_a_campaign_finishes_every_store_though_the_server_dies(server, gate, tmp_path):
    """The last to use this module's server."""
    api, started = server
    with Started("vr", "campaign", campaign_of(tmp_path, "orphan"), env=gate.env) as running:
        with gate.lock:
            running.wait_until(lambda: "RUNNING" in states(api, "task_runs", ["orphan"]))
            started.kill_all()
        watchers = {*running.descendants()}
        running.wait_until((tmp_path / "next").exists)
        watchers |= {*running.descendants()}
        assert running.process.wait(100) == 0, running.output
        assert running.output.count("Prefect") == running.output.count("the Prefect server stopped answering") == 1
    for watcher in watchers:  # they would wait two minutes for the server to come back
        with suppress(psutil.NoSuchProcess):
            watcher.kill()
    for name in ("orphan", "next"):
        xr.testing.assert_equal(open_results(tmp_path / name), compute(experiment()))


def test_a_server_that_does_not_answer_gets_a_clear_message(tmp_path):
    command = "run", saved(tmp_path / "a.yaml", experiment()), "--out", tmp_path / "store"
    status, output = finished("vr", *command, env={"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"})
    assert status == 1
    assert "does not answer" in output
    assert "Traceback" not in output
