"""The best plan for a decision, and all that follows from it. No model runs here."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from vrflows.studies.allocation.constraints import Constraint, Impossible, constraints_of
from vrflows.studies.allocation.decision import Decision
from vrflows.studies.allocation.inputs import Inputs
from vrflows.studies.allocation.options import Options
from vrmodels.core.errors import InputError
from vrmodels.economics import margins
from vrmodels.economics.constrained import Clash, Limit, Optimum, allowed_by, best_plan, charges

NEXT_MONEY = 1e6  # US$
_FEWEST_UPGRADES = 5
_CURVE_POINTS = 21
_MOST_SCALING = 500  # beyond which a k or an M was left out
# Among many districts, proving the very best can take hours, for a gain far below what the model can tell apart.
_MOST_DISTRICTS_SOLVED_EXACTLY = 30
_TOLERANCE, _CURVE_TOLERANCE = 1e-4, 1e-3


@dataclass(frozen=True)
class Plan:
    """A policy for each district, as a column of the options, and its totals."""

    options: Options
    choice: np.ndarray

    def pick(self, table: np.ndarray) -> np.ndarray:
        """Each district's entry of a table that is led by (district, policy)."""
        return table[np.arange(len(self.choice)), self.choice]

    @property
    def cost(self) -> float:
        return float(self.pick(self.options.cost).sum())

    def burden(self, measure: str) -> np.ndarray:
        """The country's total in each draw."""
        return self.pick(self.options.burden[measure]).sum(axis=0)

    def later(self, measure: str) -> np.ndarray:
        return self.pick(self.options.later[measure]).sum(axis=0)


class Reason(NamedTuple):
    """Why a district gets its policy and not `rival`."""

    kind: Literal["pinned", "no_malaria", "rule", "strongest", "supply", "price", "no_room"]
    rival: int = -1
    constraint: Constraint | None = None
    price: float = np.nan  # US$ for each further unit of the objective that the rival would avert


class Point(NamedTuple):
    """The best plan for one budget."""

    budget: float
    plan: Plan
    gap: float


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The best plan. What is derived from it is worked out when it is first asked for.

    Attributes
    ----------
    options
        Scaled by `factors`, which are by measure, and empty unless national totals are given.
    gain
        What the search counts: the objective averted within the plan's years and the follow-up, against the first
        policy, shaped (district, policy, draw).
    """

    options: Options
    decision: Decision
    factors: Mapping[str, float]
    constraints: Mapping[str, Constraint]
    gain: np.ndarray
    optimum: Optimum

    @property
    def inputs(self) -> Inputs:
        return self.options.inputs

    @property
    def counts_later(self) -> bool:
        """Whether the choice counts what options leave behind."""
        return bool(self.inputs.setting("follow_up")) and not self.decision.plan_years_only

    @cached_property
    def best(self) -> Plan:
        return Plan(self.options, self.optimum.choice)

    @cached_property
    def current(self) -> Plan:
        return Plan(self.options, np.full(len(self.gain), self.inputs.policies.index(self.inputs.current)))

    @cached_property
    def own(self) -> Plan | None:
        return None if self.decision.own_plan is None else Plan(self.options, self.decision.own_plan)

    def broken_by(self, plan: Plan) -> list[Constraint]:
        return [each for each in self.constraints.values() if not each.is_met_by(plan.choice)]

    @cached_property
    def mean_gain(self) -> np.ndarray:
        return self.gain.mean(axis=2)

    @cached_property
    def allowed(self) -> np.ndarray:
        """Shaped (district, policy)."""
        is_offered = np.isin(self.inputs.policies, self.inputs.offered)
        return allowed_by(_rules(self.constraints), self.options.cost.shape) & is_offered

    @cached_property
    def charges(self) -> np.ndarray:
        """What each option's money and scarce nets would gain elsewhere, at the plan's margin."""
        return charges(_limits(self.constraints), self.optimum.prices)

    @cached_property
    def worth(self) -> np.ndarray:
        """Gain less charges, shaped (district, policy, draw); -inf where an option is not allowed."""
        return np.where(self.allowed[:, :, None], self.gain - self.charges[:, :, None], -np.inf)

    @cached_property
    def marginal_price(self) -> float:
        """US$ for each further unit of the objective at the margin; infinite if money is not what limits the plan."""
        budgets = {
            name: each for name, each in _limits(self.constraints).items() if self.constraints[name].kind == "budget"
        }
        gained = self.best.pick(charges(budgets, self.optimum.prices)).sum()
        if not self.best.cost:
            return 1 / highest if (highest := max(self.optimum.prices[name] for name in budgets)) else np.inf
        return self.best.cost / gained if gained else np.inf

    @cached_property
    def chance_best(self) -> np.ndarray:
        """By district; NaN without draws."""
        has_draws = self.inputs.draws > 1
        return margins.chance_best(self.worth, self.best.choice) if has_draws else np.full(len(self.gain), np.nan)

    @cached_property
    def runner_up(self) -> np.ndarray:
        """By district, a column of the options; -1 where no other is allowed."""
        return margins.runners_up(self.worth.mean(axis=2), self.best.choice)

    @cached_property
    def upgrades(self) -> list[margins.Upgrade]:
        """What the next million would buy, best value first."""
        return margins.upgrades(
            self.mean_gain,
            self.options.cost,
            allowed=self.allowed,
            choice=self.best.choice,
            supplies=list(_limits(self._of_kind("supply")).values()),
            money=NEXT_MONEY,
            fewest=_FEWEST_UPGRADES,
        )

    @cached_property
    def gain_from_next_money(self) -> float | None:
        """With the plan chosen afresh, which among few districts can gain where no single upgrade fits."""
        if len(self.inputs.districts) > _MOST_DISTRICTS_SOLVED_EXACTLY:
            return None
        limits, budgets = _limits(self.constraints), _limits(self._of_kind("budget"))
        limits |= {name: Limit(each.use, each.most + NEXT_MONEY / len(budgets)) for name, each in budgets.items()}
        richer = Plan(self.options, best_plan(self.mean_gain, limits, {"allowed": self.allowed}, 0.0).choice)
        return float(richer.pick(self.mean_gain).sum() - self.best.pick(self.mean_gain).sum())

    @cached_property
    def curve(self) -> list[Point]:
        """The best plans from the cheapest to the strongest, under the same rules and supplies, with one budget."""
        supplies, rules = _limits(self._of_kind("supply")), {"allowed": self.allowed}
        tolerance, cost = _tolerance(self.inputs, _CURVE_TOLERANCE), self.options.cost
        cheapest = best_plan(-cost, supplies, rules, tolerance)
        strongest = best_plan(self.mean_gain, supplies | {"budget": Limit(cost, cost.sum())}, rules, tolerance)
        ends = sorted(Limit(cost, 0).used_by(each.choice) for each in (cheapest, strongest))
        points = []
        # The budgets lie closer at the cheap end, where the curve is steep.
        for budget in np.unique(np.interp(np.linspace(0, 1, _CURVE_POINTS) ** 2, (0, 1), ends)).tolist():
            found = best_plan(self.mean_gain, supplies | {"budget": Limit(cost, budget)}, rules, tolerance, seconds=10)
            points.append(Point(budget, Plan(self.options, found.choice), found.gap))
        return points

    def reason(self, row: int) -> Reason:
        """Why the district in this row gets its policy."""
        gain, cost, chosen = self.mean_gain[row], self.options.cost[row], self.best.choice[row]
        if self.inputs.districts[row] in self.decision.pins:
            return Reason("pinned")
        offered = len(self.inputs.offered)
        worth = (gain - self.charges[row])[:offered]
        favourite = int(np.lexsort((cost[:offered], -worth))[0])
        for constraint in self.constraints.values():
            if constraint.allows is not None and not constraint.allows[row, favourite]:
                return Reason("rule", favourite, constraint)
        stronger = np.flatnonzero(self.allowed[row] & (gain > gain[chosen]))
        if not len(stronger):
            return Reason("strongest" if self.options.burden["cases"][row].any() else "no_malaria")
        prices = (cost[stronger] - cost[chosen]) / (gain[stronger] - gain[chosen])
        rival, price = int(stronger[prices.argmin()]), float(prices.min())
        if price >= self.marginal_price:
            return Reason("price", rival, price=price)
        for constraint in self._of_kind("supply").values():
            if constraint.limit and constraint.limit.use[row, rival] > constraint.limit.use[row, chosen]:
                moved = np.where(np.arange(len(self.gain)) == row, rival, self.best.choice)
                if not constraint.is_met_by(moved):
                    return Reason("supply", rival, constraint)
        return Reason("no_room", rival, price=price)

    def _of_kind(self, kind: str) -> dict[str, Constraint]:
        return {name: each for name, each in self.constraints.items() if each.kind == kind}


def decide(options: Options, decision: Decision) -> Answer:
    """The plan that averts most of the objective, counting what each option leaves behind.

    Raises `Impossible`, an `InputError`, if the constraints clash.
    """
    inputs = options.inputs
    if not decision.accept_nearest:
        _refuse_districts_out_of_reach(options)
    factors = _factors(options, decision.national)
    options = options.scaled(factors)
    gain = options.averted(decision.objective)
    if not decision.plan_years_only:
        gain = gain + options.averted_later(decision.objective)
    constraints = constraints_of(options, decision)
    offered = np.s_[:, : len(inputs.offered)]
    limits = {name: Limit(each.use[offered], each.most) for name, each in _limits(constraints).items()}
    rules = {name: allows[offered] for name, allows in _rules(constraints).items()}
    try:
        optimum = best_plan(gain.mean(axis=2)[offered], limits, rules, _tolerance(inputs, _TOLERANCE))
    except Clash as clash:
        raise Impossible(clash, constraints, inputs.districts) from None
    return Answer(
        options=options, decision=decision, factors=factors, constraints=constraints, gain=gain, optimum=optimum
    )


def _limits(constraints: Mapping[str, Constraint]) -> dict[str, Limit]:
    return {name: each.limit for name, each in constraints.items() if each.limit}


def _rules(constraints: Mapping[str, Constraint]) -> dict[str, np.ndarray]:
    return {name: each.allows for name, each in constraints.items() if each.allows is not None}


def _tolerance(inputs: Inputs, among_many: float) -> float:
    return 0.0 if len(inputs.districts) <= _MOST_DISTRICTS_SOLVED_EXACTLY else among_many


def _refuse_districts_out_of_reach(options: Options) -> None:
    """A prevalence that no draw reaches is more often a slip, or a rapid test's, than real."""
    if len(rows := np.flatnonzero(options.out_of_reach == 1)):
        first, *others = (options.inputs.country.districts[row] for row in rows)
        more = f" (nor in {len(others):,} more, such as {others[0].name})" if others else ""
        raise InputError(
            f"{first.name}: the prevalence cannot be reached by the model{more}. Check it, its test and the district's "
            "history; or add --accept-nearest to plan with the nearest prevalence that can be reached",
            source=first.source,
        )


def _factors(options: Options, national: Mapping[str, float]) -> dict[str, float]:
    """Deaths take the factor of cases unless they have their own. DALYs, which are mostly deaths, take theirs."""
    inputs, factors = options.inputs, {}
    for measure, total in national.items():
        modelled = options.burden[measure][:, inputs.policies.index(inputs.current)].mean(axis=1).sum() / inputs.years
        if not modelled > 0:
            raise InputError("the districts have no malaria to scale", ("national", measure))
        factors[measure] = float(total / modelled)
        if max(factors[measure], 1 / factors[measure]) > _MOST_SCALING:
            cause = f"the model gives about {modelled:,.0f} a year, too far from {total:,.10g}; check the figure"
            raise InputError(cause, ("national", measure))
    if factors:
        factors["deaths"] = factors["dalys"] = factors.get("deaths") or factors["cases"]
    return factors
