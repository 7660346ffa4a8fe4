import numpy as np

from tests.flows.report.stores import stored
from vrflows.store.store import open_store
from vrflows.web.explorer.app import Explorer
from vrflows.web.explorer.selection import Selection


def test_an_input_that_some_places_lack_hides_no_run(tmp_path):
    selection = Selection.of_store(
        open_store(stored({"model": "nets", "grid": {"resistance": [0.1, 0.5, 0.9]}}, tmp_path))
    )
    selection.whole = selection.whole.assign_coords(partly_known=("resistance", [1, np.nan, 3]))
    explorer = Explorer(selection)
    assert "6 runs selected" in explorer.shown.objects[0].object
