import pytest

from vrflows.engine.blocks import BlockResult
from vrflows.engine.plan import make_plan
from vrflows.engine.sweep import Sweep
from vrflows.experiment.loading import load_experiment, shared_model
from vrflows.store.location import locate


@pytest.mark.parametrize(
    ("campaigns", "unread"), [([], {"wash_mu"}), ([{"years": [0], "product": "standard_net"}], set())]
)
def test_a_net_coefficient_counts_as_read_only_where_there_are_nets(tmp_path, campaigns, unread):
    experiment = {
        "model": "transmission",
        "policies": {"only": {"campaigns": campaigns}},
        "parameters": {"eir": 10, "duration": 1},
        "grid": {"wash_mu": [-2.4, -2.0]},
    }
    block = Sweep(make_plan(load_experiment(experiment)), locate(tmp_path)).first_block()
    assert BlockResult(block, shared_model(block.document)).unread == unread
