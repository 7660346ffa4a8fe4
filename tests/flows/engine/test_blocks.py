import numpy as np
import pytest
import xarray as xr

from tests.flows.sweeps import experiment
from vrflows import compute, run, simulate
from vrflows.engine import plan
from vrflows.store.results import IncompleteWarning
from vrmodels.resistance.model import Resistance

VARIED = experiment(
    n=7,
    grid={"selection": ["smooth", "truncation"], "generations": [60, 200], "cross_resistance": [-0.2, 0.1, 0.2]},
    outputs=["lifespan", "mean_score"],
)


@pytest.mark.parametrize(("block_size", "workers"), [(1, 2), (7, 1), (40, 3), (10_000, 2), (None, None)])
def test_results_do_not_depend_on_blocks_or_workers(tmp_path, block_size, workers):
    run(VARIED, tmp_path, direct=True, block_size=block_size, workers=workers)
    xr.testing.assert_identical(xr.open_zarr(tmp_path), compute(VARIED))


def test_each_cell_holds_the_scenario_that_its_labels_name(tmp_path):
    results = run(VARIED, tmp_path, direct=True, block_size=15).load()
    assert results.mean_score.dims[:5] == ("policy", "selection", "generations", "cross_resistance", "sample")
    random = np.random.default_rng(0)
    for _ in range(20):
        cell = results.isel({dim: random.integers(size) for dim, size in results.lifespan.sizes.items()})
        values = {name: cell[name].item() for name in (*VARIED["grid"], "coverage", "dispersal")}
        alone = simulate(
            "resistance",
            cell.policy.item(),
            insecticides=["A", "B"],
            heritability=0.3,
            outputs=["mean_score"],
            **values,
        )
        assert cell.lifespan == alone.lifespan
        np.testing.assert_array_equal(cell.mean_score[: values["generations"]], alone.mean_score)


def test_every_variable_has_units_and_a_long_name():
    for variable in compute(VARIED).variables.values():
        assert variable.attrs["units"]
        assert variable.attrs["long_name"]


def test_a_parameter_named_like_an_output_keeps_its_own_coordinate():
    results = compute({"model": "transmission", "parameters": {"duration": 1}, "grid": {"eir": [2, 20]}})
    assert results.input_eir.values.tolist() == [2, 20]
    assert (results.eir.diff("input_eir") > 0).all()


def raise_where(monkeypatch, condition, error):
    evaluate = Resistance.evaluate

    def faulty(self, request):
        if condition(request.values["sequence"].numbers("coverage")).any():
            raise error
        return evaluate(self, request)

    monkeypatch.setattr(Resistance, "evaluate", faulty)


def test_a_set_that_raises_is_recorded_and_the_rest_goes_on(tmp_path, monkeypatch, vr, vr_run):
    expected = compute(experiment())
    raise_where(monkeypatch, lambda coverage: coverage == expected.coverage.values[5], FloatingPointError("overflow"))
    for ended in (
        vr_run(experiment(), tmp_path / "s"),
        vr("status", tmp_path / "s"),
        vr_run(experiment(), tmp_path / "s"),
    ):
        assert ended.status == 1
        assert "9 of 360 runs failed" in ended.out
        assert "FloatingPointError: overflow (first: policy 'sequence', cross_resistance -0.2, sample 5)" in ended.out
    with pytest.warns(IncompleteWarning, match="9 of 360"):
        xr.testing.assert_equal(run(experiment(), tmp_path / "s"), expected.where(expected["sample"] != 5))


def test_a_long_block_goes_on_past_many_sets_that_raise_if_most_do_not(monkeypatch):
    raise_where(monkeypatch, lambda coverage: coverage > 0.86, FloatingPointError("overflow"))
    with pytest.warns(RuntimeWarning, match="overflow"):
        results = compute(experiment(n=600, grid={}))
    assert (results.coverage > 0.86).sum() > 100
    assert (results.lifespan.isnull() == (results.coverage > 0.86)).all()


@pytest.mark.parametrize("error", [MemoryError("no room"), ValueError("always")])
def test_a_fault_of_the_machine_or_of_every_set_marks_nothing_as_done(tmp_path, monkeypatch, vr, vr_run, error):
    raise_where(monkeypatch, lambda coverage: coverage > 0, error)
    ended = vr_run(experiment(), tmp_path / "s")
    assert ended.status == 1
    assert str(error) in ended.err
    assert "360 of 360 runs are missing" in vr("status", tmp_path / "s").out


def test_a_clash_that_the_survey_of_a_large_plan_missed_fails_only_its_runs(monkeypatch):
    surveyed = plan._surveyed_sets
    monkeypatch.setattr(plan, "_surveyed_sets", lambda *arguments: surveyed(*arguments).take(slice(1)))
    document = experiment(grid={"return_threshold": [0.05, 0.5]})
    with pytest.warns(RuntimeWarning, match="120 of 240 runs failed"):
        lifespan = compute(document).lifespan
    assert lifespan.isnull().mean(["policy", "sample"]).values.tolist() == [0, 1]


@pytest.mark.parametrize(
    "changes",
    [
        {"parameters": {"A.heritability": 0.2, "B.heritability": 0.25}, "grid": {"heritability": [0.1, 0.9]}},
        {"policies": ["half_dose_mixture"], "grid": {"A.dose": [0.2, 1]}},
    ],
)
def test_a_varied_parameter_that_no_run_uses_gets_a_caution(tmp_path, vr, vr_run, changes):
    [name] = changes["grid"]
    for ended in vr_run(experiment(**changes), tmp_path / "s", "--block-size", 9), vr("status", tmp_path / "s"):
        assert f"varying {name} changed nothing" in ended.out
    assert "Caution" not in vr_run(experiment(grid=changes["grid"], parameters={}), tmp_path / "t").out


def test_draws_for_another_net_model_get_a_caution():
    document = {"model": "nets", "parameters": {"net_model": "churcher_2024"}}
    with pytest.warns(UserWarning, match="varying most of nets_2016 changed nothing"):
        compute(document | {"sample": {"n": 3, "published": ["nets_2016", "nets_2024"]}})
