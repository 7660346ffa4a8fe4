"""From a country's files to the `districts` of an experiment of `programme`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vrcatalogs.files import user_path
from vrflows.experiment.yaml_file import YamlFile, read_yaml
from vrmodels.core import parsing
from vrmodels.core.declaration import Model
from vrmodels.core.errors import InputError, at
from vrmodels.transmission.assumptions import LEAST_EIR

if TYPE_CHECKING:
    from vrcatalogs.readers.country.records import Country, District
    from vrmodels.programme.model import Programme

CURRENT_PRACTICE = "current_practice"
WHOLE_DISTRICT = "A campaign buys nets for the whole district; add a column `coverage` to target only a share."
# The keys of a plan file that `vr allocate` reads, and that an experiment passes over.
DECISION_KEYS = (
    *("experiment", "years", "draws", "choose"),
    *("budget", "objective", "eligible", "keep_spraying", "keep_nets", "supply", "pin", "own_plan", "national"),
    *("accept_nearest", "plan_years_only"),
)
_READING_KEYS = ("file", "columns", "sheet", "keep", "names", "start_year")


def read_places(path: Path, plan: YamlFile | None = None, **reading: Any) -> Country:
    """Read a table of districts or a plan file. `reading` goes to `read_country`; `plan` is the file, if it is read."""
    from vrcatalogs.readers.country.reading import is_plan_file, read_country

    reading = {key: value for key, value in reading.items() if value}
    if not is_plan_file(path):
        return read_country(path, **reading)
    plan = plan or read_yaml(path)
    with plan.locating_errors():
        return read_country(parsing.mapping(plan.content), path.parent, decision_keys=DECISION_KEYS, **reading)


def read_section(section: Any, folder: Path, model: Model, start_year: int | None) -> tuple[Country, str]:
    """The country that an experiment's `districts` names, and the name of its file."""
    from vrcatalogs.readers.country.reading import locate

    keys = parsing.mapping(section, _READING_KEYS, ["file"]) if isinstance(section, Mapping) else {"file": section}
    name = parsing.name(keys["file"])
    beside = folder / user_path(name)
    with at("start_year"):
        start_year = parsing.whole_number(keys["start_year"]) if "start_year" in keys else start_year
    with at("columns"):
        columns = {theirs: parsing.name(ours) for theirs, ours in parsing.mapping(keys.get("columns", {})).items()}
    country = read_places(
        beside if beside.is_file() or name != "example" else locate(name),
        columns=columns,
        sheet=parsing.name(keys["sheet"]) if "sheet" in keys else None,
        keep=[parsing.name(each) for each in parsing.items(keys["keep"])] if "keep" in keys else (),
        names=folder / user_path(parsing.name(keys["names"])) if "names" in keys else None,
        start_year=start_year,
        chosen=chosen_kinds(as_programme(model)),
    )
    return country, beside.name


def as_programme(model: Model) -> Programme:
    from vrmodels.programme.model import Programme

    if not isinstance(model, Programme):
        raise InputError(f"a table of districts needs the costs of the model '{Programme.name}'", ("model",))
    return model


def chosen_kinds(model: Programme) -> set[str]:
    """The kinds of medicine that some policy pays for, so that the others must not get them free."""
    kinds = {kind for policy in model.policies.values() for kind in policy.kinds(model.setup.products)}
    return {kind.name for kind in kinds if kind.acts_on == "people"}


def with_country(outline: dict[str, Any], country: Country, model: Programme, file_name: str) -> dict[str, Any]:
    """The experiment with the country spelled out as its `districts`. `model` is set up without them."""
    from vrmodels.programme.checks import is_idle

    stated = {*outline["parameters"], *outline["grid"], *_sampled(outline)}
    usual = {} if "least_eir" in stated else {"least_eir": LEAST_EIR}
    notes = [*country.warnings]
    if "coverage" not in stated and not is_idle("coverage", model.policies.values(), model.setup.products):
        usual["coverage"] = 1.0
        if any("coverage" not in district.parameters for district in country.districts):
            notes.append(WHOLE_DISTRICT)
    policies = outline.get("policies", {name: name for name in model.policies})
    own = [name for name, policy in policies.items() if policy == CURRENT_PRACTICE]
    stand_in = {"description": "Each district goes on with what it has", "slots": []}
    places = {district.name: _place(district, usual, own) for district in country.districts}
    return outline | {
        "policies": policies | {name: dict(stand_in) for name in own},
        "districts": {"file": file_name, "notes": notes, "places": places},
    }


def without_country(outline: dict[str, Any]) -> dict[str, Any]:
    """What can be set up before the country is read."""
    rest = {key: value for key, value in outline.items() if key != "districts"}
    if "policies" in rest:
        given = rest["policies"].items()
        rest["policies"] = {name: {"slots": []} if each == CURRENT_PRACTICE else each for name, each in given}
    return rest


def stated_start(outline: Mapping[str, Any]) -> int | None:
    dates = outline.get("dates")
    with at("dates", "start"):
        return parsing.whole_number(dates["start"]) if isinstance(dates, Mapping) and "start" in dates else None


def _sampled(outline: Mapping[str, Any]) -> Collection[str]:
    drawn = outline.get("sample", {}).get("parameters")
    return drawn if isinstance(drawn, Mapping) else ()


def _place(district: District, usual: Mapping[str, float], own_policies: list[str]) -> dict[str, Any]:
    parameters, quantiles = {**usual, **district.parameters}, dict(district.quantiles)
    if parameters.get("prevalence") == 0:  # no density of mosquitoes gives that, so it is run for its costs
        parameters = {name: value for name, value in parameters.items() if not name.startswith("prevalence")}
        parameters["eir"] = LEAST_EIR
        quantiles.pop("prevalence", None)
    policies = dict.fromkeys(own_policies, district.current_practice)
    parts = {"parameters": parameters, "quantiles": quantiles, "policies": policies}
    return {key: part for key, part in parts.items() if part}
