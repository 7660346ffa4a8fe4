"""Who computes the blocks: this machine's threads and processes, or a Dask cluster."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vrflows.engine.blocks import Block
from vrflows.engine.processes import Processes
from vrflows.store.location import Location
from vrmodels.core import parsing
from vrmodels.core.declaration import Model
from vrmodels.core.errors import InputError, at

MAX_WORKERS = 10_000
_SECONDS_THAT_REPAY_A_PROCESS = 2.5  # it takes about one to start


class ClusterError(RuntimeError):
    """The cluster cannot do the work. The message says what to do about it."""


@dataclass
class Compute:
    """Where and how an experiment is computed. None of it changes the results."""

    workers: int | None = None
    scheduler: str | None = None
    cluster: Path | None = None
    direct: bool = False
    stays_here: bool = False  # VR_CLUSTER is passed over, for a store that no other machine can see

    def __post_init__(self) -> None:
        if self.workers is not None:
            with at("workers"):
                self.workers = parsing.whole_number(self.workers, 1, MAX_WORKERS)
        if self.scheduler and self.cluster:
            raise InputError("give either a scheduler or a cluster file, not both")
        if self.cluster_file and not self.cluster_file.is_file():
            raise InputError("there is no such cluster file", source=str(self.cluster_file))

    @property
    def cluster_file(self) -> Path | None:
        setting = None if self.scheduler or self.stays_here else os.environ.get("VR_CLUSTER")
        return self.cluster or (Path(setting) if setting else None)

    @property
    def is_local(self) -> bool:
        return not self.scheduler and not self.cluster_file

    @property
    def threads(self) -> int:
        return self.workers or (
            len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        )


class Workers:
    """The calling threads themselves, which start at once; in a long sweep, processes take over from all but one."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._processes: Processes | None = None

    def expect(self, model: Model, core_seconds: float, first_block: Callable[[], Block]) -> None:
        """Start further processes, if threads would wait for each other and there is enough work to repay them."""
        count = min(self._count, int(core_seconds / _SECONDS_THAT_REPAY_A_PROCESS)) - 1
        if count > 0 and not model.releases_gil:
            self._processes = Processes(count, first_block(), threads=self._count)

    def width(self) -> int:
        """How many blocks to keep in flight just now."""
        return self._count

    def call(self, function: Callable[..., None], *arguments: Any) -> None:
        if self._processes:
            self._processes.call(function, *arguments)
        else:
            function(*arguments)

    def check(self, model: str, location: Location) -> None:
        """Make sure, before work starts, that the workers have our version and can use the store."""

    def close(self) -> None:
        if self._processes:
            self._processes.close()


def start_workers(compute: Compute, notify: Callable[[str], None]) -> Workers:
    if compute.direct and compute.is_local:
        return Workers(compute.threads)
    from vrflows.engine import clusters

    clusters.quieten_dask()
    if compute.scheduler:
        return clusters.connect(compute.scheduler, notify)
    if compute.cluster_file:
        return clusters.from_file(compute.cluster_file, compute.workers, notify)
    return clusters.local(compute.threads)
