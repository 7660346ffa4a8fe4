"""What the plan is to achieve, and within what. None of it changes the model's results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from vrcatalogs.readers.tables import match_columns, read_table
from vrflows.studies.allocation.conditions import Names, Selection, is_condition, select
from vrflows.studies.allocation.inputs import Inputs
from vrflows.studies.allocation.keys import Allowance, Keys, parse_allowances, parse_amount
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, at
from vrmodels.nets.kinds import KINDS, SPRAY

MEASURES = ("cases", "deaths", "dalys")
_WHERE_IT_IS_TODAY = "current"


@dataclass(frozen=True, kw_only=True)
class Decision:
    """The terms of a plan, checked against its districts and policies.

    Attributes
    ----------
    budgets
        US$: one for the whole plan, or one for each grant cycle.
    objective
        One of `MEASURES`.
    eligible
        By product, kind of product or policy, the only districts that may get it.
    supply
        By product, the most units that can be had.
    pins
        By district, the policy that it must get.
    own_plan
        Each district's policy in the user's own plan, as a column of the options.
    national
        The yearly `cases` or `deaths` to which current practice is scaled.
    accept_nearest
        Plan even for districts whose prevalence the model can never reach.
    plan_years_only
        Leave the years of follow-up out of the choice.
    """

    budgets: tuple[Allowance, ...]
    objective: str = "cases"
    eligible: Mapping[str, Selection] = field(default_factory=dict)
    keep_spraying: Selection | None = None
    keep_nets: bool = False
    supply: Mapping[str, tuple[Allowance, ...]] = field(default_factory=dict)
    pins: Mapping[str, str] = field(default_factory=dict)
    own_plan: np.ndarray | None = None
    own_plan_file: Path | None = None
    national: Mapping[str, float] = field(default_factory=dict)
    accept_nearest: bool = False
    plan_years_only: bool = False

    @property
    def budget(self) -> float:
        return sum(cycle.amount for cycle in self.budgets)


def parse_decision(inputs: Inputs, changes: Mapping[str, Any] | None = None) -> Decision:
    """The decision that the keys of `inputs` state, with these changes to them. A change to None takes a key away."""
    keys = inputs.keys.changed(changes or {})
    if keys.get("budget") is None:
        raise InputError("say what can be spent, with --budget or under `budget` in a plan file")
    parsers = {
        "budget": ("budgets", lambda raw: _budgets(raw, inputs)),
        "objective": ("objective", lambda raw: parsing.choice(raw, MEASURES, "objective")),
        "eligible": ("eligible", lambda raw: _eligible(raw, inputs)),
        "keep_spraying": ("keep_spraying", lambda raw: _sprayed(raw, inputs)),
        "keep_nets": ("keep_nets", parsing.flag),
        "supply": ("supply", lambda raw: _supply(raw, inputs)),
        "pin": ("pins", lambda raw: _pins(raw, inputs)),
        "own_plan": ("own_plan", lambda raw: _own_plan(raw, inputs, keys)),
        "national": ("national", _national),
        "plan_years_only": ("plan_years_only", parsing.flag),
        "accept_nearest": ("accept_nearest", parsing.flag),
    }
    terms: dict[str, Any] = {}
    for key, (name, parse) in parsers.items():
        with keys.at(key) as raw:
            if raw is not None:
                terms[name] = parse(raw)
    if isinstance(keys.get("own_plan"), str):
        terms["own_plan_file"] = keys.path("own_plan")
    return Decision(**terms)


def _budgets(raw: Any, inputs: Inputs) -> tuple[Allowance, ...]:
    budgets = _within_the_plan(raw, inputs)
    if unfunded := [year for year in inputs.calendar if not any(year in (each.years or [year]) for each in budgets)]:
        raise InputError(f"no budget covers {unfunded[0]}; the plan runs {_span(inputs)}")
    return budgets


def _within_the_plan(raw: Any, inputs: Inputs) -> tuple[Allowance, ...]:
    allowances = parse_allowances(raw)
    for year in (year for each in allowances for year in each.years or () if year not in inputs.calendar):
        if inputs.country.start_year is None:
            raise InputError("calendar years need the plan's first year; give --start-year, or `start_year`")
        raise InputError(f"{year} lies outside the plan, which runs {_span(inputs)}")
    return allowances


def _span(inputs: Inputs) -> str:
    return f"from {inputs.calendar[0]} to {inputs.calendar[-1]}"


def _bought(inputs: Inputs) -> list[str]:
    return sorted(inputs.products_on_offer())


def _eligible(raw: Any, inputs: Inputs) -> dict[str, Selection]:
    products = _bought(inputs)
    kinds = [kind for kind in KINDS if any(inputs.model.setup.products[name].kind.name == kind for name in products)]
    eligible = {}
    for name, conditions in parsing.mapping(raw).items():
        with at(name):
            subject = parsing.choice(name, [*inputs.offered, *kinds, *products], "product, kind or policy on offer")
            if subject in eligible:
                raise InputError("this is given twice; list its conditions together")
            eligible[subject] = select(conditions, inputs.country.districts)
    return eligible


def _sprayed(raw: Any, inputs: Inputs) -> Selection | None:
    """Any of a list of districts, regions and conditions; `current` or true stands for those sprayed today."""
    if raw is False:
        return None
    districts, names = inputs.country.districts, Names(inputs.country.districts)
    holds, by_slide = np.zeros(len(districts), bool), False
    parts = [_WHERE_IT_IS_TODAY if each is True else parsing.name(each) for each in parsing.items(raw)]
    for part in parts:
        if parsing.loose(part) in (_WHERE_IT_IS_TODAY, "yes"):
            today = [SPRAY in inputs.kinds_today(name) for name in inputs.districts]
            if not any(today):
                raise InputError("the tables show no district that is sprayed today; name the districts")
            holds |= today
        elif is_condition(part):
            chosen = select(part, districts)
            holds |= chosen.holds
            by_slide |= chosen.reads_slide_prevalence
        else:
            holds[names.district_or_region(part)] = True
    return Selection("; ".join(parts), holds, reads_slide_prevalence=by_slide)


def _supply(raw: Any, inputs: Inputs) -> dict[str, tuple[Allowance, ...]]:
    supply = {}
    for name, amounts in parsing.mapping(raw).items():
        with at(name):
            supply[parsing.choice(name, _bought(inputs), "product on offer")] = _within_the_plan(amounts, inputs)
    return supply


def _pins(raw: Any, inputs: Inputs) -> dict[str, str]:
    names, pins = Names(inputs.country.districts), {}
    for name, policy in parsing.mapping(raw).items():
        with at(name):
            pins[inputs.districts[names.district(name)]] = parsing.choice(policy, inputs.offered, "policy")
    return pins


def _national(raw: Any) -> dict[str, float]:
    totals = {}
    for measure, amount in parsing.mapping(raw, ("cases", "deaths")).items():
        with at(measure):
            if not (total := parse_amount(amount)):
                raise InputError("a national total must be above 0")
            totals[measure] = total
    return totals


def _own_plan(raw: Any, inputs: Inputs, keys: Keys) -> np.ndarray:
    """From a table, from 'district: policy' pairs, or from a list of rules of which the first that holds counts."""
    choice, names = np.full(len(inputs.districts), -1), Names(inputs.country.districts)
    if isinstance(raw, Mapping):
        for name, policy in parsing.mapping(raw).items():
            with at(name):
                choice[names.district(name)] = _policy(policy, inputs)
    elif isinstance(raw, list):
        for index, entry in enumerate(raw):
            with at(index):
                rule = parsing.mapping(entry, ("policy", "where"), ["policy"])
                holds = select(rule["where"], inputs.country.districts).holds if "where" in rule else True
                choice[(choice < 0) & holds] = _policy(rule["policy"], inputs)
    else:
        choice = _plan_in_table(keys.path("own_plan"), inputs, names)
    if len(lacking := np.flatnonzero(choice < 0)):
        others = f" and {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
        raise InputError(f"no policy is given for {inputs.districts[lacking[0]]}{others}; `{inputs.current}` is one")
    return choice


def _plan_in_table(path: Path, inputs: Inputs, names: Names) -> np.ndarray:
    wanted = ("district", "policy")
    table = read_table(path, expect=wanted)
    headers = match_columns(table, wanted, required=wanted)
    choice = np.full(len(inputs.districts), -1)
    for row, (name, policy) in enumerate(zip(*(table.text(headers[each]) for each in wanted), strict=True)):
        try:
            if choice[district := names.district(name)] >= 0:
                raise InputError(f"{name} is listed twice")
            choice[district] = _policy(policy.removeprefix("'"), inputs)
        except InputError as error:
            raise table.error(error.cause, row) from None
    return choice


def _policy(raw: Any, inputs: Inputs) -> int:
    return inputs.policies.index(parsing.choice(raw, inputs.policies, "policy"))
