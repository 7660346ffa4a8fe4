"""A country and the options for its districts, checked and ready to run."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from vrcatalogs.entries import catalog, experiment_files
from vrcatalogs.prepare.stated import asks_for_paper
from vrcatalogs.readers.country.reading import is_plan_file
from vrcatalogs.readers.country.records import Country
from vrflows.experiment import country as countries
from vrflows.experiment.country import CURRENT_PRACTICE
from vrflows.experiment.loading import Document, Draft, Experiment, read_experiment, shared_model
from vrflows.experiment.yaml_file import read_yaml
from vrflows.studies.allocation.keys import Keys, parse_allowances, span_of
from vrmodels.core import parsing
from vrmodels.core.errors import InputError
from vrmodels.core.values import Values
from vrmodels.nets.kinds import KINDS, Kind
from vrmodels.programme.model import Programme
from vrmodels.transmission.usual_level import usual_level

MOST_RUNS = 2_000_000
USUAL_EXPERIMENT = "district-policies"
JOINER = "+"  # between a policy's name and the medicines that are added to it
_OUTPUTS = ("spending", "units", "spending_by_product", "starting_eir")
_FROM_THE_TABLE = {
    *("population", "prevalence", "eir", "resistance", "pyrethroid.resistance"),
    *("earlier_coverage", "use_given_access", "background"),
}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """All that the model's results depend on.

    Attributes
    ----------
    offered : list of str
        The policies among which the plan chooses. The experiment's are these, and then current practice.
    """

    country: Country
    experiment: Experiment
    offered: list[str]
    keys: Keys

    @property
    def model(self) -> Programme:
        return countries.as_programme(self.experiment.model)

    @cached_property
    def districts(self) -> list[str]:
        return [district.name for district in self.country.districts]

    @cached_property
    def policies(self) -> list[str]:
        return list(self.experiment.document["policies"])

    @cached_property
    def population(self) -> np.ndarray:
        return self.of_districts("population")

    @property
    def years(self) -> int:
        return int(self.setting("duration"))

    @property
    def calendar(self) -> range:
        """The years of the plan; from 1, if nothing is dated."""
        first = self.country.start_year or 1
        return range(first, first + self.years)

    @property
    def draws(self) -> int:
        return self.experiment.samples.size

    @property
    def runs(self) -> int:
        return len(self.districts) * len(self.policies) * self.draws

    @property
    def current(self) -> str:
        return CURRENT_PRACTICE

    def products_on_offer(self) -> list[str]:
        """In the order in which the offered policies first name them."""
        return list(dict.fromkeys(name for policy in self.offered for name in self.model.policies[policy].products))

    def kinds_today(self, district: str) -> set[Kind]:
        """The kinds of product that the district's current practice pays for."""
        model = countries.as_programme(shared_model(self.experiment.document, district))
        return model.policies[CURRENT_PRACTICE].kinds(model.setup.products)

    def parts_of(self, policy: str) -> list[str]:
        """The experiment's own policy, and then the medicines that `choose` has added to it."""
        base, _, added = policy.rpartition(JOINER)
        is_added = base in self.offered and added in self.model.setup.products
        return [*self.parts_of(base), added] if is_added else [policy]

    def setting(self, parameter: str) -> Any:
        """The experiment's own value, or the default."""
        return Values(self.model.parameters, 1, self.experiment.document["parameters"]).get(parameter)

    def of_districts(self, parameter: str) -> np.ndarray:
        """Each district's central value of a numeric parameter."""
        usual = self.setting(parameter)
        return np.array([each.parameters.get(parameter, usual) for each in self.country.districts], np.float64)

    @cached_property
    def has_survey_date(self) -> np.ndarray:
        shared = self.experiment.document["parameters"]
        return np.array(["prevalence_year" in {*each.parameters, *shared} for each in self.country.districts])

    @cached_property
    def usual_prevalence(self) -> np.ndarray:
        """That to which each district is calibrated, at central values."""
        years = np.where(self.has_survey_date, self.of_districts("prevalence_year"), np.nan)
        return usual_level(self.of_districts("prevalence"), years, self.of_districts("regression_to_mean"))


def load_inputs(path: Path, keys: Mapping[str, Any] | None = None, *, confined: bool = False, **reading: Any) -> Inputs:
    """Read and check a table of districts or a plan file, and the experiment that holds the options.

    Parameters
    ----------
    path
        From `vrcatalogs.readers.country.reading.locate`.
    keys
        Keys of a plan file, which win over the file's own. `experiment` may also be a dictionary.
    confined
        Refuse any path that leaves the folder of `path`.
    **reading
        For `read_country`: columns, sheet, keep, boundaries, names, start_year.
    """
    plan = read_yaml(path) if is_plan_file(path) else None
    if plan:
        with plan.locating_errors():
            _refuse_other_kinds(parsing.mapping(plan.content), path.name)
    stated = Keys(keys or {}, plan, path.parent, confined)
    cycles = _years_of_cycles(stated) or _years_of_cycles(replace(stated, given={}))
    draft, model, offered = _options(_read_options(stated), stated, cycles)
    with draft.locating_errors():
        start = (cycles.start if cycles else None) or countries.stated_start(draft.outline)
    if not reading.get("start_year") and not (plan and plan.content.get("start_year")):
        reading["start_year"] = start
    country = countries.read_places(path, plan, confined=confined, chosen=countries.chosen_kinds(model), **reading)
    experiment = replace(draft, outline=countries.with_country(draft.outline, country, model, path.name)).resolved()
    inputs = Inputs(country=country, experiment=experiment, offered=offered, keys=stated)
    if inputs.runs > MOST_RUNS:
        raise InputError(f"districts × policies × draws make {inputs.runs:,} runs, past the limit of {MOST_RUNS:,}")
    return inputs


def _refuse_other_kinds(content: Mapping[str, Any], name: str) -> None:
    if "tables" in content:
        return
    if "search" in content:
        raise InputError("this is a search, and not a country's plan; use `vr search`", ("search",))
    if "model" in content:
        uses = f"run it with `vr run`, or offer its policies with `vr allocate DISTRICTS --experiment {name}`"
        raise InputError(f"this is an experiment, and not a country's plan; {uses}", ("model",))


def _years_of_cycles(keys: Keys) -> range | None:
    with keys.at("budget") as raw:
        return None if raw is None else span_of(parse_allowances(raw))


def _read_options(keys: Keys) -> Draft:
    with keys.at("experiment") as raw:
        if isinstance(raw, Mapping):
            draft = read_experiment(raw, keys.folder)
        elif raw is None:
            draft = read_experiment(experiment_files()[USUAL_EXPERIMENT])
        elif (path := keys.path("experiment")).is_file():
            draft = read_experiment(path)
        else:
            draft = read_experiment(experiment_files().get(str(raw), path if path.suffix or keys.confined else raw))
        names_files = "table" in draft.outline.get("sample", {}) or isinstance(draft.outline.get("life_table"), str)
        if keys.confined and (names_files or "bioassays" in draft.outline):
            raise InputError("here an experiment cannot name further files; give bioassays in the plan file")
        return draft


def _options(draft: Draft, keys: Keys, cycles: range | None) -> tuple[Draft, Programme, list[str]]:
    """The experiment as the plan runs it but for its districts, its model, and the policies on offer."""
    outline = countries.without_country(draft.outline)
    with draft.locating_errors():
        if outline["model"] != Programme.name:
            raise InputError(f"allocation needs the costs of the model '{Programme.name}'", ("model",))
        if outline["grid"]:
            raise InputError("a plan is made for one scenario; give these a value under 'parameters'", ("grid",))
    document, model = replace(draft, outline=outline).set_up()
    with draft.locating_errors():
        _refuse_own_places(document["policies"], draft.outline.get("policies", {}))
    policies = draft.outline.get("policies") or {name: name for name in document["policies"]}
    with keys.at("choose") as raw:
        policies = _with_medicines(policies, document, countries.as_programme(model), _medicines(raw, document))
    parameters = dict(outline["parameters"])
    with keys.at("years") as raw:
        if raw is not None or cycles:
            parameters["duration"] = model.parameters["duration"].parse(len(cycles or ()) if raw is None else raw)
    parameters.setdefault("unreachable", "nearest")  # such draws are found by their EIR, and told beside the finding
    outline |= {
        "policies": policies | {CURRENT_PRACTICE: CURRENT_PRACTICE},
        "parameters": parameters,
        "outputs": list(_OUTPUTS),
    }
    with keys.at("draws") as raw:
        outline = outline if raw is None else _with_draws(outline, parsing.whole_number(raw, 0, MOST_RUNS))
    _, model = replace(draft, outline=countries.without_country(outline)).set_up()
    return replace(draft, outline=outline), countries.as_programme(model), list(policies)


def _refuse_own_places(policies: Document, as_written: Document) -> None:
    for policy, entry in policies.items():
        own = entry.get("parameters")
        for name in sorted(_FROM_THE_TABLE.intersection(own if isinstance(own, Mapping) else ())):
            raise InputError("this comes from the table of districts", ("policies", policy, "parameters", name))
    for policy, entry in as_written.items():
        if (policy == CURRENT_PRACTICE) != (entry == CURRENT_PRACTICE):
            cause = f"in a plan, `{CURRENT_PRACTICE}` is what each district has today, and goes by that name alone"
            raise InputError(cause, ("policies", policy))


def _medicines(raw: Any, document: Document) -> dict[str, list[str]]:
    """The products that `choose` names, by kind."""
    entries = catalog("products") | document["products"]
    kinds = {name: KINDS[parsing.choice(entry["kind"], KINDS)] for name, entry in entries.items()}
    medicines = [name for name, kind in kinds.items() if kind.acts_on == "people"]
    by_kind: dict[str, list[str]] = {}
    for name in dict.fromkeys(
        parsing.choice(each, medicines, "medicine") for each in (parsing.items(raw) if raw else ())
    ):
        by_kind.setdefault(kinds[name].name, []).append(name)
    return dict(sorted(by_kind.items()))


def _with_medicines(
    policies: Document, document: Document, model: Programme, medicines: dict[str, list[str]]
) -> Document:
    """Each policy, and each again with at most one medicine of every kind that it lacks."""
    crossed = dict(policies)
    for added in itertools.product(*([None, *names] for names in medicines.values())):
        extras = {kind: name for kind, name in zip(medicines, added, strict=True) if name}
        for policy in policies:
            own_kinds = {kind.name for kind in model.policies[policy].kinds(model.setup.products)}
            if extras and policy != CURRENT_PRACTICE and own_kinds.isdisjoint(extras):
                crossed[JOINER.join([policy, *extras.values()])] = _extended(document["policies"][policy], extras)
    return crossed


def _extended(policy: Document, medicines: Mapping[str, str]) -> Document:
    extended = {key: value for key, value in policy.items() if key != "description"}
    for kind, name in medicines.items():
        in_rounds = "campaigns" in KINDS[kind].deliveries
        key, entry = ("slots", {"products": [name]}) if in_rounds else ("continuous", {"product": name})
        earlier = extended.get(key) or []
        extended[key] = [*(earlier if isinstance(earlier, list) else [earlier]), entry]
    return extended


def _with_draws(outline: Document, draws: int) -> Document:
    """With 0 or 1, central values. The experiment's `sample` says what is drawn, or else the model's usual group."""
    rest = {key: value for key, value in outline.items() if key != "sample"}
    if draws <= 1:
        return rest
    if "table" in outline.get("sample", {}):
        raise InputError("the experiment's draws are the rows of its table, so their number cannot be set")
    if "sample" not in outline and asks_for_paper(outline):
        raise InputError("under `assumptions: paper`, say what to draw in the experiment's `sample`")
    return rest | {"sample": outline.get("sample", {}) | {"n": draws}}
