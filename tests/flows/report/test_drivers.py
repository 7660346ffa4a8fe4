from types import SimpleNamespace

import numpy as np
import pytest

from tests.vrmodels.analysis.results import by_policy
from vrflows.report.drivers import turning_points
from vrflows.report.study import Measure


@pytest.mark.parametrize(("model", "is_explained"), [("programme", True), ("nets", False)])
def test_an_input_on_which_a_programmes_choice_turns_is_explained(model, is_explained):
    advantage = np.linspace(0, 2, 400)
    gains = by_policy(pbo=np.ones(400), pyrrole=advantage).assign_coords(pyrrole_advantage=("sample", advantage))
    study = SimpleNamespace(samples=400, scenarios=1, results=SimpleNamespace(attrs={"model": model}))
    [finding] = turning_points(study, Measure(gains, "net benefit", "US$", higher_is_better=True)).findings
    assert "where pyrrole advantage" in finding
    meaning = "Here “pyrrole advantage” is how much better chlorfenapyr nets kill the local mosquitoes."
    assert finding.endswith(meaning) == is_explained
