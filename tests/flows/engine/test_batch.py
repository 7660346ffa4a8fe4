import os
import re
import signal

import psutil
import pytest
import xarray as xr

from tests.flows import slurm
from tests.flows.processes import finished, wait_until
from tests.flows.sweeps import experiment, marked_blocks, saved
from vrflows import open_results
from vrflows.engine import batch
from vrflows.engine.plan import make_plan
from vrflows.engine.sweep import manifest_of
from vrflows.experiment.loading import load_experiment
from vrflows.store.location import locate
from vrflows.store.store import claim

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def queue(tmp_path_factory):
    if not slurm.CAN_RUN:
        assert not os.environ.get("CI"), slurm.NEEDS
        pytest.skip(slurm.NEEDS)
    with slurm.slurm_cluster(tmp_path_factory.mktemp("q")) as env:
        yield env


ENDS_WHILE_COMPILING = """
import os, subprocess, time, vrflows.engine.worker
vrflows.engine.worker.compile_once = lambda _: (subprocess.run(["scancel", os.environ["SLURM_JOB_ID"]]), time.sleep(99))
"""


def end_the_turn(queue, driver):
    """Ring the driver's clock early. Returns the seconds for which it was set."""
    pids = slurm.ask(queue, "scontrol", "listpids", driver)[5::5]
    clock = next(each for pid in pids for each in psutil.Process(int(pid)).children() if each.name() == "timeout")
    seconds = int(clock.cmdline()[2])
    clock.send_signal(signal.SIGALRM)
    return seconds


def test_a_campaign_outlives_the_jobs_of_its_worker_and_its_driver(queue, long_sweep, tmp_path):
    """The walltimes are brought forward here; benchmarks/walltimes.py waits for them."""
    cluster, store = saved(tmp_path / "cluster.yaml", slurm.cluster_file(tmp_path)), tmp_path / "store" / "trial"
    small_blocks = make_plan(load_experiment(long_sweep.file), long_sweep.block_runs)
    claim(locate(store), manifest_of(small_blocks), overwrite=False)
    campaign = saved(tmp_path / "campaign.yaml", {"experiments": [str(long_sweep.file)]})
    (log := tmp_path / "driver.log").touch()
    last_chance = "--comment=vrmodels|2|"
    driver = slurm.submit_driver(queue | {"VR_CLUSTER": str(cluster)}, campaign, tmp_path, "--time=5", last_chance)

    wait_until(lambda: marked_blocks(store) >= 3, detail=log.read_text)
    slurm.ask(queue, "scancel", "--name=dask-worker")
    wait_until(lambda: re.search(r"(?s)has ended; submitting another.*trial: ", log.read_text()), detail=log.read_text)
    assert 200 < end_the_turn(queue, driver) <= 240
    assert slurm.ending_of(queue, driver, detail=log.read_text) == ("COMPLETED", 1)
    assert "were in the store already" in log.read_text()
    xr.testing.assert_equal(open_results(store), long_sweep.expected)


def test_a_driver_whose_turns_finish_no_block_says_so_and_ends(queue, tmp_path):
    never = saved(tmp_path / "cluster.yaml", slurm.cluster_file(tmp_path, job_extra_directives=["--hold"]))
    driver = slurm.submit_driver(queue | {"VR_CLUSTER": str(never)}, "four-policies", tmp_path, "--comment=vrmodels|2|")
    wait_until(lambda: slurm.ask(queue, "squeue", "--noheader", "--name=dask-worker", "--states=PENDING"))
    end_the_turn(queue, driver)
    assert slurm.ending_of(queue, driver) == ("FAILED", 0)
    assert "three turns of this job in a row have finished no block" in (tmp_path / "driver.log").read_text()
    assert not slurm.ask(queue, "squeue", "--noheader", "--states=PENDING")


@pytest.mark.parametrize(
    ("prologue", "words"),
    [
        ("exit 3", "ended before its worker connected (job"),
        ("export DASK_DISTRIBUTED__WORKER__PRELOAD=\"['{preload}']\"", "raise `walltime`"),
    ],
)
def test_jobs_that_keep_ending_in_vain_stop_the_run(queue, vr_run, tmp_path, monkeypatch, prologue, words):
    monkeypatch.setenv("SLURM_CONF", queue["SLURM_CONF"])
    for name, value in {"_FRUITLESS_ROUNDS": 1, "_QUEUE_SECONDS": 1, "_GRACE_SECONDS": 0.5}.items():
        monkeypatch.setattr(batch, name, value)
    (preload := tmp_path / "preload.py").write_text(ENDS_WHILE_COMPILING)
    file = slurm.cluster_file(tmp_path, job_script_prologue=[prologue.format(preload=preload)])
    ended = vr_run(experiment(), tmp_path / "store", "--cluster", saved(tmp_path / "cluster.yaml", file))
    assert (ended.status, ended.err.count("submitting another")) == (1, 1), ended.err
    assert "2 workers' jobs in a row have ended with no block finished" in ended.err
    assert words in ended.err


def test_a_job_that_the_queue_refuses_gets_one_message(queue, tmp_path):
    cluster = saved(tmp_path / "cluster.yaml", slurm.cluster_file(tmp_path, queue="absent"))
    file = saved(tmp_path / "trial.yaml", experiment())
    status, output = finished(
        "vr", "run", file, "--out", tmp_path / "store", "--direct", "--cluster", cluster, env=queue
    )
    assert status != 0
    assert "invalid partition" in output
    assert "Traceback" not in output
