"""A sweep of three minutes on a real SLURM of one node, whose jobs get one minute.

The jobs start with an empty cache, so the first of all must also compile the model.
"""

import sys
import tempfile
import time
from pathlib import Path

from benchmarks.commands import cost_of, run_cost
from benchmarks.figures import Figure
from tests.flows import slurm
from tests.flows.processes import Started
from tests.flows.sweeps import experiment, saved
from vrflows import open_results

_SWEEP_SECONDS = 180
_LONGEST = 1800
_ONE_CORE = "--direct", "--workers", 1


def measure() -> list[Figure]:
    if not slurm.CAN_RUN:
        print(f"walltimes: not run. It {slurm.NEEDS}", file=sys.stderr)
        return []
    figures = []
    with tempfile.TemporaryDirectory() as scratch, slurm.slurm_cluster(Path(scratch)) as queue:
        file = _sized_for_this_machine(Path(scratch))
        local = cost_of("vr", "run", file, "--out", f"{scratch}/local", "--no-report", *_ONE_CORE).seconds
        expected = open_results(f"{scratch}/local").lifespan.load()
        for what, way in (("workers of 1 min", _from_a_terminal), ("driver and workers of 1 min", _as_a_job)):
            (folder := Path(scratch, way.__name__)).mkdir()
            cluster = saved(folder / "cluster.yaml", slurm.cluster_file(folder, walltime="00:01:00"))
            started = time.perf_counter()
            walltimes = way(file, folder, queue | {"VR_CLUSTER": str(cluster), "VR_CACHE_DIR": f"{scratch}/cache"})
            seconds, equal = time.perf_counter() - started, open_results(folder / "store").lifespan == expected
            figures += [
                Figure(f"{what}: whole sweep", seconds, "s", "one local core", local),
                Figure(f"{what}: walltimes outlived", walltimes, "", "minutes of work", local / 60),
                Figure(f"{what}: equal to the local run", int(equal.sum()), "runs", "all", expected.size),
            ]
    return figures


def _sized_for_this_machine(folder: Path) -> Path:
    def sweep(samples: int) -> Path:
        slow = {"heritability": 0.3, "cycles": 6, "trait_sd_slope": 0.2}
        return saved(folder / "sweep.yaml", experiment(n=samples, parameters=slow))

    _compiling, start_up, trial = (run_cost(sweep(samples), *_ONE_CORE).seconds for samples in (1, 1, 30_000))
    return sweep(round(30_000 * _SWEEP_SECONDS / (trial - start_up)))


def _from_a_terminal(file: Path, folder: Path, env: dict[str, str]) -> int:
    """Returns how many workers' jobs SLURM ended at their walltime."""
    with Started("vr", "run", file, "--out", folder / "store", "--no-report", "--direct", env=env) as running:
        if running.process.wait(_LONGEST):
            raise RuntimeError(running.output)
    return sum("DUE TO TIME LIMIT" in log.read_text() for log in (folder / "logs").glob("*.err"))


def _as_a_job(file: Path, folder: Path, env: dict[str, str]) -> int:
    """Returns how often the driver's job was requeued."""
    job = slurm.submit_driver(env, file, folder, "--time=1")
    state, restarts = slurm.ending_of(env, job, _LONGEST)
    if state != "COMPLETED":
        raise RuntimeError((folder / "driver.log").read_text())
    return restarts
