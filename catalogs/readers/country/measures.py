"""What was measured in a district, when, and how surely: its prevalence and its resistance."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import betaincinv, ndtri

from vrcatalogs.readers.bioassays.exposure import LEVELS
from vrcatalogs.readers.country.account import Account
from vrcatalogs.readers.country.cells import ages_in, period_of
from vrcatalogs.readers.country.gathering import Dossier
from vrmodels.transmission.surveys import slide_prevalence
from vrmodels.transmission.usual_level import OLD_SURVEY

OLDEST_MEASURE = 30  # years before the plan
MOST_SURVIVAL = 0.99  # a survival of 1 would be an infinite score
_SLACK = 0.01  # rounding, or a long tail, can put a mean just outside its interval
_STALE_BIOASSAYS = 3  # years
_DESIGN_EFFECT = 2  # children of one village are alike, so a survey tells as much as a random sample of half its size
RESISTANCE_IF_UNKNOWN = "55% survival, from 15% to 90%"
_USUAL_RESISTANCE = {"resistance": 0.55, "resistance_low": 0.15, "resistance_high": 0.9}


@dataclass
class Measure:
    """`period` is when it held, in years from the start of the plan; None if it has no date."""

    value: float
    period: tuple[float, float] | None
    parameters: dict[str, Any] = field(default_factory=dict)
    quantiles: list[float] = field(default_factory=list)


def prevalence_of(dossier: Dossier, start: int, account: Account) -> Measure:
    year, value = dossier.dated("prevalence", start - 1) or (None, 0.0)
    then = year or start - 1
    period = _period(dossier, "survey_date", year, start)
    if period and period[1] > 0:
        raise dossier.error(f"its prevalence was measured after the plan starts in {start}; set a later `start_year`")
    prevalence, quantiles = float(value), _quantiles(dossier, "prevalence", float(value), then)
    if not quantiles.size and prevalence > 0 and (tested := dossier.number("survey_size", then)):
        size = tested / _DESIGN_EFFECT
        quantiles = betaincinv(size * prevalence + 1 / 3, size * (1 - prevalence) + 1 / 3, LEVELS)
    elif not quantiles.size:
        account.default(dossier.name, "prevalence_low", "no interval: the prevalence is taken as exact")
    ages = dossier.text("survey_ages", then)
    if _is_by_rapid_test(dossier, ages, then, account):
        prevalence, quantiles = round(float(slide_prevalence(prevalence)), 6), slide_prevalence(quantiles)
    parameters: dict[str, Any] = {"prevalence": prevalence} | _when(dossier, period, account)
    is_a_survey = period is not None and dossier.text("survey_test", then) != "modelled"
    if "prevalence_year" in parameters and not is_a_survey:
        parameters["regression_to_mean"] = 0.0  # or the model would take the date for a survey's
    if ages:
        parameters["prevalence_ages"] = ages_in(ages)
    else:
        account.default(dossier.name, "survey_ages", "2 to 10 years")
    return Measure(prevalence, period, parameters, quantiles.round(6).tolist() if prevalence else [])


def _is_by_rapid_test(dossier: Dossier, ages: str, year: int, account: Account) -> bool:
    test = dossier.text("survey_test", year)
    if test == "rapid":
        sentence = "Prevalence by rapid test was lowered to a slide's in {}, by the mean relation of Mappin et al. 2015"
        account.remark(dossier.name, f"{sentence}; single surveys differ from that by ten points or more.")
    elif not test:
        account.default(dossier.name, "survey_test", "slide")
        if ages and ages_in(ages)[-1] <= 5:
            sentence = "Prevalence under 5 is taken as a slide's in {}. If it is a rapid test's, cases are overstated"
            account.remark(dossier.name, f"{sentence}; say which with `survey_test`.", is_warning=True)
    return test == "rapid"


def _when(dossier: Dossier, period: tuple[float, float] | None, account: Account) -> dict[str, float]:
    if period is None and "rain_mean" in dossier.facts:
        account.default(dossier.name, "survey_date", "the mean of the year before the plan")
        return {"prevalence_year": 0.0, "prevalence_window": 1.0}
    if period is None:
        account.default(dossier.name, "survey_date", "just before the plan starts")
        return {}
    first, last = period
    if last < -OLD_SURVEY:
        sentence = f"The prevalence is more than {OLD_SURVEY} years old in {{}}; the model carries it forward."
        account.remark(dossier.name, sentence, is_warning=True)
    return {"prevalence_year": round(last, 4), "prevalence_window": round(last - first, 4)}


def resistance_of(dossier: Dossier, start: int, account: Account) -> Measure:
    if "resistance" not in dossier.facts:
        dossier.facts |= {name: {None: value} for name, value in _USUAL_RESISTANCE.items()}
        account.default(dossier.name, "resistance", RESISTANCE_IF_UNKNOWN)
        sentence = "Nothing says how resistant the mosquitoes are in {}, though the choice between nets turns on it."
        account.remark(dossier.name, sentence, is_warning=True)
    year, value = dossier.dated("resistance", start) or (None, 0.0)
    period = _period(dossier, "resistance_date", year, start)
    parameters = {"resistance": float(value)}
    if period:
        parameters["resistance_age"] = round(max(-sum(period) / 2, 0.0), 4)
        if period[1] < -_STALE_BIOASSAYS:
            sentence = f"The bioassays are more than {_STALE_BIOASSAYS} years old in {{}}"
            account.remark(dossier.name, f"{sentence}; the model carries resistance forward.", is_warning=True)
    else:
        account.default(dossier.name, "resistance_date", "just before the plan starts")
    quantiles = np.minimum(_quantiles(dossier, "resistance", float(value), year or start), MOST_SURVIVAL)
    if not quantiles.size:
        account.default(dossier.name, "resistance_low", "no interval: resistance is taken as exact")
    return Measure(float(value), period, parameters, quantiles.round(6).tolist())


def _period(dossier: Dossier, name: str, year: int | None, start: int) -> tuple[float, float] | None:
    """From the date that a column states, or else the year of the row."""
    if not (date := dossier.text(name, year or start) or str(year or "")):
        return None
    first, last = period_of(date)
    if first < start - OLDEST_MEASURE:
        raise dossier.error(f"its {name}, {date}, is more than {OLDEST_MEASURE} years before the plan")
    return first - start, last - start


def _quantiles(dossier: Dossier, name: str, value: float, year: int) -> np.ndarray:
    """Normal on the arcsine scale, with a spread on each side of the median that meets the stated 95% limit."""
    low, high = (dossier.number(f"{name}_{side}", year) for side in ("low", "high"))
    if low is None and high is None:
        return np.array([])
    if low is None or high is None:
        raise dossier.error(f"give both {name}_low and {name}_high, or neither")
    if low > high or not low - _SLACK <= value <= high + _SLACK:
        raise dossier.error(f"its {name} of {value:.1%} lies outside its interval, {low:.1%} to {high:.1%}")
    if low == high:
        return np.array([])
    lower, middle, upper = np.arcsin(np.sqrt([low, value, high]))
    steps = ndtri(LEVELS) / ndtri(0.975)
    angles = middle + steps * np.where(steps < 0, max(middle - lower, 0), max(upper - middle, 0))
    # The model cannot be solved for no malaria at all.
    return np.maximum(np.sin(np.clip(angles, 0, np.pi / 2)) ** 2, value / 100)
