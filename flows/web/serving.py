"""A guarded Panel server, for the app and the explorer."""

import logging
import mimetypes
import socket
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import panel as pn

from vrflows.web.guard import Guard
from vrflows.web.uploads import MOST_BYTES
from vrmodels.core.errors import InputError

THIS_MACHINE = "127.0.0.1"
PASSWORD_VARIABLE = "VR_APP_PASSWORD"
_SHORTEST_PASSWORD = 8


def check_host(host: str, password: str) -> None:
    if (host not in (THIS_MACHINE, "localhost") or password) and len(password) < _SHORTEST_PASSWORD:
        cause = f"set {PASSWORD_VARIABLE} to a password of at least {_SHORTEST_PASSWORD} characters"
        raise InputError(f"to listen on '{host}', {cause}", ("--host",))


def serve(
    pages: Mapping[str, Callable[[], Any]],
    port: int,
    on_ready: Callable[[str], object],
    *,
    host: str = THIS_MACHINE,
    password: str = "",
) -> None:
    """Serve until interrupted. `pages` makes, for each path, what one visitor sees."""
    check_host(host, password)
    port = _free(host, port)
    logging.getLogger("bokeh.server.util").setLevel(logging.ERROR)  # it warns of the "*", for which the guard answers
    # Windows takes these from its registry, where they may be plain text, which the browser is told not to run.
    for suffix, kind in ((".js", "text/javascript"), (".css", "text/css")):
        mimetypes.add_type(kind, suffix)
    server = pn.serve(
        {path: _as_function(page) for path, page in pages.items()},
        port=port,
        address=host,
        websocket_origin=["*"],
        show=False,
        start=False,
        verbose=False,
        location=False,
        title="vrmodels",
        websocket_max_message_size=2 * MOST_BYTES,  # an upload grows by a third on its way
    )
    Guard(password).protect(server._tornado)
    server.start()
    on_ready(f"http://{THIS_MACHINE if host == '0.0.0.0' else host}:{port}/")
    with suppress(KeyboardInterrupt):
        server.io_loop.start()


def _as_function(page: Callable[[], Any]) -> Callable[[], Any]:
    """Panel calls plain functions, and would show any other callable as text."""
    return lambda: page()


def _free(host: str, port: int) -> int:
    """That port if it can be had; for 0, any that can."""
    try:
        with socket.create_server((host, port)) as probe:
            _, free_port = probe.getsockname()
            return free_port
    except (OSError, OverflowError):
        raise InputError(f"cannot listen on port {port} of {host}; leave out --port to use a free one") from None
