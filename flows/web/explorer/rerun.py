"""An experiment that gives just the runs of a selection, at its prices, and needs none of the first one's files."""

import json
from pathlib import Path
from typing import Any

import xarray as xr
import yaml

from vrcatalogs.readers.tables.writing import write_csv
from vrflows.engine.plan import make_plan
from vrflows.experiment.districts import DISTRICT
from vrflows.experiment.loading import Document, build_model, load_experiment
from vrflows.experiment.parameters import labels
from vrflows.report.locale import Locale
from vrflows.store.national import has_districts
from vrmodels.core.errors import InputError
from vrmodels.programme.checks import is_idle
from vrmodels.programme.model import Programme

_EXPERIMENT, _DRAWS = "experiment.yaml", "draws.csv"
_FOLDED_IN = ("bioassays", "dates")  # what these say is among the parameters and the draws by now


def write_experiment(selected: xr.Dataset, whole: xr.Dataset, folder: Path, locale: Locale) -> None:
    """Write it into a folder, with a table of the draws unless its distributions alone give them."""
    document = {key: value for key, value in json.loads(selected.attrs["experiment"]).items() if key not in _FOLDED_IN}
    document["policies"] = {name: document["policies"][name] for name in selected["policy"].values.tolist()}
    for name, values in document["grid"].items():
        kept = set(selected[name].values.tolist())
        document["grid"][name] = [each for each, label in zip(values, labels(values), strict=True) if label in kept]
    is_narrowed = selected.sizes["sample"] < whole.sizes["sample"]
    if has_districts(selected):
        places = document["districts"]["places"]
        document["districts"]["places"] = {name: places[name] for name in selected[DISTRICT].values.tolist()}
        for place in places.values():
            for name in place.get("policies", {}).keys() - document["policies"].keys():
                del place["policies"][name]
        if document["districts"].pop("draws", None) and is_narrowed:
            raise InputError(locale.gettext("A part of the districts' draws cannot be run alone. Widen the ranges."))
    sample = document.get("sample", {})
    if is_narrowed or sample.keys() - {"method", "n", "seed", "parameters"}:
        document["sample"] = _tabled(selected, sample["seed"], folder)
    document["parameters"] = _in_effect(document)
    text = yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=None)
    (folder / _EXPERIMENT).write_text(text, encoding="utf-8")
    make_plan(load_experiment(folder / _EXPERIMENT))  # so that one that would be refused is refused here


def _tabled(selected: xr.Dataset, seed: int, folder: Path) -> dict[str, Any]:
    drawn = {
        str(name).removeprefix("input_"): coord.values.tolist()
        for name, coord in selected.coords.items()
        if coord.dims == ("sample",) and name != "sample"
    }
    write_csv(folder / _DRAWS, [list(drawn), *zip(*drawn.values(), strict=True)])
    return {"table": _DRAWS, "seed": seed, "published": []}


def _in_effect(document: Document) -> dict[str, Any]:
    """Without those that served only policies which are left out, since they would be refused."""
    model = build_model(document)
    if not isinstance(model, Programme):
        return document["parameters"]
    policies, products = model.policies.values(), model.setup.products
    return {name: value for name, value in document["parameters"].items() if not is_idle(name, policies, products)}
