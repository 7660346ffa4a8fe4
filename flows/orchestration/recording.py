"""Work as a Prefect flow run, such that a server which dies or hangs can hold up neither the work nor the command.

Prefect's client retries each request for minutes. So the flow runs in a thread of its own, which does all the talking,
while the caller does the work inside the flow's context, and waits for that thread only so long.

A task runs in this process and only waits for Dask, which costs a tenth of what DaskTaskRunner does.
"""

import contextvars
import inspect
import queue
import threading
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import httpx
from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run
from prefect.states import State, StateType

from vrflows.engine.dispatch import Cancelled, Task
from vrflows.engine.progress import ProgressBar
from vrflows.orchestration.reporting import ProgressArtifact, flush, publish_summary, quietly, stop_waiting_at_exit
from vrflows.orchestration.server import refuses_connections
from vrflows.orchestration.watcher import Watcher
from vrmodels.core.declaration import Table

Result = TypeVar("Result")
AsTask = Callable[[Task], Task]

_SECONDS_TO_BEGIN = 30
_SECONDS_TO_END = 8
_SECONDS_ONCE_LOST = 0.5

_server_is_lost = threading.Event()  # so that each further flow of a campaign neither waits nor warns again


@dataclass(frozen=True)
class Ending:
    state: StateType = StateType.COMPLETED
    message: str = ""
    tables: Sequence[Table] = ()  # these and the notes make the summary
    notes: Sequence[str] = ()


class Recording:
    """One flow run. Artifacts and a watcher are for a server that `has_page`, which the embedded one has not."""

    def __init__(
        self, flow_name: str, name: str, parameters: dict[str, Any], has_page: bool, bar: ProgressBar | None = None
    ) -> None:
        self._flow_name, self._name, self._parameters, self._bar = flow_name, name, parameters, bar
        self._watcher = Watcher() if has_page else None
        self._news: queue.SimpleQueue[str | Ending] = queue.SimpleQueue()
        self._context: contextvars.Context | None = None
        self._begun_or_failed = threading.Event()
        self._has_ended = self._is_flushed = False  # as far as the server knows
        self._thread = threading.Thread(target=contextvars.copy_context().run, args=(self._record,), daemon=True)

    def as_task(self, name: str, run_name: str | None = None) -> AsTask:
        """For use during the work."""
        if not flow_run.id:  # the server did not let the flow begin
            return lambda function: function
        as_task = task(name=name, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)
        return lambda function: as_task(_crashing_if_cut_short(function))

    def run(self, work: Callable[[], Result], ending_of: Callable[[Result], Ending] = lambda _: Ending()) -> Result:
        with ExitStack() as stack:
            stack.enter_context(quietly(_server_is_lost.is_set))
            if self._bar:
                stack.enter_context(self._bar.echoing(self._news.put))
            try:
                self._thread.start()
                self._begun_or_failed.wait(_SECONDS_ONCE_LOST if _server_is_lost.is_set() else _SECONDS_TO_BEGIN)
                result = self._context.run(work) if self._context else work()
                ending = ending_of(result)
            except BaseException as error:
                self._end(_ending_by(error))
                raise
            self._end(ending)
        return result

    def _end(self, ending: Ending) -> None:
        self._news.put(ending)
        self._thread.join(_SECONDS_ONCE_LOST)
        if self._thread.is_alive() and not _server_is_lost.is_set() and not refuses_connections():
            self._thread.join(_SECONDS_TO_END)
        if self._watcher:
            # After a failure or a stop, tasks may be in flight that will never report their end.
            if self._is_flushed and ending.state == StateType.COMPLETED:
                self._watcher.dismiss()
            else:
                self._watcher.settle(ending.state.value, ending.message)
        if not self._is_flushed:
            stop_waiting_at_exit()
        if not self._has_ended and not _server_is_lost.is_set():
            _server_is_lost.set()
            warnings.warn("the Prefect server stopped answering; no result depends on it", stacklevel=5)

    def _record(self) -> None:
        def body(**_: Any) -> State:
            return self._report()

        # Prefect records the parameters that a flow's signature names.
        names = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in self._parameters]
        body.__signature__ = inspect.Signature(names)  # type: ignore[attr-defined]
        as_flow = flow(name=self._flow_name, flow_run_name=lambda: self._name, persist_result=False)
        try:
            with suppress(Exception):  # whatever the server did, the work goes on, and `_end` says so
                as_flow(body)(**self._parameters, return_state=True)
                self._has_ended = True
                flush()
                self._is_flushed = True
        finally:
            self._begun_or_failed.set()

    def _report(self) -> State:
        if self._watcher:
            self._watcher.watch(str(flow_run.id))
        _server_is_lost.clear()
        self._context = contextvars.copy_context()
        self._begun_or_failed.set()
        log, news = get_run_logger(), None
        artifact = ProgressArtifact(self._bar) if self._bar and self._watcher else None
        while not isinstance(news, Ending):
            if news:
                log.info(news)
            elif artifact:
                artifact.update()
            try:
                news = self._news.get(timeout=3)
            except queue.Empty:
                news = None
        if news.message:
            log.error(news.message)
        if artifact:
            artifact.update(is_finished=bool(news.notes))
            if news.notes:
                with suppress(httpx.HTTPError):
                    publish_summary(self._name, news.tables, news.notes)
        return State(type=news.state, message=news.message or None)


def _crashing_if_cut_short(function: Task) -> Callable[..., Any]:
    """A task that the end of its run cut short has not failed, and needs no traceback in the log."""

    def cut_short_or_done(blocks: list[int]) -> State | None:
        try:
            function(blocks)
        except Cancelled:
            return State(type=StateType.CRASHED, message="Its flow run ended.")
        return None

    return cut_short_or_done


def _ending_by(error: BaseException) -> Ending:
    if not isinstance(error, Exception):
        return Ending(StateType.CRASHED, "Stopped by a signal. Finished blocks are kept.")
    return Ending(StateType.FAILED, " ".join([f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())]))
