"""The stores, files and programs of the first release work in every later one."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
import xarray as xr

from tests.flows.processes import finished
from tests.flows.sweeps import contents
from tests.flows.web_server import web_server
from vrcatalogs.entries import catalog, experiment_files
from vrflows import open_results
from vrflows.cli import execute
from vrflows.engine.plan import make_plan
from vrflows.experiment.loading import load_experiment
from vrflows.report.study import Study
from vrflows.store.results import IncompleteWarning
from vrmodels.registry import model_class

ARCHIVE = zipfile.Path(Path(__file__).with_name("first-release.zip"))
NAMES = json.loads((ARCHIVE / "names.json").read_text())
EACH_MODEL = pytest.mark.parametrize("model", [each.name for each in ARCHIVE.iterdir() if (each / "finished").exists()])


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    ARCHIVE.root.extractall(folder)
    return folder


def vr(*arguments):
    return execute([str(argument) for argument in arguments])


def has_moved_on(model):
    return set(model_class(model).versions().values()) != {1}


@EACH_MODEL
def test_a_finished_store_opens_whole_and_exports_the_same_files(released, model, tmp_path):
    store = released / model / "finished"
    assert vr("status", store, "--verify") == 0
    xr.testing.assert_identical(open_results(store), xr.open_zarr(store))
    assert vr("export", store, "--out", tmp_path / "export" / "all.csv") == 0
    assert contents(released / model / "export").items() <= contents(tmp_path / "export").items()
    assert vr("copy", store, tmp_path / "copy") == 0
    copied = contents(tmp_path / "copy")
    assert copied.pop(Path("_vr/finished.json"))  # added, so that the copy opens quickly on a web server
    assert copied == contents(store)
    with web_server(tmp_path) as server:
        shared = open_results(f"{server.address}/copy")
        assert len(server.asked) == 3
        xr.testing.assert_identical(shared, xr.open_zarr(store))


@EACH_MODEL
def test_a_store_gets_its_models_own_report_which_says_if_the_model_has_changed(released, model, tmp_path):
    assert vr("report", released / model / "finished", "--out", tmp_path / "page.html") == 0
    page = (tmp_path / "page.html").read_text()
    assert "Means over all runs" not in page
    assert ("another version of the model" in page) == has_moved_on(model)


def test_a_programme_is_described_by_the_defaults_that_it_ran_with(released, tmp_path):
    store = released / "programme" / "finished"
    study = Study(open_results(store))
    assert [study.settings_of(name) for name in ("duration", "exposure_scaling")] == [[15], [10]]
    vr("report", store, "--out", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "the best value for money" in page
    assert "the join is untested in the field" in page


@EACH_MODEL
def test_an_unfinished_store_opens_and_resumes_unless_its_model_has_changed(released, model, tmp_path, capsys):
    store = shutil.copytree(released / model / "unfinished", tmp_path / "store")
    with pytest.warns(IncompleteWarning):
        open_results(store)
    assert vr("export", store, "--out", tmp_path / "part.csv") == 0
    assert vr("report", store, "--out", tmp_path / "part.html") == 0
    status = vr("run", released / model / "experiment.yaml", "--out", store, "--direct", "--no-report")
    printed = capsys.readouterr()
    if has_moved_on(model):
        assert (status, contents(store)) == (2, contents(released / model / "unfinished"))
        assert "version" in printed.err
    else:
        assert status == 0, printed.err
        assert "were in the store already" in printed.out
        xr.testing.assert_allclose(open_results(store), open_results(released / model / "finished"), rtol=1e-7)


@pytest.mark.parametrize("name", NAMES["experiments"])
def test_an_experiment_file_is_still_valid_and_its_model_keeps_every_name(released, name):
    assert name in experiment_files()
    experiment = load_experiment(released / "catalog" / f"{name}.yaml")
    assert make_plan(experiment).layout.runs
    assert set(NAMES["experiments"][name]["parameters"]) <= set(experiment.model.parameters)
    assert set(NAMES["experiments"][name]["outputs"]) <= set(experiment.model.outputs)


@pytest.mark.parametrize("topic", NAMES["catalog"])
def test_the_catalog_keeps_every_entry(topic):
    assert set(NAMES["catalog"][topic]) <= set(catalog(topic))


@pytest.mark.parametrize("command", NAMES["flags"])
def test_a_command_keeps_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        vr(command, "--help")
    assert set(NAMES["flags"][command]) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.slow
def test_a_program_runs(tmp_path):
    status, output = finished("python", Path(__file__).with_name("program.py"), cwd=tmp_path)
    assert status == 0, output
