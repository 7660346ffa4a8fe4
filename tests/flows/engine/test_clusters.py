import re

import pytest
import xarray as xr
from distributed import Client

from tests.flows.processes import Started, dask_scheduler, dask_worker, finished
from tests.flows.sweeps import experiment, marked_blocks, saved
from vrflows import compute, open_results

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def scheduler():
    with dask_scheduler() as address:
        yield address


def is_avoided(worker, words, running):
    address = re.search(r"Start worker at:\s+(\S+)", worker.output)[1]
    return f"gets no blocks: the worker {address} {words}" in running.output


def test_workers_fill_s3_though_one_goes_wrong_one_joins_misconfigured_and_one_is_killed(
    scheduler, bucket, long_sweep, tmp_path
):
    def downgrade():
        import vrflows.engine.worker

        vrflows.engine.worker.__version__ = "0.0.1"

    command = "run", long_sweep.file, "--out", bucket, "--direct", "--scheduler", scheduler, *long_sweep.options
    with dask_worker(scheduler) as first, Started("vr", *command) as running:
        running.wait_until(lambda: marked_blocks(bucket) >= 3)
        with Client(scheduler, set_as_default=False) as client:
            client.run(downgrade)
        running.wait_until(lambda: is_avoided(first, "has vrmodels 0.0.1", running))
        with dask_worker(scheduler, env={"AWS_PROFILE": "absent"}) as late:
            running.wait_until(lambda: is_avoided(late, "cannot reach the store", running))
            before = marked_blocks(bucket)
            with dask_worker(scheduler):  # leaving this kills it
                running.wait_until(lambda: marked_blocks(bucket) >= before + 3)
            with dask_worker(scheduler), dask_worker(scheduler):
                assert running.process.wait(200) == 0, running.output
            assert "Compute Failed" not in late.output
        assert running.output.count("gets no blocks") == 2
    reader = f"import xarray; xarray.open_zarr('{bucket}').drop_attrs().to_netcdf('read.nc')"
    assert finished("python", "-c", reader, cwd=tmp_path)[0] == 0
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "read.nc"), long_sweep.expected)


def test_a_worker_that_cannot_reach_the_store_is_named_before_anything_is_lost(scheduler, bucket, vr, vr_run):
    vr_run(experiment(), bucket)
    with dask_worker(scheduler, env={"AWS_PROFILE": "absent"}):
        ended = vr_run(experiment(n=2), bucket, "--overwrite", "--scheduler", scheduler)
    assert ended.status == 1
    assert "cannot reach the store" in ended.err
    xr.testing.assert_equal(open_results(bucket), compute(experiment()))


@pytest.mark.parametrize(
    ("at_start", "words"),
    [
        ("import vrmodels; vrmodels.__version__ = '0.0.1'", "has vrmodels 0.0.1"),
        ("sys.modules['vrflows'] = None", "cannot load"),
    ],
)
def test_a_worker_without_our_version_is_refused(scheduler, vr_run, tmp_path, at_start, words):
    (tmp_path / "sitecustomize.py").write_text(f"import sys\n{at_start}")
    with dask_worker(scheduler, env={"PYTHONPATH": str(tmp_path)}):
        ended = vr_run(experiment(), tmp_path / "store", "--scheduler", scheduler)
    assert (ended.status, (tmp_path / "store").exists()) == (1, False)
    assert words in ended.err
    assert "install the same vrmodels" in ended.err


def test_a_scheduler_keeps_nothing_of_the_blocks_of_finished_sweeps(scheduler, vr_run, tmp_path):
    def kept(dask_scheduler):
        spans = dask_scheduler.extensions["spans"].spans.values()
        groups = sum(len(history.groups) for history in (*spans, *dask_scheduler.computations))
        events = [log for topic, log in dask_scheduler.get_events().items() if topic.startswith("Client-")]
        blocks = sum(event["action"].startswith("update") for log in events for _, event in log)
        return len(spans), groups, blocks, [span.metadata for span in spans]

    with dask_worker(scheduler), Client(scheduler, set_as_default=False) as client:
        for name in "ab":
            assert vr_run(experiment(), tmp_path / name, "--scheduler", scheduler, "--block-size", 9).status == 0
        assert client.run_on_scheduler(kept) == (1, 0, 0, [None])


def test_a_cluster_without_workers_is_given_up_on(scheduler, vr_run, tmp_path, monkeypatch):
    monkeypatch.setenv("VR_WORKER_WAIT", "0.5")
    assert "the cluster has no workers" in vr_run(experiment(), tmp_path / "store", "--scheduler", scheduler).err


def test_a_script_with_no_main_guard_can_name_any_cluster_class_and_only_it_reads_the_table(tmp_path):
    (tmp_path / "sets.csv").write_text("coverage,dispersal\n0.5,0.1\n0.9,0.2\n")
    file = saved(tmp_path / "trial.yaml", experiment(sample={"table": "sets.csv"}))
    expected = compute(file)
    options = {"n_workers": 0, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = saved(tmp_path / "cluster.yaml", {"class": "distributed.LocalCluster", "options": options, "workers": 1})
    (tmp_path / "script.py").write_text("import vrflows\nvrflows.run('trial.yaml', 'store', direct=True)")
    with Started("python", "script.py", env={"VR_CLUSTER": str(cluster)}, cwd=tmp_path) as running:
        running.wait_until(running.descendants)
        (tmp_path / "sets.csv").unlink()
        assert running.process.wait(200) == 0, running.output
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "store"), expected)


def test_a_class_that_is_not_installed_is_bad_input(tmp_path, vr_run):
    cluster = saved(tmp_path / "cluster.yaml", {"class": "absent_package.Cluster"})
    ended = vr_run(experiment(), tmp_path / "store", "--cluster", cluster)
    assert ended.status == 2
    assert "cluster.yaml, line 1: class: 'absent_package.Cluster' cannot be imported" in ended.err
