"""Which workers of a cluster may be given blocks. They can join at any time, and each has its own settings."""

import threading
import time
import uuid
from collections.abc import Callable, Collection
from concurrent.futures import CancelledError
from contextlib import suppress

from distributed import Client

from vrflows.engine.worker import probe_store, versions
from vrflows.engine.workers import ClusterError
from vrflows.store.location import RECORDS, Location

_SECOND_CHANCE_SECONDS = 60
_CLOSING_SECONDS = 5
_INSTALL = "install the same vrmodels on the scheduler and on every worker, and restart them"
_SHARE = "use a folder that all machines share, or an object store whose settings the workers have"


class Roster:
    """A worker is fit once it has shown that it has our version of the model, and can read and write the store."""

    def __init__(self, client: Client, model: str, location: Location, notify: Callable[[str], None]) -> None:
        self._client, self._model, self._location, self._notify = client, model, location, notify
        self.fit: frozenset[str] = frozenset()
        self.faults: dict[str, str] = {}  # of the workers that are avoided
        self._examined_at: dict[str, float] = {}
        self._examinations: dict[str, threading.Thread] = {}
        self._changing = threading.Lock()

    def admit_all(self, workers: Collection[str]) -> None:
        """A fault among the first workers is likely to be the whole cluster's, so it stops the run before it starts."""
        try:
            theirs = self._client.run_on_scheduler(versions, self._model)
        except Exception as error:  # whatever importing vrmodels raised over there
            raise ClusterError(f"the scheduler cannot load vrmodels ({error}); {_INSTALL}") from None
        if theirs != (ours := versions(self._model)):
            raise ClusterError(f"the scheduler has {theirs}, but this is {ours}; {_INSTALL}")
        faults = self._faults_of(workers)
        if fault := next(filter(None, faults.values()), ""):
            raise ClusterError(fault)
        self.fit = frozenset(faults)

    def update(self, present: Collection[str]) -> None:
        """Forget the workers that have left, and examine newcomers in the background while the others work."""
        with self._changing:
            self.fit = self.fit.intersection(present)
            self.faults = {worker: fault for worker, fault in self.faults.items() if worker in present}
            self._examined_at = {worker: self._examined_at[worker] for worker in self.faults}
            now = time.monotonic()
            resting = {worker for worker, then in self._examined_at.items() if now - then < _SECOND_CHANCE_SECONDS}
        self._examinations = {worker: thread for worker, thread in self._examinations.items() if thread.is_alive()}
        if due := set(present).difference(self.fit, resting, self._examinations):
            thread = threading.Thread(target=self._examine_if_possible, args=(due,), daemon=True)
            self._examinations |= dict.fromkeys(due, thread)
            thread.start()

    def examine(self, workers: Collection[str]) -> None:
        for worker, fault in self._faults_of(workers).items():
            with self._changing:
                if not fault:
                    self.fit |= {worker}
                    self.faults = {other: cause for other, cause in self.faults.items() if other != worker}
                    continue
                if worker not in self.faults:
                    self._notify(f"One worker gets no blocks: {fault}.")
                self.fit -= {worker}
                self.faults, self._examined_at[worker] = self.faults | {worker: fault}, time.monotonic()

    def close(self) -> None:
        """An examination that was cut short would leave its probe in the store."""
        deadline = time.monotonic() + _CLOSING_SECONDS
        for thread in self._examinations.values():
            thread.join(max(deadline - time.monotonic(), 0))

    def _examine_if_possible(self, workers: Collection[str]) -> None:
        with suppress(OSError, RuntimeError, CancelledError):  # the next update tries again
            self.examine(workers)

    def _faults_of(self, workers: Collection[str]) -> dict[str, str]:
        """What is wrong with each, or "" if nothing. A worker that went away meanwhile is left out."""
        faults, ours = {}, versions(self._model)
        for worker, theirs in self._client.run(versions, self._model, workers=list(workers), on_error="return").items():
            if isinstance(theirs, OSError):
                continue
            if isinstance(theirs, Exception):
                faults[worker] = f"the worker {worker} cannot load vrmodels ({theirs}); {_INSTALL}"
            else:
                faults[worker] = "" if theirs == ours else f"the worker {worker} has {theirs}, not {ours}; {_INSTALL}"
        loaded = [worker for worker, fault in faults.items() if not fault]
        return {worker: fault for worker, fault in faults.items() if fault} | (self._probe(loaded) if loaded else {})

    def _probe(self, workers: list[str]) -> dict[str, str]:
        key = f"{RECORDS}/{uuid.uuid4().hex}.probe"
        self._location.put(key, b"probe")
        try:
            causes = self._client.run(probe_store, self._location.address, key, workers=workers, on_error="ignore")
        finally:
            self._location.delete([key])
        return {
            worker: f"the worker {worker} cannot reach the store: {cause}. To use it, {_SHARE}" if cause else ""
            for worker, cause in causes.items()
        }
