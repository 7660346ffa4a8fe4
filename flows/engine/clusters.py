"""Dask clusters: one in this process, one that is running already, or one of any class named in a file."""

import logging
import math
import os
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec
from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from weakref import WeakValueDictionary

import dask
from distributed import Client, Future, KilledWorker, LocalCluster, Scheduler, get_worker

from vrflows.engine.batch import Jobs
from vrflows.engine.blocks import Block
from vrflows.engine.roster import Roster
from vrflows.engine.worker import WorkerMismatchError
from vrflows.engine.workers import MAX_WORKERS, ClusterError, Workers
from vrflows.experiment.yaml_file import read_yaml
from vrflows.store.location import Location
from vrmodels.core import parsing
from vrmodels.core.declaration import Model
from vrmodels.core.errors import InputError, at

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2
_MOST_IN_FLIGHT = 1000
_SPAN = "vrmodels"  # under which the scheduler keeps its history of our tasks


class DaskWorkers(Workers):
    """`resources` holds the client, and the cluster if it was started for this run."""

    def __init__(self, client: Client, count: int, resources: ExitStack) -> None:
        super().__init__(count)
        self._client, self._resources = client, resources

    def width(self) -> int:
        # A few more than there are threads, so that none waits while its next block is being sent.
        return min(self._count + math.ceil(self._count / 4), _MOST_IN_FLIGHT)

    def close(self) -> None:
        with suppress(OSError, RuntimeError):
            self._resources.close()
        super().close()

    def _submit(self, function: Callable[..., None], *arguments: Any, workers: list[str] | None = None) -> Future:
        # Keys with the same first part form one group in the scheduler's history, not one each.
        with dask.annotate(span={"name": (_SPAN,), "ids": (_SPAN,)}):
            return self._client.submit(function, *arguments, key=("block", uuid.uuid4().hex), workers=workers)


def _await(future: Future) -> None:
    try:
        future.result()
    except (KilledWorker, CancelledError) as error:
        raise ConnectionError(f"a block was lost with its worker or the scheduler ({type(error).__name__})") from None


class LocalWorkers(DaskWorkers):
    """Dask's threads in this process, which hand their blocks to further processes once there are any."""

    def __init__(self, client: Client, count: int, resources: ExitStack) -> None:
        super().__init__(client, count, resources)
        self._token = uuid.uuid4().hex
        _LOCAL_WORKERS[self._token] = self

    def call(self, function: Callable[..., None], *arguments: Any) -> None:
        _await(self._submit(_on_this_machine, self._token, function, *arguments))


# Dask pickles a task even for a worker in this process, so the task finds its workers by a token.
_LOCAL_WORKERS: WeakValueDictionary[str, LocalWorkers] = WeakValueDictionary()


def _on_this_machine(token: str, function: Callable[..., None], *arguments: Any) -> None:
    Workers.call(_LOCAL_WORKERS[token], function, *arguments)


class RemoteWorkers(DaskWorkers):
    """Workers in other processes, which may come and go. `check` must come before any other use."""

    _roster: Roster

    def __init__(
        self, client: Client, resources: ExitStack, notify: Callable[[str], None], jobs: Jobs | None = None
    ) -> None:
        super().__init__(client, 0, resources)
        self._notify, self._jobs = notify, jobs
        self._counted_at, self._is_closed = -math.inf, False
        with at("VR_WORKER_WAIT"):  # a batch queue can take hours to grant a job
            self._patience = parsing.number(os.environ.get("VR_WORKER_WAIT", 24 * 3600 if jobs else 120), 0)

    def expect(self, model: Model, core_seconds: float, first_block: Callable[[], Block]) -> None:
        """A cluster has the processes that it was given."""

    def check(self, model: str, location: Location) -> None:
        if hasattr(self, "_roster"):  # a search asks again before its last sweep; by then newcomers are merely avoided
            return
        self._roster = Roster(self._client, model, location, self._notify)
        self._resources.callback(self._roster.close)
        self._roster.admit_all(self._await_some(self._threads))

    def width(self) -> int:
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            self._count, self._counted_at = sum(self._await_some(self._fit_threads).values()), time.monotonic()
        return super().width()

    def call(self, function: Callable[..., None], *arguments: Any) -> None:
        while not self._is_closed:
            if not (fit := self._roster.fit):
                time.sleep(0.3)  # it is `width` that looks for workers, and gives up
            elif self._see_through(self._submit(_naming_the_worker, function, *arguments, workers=list(fit)), fit):
                if self._jobs:
                    self._jobs.note_a_block()
                return
        raise ClusterError("the cluster has been closed")

    def close(self) -> None:
        self._is_closed = True
        if not self._jobs and self._client.status == "running":
            with suppress(Exception):  # such as a scheduler without vrmodels, which then has no history of ours
                self._client.run_on_scheduler(_forget_finished_tasks, self._client.id)
        super().close()

    def _see_through(self, future: Future, allowed: frozenset[str]) -> bool:
        """False if the task must go to other workers, because those that it was meant for have left or are unfit."""
        while not future.done():
            if self._is_closed or allowed.isdisjoint(self._roster.fit):
                return False  # Dask drops a task whose future is dropped
            with suppress(TimeoutError, CancelledError):
                future.exception(timeout=_RECOUNT_SECONDS)
        try:
            _await(future)
        except (OSError, InputError, WorkerMismatchError) as error:
            if worker := getattr(error, "worker", None):
                self._roster.examine([worker])
                if worker in self._roster.faults:
                    return False
            raise
        return True

    def _await_some(self, threads: Callable[[], dict[str, int]]) -> dict[str, int]:
        started, has_told = time.monotonic(), False
        while not (found := threads()):
            faults = list(self._roster.faults.values())
            lack = "no usable workers" if faults else "no workers"
            if time.monotonic() - started > self._patience:
                remedy = faults[-1] if faults else "start some, or set VR_WORKER_WAIT to wait longer"
                raise ClusterError(f"the cluster has {lack}; {remedy}")
            if not has_told:
                self._notify(f"The cluster has {lack}; waiting up to {self._patience:,.0f} s for one.")
                has_told = True
            time.sleep(0.3)
        return found

    def _fit_threads(self) -> dict[str, int]:
        self._roster.update(present := self._threads())
        return {worker: present[worker] for worker in self._roster.fit.intersection(present)}

    def _threads(self) -> dict[str, int]:
        if self._jobs:
            self._jobs.replace_lost()
        with suppress(OSError, AttributeError, RuntimeError):  # a client that is reconnecting has no scheduler
            if self._client.status == "running":
                return self._client.sync(self._client.scheduler.ncores, callback_timeout=60)
        raise ClusterError("the connection to the Dask scheduler was lost; start it again")


def _naming_the_worker(function: Callable[..., None], *arguments: Any) -> None:
    try:
        function(*arguments)
    except Exception as error:
        error.worker = address = get_worker().address  # type: ignore[attr-defined]
        error.add_note(f"This arose on the worker {address}.")
        raise


def _forget_finished_tasks(client: str, dask_scheduler: Scheduler) -> None:
    """A scheduler keeps some history of every task for as long as it lives, which may be months."""
    span = dask_scheduler.extensions["spans"].spans[_SPAN]
    finished = {group for group in span.groups if group.done}
    for history in (span, *dask_scheduler.computations):
        history.groups -= finished
    span._metadata = None
    dask_scheduler._broker.truncate(client)  # an event for each block, otherwise kept for an hour


def quieten_dask() -> None:
    """Every fault that matters reaches the user once, as our own message."""
    if not os.environ.get("VR_TRACEBACK"):
        for name in ("distributed", "distributed.client", "distributed.worker", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL)


def local(threads: int) -> Workers:
    # The profiler and the monitors would take a share of the two or three cores of a laptop.
    quiet = {"distributed.worker.profile.enabled": False, "distributed.admin.system-monitor.gil.enabled": False}
    with dask.config.set(quiet):
        cluster = LocalCluster(
            n_workers=1,
            threads_per_worker=threads,
            processes=False,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            host="127.0.0.1",
            protocol="tcp://",
            memory_limit=None,
            silence_logs=logging.CRITICAL,
        )
    with ExitStack() as resources:
        resources.callback(cluster.close)
        return LocalWorkers(_client(cluster, resources), threads, resources.pop_all())


def connect(address: str, notify: Callable[[str], None]) -> Workers:
    resources = ExitStack()
    try:
        client = _client(address, resources, timeout=_CONNECT_SECONDS)
    except OSError:
        raise ClusterError(f"no Dask scheduler answers at {address}; check the address, and that it runs") from None
    except ValueError as error:
        raise InputError(f"'{address}' is not a scheduler's address, such as tcp://HOST:8786 ({error})") from None
    return RemoteWorkers(client, resources, notify)


def from_file(path: Path, workers: int | None, notify: Callable[[str], None]) -> Workers:
    file = read_yaml(path)
    with ExitStack() as resources, file.locating_errors():
        keys = parsing.mapping(file.content, ("class", "options", "workers"), required=("class",))
        with at("workers"):
            count = workers or parsing.whole_number(keys.get("workers", 1), 1, MAX_WORKERS)
        with at("options"):
            options = parsing.mapping(keys.get("options") or {})
        kind = _cluster_class(keys["class"])
        resources.enter_context(_keeping_the_script_from_children())
        try:
            cluster = kind(**options)
        except (TypeError, ValueError) as error:
            raise InputError(f"{kind.__name__} refuses these: {error}", ("options",)) from None
        except (RuntimeError, OSError) as error:
            raise ClusterError(f"the cluster of {path} did not start: {error}") from None
        resources.callback(cluster.close)
        jobs = Jobs(cluster, count, notify)
        jobs.submit()
        client, kept = _client(cluster, resources), resources.pop_all()
    return RemoteWorkers(client, kept, notify, jobs)


def _client(scheduler: Any, resources: ExitStack, **options: Any) -> Client:
    client = Client(scheduler, set_as_default=False, **options)
    resources.callback(client.close)
    return client


@contextmanager
def _keeping_the_script_from_children() -> Iterator[None]:
    """A spawned process first runs its parent's script again, unless that script's module is named `__main__`."""
    script = sys.modules["__main__"]
    spec, script.__spec__ = getattr(script, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        script.__spec__ = spec


def _cluster_class(raw: Any) -> type:
    with at("class"):
        name = parsing.name(raw)
        try:
            kind = resolve_name(name)
        except (ImportError, AttributeError, ValueError) as error:
            raise InputError(f"'{name}' cannot be imported ({error}); is its package installed?") from None
        if not isinstance(kind, type) or not hasattr(kind, "scale"):
            raise InputError(f"'{name}' is not a Dask cluster class")
        return kind
