"""Serving the explorer to this machine alone."""

from collections.abc import Callable

import panel as pn

from vrflows.report.locale import ENGLISH
from vrflows.store.store import Store
from vrflows.web import serving, widgets
from vrflows.web.explorer.app import Explorer
from vrflows.web.explorer.files import downloads
from vrflows.web.explorer.selection import Selection
from vrflows.web.frame import frame


def serve(store: Store, port: int, on_ready: Callable[[str], object]) -> None:
    """Serve until interrupted. Each visit opens the store afresh, so reloading follows a running sweep."""

    def visit() -> pn.Template:
        explorer = Explorer(Selection.of_store(store))
        answer = widgets.column(downloads(explorer.selection), explorer.answer)
        return frame(store.manifest.experiment["name"], explorer.controls, answer, ENGLISH)

    serving.serve({"/": visit}, port, on_ready)
