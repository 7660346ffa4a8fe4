"""One experiment as a Prefect flow, with a task run for every few blocks."""

from prefect.states import StateType

from vrflows.engine.progress import ProgressBar
from vrflows.engine.sweep import Outcome, Progress, Sweep
from vrflows.engine.workers import Workers
from vrflows.orchestration.recording import Ending, Recording


def run_as_flow(sweep: Sweep, workers: Workers, bar: ProgressBar, progress: Progress, has_page: bool) -> Outcome:
    name, store = sweep.plan.experiment.document["name"], sweep.location.address

    def ending_of(outcome: Outcome) -> Ending:
        shortfalls = outcome.state.shortfalls()
        return Ending(
            StateType.FAILED if outcome.state.failures else StateType.COMPLETED,
            " ".join(shortfalls),
            tables=outcome.summary if has_page else (),
            notes=[*shortfalls, *outcome.state.cautions(), f"Store: {store}"],
        )

    recording = Recording("vr-experiment", name, {"experiment": name, "store": store}, has_page, bar)
    return recording.run(
        lambda: sweep.fill(workers, progress, recording.as_task("blocks", "blocks {blocks}")), ending_of
    )
