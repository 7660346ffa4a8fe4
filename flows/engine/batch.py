"""Keeping a cluster at its size, though a batch queue ends each job at its walltime."""

import subprocess
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from distributed import Scheduler, SchedulerPlugin, SpecCluster

from vrflows.engine.workers import ClusterError

_GRACE_SECONDS = 5  # in which a worker that has crashed may be restarted inside its own job
_QUEUE_SECONDS = 10  # between questions to SLURM, whose controller all of a site's users share
_FRUITLESS_ROUNDS = 3
_ENDED = "BOOT_FAIL,CANCELLED,COMPLETED,DEADLINE,FAILED,NODE_FAIL,OUT_OF_MEMORY,PREEMPTED,TIMEOUT"


class _Arrivals(SchedulerPlugin):
    """The names of the workers as they connect. One may have left again before anyone asks who is there."""

    def __init__(self) -> None:
        self._names: deque[str] = deque()

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        self._names.append(str(scheduler.workers[worker].name))

    def since_last_asked(self) -> set[str]:
        return {self._names.popleft() for _ in range(len(self._names))}


class Jobs:
    """The jobs of a cluster that was started for this run. Other kinds of cluster replace their own workers."""

    def __init__(self, cluster: Any, workers: int, notify: Callable[[str], None]) -> None:
        self.cluster, self._workers, self._notify = cluster, workers, notify
        self._last_seen: dict[Any, float] = {}
        self._asked_at = time.monotonic()
        self._lost_since_a_block = 0
        self._arrivals = _Arrivals()
        if isinstance(getattr(cluster, "scheduler", None), Scheduler):  # it is in this process for every batch queue
            cluster.scheduler.add_plugin(self._arrivals)

    def submit(self) -> None:
        if not isinstance(self.cluster, SpecCluster):
            self.cluster.scale(self._workers)
            return
        try:
            self.cluster.sync(self._scale)
        except (RuntimeError, OSError) as error:
            cause = str(error).rpartition("stderr:")[2].strip() or type(error).__name__
            raise ClusterError(f"the cluster did not start a worker: {' '.join(cause.split())}") from None

    def note_a_block(self) -> None:
        self._lost_since_a_block = 0

    def replace_lost(self) -> None:
        """Submit a new job for each one that has ended, unless they keep ending in vain. Queued ones are left there."""
        if not isinstance(self.cluster, SpecCluster):
            return
        gone, stillborn = self._gone(), self._stillborn()
        if not (lost := [*gone, *stillborn]):
            return
        self._lost_since_a_block += len(lost)
        # The first round of losses may have followed good work, so one more is awaited.
        if self._lost_since_a_block > _FRUITLESS_ROUNDS * len(self.cluster.worker_spec):
            raise ClusterError(self._why_in_vain(stillborn))
        for job in lost:
            self._notify(f"A worker's job {stillborn.get(job, 'has ended')}; submitting another.")
            self._last_seen.pop(job, None)
            # Added first, so that it has a new name: Dask later cancels any job that has a lost worker's.
            self.cluster.worker_spec.update(self.cluster.new_worker_spec())
            del self.cluster.worker_spec[job]
        self.submit()

    def _gone(self) -> list[Any]:
        """The jobs whose workers have come and gone."""
        now = time.monotonic()
        present = {str(worker["name"]) for worker in list(self.cluster.scheduler_info["workers"].values())}
        present |= self._arrivals.since_last_asked()
        for job, spec in list(self.cluster.worker_spec.items()):
            if any(f"{job}{suffix}" in present for suffix in spec.get("group", [""])):
                self._last_seen[job] = now
        return [job for job, seen in self._last_seen.items() if now - seen > _GRACE_SECONDS]

    def _stillborn(self) -> dict[Any, str]:
        """How each SLURM job ended whose worker never came. Dask cannot tell these from jobs that are still queued."""
        unseen = {
            job.job_id: name
            for name, job in list(self.cluster.workers.items())
            if name not in self._last_seen and getattr(job, "submit_command", "").endswith("sbatch")
        }
        if not unseen or time.monotonic() - self._asked_at < _QUEUE_SECONDS:
            return {}
        self._asked_at = time.monotonic()
        return {
            unseen[number]: f"ended before its worker connected (job {number}, {state})"
            for number, state in _ended_in_slurm(list(unseen)).items()
            if number in unseen
        }

    def _why_in_vain(self, stillborn: dict[Any, str]) -> str:
        fact = f"{self._lost_since_a_block} workers' jobs in a row have ended with no block finished"
        if stillborn:
            remedy = "see its log, and check that the nodes can run this Python and reach this machine"
            return f"{fact}. The last {[*stillborn.values()][-1]}; {remedy}"
        return (
            f"{fact}. A job must have the time and the memory to start, compile the model and compute a block: see the "
            "jobs' logs, and raise `walltime` or `memory`, or start a new store with a smaller --block-size"
        )

    async def _scale(self) -> None:
        self.cluster.scale(self._workers)
        try:
            await self.cluster
        except BaseException:
            # A job that was never submitted cannot be closed, and would make closing the cluster fail.
            for job, worker in list(self.cluster.workers.items()):
                if worker.status.name == "created":
                    del self.cluster.workers[job], self.cluster.worker_spec[job]
                    self.cluster._created.discard(worker)
            raise


def _ended_in_slurm(numbers: list[str]) -> dict[str, str]:
    """The state of each of these jobs that SLURM says has ended. If it does not answer, none has."""
    command = ["squeue", "--noheader", "--format=%i %T", f"--states={_ENDED}", f"--jobs={','.join(numbers)}"]
    with suppress(OSError, subprocess.TimeoutExpired):
        words = subprocess.run(command, capture_output=True, text=True, timeout=30).stdout.split()
        return dict(zip(words[::2], words[1::2], strict=False))
    return {}
