"""A search, from its file to its answer."""

import warnings
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path

from vrcatalogs.files import replacing, user_path
from vrflows.engine.blocks import Block
from vrflows.engine.dispatch import Task
from vrflows.engine.plan import Plan
from vrflows.engine.progress import ProgressBar
from vrflows.engine.sweep import Progress, Sweep, manifest_of
from vrflows.engine.workers import Compute, Workers, start_workers
from vrflows.experiment.loading import ExperimentLike
from vrflows.store.identity import differences
from vrflows.store.location import Address, Location
from vrflows.store.manifest import read_manifest
from vrflows.studies.search.answer import Answer
from vrflows.studies.search.best_file import comparison, write_best
from vrflows.studies.search.finals import hold_finals
from vrflows.studies.search.ledger import ANSWER, Ledger, check_target, discard_comparison
from vrflows.studies.search.question import BEST, Question, load_question
from vrflows.studies.search.rounds import run_rounds
from vrflows.studies.search.scoring import Scorer
from vrmodels.compiled.notice import telling_of_compiling
from vrmodels.core.errors import InputError


def search(
    file: ExperimentLike,
    out: Address,
    *,
    best: str | Path | None = None,
    method: str | None = None,
    max_runs: int | None = None,
    max_minutes: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: str | Path | None = None,
    direct: bool = False,
    overwrite: bool = False,
    progress: bool = True,
) -> Answer:
    """Search for the best policy, or resume a search, as `vr search` does.

    Parameters
    ----------
    file
        A YAML file, a catalog name or a dictionary: an experiment with the key `search`.
    out
        The store. It ends as an ordinary store of the winner and the listed policies, on the fresh draws.
    best
        Where to write that comparison as an experiment file.
    method, max_runs, max_minutes, seed
        In place of these keys of `search`.
    workers, scheduler, cluster, direct, overwrite, progress
        As in `run`.

    Returns
    -------
    Answer
        With the policies `best`, `simplest` and `frontier`; `figures` by policy and measure; `findings`, `warnings`
        and `notes`; `is_exact`, `runs` and every one of the `candidates`; and the `experiment` that `best` names.

    Raises
    ------
    InputError
        For a fault in the file, and if no candidate runs or none keeps the limits.
    """
    compute = Compute(workers, scheduler, Path(cluster) if cluster else None, direct)
    question = load_question(file, {"method": method, "max_runs": max_runs, "max_minutes": max_minutes, "seed": seed})
    answer = answer_question(question, out, compute, best=best, overwrite=overwrite, show_progress=progress)
    for warning in answer.warnings:
        warnings.warn(warning, stacklevel=2)
    return answer


def answer_question(
    question: Question, out: Address, compute: Compute, *, best: str | Path | None, overwrite: bool, show_progress: bool
) -> Answer:
    best_path = None if best is None else _checked_best(user_path(best), question)
    check_target(question, out, overwrite)
    bar = ProgressBar(question.name, question.planned_runs, show_progress)
    with bar, telling_of_compiling(bar.notify):
        server = None
        if not compute.direct:
            from vrflows.orchestration.server import starting_server

            server = starting_server()
        with closing(start_workers(compute, bar.notify)) as workers:
            work = partial(_work, question, out, overwrite, workers, bar, bar.update)
            if server is None:
                answer = work(lambda task: task)
            else:
                from vrflows.studies.search.flow import search_as_flow

                with server.in_use():
                    answer = search_as_flow(question.name, str(out), work, bar, has_page=not server.is_embedded)
    if best_path:
        write_best(answer.experiment, question.folder, best_path)
    return answer


def _checked_best(path: Path, question: Question) -> Path:
    """Before the work, so that a bad name does not waste it."""
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the winner is written as an experiment: give a name that ends in .yaml", source=str(path))
    if path.exists() and Path(question.file.label).exists() and path.samefile(question.file.label):
        raise InputError("this is the search's own file; write the winner to another", source=str(path))
    with suppress(_Unchanged), replacing(path):
        raise _Unchanged
    return path


class _Unchanged(Exception):
    """Leaves a file as it is, once it is known that it could be replaced."""


def _work(
    question: Question,
    out: Address,
    overwrite: bool,
    workers: Workers,
    bar: ProgressBar,
    progress: Progress,
    as_task: Callable[[Task], Task],
) -> Answer:
    from vrflows.store.results import read_dataset
    from vrflows.studies.search.findings import Findings, found_policies

    plan, done = question.plan, 0

    def on_runs(runs: int) -> None:
        nonlocal done
        if runs:
            done += runs
            progress(done)

    first_block = partial(Block.cut, plan.experiment.document, plan.layout, 0, plan.experiment.samples)
    workers.expect(plan.experiment.model, question.core_seconds, first_block)
    ledger = Ledger.start(question, out, overwrite)
    workers.check(plan.experiment.document["model"], ledger.location)
    ledger.forget(ANSWER)
    with question.file.locating_errors():
        record = run_rounds(question, Scorer(ledger, question.goals, workers, as_task, on_runs))
        bar.notify(f"{question.name}: {record.valid:,} candidates have run; scoring the finalists")
        finals = hold_finals(question, record, Scorer(ledger, question.goals, workers, as_task, lambda _: None))
        content, last_plan = comparison(question, found_policies(record, finals))
    outcome = _sweep_in(ledger.store, last_plan).fill(workers, lambda _: None, as_task)
    results = read_dataset(outcome.store, outcome.state, with_dask=False)
    answer = Findings(question, record, finals, last_plan.experiment, results).answer(content)
    ledger.write(ANSWER, asdict(answer))
    return answer


def _sweep_in(store: Location, plan: Plan) -> Sweep:
    """A search that was given more runs may have another winner than the one in its store."""
    if found := read_manifest(store):
        stored, _ = found
        if stored.experiment["name"] != plan.experiment.document["name"] and BEST not in stored.experiment["policies"]:
            cause = "another experiment has been run into this search's store; add --overwrite to replace both"
            raise InputError(cause, source=store.address)
        if differences(stored, manifest_of(plan)):
            discard_comparison(store)
    return Sweep(plan, store)
