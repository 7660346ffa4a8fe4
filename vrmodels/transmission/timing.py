"""Dates for the rounds that a policy leaves to the season."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vrmodels.core.declaration import Parameter
from vrmodels.core.values import Values
from vrmodels.nets.kinds import CHEMOPREVENTION, SPRAY, Kind
from vrmodels.nets.products import Product
from vrmodels.transmission.schedule import Campaign, Schedule
from vrmodels.transmission.seasons import DAYS_A_YEAR, Season, wettest_day

PARAMETERS = (
    Parameter(
        "chemoprevention_rounds",
        "rounds a year, where the season times them",
        default=4,
        low=1,
        high=12,
        kind="integer",
    ),
    Parameter("chemoprevention_gap", "time between those rounds", unit="days", default=30.0, low=14, high=180),
    Parameter(
        "chemoprevention_offset",
        "time from the peak of rainfall to the middle of those rounds",
        unit="days",
        default=0.0,
        low=-180,
        high=180,
    ),
    Parameter(
        "spray_lead",
        "time from spraying to the peak of rainfall, where the season times it",
        unit="days",
        default=90.0,
        low=-180,
        high=180,
    ),
)


class Timing(NamedTuple):
    """One run's values of the parameters that have these names."""

    chemoprevention_rounds: float
    chemoprevention_gap: float
    chemoprevention_offset: float
    spray_lead: float


def timings_of(values: Values) -> list[Timing]:
    return [Timing(*row) for row in np.column_stack([values.numbers(name) for name in Timing._fields]).tolist()]


def dated(schedule: Schedule, products: Mapping[str, Product], season: Season, timing: Timing) -> Schedule:
    """The schedule with each campaign that is in season replaced by the rounds of its year."""
    campaigns: list[Campaign] = []
    for campaign in schedule.campaigns:
        if not campaign.in_season:
            campaigns.append(campaign)
            continue
        campaigns += _rounds(campaign, products[campaign.product].kind, season, timing)
    return Schedule(tuple(campaigns), schedule.supplies)


@lru_cache(maxsize=256)  # the policies of one place share most of their rounds
def _rounds(campaign: Campaign, kind: Kind, season: Season, timing: Timing) -> tuple[Campaign, ...]:
    years = [campaign.year + day / DAYS_A_YEAR for day in _round_days(kind, season, timing)]
    return tuple(replace(campaign, year=year, in_season=False) for year in years)


def _round_days(kind: Kind, season: Season, timing: Timing) -> list[float]:
    """Days from the start of the year. Rounds that would fall outside it wrap round to its other end."""
    peak, rounds = wettest_day(season), int(timing.chemoprevention_rounds)
    middle = peak + timing.chemoprevention_offset
    days = {
        SPRAY: [peak - timing.spray_lead if season.varies else 0.0],
        CHEMOPREVENTION: [middle + (turn - (rounds - 1) / 2) * timing.chemoprevention_gap for turn in range(rounds)],
    }
    return sorted(day % DAYS_A_YEAR for day in days[kind])
