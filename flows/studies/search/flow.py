"""A search as a Prefect flow, with a task run for every few batches."""

from collections.abc import Callable

from vrflows.engine.progress import ProgressBar
from vrflows.orchestration.recording import AsTask, Ending, Recording
from vrflows.studies.search.answer import Answer


def search_as_flow(name: str, store: str, work: Callable[[AsTask], Answer], bar: ProgressBar, has_page: bool) -> Answer:
    def ending_of(answer: Answer) -> Ending:
        return Ending(
            tables=[*answer.tables("winner"), *answer.tables("gains")],
            notes=[*answer.warnings, *answer.findings, *answer.notes, f"Store: {store}"],
        )

    recording = Recording("vr-search", name, {"search": name, "store": store}, has_page, bar)
    return recording.run(lambda: work(recording.as_task("candidates")), ending_of)
