"""Filling a store: find what is missing, keep the workers busy with it, and try again after a passing fault."""

import random
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from vrflows.engine.blocks import Block
from vrflows.engine.dispatch import Cancelled, Task, dispatch
from vrflows.engine.plan import Plan
from vrflows.engine.worker import run_block, versions
from vrflows.engine.workers import Workers
from vrflows.store.edition import Edition
from vrflows.store.location import Location, StorageError
from vrflows.store.manifest import Manifest
from vrflows.store.state import Completeness, mark_if_finished, read_state
from vrflows.store.store import FINISHED_MARKER, TEMPLATE_MARKER, Store, block_marker, claim, inspect_target
from vrflows.store.template import template_files
from vrmodels.core.declaration import Table

_PAUSES_BEFORE_RETRIES = (0.5, 2.0)
_PASSES = 3

Progress = Callable[[int], None]  # called with the number of runs that the store now holds


@dataclass(frozen=True)
class Outcome:
    store: Store
    state: Completeness
    computed_runs: int
    seconds: float

    @cached_property
    def summary(self) -> list[Table]:
        from vrflows.store.results import summarise

        return summarise(self.store, self.state)


def manifest_of(plan: Plan) -> Manifest:
    experiment = plan.experiment
    return Manifest(
        experiment=experiment.document,
        experiment_file=experiment.file.text,
        model_version=experiment.model.version,
        sample_digests=experiment.samples.digests(),
        coordinates=plan.coordinates,
        layout=plan.layout,
        edition=Edition.of(experiment.model, experiment.document, experiment.samples.names),
    )


class Sweep:
    def __init__(self, plan: Plan, location: Location, overwrite: bool = False) -> None:
        """Looks at the target, and refuses one that may not be written to, but changes nothing yet."""
        self.plan, self.location = plan, location
        self._wanted, self._overwrite = manifest_of(plan), overwrite
        found = inspect_target(location, self._wanted, overwrite)
        self.before = Outcome(found, read_state(found), 0, 0.0) if found and not overwrite else None
        self._computed: list[int] = []
        self._stopping = threading.Event()
        self.cancel = threading.Event()  # once set, from any thread, `fill` raises Cancelled within a second

    @property
    def core_seconds_left(self) -> float:
        share_left = self.before.state.missing_runs / self.before.state.runs if self.before else 1
        return share_left * self.plan.core_seconds

    def first_block(self) -> Block:
        return Block.cut(self._wanted.experiment, self.plan.layout, 0, self.plan.experiment.samples)

    def fill(
        self, workers: Workers, progress: Progress, as_task: Callable[[Task], Task] = lambda task: task
    ) -> Outcome:
        """`as_task` lets an orchestrator wrap the function that sees a few blocks through."""
        started = time.monotonic()
        workers.check(self._wanted.experiment["model"], self.location)
        store = claim(self.location, self._wanted, self._overwrite)
        state = read_state(store)
        # A pass ends with a fresh look at the store, because files can vanish while it runs.
        for _ in range(_PASSES):
            if not state.finished:
                self._fill_once(store, state, workers, progress, as_task)
                state = read_state(store)
        if not state.finished:
            raise StorageError(f"files keep vanishing from {self.location.address}; is something else writing there?")
        mark_if_finished(store, state)
        computed = sum(map(store.manifest.layout.runs_in, self._computed))
        return Outcome(store, state, computed, time.monotonic() - started)

    def _fill_once(
        self, store: Store, state: Completeness, workers: Workers, progress: Progress, as_task: Callable[[Task], Task]
    ) -> None:
        layout = store.manifest.layout
        if not state.has_template:
            store.writer.write(TEMPLATE_MARKER, template_files(store.manifest, self.plan.experiment), {})
        # A marker whose files are faulty must go, or its block would look as if another run had just done it.
        if state.faults:
            store.location.delete([FINISHED_MARKER, *map(block_marker, state.missing_blocks)])

        # Two runs on one store each take their own order and skip what is marked, and so share the work.
        order = random.Random().sample(state.missing_blocks, len(state.missing_blocks))
        done = state.runs - state.missing_runs
        progress(done)
        try:
            for block in dispatch(order, partial(self._compute, store, workers), workers.width, as_task, self.cancel):
                done += layout.runs_in(block)
                progress(done)
        except BaseException:
            self._stopping.set()
            raise

    def _compute(self, store: Store, workers: Workers, number: int) -> None:
        manifest = store.manifest
        for pause in (*_PAUSES_BEFORE_RETRIES, None):
            if self._stopping.is_set():
                raise Cancelled("stopped before this block was computed")
            try:
                if not store.writer.marker(block_marker(number), store.location):
                    block = Block.cut(manifest.experiment, manifest.layout, number, self.plan.experiment.samples)
                    workers.call(run_block, block, store.writer, versions(manifest.experiment["model"]))
                    self._computed.append(number)
                return
            except OSError:
                if pause is None:
                    raise
                self._stopping.wait(pause)
