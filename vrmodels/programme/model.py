"""The `programme` model, as the sweep engine sees it. The coupling runs one way: deliveries, evolution, cases."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vrmodels.core.declaration import Axis, Evaluation, Model, Problem, Request, Table
from vrmodels.core.errors import InputError, at
from vrmodels.core.values import Values
from vrmodels.economics import burden, prices
from vrmodels.nets.cells import chosen, notes_on_draws
from vrmodels.nets.parameters import INDEPENDENT_DRAWS
from vrmodels.nets.products import PYRETHROID, is_pbo_net
from vrmodels.programme import checks, evidence
from vrmodels.programme.calendars import calendars, follow_up_years
from vrmodels.programme.monitoring import monitoring_problems
from vrmodels.programme.outputs import OUTPUTS
from vrmodels.programme.parameters import NET_USE, coupled_parameters, start_survival
from vrmodels.programme.policy import Policy
from vrmodels.programme.reading import Stated
from vrmodels.resistance.genetics import Genetics
from vrmodels.resistance.major_genes.parameters import MAJOR_GENES
from vrmodels.resistance.model import Resistance
from vrmodels.resistance.parameters import GENERATIONS_A_YEAR
from vrmodels.resistance.policy import MOST_INSECTICIDES
from vrmodels.transmission.checks import leader_problems
from vrmodels.transmission.model import Transmission
from vrmodels.transmission.outputs import OUTPUTS as TRANSMISSION_OUTPUTS
from vrmodels.transmission.setup import SETTINGS, Setup
from vrmodels.transmission.sharing import taken_together

if TYPE_CHECKING:
    import xarray as xr

_SECONDS_A_TRAIT_GENERATION = 1e-6
_RUNS_AT_ONCE = 1000  # bounds the tables of each product's effect in each generation


class Programme(Model):
    name = "programme"
    version = 6
    parts = (Resistance, Transmission)
    description = "Cases, deaths, DALYs and cost of a policy of nets and spraying, while resistance answers to it"
    sources = (
        "Hobbs & Hastings 2025, the polygenic model of insecticide resistance",
        *Transmission.sources,
        "The postie and treasure packages (mrc-ide), for deaths, DALYs and prices",
    )
    assumptions = (
        "No published model joins resistance to transmission in this way, and the join is untested in the field.",
        "Under the field assumptions, nets and sprays are fitted to ten trials, none longer than four years.",
        *evidence.ASSUMED,
        "The net model matters more than most parameters; the 2024 relations are the default.",
        INDEPENDENT_DRAWS,
        "Costs are the health system's, in the prices' own years; the population neither grows nor moves.",
        "What a policy leaves behind counts only for the years of follow-up, under the net of those years.",
        "Infections never reach zero, so the model cannot speak to elimination.",
    )
    settings = {  # noqa: RUF012
        **SETTINGS,
        "bioassays": "a file of tests, with filters, from which the starting resistance comes",
        "dates": "`start`, the calendar year of year 0, and the dates of the prevalence `survey` and the `bioassays`",
        "costs": "prices of your own, each a number or {price, price_year, source}",
        "life_table": "a file, or 'age: years left' pairs, for the years lost at death",
    }
    outputs = OUTPUTS

    def __init__(self, settings: Mapping[str, Any], policies: Mapping[str, Mapping[str, Any]]) -> None:
        self.setup = Setup(settings)
        self.policies = {}
        for name, policy in policies.items():
            with at("policies", name):
                self.policies[name] = Policy.parse(policy, self.setup.products)
        actives = dict.fromkeys([PYRETHROID, *(one for each in self.setup.products.values() for one in each.actives)])
        if len(actives) > MOST_INSECTICIDES:
            raise InputError(f"the products may have at most {MOST_INSECTICIDES} active ingredients", ("products",))
        self.genetics = Genetics(list(actives), coverage="treated_site_share")
        deliveries = (product.kind.delivery_price for product in self.setup.products.values())
        priced = list(dict.fromkeys([*self.setup.products, *(d for d in deliveries if d and d not in prices.SERVICES)]))
        with at("costs"):
            self.prices = prices.parse_prices(settings.get("costs", {}), priced)
        with at("life_table"):
            self.life_table = burden.LifeTable.parse(settings["life_table"]) if "life_table" in settings else None
        self._notes = [note for key in ("bioassays", "dates") for note in (settings.get(key) or {}).get("notes", ())]
        declared = (
            *coupled_parameters(self.setup, self.genetics, policies),
            *burden.PARAMETERS,
            *prices.PARAMETERS,
            *prices.price_parameters(self.prices, priced),
        )
        self.parameters = {parameter.name: parameter for parameter in declared}

    def evaluate(self, request: Request) -> Evaluation:
        size = next(iter(request.values.values())).size
        parts = [
            self._evaluate_distinct(taken_together(request.values, runs), request.outputs)
            for runs in np.array_split(np.arange(size), math.ceil(size * len(request.values) / _RUNS_AT_ONCE))
            if len(runs)
        ]
        return _joined(parts)

    def _evaluate_distinct(self, by_policy: Mapping[str, Values], outputs: Sequence[str]) -> Evaluation:
        """A policy that is another under a second name, as a district's current practice often is, is run once."""
        if any(values.given("prevalence_policy") for values in by_policy.values()):
            return self._evaluate(by_policy, outputs)
        identities = [(self.policies[name], id(values)) for name, values in by_policy.items()]
        names, firsts = list(by_policy), [identities.index(each) for each in identities]
        distinct, places = np.unique(firsts, return_inverse=True)
        result = self._evaluate({names[first]: by_policy[names[first]] for first in distinct}, outputs)
        return Evaluation(
            arrays={name: array[places] for name, array in result.arrays.items()},
            failures={cause: runs[places] for cause, runs in result.failures.items()},
        )

    def _evaluate(self, by_policy: Mapping[str, Values], outputs: Sequence[str]) -> Evaluation:
        from vrmodels.compiled.aside import compiling_aside
        from vrmodels.programme.accounts import accounts
        from vrmodels.programme.evolution import evolution_under
        from vrmodels.transmission.burden import evaluation
        from vrmodels.transmission.simulation import Plan, simulate

        with compiling_aside("vrmodels.transmission.warm_up", next(iter(by_policy.values())).get("precision")):
            evolved = {
                name: evolution_under(self.policies[name], values, self.setup, self.genetics)
                for name, values in by_policy.items()
            }
        plans = {}
        for name, values in by_policy.items():
            plans[name] = Plan(
                values,
                schedules=evolved[name].schedules,
                resistance=evolved[name].resistance,
                calibrated_as=values.get("prevalence_policy"),
                further_years=follow_up_years(values),
            )
        burdens = simulate(self.setup, plans, by_band=True)
        arrays = [
            evolved[name].arrays
            | accounts(self.policies[name], plan.values, plan.schedules, self.setup.products, each, self.life_table)
            for (name, plan), each in zip(plans.items(), burdens.values(), strict=True)
        ]
        result = evaluation(burdens, outputs)
        for output in set(outputs) - set(result.arrays):
            result.arrays[output] = np.stack([of_policy[output] for of_policy in arrays])
        return result

    def seconds_per_run(self, policy: str, values: Values) -> float:
        [calendar] = calendars(self.policies[policy], values.take(np.arange(1)), self.setup)
        years = values.get("duration") + follow_up_years(values)
        evolving = _SECONDS_A_TRAIT_GENERATION * len(self.genetics.insecticides) * GENERATIONS_A_YEAR * years
        return self.setup.seconds_per_run(values, calendar) * years / values.get("duration") + evolving

    def summarise(self, results: xr.Dataset) -> list[Table]:
        from vrmodels.programme.summary import Terms, decision_tables

        experiment = json.loads(results.attrs["experiment"])
        sampled = [str(name).removeprefix("input_") for name in results.coords if results[name].dims == ("sample",)]
        has_history = any(policy.has_earlier_deliveries for policy in self.policies.values())
        has_history |= "background" in experiment["parameters"]
        experiment["set_otherwise"] = {*sampled, "earlier_coverage"} if has_history else set(sampled)
        fixed = Values(self.parameters, 1, experiment["parameters"])
        people = "the population" if "population" in results.coords else f"{fixed.get('population'):,.0f} people"
        terms = Terms(
            willingness_to_pay=fixed.get("willingness_to_pay"),
            scope=f"for {people} over {fixed.get('duration')} years",
            pbo_nets=[name for name, product in self.setup.products.items() if is_pbo_net(product)],
            stated=self.stated,
        )
        usual_model = self.parameters["net_model"].default
        on_inputs = [*self._notes, *experiment["sample"].get("notes", ()), *notes_on_draws(experiment, usual_model)]
        return [
            *decision_tables(results, terms),
            evidence.price_list(experiment, self.prices),
            evidence.basis(experiment, usual_model, on_inputs),
        ]

    def stated(self, results: xr.Dataset) -> Stated:
        return Stated(results, self.parameters, self.setup.products)

    def axes(self, seen: Sequence[Values]) -> Mapping[str, Axis]:
        last = GENERATIONS_A_YEAR * int(seen[0].get("duration")) + 1
        return self.setup.axes(seen) | {
            "generation": Axis(range(1, last + 1), "generation; 1 is the start, and ten are a year"),
            "site": Axis(["treated", "refugia"], "site"),
            "insecticide": Axis(self.genetics.insecticides, "active ingredient"),
            "product": Axis(list(self.setup.products), "product"),
        }

    def output_dims(self, output: str, values: Values) -> tuple[str, ...]:
        is_inherited = output in TRANSMISSION_OUTPUTS
        return self.setup.output_dims(output, values) if is_inherited else super().output_dims(output, values)

    def problems(self, policy: str, values: Values) -> Iterator[Problem]:
        yield from checks.delivery_problems(self.policies[policy], values, self.setup)
        yield from monitoring_problems(self.policies[policy], values)
        yield from leader_problems(policy, values)
        yield from checks.idle_parameters(self.policies, policy, values, self.setup.products)
        yield from checks.economic_problems(self.policies[policy], values, self.life_table is not None)
        if values.get("genetics") == MAJOR_GENES:
            starts = self.genetics.starts_at(start_survival(values, self.genetics.insecticides))
            yield from self.genetics.gene_problems(values, starts, NET_USE)

    def usual_uncertainty(self, experiment: Mapping[str, Any]) -> Sequence[str]:
        policies = experiment["policies"].values()
        used = {each for policy in policies for each in chosen("assumptions", experiment, policy, "field")}
        return ["field"] if used == {"field"} else []

    def published_uncertainty(self) -> Mapping[str, Mapping[str, Mapping[str, Any]]]:
        return self.setup.published_uncertainty()


def _joined(parts: Sequence[Evaluation]) -> Evaluation:
    """The runs of all parts, one after another."""
    arrays = {name: np.concatenate([part.arrays[name] for part in parts], axis=1) for name in parts[0].arrays}
    no_runs = [np.zeros(part.arrays["cases"].shape, bool) for part in parts]
    failures = {
        cause: np.hstack([part.failures.get(cause, none) for part, none in zip(parts, no_runs, strict=True)])
        for cause in sorted({cause for part in parts for cause in part.failures})
    }
    return Evaluation(arrays, failures)
