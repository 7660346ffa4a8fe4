"""Runs done and time left: a live bar on a terminal, and a line now and then in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

_LOG_SECONDS = 10


class ProgressBar:
    def __init__(self, name: str, runs: int, visible: bool = True) -> None:
        self._name, self.runs, self.done = name, runs, 0
        self._echoes: list[Callable[[str], None]] = []
        self._console = Console(stderr=True, quiet=not visible, markup=False, highlight=False, emoji=False)
        columns = TextColumn("{task.description}", markup=False), BarColumn(), TextColumn("{task.fields[state]}")
        self._is_live = visible and (self._console.is_terminal or self._console.is_jupyter)
        self._bar = Progress(*columns, console=self._console, disable=not self._is_live, refresh_per_second=4)
        self._task = self._bar.add_task(name, total=None, state="starting")
        self._marks: list[tuple[float, int]] = []  # time and runs done: at the start, after one block, and last
        self._logged_at = -float("inf")

    def __enter__(self) -> Self:
        if self._is_live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_live:
            self._bar.stop()

    @contextmanager
    def echoing(self, echo: Callable[[str], None]) -> Iterator[None]:
        """Meanwhile, `echo` gets the lines that a log would show."""
        self._echoes.append(echo)
        try:
            yield
        finally:
            self._echoes.remove(echo)

    def notify(self, message: str, on_console: bool = True) -> None:
        if on_console:
            self._console.print(message, soft_wrap=True)
        for echo in list(self._echoes):
            echo(message)

    def update(self, done: int) -> None:
        now, self.done = time.monotonic(), done
        self._marks = [*self._marks[:2], (now, done)]
        state = f"{done:,} of {self.runs:,} runs{self._time_left()}"
        self._bar.update(self._task, total=self.runs, completed=done, state=state)
        if done == self.runs or now - self._logged_at > _LOG_SECONDS:
            self._logged_at = now
            self.notify(f"{self._name}: {state}", on_console=not self._is_live)

    def _time_left(self) -> str:
        # The rate is taken from the first finished block on, because that block also loads or compiles the kernels.
        if len(self._marks) < 3:
            return ""
        _, (start, done_then), (now, done) = self._marks
        if not done_then < done < self.runs:
            return ""
        return f", {duration((self.runs - done) * (now - start) / (done - done_then))} left"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"
