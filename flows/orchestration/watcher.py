"""A small process that outlives a run, to tell Prefect how it ended if the run itself could not.

It reads JSON lines until its input closes, which also happens when the run is killed. Only then does it import Prefect.
"""

import json
import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import UTC
from typing import Any

from vrflows.engine.children import start_module

KILLED = {"state": "CRASHED", "message": "The process was killed. Finished blocks are kept."}
_LOOKS, _SECONDS_BETWEEN_LOOKS = 4, 4  # the server takes some seconds to record the tasks that it was last told of
_LONGEST_LIFE = 120  # seconds, in which a server that is restarting may come back


class Watcher:
    def __init__(self) -> None:
        from prefect.settings import get_current_settings

        settings = get_current_settings().to_environment_variables(exclude_unset=True)
        self._process: subprocess.Popen[bytes] | None = None
        with suppress(OSError):
            self._process = start_module(__name__, settings, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def watch(self, flow_run: str) -> None:
        self._tell(flow_run=flow_run)

    def dismiss(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()

    def settle(self, state: str, message: str) -> None:
        """Leave it to record this ending, and to end the tasks in flight, while the command goes on or ends."""
        self._tell(state=state, message=message)
        if self._process:
            threading.Thread(target=self._process.communicate, daemon=True).start()

    def _tell(self, **news: str) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError, ValueError):
                self._process.stdin.write(f"{json.dumps(news)}\n".encode())
                self._process.stdin.flush()


def end_unfinished(flow_run: Any, state: str, message: str) -> None:
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.actions import LogCreate
    from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId, TaskRunFilter
    from prefect.states import State, StateType
    from prefect.types import DateTime

    unfinished: Any = {"type": {"any_": ["PENDING", "RUNNING"]}}
    of_a_task = StateType.COMPLETED if state == "COMPLETED" else StateType.CRASHED
    with get_client(sync_client=True) as client:
        if not ((shown := client.read_flow_run(flow_run).state) and shown.is_final()):
            client.set_flow_run_state(flow_run, State(type=StateType(state), message=message or None), force=True)
            if state != "COMPLETED" and message:
                when = DateTime.now(UTC)
                line = LogCreate(name="vr", level=logging.ERROR, message=message, timestamp=when, flow_run_id=flow_run)
                client.create_logs([line])
        of_run, of_tasks = FlowRunFilter(id=FlowRunFilterId(any_=[flow_run])), TaskRunFilter(state=unfinished)
        while tasks := client.read_task_runs(flow_run_filter=of_run, task_run_filter=of_tasks):
            for task in tasks:
                client.set_task_run_state(task.id, State(type=of_a_task, message="Its flow run ended."), force=True)


def _watch() -> None:
    news = dict(KILLED)
    for line in sys.stdin.buffer:
        with suppress(ValueError):  # the kill may have cut a line short
            news |= json.loads(line)
    looks = 0
    threading.Timer(_LONGEST_LIFE, os._exit, [1]).start()
    while "flow_run" in news and looks < _LOOKS:
        with suppress(Exception):
            end_unfinished(**news)
            looks += 1
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(0)


if __name__ == "__main__":
    _watch()
