"""Everything that is delivered in a run: the place's past, its background, the policy, and the years of follow-up."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vrmodels.core.values import Values
from vrmodels.nets.kinds import NET, Kind
from vrmodels.programme.policy import EARLIER_NET, Policy
from vrmodels.transmission.schedule import EARLIEST_YEAR, Campaign, Schedule, Supply, parse_schedule
from vrmodels.transmission.seasons import Season
from vrmodels.transmission.setup import Setup
from vrmodels.transmission.sharing import once
from vrmodels.transmission.timing import Timing, dated, timings_of

_EARLIER_INTERVAL = 3.0  # years between the campaigns of the past
_CAMPAIGNS_BEFORE_SURVEY = 2


@dataclass(frozen=True)
class OpenCampaign(Campaign):
    """A campaign whose product a slot is yet to choose; the slot's first product stands in."""

    slot: int = 0


class _Logistics(NamedTuple):
    """One run's values of the parameters that have these names."""

    earlier_coverage: float
    last_campaign: float
    coverage: float
    spray_coverage: float
    chemoprevention_coverage: float
    vaccine_coverage: float
    net_interval: float
    spray_interval: float


class _Run(NamedTuple):
    """All that can make one run's calendar differ from another's."""

    logistics: _Logistics
    earlier_campaigns: int
    follow_up_coverage: float
    follow_up_interval: float
    timing: Timing | None


class _Place(NamedTuple):
    """What the calendars of all runs have in common."""

    setup: Setup
    season: Season
    background: Schedule
    duration: int
    end: int  # of the follow-up
    follow_up_net: str


def calendars(policy: Policy, values: Values, setup: Setup) -> list[Schedule]:
    """A schedule for each run, in which every delivery has its date and its coverage. Alike runs share one."""
    place = once(_place, values, setup)
    follows_season = any(slot.in_season for slot in policy.slots)
    follows_season |= any(campaign.in_season for campaign in (*policy.stated.campaigns, *place.background.campaigns))
    runs = once(_runs, values, follows_season)
    distinct = {run: _calendar(policy, run, place) for run in dict.fromkeys(runs)}
    return [distinct[run] for run in runs]


def background_of(values: Values, setup: Setup) -> Schedule:
    return parse_schedule(values.get("background") or {}, setup.products)


def follow_up_years(values: Values) -> int:
    return int(values.get("follow_up") or 0)


def _place(values: Values, setup: Setup) -> _Place:
    duration, background = int(values.get("duration")), once(background_of, values, setup)
    end = duration + follow_up_years(values)
    follow_up_net = values.get("follow_up_net") if end > duration else ""
    return _Place(setup, setup.season(values), background, duration, end, follow_up_net)


def _runs(values: Values, follows_season: bool) -> list[_Run]:
    logistics = np.column_stack([values.numbers(name) for name in _Logistics._fields]).tolist()
    # The past reaches back far enough to have shaped both the survey and the bioassays.
    measured = np.minimum(values.numbers("prevalence_year"), -values.numbers("resistance_age"))
    since_measured = np.maximum(values.numbers("last_campaign") - measured, -_EARLIER_INTERVAL)
    campaigns = _CAMPAIGNS_BEFORE_SURVEY + 1 + np.floor(since_measured / _EARLIER_INTERVAL + 1e-9).astype(int)
    common = replace(values, own={})  # the follow-up is the same whatever a policy sets for itself
    coverages, intervals = common.numbers("coverage").tolist(), common.numbers("net_interval").tolist()
    timings = timings_of(values) if follows_season else [None] * values.size
    return [
        _Run(_Logistics(*row), int(campaigns[run]), coverages[run], intervals[run], timings[run])
        for run, row in enumerate(logistics)
    ]


@lru_cache(maxsize=64)  # it is wanted twice: to be checked, and to be run
def _calendar(policy: Policy, run: _Run, place: _Place) -> Schedule:
    unpaid = _unpaid_deliveries(run, place, frozenset(policy.kinds(place.setup.products)))
    paid = _settled(_within(_of_policy(policy, run.logistics, place.duration), place.duration, place.end), run, place)
    return Schedule(unpaid.campaigns + paid.campaigns, unpaid.supplies + paid.supplies)


@lru_cache(maxsize=1024)
def _unpaid_deliveries(run: _Run, place: _Place, own_kinds: frozenset[Kind]) -> Schedule:
    """What happens beside a policy that delivers these kinds of product."""
    deliveries = [*_earlier_nets(run), *_beside(place.background, own_kinds, place.setup, place.duration, place.end)]
    if place.end > place.duration:
        deliveries += _follow_up(place.follow_up_net, run, place.duration, place.end)
    return _settled((replace(each, is_paid=False) for each in deliveries), run, place)


def _settled(deliveries: Iterable[Campaign | Supply], run: _Run, place: _Place) -> Schedule:
    """With every coverage and date filled in."""
    covered = [_covered(each, run.logistics, place.setup) for each in deliveries]
    schedule = Schedule(
        campaigns=tuple(each for each in covered if isinstance(each, Campaign)),
        supplies=tuple(each for each in covered if isinstance(each, Supply)),
    )
    return dated(schedule, place.setup.products, place.season, run.timing) if run.timing else schedule


def _earlier_nets(run: _Run) -> list[Campaign]:
    given = run.logistics
    years = [given.last_campaign - turn * _EARLIER_INTERVAL for turn in reversed(range(run.earlier_campaigns))]
    if given.earlier_coverage == 0:
        return []
    return [Campaign(year, EARLIER_NET, given.earlier_coverage) for year in years if year >= EARLIEST_YEAR]


def _of_policy(policy: Policy, given: _Logistics, duration: int) -> Iterator[Campaign | Supply]:
    yield from policy.stated.campaigns
    for index, slot in enumerate(policy.slots):
        coverage = slot.share * getattr(given, slot.kind.coverage) if slot.coverage is None else slot.coverage
        interval = getattr(given, slot.kind.interval) if slot.kind.interval else 1.0
        for year in slot.dates(interval, duration):
            yield OpenCampaign(year, slot.products[0], coverage, in_season=slot.in_season, slot=index)
    yield from policy.stated.supplies


def _within(deliveries: Iterator[Campaign | Supply], stop: float, end: float) -> Iterator[Campaign | Supply]:
    """The deliveries before the year `stop`, in a run that lasts until `end`."""
    for each in deliveries:
        if isinstance(each, Campaign):
            if each.year < stop:
                yield each
        elif each.start < stop:
            yield replace(each, end=min(each.end, stop)) if stop < end else each


def _beside(
    background: Schedule, own_kinds: frozenset[Kind], setup: Setup, duration: int, end: int
) -> Iterator[Campaign | Supply]:
    """The background gives way to a policy that has the same kind of product, and to the nets of the follow-up."""
    deliveries: tuple[Campaign | Supply, ...] = (*background.campaigns, *background.supplies)
    for each in deliveries:
        kind = setup.products[each.product].kind
        if kind in own_kinds:
            yield from _within(iter([each]), 0, end)
        else:
            yield from _within(iter([each]), duration, end)
        if kind is not NET and end > duration:
            yield from _from_year(each, duration, end)


def _from_year(delivery: Campaign | Supply, start: float, end: float) -> list[Campaign | Supply]:
    if isinstance(delivery, Campaign):
        return [delivery] if start <= delivery.year < end else []
    return [replace(delivery, start=max(delivery.start, start))] if delivery.end > start else []


def _follow_up(net: str, run: _Run, duration: int, end: int) -> list[Campaign]:
    """Campaigns keep to the usual calendar, so that nets which are still good at the horizon count until the next."""
    every = run.follow_up_interval
    turns = range(math.ceil(duration / every - 1e-9), math.ceil(end / every - 1e-9))
    return [Campaign(round(turn * every, 9), net, run.follow_up_coverage) for turn in turns]


def _covered(delivery: Campaign | Supply, given: _Logistics, setup: Setup) -> Campaign | Supply:
    if delivery.coverage is not None:
        return delivery
    return replace(delivery, coverage=getattr(given, setup.products[delivery.product].kind.coverage))
