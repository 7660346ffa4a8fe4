"""One experiment, from its file to a finished store."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from vrflows.engine.plan import make_plan
from vrflows.engine.progress import ProgressBar
from vrflows.engine.sweep import Outcome, Progress, Sweep
from vrflows.engine.worker import compile_once
from vrflows.engine.workers import Compute, Workers, start_workers
from vrflows.experiment.loading import ExperimentLike, load_experiment
from vrflows.store.location import Address, locate
from vrmodels.compiled.notice import telling_of_compiling

if TYPE_CHECKING:
    import xarray as xr


def run(
    experiment: ExperimentLike,
    out: Address,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: str | Path | None = None,
    direct: bool = False,
    overwrite: bool = False,
    block_size: int | None = None,
    progress: bool = True,
) -> "xr.Dataset":
    """Run an experiment into a store, or resume it, as `vr run` does.

    Parameters
    ----------
    experiment
        A YAML file, a catalog name or a dictionary.
    out
        The store: a folder, or an ``s3://``, ``gs://`` or ``az://`` address.
    workers
        The cores to use here (by default all), or the number of workers of `cluster`.
    scheduler
        The address of a Dask cluster that is running.
    cluster
        A file that describes a Dask cluster to start.
    direct
        Run the engine alone, without Prefect.
    overwrite
        Replace the store that is there.
    block_size
        The most runs in a block of a new store.
    progress
        Show the runs done and the time left.

    Returns
    -------
    xarray.Dataset
        Lazy arrays along policy, the grid's keys, sample and each output's own axes. Runs that failed are NaN, with
        a warning.
    """
    compute = Compute(workers, scheduler, Path(cluster) if cluster else None, direct)
    sweep = prepare_sweep(experiment, out, overwrite, block_size)
    for note in sweep.plan.experiment.notes:
        warnings.warn(note, stacklevel=2)
    outcome = finish(sweep, compute, progress)
    from vrflows.store.results import IncompleteWarning, read_dataset

    if outcome.state.failures:
        warnings.warn("\n".join(outcome.state.shortfalls()), IncompleteWarning, stacklevel=2)
    for caution in outcome.state.cautions():
        warnings.warn(caution, stacklevel=2)
    return read_dataset(outcome.store, outcome.state)


def prepare_sweep(experiment: ExperimentLike, out: Address, overwrite: bool, block_size: int | None) -> Sweep:
    """Every check that needs no worker. Nothing is written yet."""
    return Sweep(make_plan(load_experiment(experiment), block_size), locate(out), overwrite)


def finish(sweep: Sweep, compute: Compute, show_progress: bool = True, watch: Progress | None = None) -> Outcome:
    """`watch` is told, beside the progress bar, how many runs the store holds."""
    if sweep.before and sweep.before.state.finished:
        return sweep.before
    bar = ProgressBar(sweep.plan.experiment.document["name"], sweep.plan.layout.runs, show_progress)

    def report(done: int) -> None:
        bar.update(done)
        if watch:
            watch(done)

    with bar, telling_of_compiling(bar.notify):
        if compute.direct:
            with _workers_for(sweep, compute, bar) as workers:
                return sweep.fill(workers, report)
        from vrflows.orchestration.server import starting_server

        # The server starts in its own process, while this one loads the kernels and starts Dask.
        server = starting_server()
        if compute.is_local:
            threading.Thread(target=_compile_ahead, args=(sweep,), daemon=True).start()
        with _workers_for(sweep, compute, bar) as workers:
            from vrflows.orchestration.experiment_flow import run_as_flow

            with server.in_use():
                return run_as_flow(sweep, workers, bar, report, has_page=not server.is_embedded)


@contextmanager
def _workers_for(sweep: Sweep, compute: Compute, bar: ProgressBar) -> Iterator[Workers]:
    with closing(start_workers(compute, bar.notify)) as workers:
        workers.expect(sweep.plan.experiment.model, sweep.core_seconds_left, sweep.first_block)
        yield workers


def _compile_ahead(sweep: Sweep) -> None:
    with suppress(Exception):  # the first block meets the same fault, and reports it
        compile_once(sweep.first_block())
