"""The nets that a district has had, and how well it uses them.

Use is highest just after a campaign and then falls. A mean or a survey therefore reads lower than the model's
`use_given_access`, which is solved for here. Where the date of the last campaign is not known, such a use is kept up
by a steady supply, so that the survey is not taken to fall at any one point of the cycle.
"""

import math
from dataclasses import dataclass, field
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

from scipy.optimize import brentq

from vrcatalogs.readers.country.account import Account
from vrcatalogs.readers.country.cells import period_of
from vrcatalogs.readers.country.gaps import NET_USES
from vrcatalogs.readers.country.gathering import Dossier, value_until
from vrmodels.programme.policy import EARLIER_NET
from vrmodels.transmission.surveys import share_still_used, steady_supply_rate

CYCLE = 3  # years between campaigns
_USUAL_RETENTION, _LONGEST_RETENTION = 2.4, 20.0  # years; the first is the middle country's [bertozzivilla2021]
_HIGHEST_USE = 0.9  # just after a campaign; a mean that asks for more shows that nets last longer, or are topped up
_NEARLY_ALL = 0.92
_USUAL_MEAN_USE = 0.45
_LOW_USE = 0.35

Period = tuple[float, float]


@dataclass
class NetHistory:
    product: str
    parameters: dict[str, float]
    campaigns: list[dict[str, Any]] = field(default_factory=list)
    continuous: list[dict[str, Any]] = field(default_factory=list)


class _Use(NamedTuple):
    """Use just after a past campaign and after a new one, and the mean years for which a net is kept."""

    past: float
    future: float
    retention: float


def nets_of(dossier: Dossier, start: int, first_year: int, survey: Period | None, account: Account) -> NetHistory:
    """The nets from `first_year` to the start of the plan. `survey` is in years from that start too."""
    if dossier.facts.keys().isdisjoint(NET_USES):
        dossier.facts["mean_net_use"] = {None: _USUAL_MEAN_USE}
        account.default(dossier.name, "net_use", f"{_USUAL_MEAN_USE:.0%} on average between campaigns")
    if "net_type" not in dossier.facts:
        account.default(dossier.name, "net_type", "standard nets")
    if is_by_year := len(dossier.facts.get("net_use", ())) > 1:
        sentence = "`net_use` is taken as use just after a campaign, though it is given year by year in {}"
        account.remark(dossier.name, f"{sentence}; if it is each year's, name it `mean_net_use`.", is_warning=True)
    last = _last_campaign(dossier, start)
    product = _type_in(dossier, start, year=-1, is_last=True)
    if measured := _measured_use(dossier, start, last, survey):
        use = _solved_use(dossier, start, *measured, last=last, account=account)
        history = NetHistory(product, {"use_given_access": round(use.future, 4), "retention": round(use.retention, 3)})
    else:
        after_campaign = dossier.number("net_use", start - 1) or 0.0
        use = _Use(past=after_campaign, future=after_campaign, retention=math.nan)
        history = NetHistory(product, {"use_given_access": after_campaign})
        if retention := dossier.number("retention", start):
            history.parameters["retention"] = retention
    if last is None and measured:
        account.default(dossier.name, "last_campaign", "none: nets came steadily, and kept up the use that is given")
        history.continuous = _steady_supplies(dossier, start, first_year, measured[0], use)
    else:
        if last is None:
            account.default(dossier.name, "last_campaign", "three years before the plan, and every three before that")
        _add_campaigns(history, dossier, start, first_year, last, use)
    if use.future < _LOW_USE:
        sentence = f"In {{}} under {_LOW_USE:.0%} of people use a net even after a campaign, so new nets avert little"
        remedy = "If they would do better, give `net_use`."
        if not measured:
            remedy = "`net_use` is use just after a campaign; if yours is a yearly mean, name it `mean_net_use`."
        account.remark(dossier.name, f"{sentence}. {remedy}", is_warning=True)
    elif not measured and last is None and not is_by_year:
        sentence = (
            "`net_use` is taken as use just after a campaign in {}. If it is a yearly mean or a survey's, new nets "
            "are undervalued: name it `mean_net_use` or `surveyed_net_use`."
        )
        account.remark(dossier.name, sentence, is_warning=True)
    return history


def _last_campaign(dossier: Dossier, start: int) -> float | None:
    if not (date := dossier.text("last_campaign", start - 1)):
        return None
    first, last = period_of(date)
    if not start - 20 < last <= start:
        raise dossier.error(f"its last campaign, {date}, must lie in the 20 years before the plan starts in {start}")
    return round((first + last) / 2 - start, 4)


def _measured_use(
    dossier: Dossier, start: int, last: float | None, survey: Period | None
) -> tuple[float, Period] | None:
    """The use that was seen, and when: the mean of the last three years that have one, or a survey's."""
    if series := dossier.facts.get("mean_net_use"):
        latest, value = value_until(series, start - 1)
        if latest is None or latest >= start:
            return float(value), (last or -CYCLE, (last or -CYCLE) + CYCLE)
        years = [year for year in range(latest - CYCLE + 1, latest + 1) if year in series]
        return fmean(float(series[year]) for year in years), (years[0] - start, latest + 1 - start)
    if surveyed := dossier.dated("surveyed_net_use", start - 1):
        year, value = surveyed
        in_year = (year - start, year + 1 - start) if year else None
        is_of_survey = survey and (in_year is None or in_year[0] <= survey[0] < in_year[1])
        return float(value), (survey if survey and is_of_survey else in_year or (-1, 0))
    return None


def _solved_use(dossier: Dossier, start: int, seen: float, when: Period, last: float | None, account: Account) -> _Use:
    """The use after a campaign that gives the use seen. If that is too high to believe, nets last longer instead."""

    def after_campaign(retention: float) -> float:
        period = (-CYCLE, 0.0) if last is None else when
        return seen / share_still_used(retention, period, -CYCLE if last is None else last, CYCLE)

    stated_use, stated_retention = dossier.number("net_use", start - 1), dossier.number("retention", start)
    highest = min(max(_HIGHEST_USE, seen / _NEARLY_ALL), 1.0) if stated_use is None else stated_use
    retention = stated_retention or _USUAL_RETENTION
    if stated_retention is None and after_campaign(retention) > highest:
        retention = _LONGEST_RETENTION
        if after_campaign(retention) < highest:
            retention = brentq(lambda years: after_campaign(years) - highest, _USUAL_RETENTION, _LONGEST_RETENTION)
        account.default(dossier.name, "retention", "as long as it takes to keep up the use that is given")
    elif stated_retention is None:
        account.default(dossier.name, "retention", f"{_USUAL_RETENTION} years")
    if after_campaign(retention) > highest + 0.02:
        sentence = "In {} more people use nets than the last campaign can explain; the model's use is lower."
        account.remark(dossier.name, sentence, is_warning=True)
    past = min(after_campaign(retention), highest)
    return _Use(past=past, future=past if stated_use is None else stated_use, retention=retention)


def _type_in(dossier: Dossier, start: int, year: float, is_last: bool) -> str:
    """A type without a year is that of the last campaign alone."""
    since, product = dossier.dated("net_type", start + math.floor(year)) or (None, EARLIER_NET)
    holds = is_last if since is None else since <= start + year
    return str(product) if holds else EARLIER_NET


def _add_campaigns(
    history: NetHistory, dossier: Dossier, start: int, first_year: int, stated: float | None, use: _Use
) -> None:
    last = -CYCLE if stated is None else stated
    years = [round(last - turn * CYCLE, 4) for turn in range(max(math.ceil((last - first_year) / CYCLE), 1), -1, -1)]
    products = [_type_in(dossier, start, year, is_last=year == last) for year in years]
    coverage = round(min(use.past / use.future, 1.0), 4) if use.future else 1.0
    if set(products) == {EARLIER_NET}:
        history.parameters |= {"earlier_coverage": coverage} | ({} if stated is None else {"last_campaign": stated})
        return
    for year, product in zip(years, products, strict=True):
        history.campaigns.append({"years": [year], "product": product, "coverage": coverage})


def _steady_supplies(dossier: Dossier, start: int, first_year: int, seen: float, use: _Use) -> list[dict[str, Any]]:
    """Use is level within each cycle of three years, counted back from the last year for which it is known."""
    known = {year - start: float(value) for year, value in dossier.facts.get("mean_net_use", {}).items() if year}
    latest = max((year for year in known if year < 0), default=-1)

    def supply_in(year: int) -> tuple[str, float]:
        cycle = max(latest - year, 0) // CYCLE
        in_cycle = [value for own, value in known.items() if own <= latest and (latest - own) // CYCLE == cycle]
        share = min((fmean(in_cycle) if in_cycle else seen) / use.future, 0.95) if use.future else 0.0
        rate = min(steady_supply_rate(share, use.retention), 12.0)
        return _type_in(dossier, start, year, is_last=year >= -CYCLE), round(rate, 4)

    supplies = []
    for (product, rate), alike in groupby(range(first_year, 0), supply_in):
        years = list(alike)
        if rate:
            supplies.append({"product": product, "rate": rate, "start": years[0], "end": years[-1] + 1})
    return supplies
