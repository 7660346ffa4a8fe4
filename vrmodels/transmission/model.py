"""The `transmission` model, as the sweep engine sees it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vrmodels.core import parsing
from vrmodels.core.declaration import Axis, Evaluation, Model, Problem, Request, Table
from vrmodels.core.errors import at
from vrmodels.core.values import Values
from vrmodels.nets import parameters as net_parameters
from vrmodels.nets.kinds import KINDS, SPRAY
from vrmodels.nets.model import Nets
from vrmodels.transmission import checks
from vrmodels.transmission.assumptions import SPRAYING_MAY_DO_LESS
from vrmodels.transmission.outputs import OUTPUTS, SURVEYED
from vrmodels.transmission.parameters import leader_among
from vrmodels.transmission.resistance import stated_resistance
from vrmodels.transmission.schedule import SCHEDULE_KEYS, parse_by_month, parse_schedule
from vrmodels.transmission.setup import SETTINGS, Setup
from vrmodels.transmission.stated import StatedInputs

if TYPE_CHECKING:
    import xarray as xr

    from vrmodels.transmission.courses import Plan

_OBSERVED = "prevalence_by_month"


class Transmission(Model):
    name = "transmission"
    version = 1
    parts = (Nets,)
    description = "Malaria prevalence and cases under a schedule of nets and indoor spraying"
    sources = (
        *net_parameters.SOURCES,
        "Griffin et al. 2010, PLoS Medicine 7:e1000324",
        "Griffin, Ferguson & Ghani 2014, Nature Communications 5:3136",
        "Griffin et al. 2015, Proceedings of the Royal Society B 282:20142657",
        "Griffin et al. 2016, Lancet Infectious Diseases 16:465",
        "White et al. 2011, Parasites & Vectors 4:153",
    )
    assumptions = (
        "The net model matters more than most parameters: the 2016 relations give resistance, and so PBO, several "
        "times the effect that the 2022 and 2024 relations give.",
        net_parameters.INDEPENDENT_DRAWS,
        "Resistance is an input: what is deployed does not change it.",
        "The same people are first in line at every campaign, and spraying is independent of nets.",
        "Drugs, vaccines and nets reach children independently of one another, and there is no resistance to drugs.",
        "The model is deterministic and never reaches zero infections, so it cannot speak to elimination.",
        "With delayed_mortality on, each meal through a treated net adds to the death rate of all mosquitoes alike; "
        "its size comes from one laboratory strain (Viana et al. 2016).",
    )
    settings = SETTINGS

    def __init__(self, settings: Mapping[str, Any], policies: Mapping[str, Mapping[str, Any]]) -> None:
        self.setup = Setup(settings)
        self.schedules, self.observed = {}, {}
        for name, policy in policies.items():
            with at("policies", name):
                entries = parsing.mapping(policy, (*SCHEDULE_KEYS, _OBSERVED))
                with at(_OBSERVED):
                    self.observed[name] = parse_by_month(entries.pop(_OBSERVED, {}))
                self.schedules[name] = parse_schedule(entries, self.setup.products)
        self.survey_months = sorted({month for surveys in self.observed.values() for month in surveys})
        self.outputs = OUTPUTS | ({SURVEYED.name: SURVEYED} if self.survey_months else {})
        leader = leader_among(policies)
        self.parameters = {**self.setup.parameters, leader.name: leader}

    def evaluate(self, request: Request) -> Evaluation:
        from vrmodels.transmission.burden import evaluation
        from vrmodels.transmission.simulation import simulate

        plans = {policy: self.plan(policy, values) for policy, values in request.values.items()}
        return evaluation(simulate(self.setup, plans), request.outputs)

    def plan(self, policy: str, values: Values) -> Plan:
        from vrmodels.transmission.courses import Plan

        resistance = {each.name: stated_resistance(values, each.name) for each in self.setup.species_mix(values)}
        return Plan(
            values,
            schedules=self.setup.dated_schedules(self.schedules[policy], values),
            resistance=resistance,
            calibrated_as=values.get("prevalence_policy"),
            survey_months=self.survey_months,
        )

    def seconds_per_run(self, policy: str, values: Values) -> float:
        return self.setup.seconds_per_run(values, self.schedules[policy])

    def summarise(self, results: xr.Dataset) -> list[Table]:
        from vrmodels.transmission.summary import summarise, survey_table

        tables = summarise(results, self.schedules)
        tables[0] = replace(tables[0], notes=[*self.cautions_on(results), *tables[0].notes])
        if self.survey_months:
            tables.append(survey_table(results, self.observed))
        return tables

    def cautions_on(self, results: xr.Dataset) -> list[str]:
        stated, policies = StatedInputs(results, self.parameters), results["policy"].values.tolist()
        sprays = any(self.schedules[policy].campaigns_of(SPRAY, self.setup.products) for policy in policies)
        on_the_draws = dict.fromkeys(note for policy in policies for note in stated.on_the_field_draws(policy))
        return [*stated.on_the_prevalence(), *([SPRAYING_MAY_DO_LESS] if sprays else []), *on_the_draws]

    def axes(self, seen: Sequence[Values]) -> Mapping[str, Axis]:
        return self.setup.axes(seen) | {"survey_month": Axis(self.survey_months, "time since year 0", "months")}

    def output_dims(self, output: str, values: Values) -> tuple[str, ...]:
        return SURVEYED.dims if output == SURVEYED.name else self.setup.output_dims(output, values)

    def problems(self, policy: str, values: Values) -> Iterator[Problem]:
        yield from self.setup.problems(values, self.schedules[policy])
        yield from checks.leader_problems(policy, values)
        yield from checks.resistance_problems(values, [species.name for species in self.setup.species_mix(values)])
        if max(self.survey_months, default=0) > 12 * values.get("duration"):
            yield Problem(True, "duration", f"the run ends before the survey in month {self.survey_months[-1]:g}")
        for kind in KINDS.values():
            name = kind.coverage
            schedules = [self.schedules[policy]] if name in values.own else self.schedules.values()
            campaigns = [one for each in schedules for one in each.campaigns_of(kind, self.setup.products)]
            if values.given(name) and campaigns and all(campaign.coverage is not None for campaign in campaigns):
                cause = f"`{name}` would have no effect: it serves campaigns that state no coverage, and all state one"
                yield Problem(True, name, cause)

    def published_uncertainty(self) -> Mapping[str, Mapping[str, Mapping[str, Any]]]:
        return self.setup.published_uncertainty()
