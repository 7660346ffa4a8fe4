"""What Prefect is told, and what it is kept from printing."""

import logging
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import httpx
from prefect.artifacts import create_markdown_artifact, create_progress_artifact, update_progress_artifact
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker, PrefectConsoleHandler

from vrflows.engine.progress import ProgressBar
from vrmodels.core.declaration import Table

_SENDERS = (EventsWorker, APILogWorker)  # task states and logs travel in the background


class ProgressArtifact:
    def __init__(self, bar: ProgressBar) -> None:
        self._bar = bar
        self._id: Any = None

    def update(self, is_finished: bool = False) -> None:
        percent = 100 if is_finished else 100 * min(self._bar.done / self._bar.runs, 1)
        with suppress(httpx.HTTPError):
            if self._id:
                update_progress_artifact(self._id, percent)
            else:
                self._id = create_progress_artifact(percent, description=f"Share done of {self._bar.runs:,} runs")


def publish_summary(name: str, tables: Sequence[Table], notes: Sequence[str]) -> None:
    parts = [f"# {_escaped(name)}"]
    for table in tables:
        rows = [" | ".join(map(_escaped, row)) for row in (table.header, *table.rows)]
        rows.insert(1, " | ".join("---" for _ in table.header))
        parts += [f"## {_escaped(table.title)}", "\n".join(f"| {row} |" for row in rows), *map(_escaped, table.notes)]
    key = re.sub(r"[^a-z0-9]+", "-", f"summary {name}".lower()).strip("-")
    create_markdown_artifact("\n\n".join([*parts, *map(_escaped, notes)]), key=key, description="Summary")


def flush() -> None:
    for sender in _SENDERS:
        sender.drain_all(at_exit=True)


def stop_waiting_at_exit() -> None:
    """As Python exits, Prefect waits without limit for all that is unsent, and has no public way to be told not to."""
    with suppress(ImportError, AttributeError):
        from prefect._internal.concurrency.services import _active_services

        for service in list(_active_services):
            if isinstance(service, _SENDERS) and service._loop and service._done_event:
                service._stop(at_exit=True)
                service._loop.call_soon_threadsafe(service._done_event.set)


@contextmanager
def quietly(is_still_talking: Callable[[], bool]) -> Iterator[None]:
    """Keep Prefect's log off the terminal, unless the user has set its level. The server still gets it."""
    consoles: list[logging.Handler]
    consoles = [handler for handler in logging.getLogger().handlers if isinstance(handler, PrefectConsoleHandler)]
    consoles = (
        [] if "PREFECT_LOGGING_LEVEL" in os.environ else consoles + logging.getLogger("prefect._internal").handlers
    )

    def is_ours(record: logging.LogRecord) -> bool:
        return not record.name.startswith(("prefect", "asyncio"))

    for console in consoles:
        console.addFilter(is_ours)
    # Otherwise Prefect writes a line to the terminal for each batch of logs that it could not send.
    loud, logging.raiseExceptions = logging.raiseExceptions, False
    yield
    # After an error the filter stays, because blocks still in flight would each log a traceback of it.
    if not is_still_talking():
        logging.raiseExceptions = loud
        for console in consoles:
            console.removeFilter(is_ours)


def _escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|#&~!])", r"\\\1", " ".join(text.split()))
