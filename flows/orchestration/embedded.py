"""The embedded Prefect server's process. It prints its port once it is ready, and ends when its input closes.

Prefect's own temporary server outlives a parent that is killed. A pipe closes however the parent ends. A parent that
ends in order kills this process first, so runs that are unfinished when the pipe closes have crashed.
"""

import gc
import os
import re
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any, BinaryIO

from filelock import FileLock

from vrflows.engine.children import take_input
from vrflows.orchestration.watcher import KILLED, end_unfinished
from vrmodels.compiled.cache import cache_root

_NEW_STATE = re.compile(r"/api/flow_runs/([0-9a-f-]{36})/set_state")
_SECONDS_TO_RECORD = 8


def main() -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    _, port = listener.getsockname()
    flow_runs: list[str] = []  # this server's own, since others may share its database
    threading.Thread(target=_end_with_parent, args=(take_input(), port, flow_runs), daemon=True).start()
    gc.set_threshold(100_000)  # as in the command itself, for a quicker start
    import uvicorn
    from prefect.server.api.server import create_app

    api = create_app(ephemeral=True, final=True)

    async def noting_flow_runs(scope: Any, receive: Any, send: Any) -> None:
        if found := _NEW_STATE.fullmatch(scope.get("path", "")):
            flow_runs.append(found[1])
        await api(scope, receive, send)

    server = uvicorn.Server(uvicorn.Config(noting_flow_runs, log_level="error", lifespan="on"))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Two servers that start together would both try to create or migrate the database.
    migrating = FileLock(cache_root() / "prefect.lock", thread_local=False)
    with suppress(OSError, NotImplementedError):
        migrating.acquire()

    def announce() -> None:
        while not server.started:
            time.sleep(0.02)
        migrating.release()
        print(f"port {port}", flush=True)

    threading.Thread(target=announce, daemon=True).start()
    server.run([listener])


def _end_with_parent(parent: BinaryIO, port: int, flow_runs: list[str]) -> None:
    parent.read()
    threading.Timer(_SECONDS_TO_RECORD, os._exit, [1]).start()
    if flow_runs:
        _record_as_crashed(flow_runs, port)
    os._exit(0)  # SQLite's journal makes this safe at any moment


def _record_as_crashed(flow_runs: list[str], port: int) -> None:
    from prefect.settings import PREFECT_API_URL, temporary_settings

    os.environ["no_proxy"] = "*"  # a site's proxy cannot reach this machine's loopback
    for flow_run in reversed(dict.fromkeys(flow_runs)):
        with suppress(Exception), temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{port}/api"}):
            end_unfinished(flow_run, **KILLED)


if __name__ == "__main__":
    try:
        main()
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
    os._exit(1)
