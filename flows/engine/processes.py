"""Further processes on this machine, for long sweeps of models that hold the GIL.

They are plain interpreters that run this module, so a user's script needs no main guard. Work starts at once in a
calling thread, and each process joins in when it is ready. A process ends when its input closes,
which also happens when its parent is killed.
"""

import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NoReturn, cast

from vrflows.engine.blocks import Block
from vrflows.engine.children import start_module, take_input
from vrflows.engine.worker import compile_once


class Processes:
    """Up to `count` processes that compute blocks like `first_block`, beside this one, for `threads` callers."""

    def __init__(self, count: int, first_block: Block, threads: int) -> None:
        self._idle: queue.SimpleQueue[_Process | None] = queue.SimpleQueue()  # None is a turn in the calling thread
        self._all: list[_Process] = []
        with suppress(OSError):  # where no further process may start, threads do the work
            for _ in range(count):
                self._all.append(_Process())
        for _ in range(threads - len(self._all)):
            self._idle.put(None)
        for process in self._all:
            threading.Thread(target=self._enlist, args=(process, first_block), daemon=True).start()

    def call(self, function: Callable[..., None], *arguments: Any) -> None:
        """Run the function wherever there is room first.

        A caller waits for a process that is starting, since a block begun here would crawl along beside the others.
        """
        process, error = self._idle.get(), None
        try:
            if process:
                error = process.call(function, *arguments)
            else:
                function(*arguments)
        except BaseException:
            self._idle.put(None)  # a thread stands in for a process that is lost
            raise
        self._idle.put(process)
        if error:
            raise error

    def close(self) -> None:
        for process in self._all:
            process.close()

    def _enlist(self, process: "_Process", first_block: Block) -> None:
        is_ready = False
        with suppress(Exception):  # the first block meets the same fault in this process, and reports it
            compile_once(first_block)  # here first, so that it is this process that says so
            is_ready = process.call(compile_once, first_block) is None
        self._idle.put(process if is_ready else None)


class _Process:
    def __init__(self) -> None:
        self._child = start_module(__name__, {"PYTHONPATH": os.pathsep.join(sys.path)}, stdout=subprocess.PIPE)
        self._requests, self._answers = cast(IO[bytes], self._child.stdin), cast(IO[bytes], self._child.stdout)

    def call(self, function: Callable[..., None], *arguments: Any) -> Exception | None:
        """The error that the function raised over there, if any. Raises ConnectionError if the process is lost."""
        request = pickle.dumps((function, arguments))
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            return pickle.load(self._answers)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._child.kill()
            raise ConnectionError("a block was lost with its worker process") from None

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()


def _serve() -> NoReturn:
    gc.set_threshold(100_000)  # as in the command itself
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a model prints must not mix with the answers
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(take_input(), requests), daemon=True).start()
    while True:
        answers.write(_answer(requests.get()))
        answers.flush()


def _listen(parent: IO[bytes], requests: queue.SimpleQueue[bytes]) -> None:
    """In its own thread, so that the end of the parent is noticed even in the middle of a block."""
    try:
        while True:
            requests.put(pickle.load(parent))
    finally:
        os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        function(*arguments)
    except Exception as error:
        if os.environ.get("VR_TRACEBACK"):
            traceback.print_exc()
        try:
            pickle.loads(answer := pickle.dumps(error))
        except Exception:  # not every error can be sent as it is
            answer = pickle.dumps(RuntimeError(f"{type(error).__name__}: {error}"))
        return answer
    return pickle.dumps(None)


if __name__ == "__main__":
    _serve()
