import asyncio

import pytest

from tests.flows.report.stores import stored
from tests.flows.web_server import web_server
from vrflows.web.app.results_screen import ResultsScreen
from vrflows.web.app.workspace import Workspace


@pytest.mark.parametrize(("is_shared", "expected"), [(False, "4 runs selected"), (True, "must lie in the work folder")])
def test_a_store_at_a_web_address_opens_unless_the_server_is_shared(tmp_path, is_shared, expected):
    stored({"model": "nets", "grid": {"resistance": [0.1, 0.5]}}, tmp_path)
    workspace = Workspace(tmp_path / "work", is_shared)
    with web_server(tmp_path) as site:
        workspace.keep("results", folder=f"{site.address}/store")
        screen = ResultsScreen(workspace)
        asyncio.run(screen.refresh())
    panes = [*screen.form.select(), *screen.answer.select()]
    assert any(expected in str(getattr(pane, "object", "")) for pane in panes)
