"""From what is known of a district to the parameters of the model, and its current practice as a policy."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from vrcatalogs.readers.country import deliveries
from vrcatalogs.readers.country.account import Account, districts_in_words
from vrcatalogs.readers.country.cells import period_of
from vrcatalogs.readers.country.ecology import ecology_of, settle_rain, settle_species
from vrcatalogs.readers.country.facts import FACTS
from vrcatalogs.readers.country.gaps import fill_gaps
from vrcatalogs.readers.country.gathering import Dossier, value_until
from vrcatalogs.readers.country.measures import prevalence_of, resistance_of
from vrcatalogs.readers.country.nets import CYCLE, NetHistory, nets_of
from vrcatalogs.readers.country.records import Cell, District
from vrmodels.nets.kinds import CHEMOPREVENTION, VACCINE
from vrmodels.transmission.seasons import Season
from vrmodels.transmission.surveys import seasonal_share

_YEARS_BEFORE_MEASURES = 2 * CYCLE  # of history, so that immunity has settled under it by the time of the survey

Reach = Mapping[str, Mapping[int, float]]  # by our name for the coverage, and then by year


def describe(dossiers: Sequence[Dossier], start: int, chosen: Collection[str], account: Account) -> list[District]:
    """`start` is the calendar year of year 0. Products of the kinds `chosen` are left to the budget from then on."""
    for name in ("population", "prevalence"):
        _require(dossiers, name, start)
    for dossier in dossiers:
        settle_rain(dossier)
        settle_species(dossier, start, account)
    fill_gaps(dossiers, start, account)
    last_known = deliveries.last_years(dossiers, start)
    return [_district(dossier, start, last_known, chosen, account) for dossier in dossiers]


def _require(dossiers: Sequence[Dossier], name: str, start: int) -> None:
    least = 1 if name == "population" else 0
    lacking = [each for each in dossiers if (value := each.number(name, start)) is None or value < least]
    if lacking:
        others = f", and so do {districts_in_words([each.name for each in lacking[1:]])}" if lacking[1:] else ""
        fix = "fill it in, or leave the district out (in a plan file, with `without` under the first table)"
        raise lacking[0].error(f"it lacks a {name}{others}; {fix}")


def _district(
    dossier: Dossier, start: int, last_known: Mapping[str, int], chosen: Collection[str], account: Account
) -> District:
    prevalence, resistance = prevalence_of(dossier, start, account), resistance_of(dossier, start, account)
    measured = min((measure.period or (0, 0))[0] for measure in (prevalence, resistance))
    first_year = min(math.floor(measured), 0) - _YEARS_BEFORE_MEASURES
    nets = nets_of(dossier, start, first_year, prevalence.period, account)
    reach = {
        name: deliveries.reach_by_year(dossier, name, start, first_year, last_known, account) for name in last_known
    }
    background, practice = _calendar(dossier, nets, reach, start, chosen, account)
    parameters = {
        "population": _population(dossier, start, account),
        **prevalence.parameters,
        **resistance.parameters,
        **ecology_of(dossier, start, account),
        **deliveries.treatment_of(dossier, start, first_year, account),
        **nets.parameters,
        **({"background": background} if background else {}),
    }
    if (coverage := dossier.number("coverage", start)) is not None:
        parameters["coverage"] = coverage
    if rounds := round(dossier.number("smc_rounds", start - 1) or 0):
        parameters["chemoprevention_rounds"] = rounds
    quantiles = {"prevalence": prevalence.quantiles, "resistance": resistance.quantiles}
    return District(
        name=dossier.name,
        region=dossier.region,
        source=dossier.source,
        parameters=parameters,
        current_practice=practice,
        quantiles={name: own for name, own in quantiles.items() if own},
        facts=_facts(dossier, start, parameters, reach) | {"net_type": nets.product},
        columns={header: value_until(series, start - 1)[1] for header, series in dossier.written.items()},
    )


def _population(dossier: Dossier, start: int, account: Account) -> float:
    year, people = value_until(dossier.facts["population"], start)
    if year is not None and year != start:
        account.remark(dossier.name, f"The population is that of {year} in {{}}, and does not grow.")
    return float(people)


def _calendar(
    dossier: Dossier, nets: NetHistory, reach: Reach, start: int, chosen: Collection[str], account: Account
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The parameter `background`, and the policy that goes on with all else that was given in the last year."""
    sprays = deliveries.spray_rounds(dossier, reach["spray_coverage"], start, account)
    smc = deliveries.rounds({year: ("smc", share) for year, share in reach["smc_coverage"].items()})
    background = {"campaigns": [*nets.campaigns, *sprays, *smc], "continuous": list(nets.continuous)}
    practice: dict[str, deliveries.Entries] = {"slots": [], "continuous": []}
    if nets.parameters["use_given_access"] > 0:
        practice["slots"].append({"products": [nets.product]})
    if sprayed := reach["spray_coverage"].get(-1):
        practice["slots"].append({"products": [sprays[-1]["product"]], "coverage": sprayed, "timing": "season"})
    if CHEMOPREVENTION.name not in chosen:
        ahead = deliveries.reach_ahead(dossier, "smc_coverage", start, reach["smc_coverage"])
        background["campaigns"] += deliveries.planned_rounds(ahead)
    elif protected := reach["smc_coverage"].get(-1):
        practice["slots"].append({"products": ["smc"], "coverage": protected})
    for vaccine in deliveries.VACCINES:
        name = f"{vaccine}_coverage"
        background["continuous"] += deliveries.vaccine_supplies(vaccine, reach[name])
        if VACCINE.name not in chosen:
            ahead = deliveries.reach_ahead(dossier, name, start, reach[name])
            background["continuous"] += deliveries.planned_supplies(vaccine, ahead)
        elif vaccinated := reach[name].get(-1):
            practice["continuous"].append({"product": vaccine, "coverage": vaccinated})
    if smc and "rain_mean" not in dossier.facts:
        sentence = "Chemoprevention is given in {}, but without rainfall its rounds have no season to protect."
        account.remark(dossier.name, sentence, is_warning=True)
    policy = {key: entries for key, entries in practice.items() if entries or key == "slots"}
    return {key: entries for key, entries in background.items() if entries}, policy


def _facts(dossier: Dossier, start: int, parameters: Mapping[str, Any], reach: Reach) -> dict[str, Cell]:
    """Each as it stood before the plan. Dates are calendar years, and `prevalence` is a slide's."""
    facts: dict[str, Cell] = {}
    for name, series in dossier.facts.items():
        _, value = value_until(series, start - 1)
        facts[name] = int(period_of(str(value))[0]) if FACTS[name].kind == "date" else value
    facts["measured_prevalence"] = facts["prevalence"]
    facts |= {name: parameters[name] for name in ("population", "prevalence", "resistance")}
    facts |= {name: years.get(-1, 0.0) for name, years in reach.items()}
    facts |= {"district": dossier.name, "region": dossier.region, "net_use": parameters["use_given_access"]}
    if season := parameters.get("seasonality"):
        facts["seasonal_share"] = round(seasonal_share(Season.of(season)), 4)
    return facts
