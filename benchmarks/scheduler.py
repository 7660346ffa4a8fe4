"""What a Dask scheduler that stays up keeps of twenty sweeps, each of 300 blocks."""

import gc
import tempfile
from pathlib import Path

import psutil
from distributed import Client

from benchmarks.figures import Figure
from tests.flows.processes import dask_scheduler, dask_worker
from tests.flows.sweeps import experiment
from vrflows import run

_SWEEPS, _BLOCKS = 20, 300


def measure() -> list[Figure]:
    def held_now() -> tuple[float, int]:  # nested, so that it is sent whole to the scheduler
        gc.collect()
        return psutil.Process().memory_info().rss / 1e6, len(gc.get_objects())

    held = []
    with dask_scheduler() as scheduler, dask_worker(scheduler), Client(scheduler, set_as_default=False) as client:
        for _ in range(_SWEEPS):
            with tempfile.TemporaryDirectory() as store:
                run(experiment(n=_BLOCKS), Path(store), scheduler=scheduler, direct=True, block_size=9, progress=False)
            held.append(client.run_on_scheduler(held_now))
    (megabytes_then, objects_then), (megabytes, objects) = held[_SWEEPS // 2 - 1], held[-1]
    what, then = f"an idle scheduler after {_SWEEPS} sweeps", f"after {_SWEEPS // 2}"
    return [
        Figure(f"{what}: memory", megabytes, "MB", then, megabytes_then),
        Figure(f"{what}: Python's objects", objects, "", then, objects_then),
    ]
