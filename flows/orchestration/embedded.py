"""The embedded Prefect server's process. It prints its port once it is ready, and ends when its input closes.

Prefect's own temporary server outlives a parent that is killed. A pipe closes however the parent ends.
"""

import gc
import os
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import BinaryIO

from filelock import FileLock

from vrflows.engine.children import take_input
from vrmodels.compiled.cache import cache_root


def main() -> None:
    threading.Thread(target=_end_with_parent, args=(take_input(),), daemon=True).start()
    gc.set_threshold(100_000)  # as in the command itself, for a quicker start
    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True, final=True), log_level="error", lifespan="on"))
    listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Two servers that start together would both try to create or migrate the database.
    migrating = FileLock(cache_root() / "prefect.lock", thread_local=False)
    with suppress(OSError, NotImplementedError):
        migrating.acquire()

    def announce() -> None:
        while not server.started:
            time.sleep(0.02)
        migrating.release()
        _, port = listener.getsockname()
        print(f"port {port}", flush=True)

    threading.Thread(target=announce, daemon=True).start()
    server.run([listener])


def _end_with_parent(parent: BinaryIO) -> None:
    parent.read()
    os._exit(0)  # SQLite's journal makes this safe at any moment


if __name__ == "__main__":
    try:
        main()
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
    os._exit(1)
