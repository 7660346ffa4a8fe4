"""The files of a selection hold its numbers, and its experiment gives them again."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import vrflows
from tests.flows.report.stores import SAMPLED, shrunk, stored
from vrflows.report.locale import Locale
from vrflows.store.store import open_store
from vrflows.web.explorer import files
from vrflows.web.explorer.selection import Selection
from vrmodels import InputError


def selection_of(experiment, folder):
    return Selection.of_store(open_store(stored(experiment, folder)))


def run_again(selection, folder):
    files.write_experiment_bundle(selection, folder / "experiment.zip")
    zipfile.ZipFile(folder / "experiment.zip").extractall(folder / "elsewhere")
    return vrflows.compute(folder / "elsewhere" / "experiment.yaml")


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    experiment = shrunk("programme-example", samples=6)
    experiment["parameters"]["duration"] = 4
    selection = selection_of(experiment, tmp_path_factory.mktemp("priced"))
    selection.places = {"policy": [0, 3]}
    selection.ranges = {"resistance": (float(selection.whole["resistance"].median()), 1)}
    selection.prices, selection.willingness_to_pay = {"pyrrole_net": 9.25, "standard_net": 1.5}, 700
    return selection


def test_a_narrowed_sweep_is_run_again_to_the_same_numbers(tmp_path):
    selection = selection_of(SAMPLED, tmp_path)
    selection.places, selection.ranges = {"policy": [2, 0], "cross_resistance": [1]}, {"coverage": (0.6, 0.7)}
    again, shown = run_again(selection, tmp_path), selection.results()
    assert dict(again["lifespan"].sizes) == {"policy": 2, "cross_resistance": 1, "sample": 50}
    np.testing.assert_array_equal(again["lifespan"], shown["lifespan"])
    selection.places["policy"] = []
    with pytest.raises(InputError, match="No run is selected"):
        files.selected_page(selection)


@pytest.mark.slow
def test_a_run_at_the_typed_prices_gives_the_workbooks_numbers(priced, tmp_path):
    files.write_selected_workbook(priced, tmp_path / "results.xlsx")
    rows, again = pd.read_excel(tmp_path / "results.xlsx", "runs"), run_again(priced, tmp_path)
    assert rows["policy"].tolist() == 3 * ["standard_nets"] + 3 * ["pyrrole_nets"]
    for name in ("cases", "dalys", "cost", "programme_cost"):
        np.testing.assert_allclose(rows[name], again[name].values.ravel(), rtol=1e-6)
    later = [np.diff(np.reshape(each["later_cost"].values, (2, 3)), axis=0) for each in (rows, again)]
    np.testing.assert_allclose(*later, rtol=1e-6)
    assert "pyrrole_net US$ 9.25" in pd.read_excel(tmp_path / "results.xlsx", "about")["meaning"][0]


@pytest.mark.slow
def test_the_page_has_the_selection_its_prices_and_the_local_currency(priced, monkeypatch):
    monkeypatch.setattr(priced, "locale", Locale("en", "XOF", 600))
    page = files.selected_page(priced)
    assert "at XOF 420,000 for each healthy year" in page.findings[0]
    assert "policy standard_nets and pyrrole_nets; resistance from" in page.warnings[0]
    tables = {table.title: table for section in page.sections for table in section.tables}
    assert ["pyrrole_net", "9.25", "", "this experiment"] in tables["Prices"].rows
    assert [name for name, _ in tables["Policies"].rows] == ["standard_nets", "pyrrole_nets"]


@pytest.mark.slow
def test_some_districts_are_run_again_with_their_own_draws(tmp_path):
    table = "district,population,prevalence (%),survey size\nA,1000,20,200\nB,2500,30,100\nC,4000,35,150\n"
    (tmp_path / "districts.csv").write_text(table)
    experiment = {"model": "programme", "districts": str(tmp_path / "districts.csv"), "sample": {"n": 2, "seed": 3}}
    experiment |= {"policies": ["pbo_nets", "current_practice"], "parameters": {"duration": 2, "precision": "fast"}}
    selection = selection_of(experiment, tmp_path)
    selection.places = {"district": [0, 2], "policy": [0]}
    xr.testing.assert_allclose(run_again(selection, tmp_path)["cases"].variable, selection.results()["cases"].variable)
