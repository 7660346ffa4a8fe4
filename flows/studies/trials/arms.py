"""A trial as an experiment of `transmission`, and its results as predictions of what the trial observed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from vrcatalogs.entries import catalog
from vrcatalogs.readers.trials import Trial
from vrmodels.trials.posterior import USUAL_TESTED, Evidence

_OLDER_NETS: dict[str, dict[str, Any]] = {
    "dipped_net": {"from": "standard_net"},
    "untreated_net": {"kind": "net", "repelled": 0.24, "killed": 0, "half_life": 1},
}


def experiment_of(trial: Trial) -> dict[str, Any]:
    """Each arm is a policy that is calibrated to its own baseline. No later survey enters."""
    facts = trial.facts
    years = math.ceil(max([*trial.observations.month, *trial.incidence.month_to]) / 12)
    policies, products = {}, dict(_OLDER_NETS)
    for arm in trial.arms.itertuples():
        deliveries = _deliveries(trial, arm, years, products)
        policies[arm.arm] = deliveries | {"parameters": _place(trial, arm) | {"prevalence": arm.baseline_prevalence}}
    parameters = {
        "assumptions": "field",
        "precision": "fast",
        "duration": years,
        "period": "month",
        "age_ranges": _age_ranges(trial),
        "treated": facts.treated,
        "seasonality": _rainfall(facts),
        "use_given_access": 1,  # the trials report use
        "unreachable": "nearest",  # one trial's baseline is above any that the model can reach
        "prevalence_year": facts.baseline_month / 12,
        "prevalence_window": facts.baseline_window / 12,
        "prevalence_ages": [facts.baseline_age_from, facts.baseline_age_to],
    }
    return {
        "name": trial.name,
        "model": "transmission",
        "products": products,
        "policies": policies,
        "parameters": parameters,
        "outputs": ["prevalence_by_age_end", "clinical_incidence_by_age"],
    }


def evidence_of(trial: Trial) -> Evidence:
    surveys, controls = trial.observations, dict(zip(trial.arms.arm, trial.arms.control, strict=True))
    dated = list(zip(surveys.arm, surveys.month, strict=True))
    places = {survey: place for place, survey in enumerate(dated)}
    sprays = sprays_of(trial)
    first_rounds = trial.deliveries[trial.deliveries["product"].isin(sprays)].drop_duplicates("arm")
    spray_of = dict(zip(first_rounds.arm, map(sprays.index, first_rounds["product"]), strict=True))
    return Evidence(
        prevalence=surveys.prevalence.to_numpy(),
        tested=surveys.tested.fillna(USUAL_TESTED).to_numpy(),
        arms=surveys.arm.to_numpy(str),
        months=surveys.month.to_numpy(),
        controls=np.array([places.get((controls[arm], month), -1) for arm, month in dated]),
        ratios=trial.incidence.rate_ratio.to_numpy(),
        sprays=np.array([spray_of.get(arm, 0) for arm in (*surveys.arm, *trial.incidence.arm)]),
    )


def sprays_of(trial: Trial) -> list[str]:
    known = catalog("products")
    return [name for name in trial.deliveries["product"].unique() if known.get(name, {}).get("kind") == "spray"]


def predictions(trial: Trial, results: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Prevalence shaped (sample, survey), and each arm's cases over its control's, shaped (sample, ratio)."""
    ends, cases = (results[name].load() for name in ("prevalence_by_age_end", "clinical_incidence_by_age"))
    controls, ranges = dict(zip(trial.arms.arm, trial.arms.control, strict=True)), _age_ranges(trial)
    prevalence = np.zeros((results.sizes["sample"], len(trial.observations)))
    for index, survey in enumerate(trial.observations.itertuples()):
        monthly = _of_arm(ends, survey.arm, age=0)
        prevalence[:, index] = [np.interp(survey.month, 1 + np.arange(len(run)), run) for run in monthly]
    ratios = np.zeros((results.sizes["sample"], len(trial.incidence)))
    for index, row in enumerate(trial.incidence.itertuples()):
        age, months = ranges.index([row.age_from, row.age_to]), slice(int(row.month_from), int(row.month_to))
        in_arm, in_control = (_of_arm(cases, arm, age)[:, months].sum(axis=1) for arm in (row.arm, controls[row.arm]))
        ratios[:, index] = in_arm / in_control
    return prevalence, ratios


def _of_arm(output: xr.DataArray, arm: str, age: int) -> np.ndarray:
    """Shaped (sample, month)."""
    return output.isel(age=age).sel(policy=arm).transpose("sample", "month").values


def _age_ranges(trial: Trial) -> list[list[float]]:
    """That of the surveys first."""
    ranges = [
        (trial.facts.age_from, trial.facts.age_to),
        *zip(trial.incidence.age_from, trial.incidence.age_to, strict=True),
    ]
    return [list(ends) for ends in dict.fromkeys(ranges)]


def _rainfall(facts: pd.Series) -> dict[str, Any]:
    """The table's terms count from 1 January, and the run's from the trial's month 0."""
    cos, sin = [], []
    for harmonic in (1, 2, 3):
        turn = 2 * math.pi * harmonic * facts.start_month / 12
        of_cos, of_sin = facts[f"rain_cos{harmonic}"], facts[f"rain_sin{harmonic}"]
        cos.append(of_cos * math.cos(turn) + of_sin * math.sin(turn))
        sin.append(of_sin * math.cos(turn) - of_cos * math.sin(turn))
    return {"mean": facts.rain_mean, "cos": cos, "sin": sin}


def _place(trial: Trial, arm: Any) -> dict[str, Any]:
    vectors = trial.vectors[trial.vectors.arm == arm.arm]
    place = {"resistance": arm.resistance, "species": {}}
    for vector in vectors.itertuples():
        place["species"][vector.species] = vector.share / vectors.share.sum()
        for habit in ("human_blood_index", "indoors", "in_bed"):
            place[f"{vector.species}.{habit}"] = getattr(vector, habit)
    return place


def _deliveries(trial: Trial, arm: Any, years: int, products: dict[str, Any]) -> dict[str, Any]:
    """Before the trial's first nets a steady share of people have earlier ones, which are added to `products`."""
    campaigns = list(_campaigns(trial, arm.arm))
    if not arm.earlier_use:
        return {"campaigns": campaigns}
    name = f"earlier_{arm.earlier_net}"
    products[name] = _OLDER_NETS.get(arm.earlier_net, {"from": arm.earlier_net}) | {"retention": 1e9}
    first_nets = min((each["years"][0] for each in campaigns if each["product"].endswith("_net")), default=years)
    supply = {"product": name, "coverage": arm.earlier_use, "rate": 1 / 3, "start": -15, "end": first_nets}
    return {"campaigns": campaigns, "continuous": [supply]}


def _campaigns(trial: Trial, arm: str) -> Iterator[dict[str, Any]]:
    """Surveys of use belong to the arm's first nets. Other nets in use count as standard ones."""
    surveys = list(trial.net_use[trial.net_use.arm == arm].itertuples())
    for delivery in trial.deliveries[trial.deliveries.arm == arm].itertuples():
        campaign = {"years": [delivery.month / 12], "product": delivery.product, "coverage": delivery.coverage}
        if delivery.product.endswith("_net") and surveys:
            campaign["use_by_month"] = {survey.month - delivery.month: survey.trial_net_use for survey in surveys}
            room = 0.999 - delivery.coverage
            others = {
                survey.month - delivery.month: min(max(survey.any_net_use - survey.trial_net_use, 0), room)
                for survey in surveys
                if not math.isnan(survey.any_net_use)
            }
            if any(others.values()):
                yield {"years": campaign["years"], "product": "standard_net", "use_by_month": others}
            surveys = []
        yield campaign
