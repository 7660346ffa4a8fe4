"""A report's numbers against the same ones worked out here, from the store, with plain xarray and NumPy."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

from tests.flows.report.stores import SAMPLED, UNCERTAIN, report_of, shrunk, stored, text_of
from vrflows.report import compose, study
from vrmodels.analysis import pieces
from vrmodels.registry import MODELS


def percent(share):
    return f"{round(100 * float(share), 1):g}%"


def three_figures(value):
    return f"{float(f'{float(value):.3g}'):,.10g}"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return stored(SAMPLED, tmp_path_factory.mktemp("sampled"), block_size=150)


@pytest.fixture(scope="module")
def text(store):
    return text_of(report_of(store))


def test_lifespans(store, text):
    results = xr.open_zarr(store).load()
    years = {name: results.lifespan.sel(policy=name).values.ravel() / 10 for name in SAMPLED["policies"]}
    cut_off = {name: results.failed.sel(policy=name).values.ravel() == 0 for name in years}
    assert cut_off["mixture"].mean() > 0.5 > cut_off["sequence"].mean()
    assert "“mixture” lasts longest." in text
    assert f"over 50 years ({three_figures(np.quantile(years['mixture'], 0.025))} to over 50) with “mixture”" in text
    low, median = np.quantile(years["sequence"], [0.025, 0.5])
    assert f"{three_figures(median)} years ({three_figures(low)} to over 50) with “sequence”" in text
    lead = years["mixture"] - years["rotation"]
    assert f"better than “rotation” in {percent(np.mean(lead > 0))} of 400 runs and never worse" in text
    assert f"Its mean lead is {three_figures(lead.mean())} years" in text
    assert f"In {percent(np.mean((lead == 0) & cut_off['mixture']))} of them the horizon comes first" in text
    regret = np.max(list(years.values()), axis=0) - years["sequence"]
    row = [
        three_figures(years["sequence"].mean()),
        "0%",
        *map(three_figures, (regret.mean(), np.quantile(regret, 0.975))),
    ]
    assert " ".join(["sequence", *row]) in text


def test_what_would_change_the_answer(store, text):
    years = xr.open_zarr(store).lifespan.mean("sample").load()
    assert np.sign(years.sel(policy="rotation") - years.sel(policy="sequence")).values.tolist() == [1, -1]
    assert "“rotation” where cross resistance is -0.3; and “sequence” elsewhere" in text
    assert "for “mixture”: its lifespan" in text
    assert "falls with coverage" in text


def test_a_store_too_large_to_hold_gives_the_same_report(store, text, monkeypatch):
    monkeypatch.setattr(compose, "_MOST_HELD_BYTES", 0)
    monkeypatch.setattr(study, "_MOST_HELD_VALUES", 0)
    monkeypatch.setattr(pieces, "PIECE_VALUES", 600)
    assert text_of(report_of(store)) == text


def test_cases_averted(tmp_path):
    store = stored(shrunk("pbo-switch"), tmp_path)
    cases = xr.open_zarr(store).clinical_incidence.sel(year=[9, 10, 11]).mean(["year", "sample"]).load()
    averted = cases.sel(policy="standard") - cases.sel(policy="pbo")
    text = text_of(report_of(store))
    assert "“pbo” gives the fewest cases in years 9 to 11" in text
    assert f"{three_figures(averted.sel(resistance=0.8))} where resistance is 0.8" in text
    assert f"{percent(averted.sum() / cases.sel(policy='standard').sum())} of the cases" in text
    assert "The net model is churcher_2016" in text


def test_value_for_money(tmp_path):
    store = stored(shrunk("programme-example", samples=8), tmp_path)
    results = xr.open_zarr(store).load()
    loss = 250 * (results.dalys + results.later_dalys) + results.cost + results.later_cost
    best = loss.mean("sample").idxmin().item()
    change = (results.sel(policy=best) - results.isel(policy=0))[["cases", "deaths", "cost"]].mean("sample")
    text = text_of(report_of(store))
    assert f"“{best}” is the best value for money at US$ 250" in text
    assert f"{three_figures(-change.cases)} fewer cases" in text
    assert f"{three_figures(-change.deaths)} fewer deaths" in text
    assert f"US$ {three_figures(abs(change.cost))} {'less' if change.cost < 0 else 'more'}" in text
    assert f"has a chance of {int((loss.idxmin('policy') == best).sum())}/8" in text


def test_a_saltelli_design_gets_sobol_indices(tmp_path):
    inputs = UNCERTAIN | {"heritability": {"uniform": [0.2, 0.21]}}
    sample = {"method": "saltelli", "n": 256, "seed": 1, "parameters": inputs}
    text = text_of(report_of(stored(SAMPLED | {"policies": ["sequence"], "grid": {}, "sample": sample}, tmp_path)))
    assert "The input most worth measuring is coverage" in text
    assert "Total Sobol indices" in text


def test_a_model_with_no_story_of_its_own_gets_a_plain_one(store, monkeypatch):
    monkeypatch.setitem(MODELS, "resistance", replace(MODELS["resistance"], story=None))
    text = text_of(report_of(store))
    median = xr.open_zarr(store).lifespan.sel(policy="sequence").load().median()
    assert f"the median lifespan is {three_figures(median)} generations" in text
    assert "Lifespan by cross resistance" in text
    assert "lasts longest" not in text


def test_places_fitted_apart_are_not_read_as_the_harm_of_resistance(tmp_path):
    experiment = shrunk("pbo-switch")
    del experiment["parameters"]["resistance_year"]
    store = stored(experiment, tmp_path)
    assert np.ptp(xr.open_zarr(store).starting_eir.values) > 1
    text = text_of(report_of(store))
    assert "the levels describe different places" in text
    assert "a rise in resistance" not in text


def test_no_programme_is_called_the_best_value_if_the_policies_were_calibrated_apart(tmp_path):
    parameters = {"prevalence": 0.2, "prevalence_year": 1, "duration": 2, "step": 5, "biting_classes": 5}
    store = stored({"model": "programme", "policies": ["none", "pbo_nets"], "parameters": parameters}, tmp_path)
    text = text_of(report_of(store))
    assert "none is called the best" in text
    assert "best value for money" not in text
