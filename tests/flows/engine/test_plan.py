"""How large sweeps are cut into blocks."""

import math

import pytest
import xarray as xr
import yaml

from tests.flows.sweeps import experiment
from vrcatalogs.entries import experiment_files
from vrflows import compute, run
from vrflows.engine import plan
from vrflows.engine.plan import make_plan
from vrflows.experiment.loading import load_experiment
from vrflows.store.store import open_store


def transmission(n, **grid):
    document = yaml.safe_load(experiment_files()["pbo-switch"].read_bytes())
    parameters = {name: value for name, value in document["parameters"].items() if name not in grid}
    return document | {"parameters": parameters, "grid": grid, "sample": {"n": n, "published": ["nets_2016"]}}


def steps(count, most):
    return [most * step / count for step in range(count)]


def share_of_chunks_with_one_cell(layout):
    return math.prod(1 / math.ceil(layout.sizes[dim] / layout.chunks[dim]) for dim in list(layout.sizes)[1:-1])


@pytest.mark.parametrize(
    ("document", "most_share"),
    [
        (transmission(333_334, resistance=[0, 0.3, 0.8]), 1),  # its three cells share their first six years
        (transmission(20_000, resistance=steps(10, 1), treated=steps(5, 0.5)), 1 / 3),
        (transmission(20_000, resistance=steps(50, 1)), 1 / 4),
    ],
)
def test_two_million_transmission_runs_are_a_few_thousand_objects(document, most_share):
    planned = make_plan(load_experiment(document))
    layout = planned.layout
    assert layout.runs >= 2_000_000
    assert 2000 < layout.block_count * (len(layout.outputs) + 1) < 7000
    assert planned.core_seconds * layout.runs_in(0) / layout.runs <= 180
    assert share_of_chunks_with_one_cell(layout) <= most_share


def test_one_cell_of_a_huge_resistance_sweep_lies_in_few_chunks_of_a_bounded_size():
    layout = make_plan(load_experiment(experiment(n=300_000, grid={"cross_resistance": steps(1000, 0.3)}))).layout
    assert share_of_chunks_with_one_cell(layout) < 0.04
    assert 500 < layout.block_count < 1000
    assert layout.runs_in(0) * layout.bytes_per_run <= 32e6


def test_a_large_grid_with_no_samples_still_fills_its_blocks():
    grid = {"cross_resistance": steps(1000, 0.3), "dispersal": steps(1000, 0.5)}
    assert make_plan(load_experiment(experiment(grid=grid, sample={}))).layout.block_count < 32


def test_a_store_that_was_begun_in_other_blocks_goes_on_in_those(tmp_path, monkeypatch, vr_run):
    document = experiment(n=12_000)
    with monkeypatch.context() as earlier:
        earlier.setattr(plan, "_LARGE_RUNS", math.inf)
        run(document, tmp_path / "old", direct=True, progress=False, block_size=27_000)
    for lost in ("_vr/done/1.json", "lifespan/0.0.1", "_vr/finished.json"):
        (tmp_path / "old" / lost).unlink()
    assert "Computed 27,000 runs" in vr_run(document, tmp_path / "old").out
    vr_run(document, tmp_path / "new", "--block-size", 27_000)
    old, new = (open_store(tmp_path / name).manifest.layout.chunks for name in ("old", "new"))
    assert (old["cross_resistance"], new["cross_resistance"]) == (3, 1)
    for name in ("old", "new"):
        xr.testing.assert_equal(xr.open_zarr(tmp_path / name), compute(document))
