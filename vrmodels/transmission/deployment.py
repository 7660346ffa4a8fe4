"""Who gets which net or spray, and when: a schedule laid out on steps and on groups of people.

People stand in one fixed order for nets and in an independent one for sprays. A delivery reaches a stretch of its
order, and the ends of all stretches cut people into *strata*. A group is one net stratum in one house stratum.
Groups split only when a delivery first parts them, so what comes later has no effect on the steps before.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from vrmodels.nets.kinds import NET, SPRAY
from vrmodels.nets.products import Product
from vrmodels.transmission.schedule import Campaign, Schedule, Supply
from vrmodels.transmission.seasons import DAYS_A_YEAR

_COUNTS = ("step", "end_step", "product", "first_stratum", "end_stratum", "first_survey", "end_survey")
_DELIVERY = np.dtype([*((name, "i8") for name in _COUNTS), *((name, "f8") for name in ("day", "retention", "rate"))])
_SURVEY = np.dtype([("age", "f8"), ("use", "f8")])  # days since the campaign, and the share of its nets in use
NEVER = 2**62
_Cuts = tuple[tuple[int, int, int], ...]  # each delivery's step, its first stratum, and the one after its last


class Strata(NamedTuple):
    """How the deliveries of one kind cut people up."""

    cuts: list[float]  # the ends of the strata, from 0 to 1
    reaches: tuple[tuple[int, int], ...]  # each delivery's first stratum, and the one after its last


class Stage(NamedTuple):
    """The groups from `step` on. Final strata that are not yet parted count as one, named by the first of them."""

    step: int
    net_strata: np.ndarray
    house_strata: np.ndarray
    netted: np.ndarray  # 1 for the groups that nets have reached
    parents: np.ndarray  # each group's place in the stage before


class Deployment(NamedTuple):
    """Deliveries are records in order of time. It holds nothing of the strata's sizes, so that many runs share it."""

    net_campaigns: np.ndarray
    supplies: np.ndarray
    spray_campaigns: np.ndarray
    surveys: np.ndarray
    net_strata: int
    house_strata: int
    stages: tuple[Stage, ...]


class Deliveries:
    """The nets and sprays of one schedule that come before a run ends, in order of time."""

    def __init__(self, schedule: Schedule, products: Mapping[str, Product], years: float) -> None:
        self.nets = sorted(schedule.campaigns_of(NET, products, years), key=lambda campaign: campaign.year)
        self.sprays = sorted(schedule.campaigns_of(SPRAY, products, years), key=lambda campaign: campaign.year)
        self.supplies = [supply for supply in schedule.supplies if products[supply.product].kind is NET and supply.rate]

    def net_strata(self, usual_coverage: float, use_given_access: float) -> Strata:
        """Only those who use their nets count as reached. Surveyed use is taken as it is."""
        supplied = [(0.0, _rounded((supply.coverage or 0.0) * use_given_access)) for supply in self.supplies]
        return _strata([*_stretches(self.nets, usual_coverage, use_given_access), *supplied])

    def house_strata(self, usual_coverage: float) -> Strata:
        return _strata(_stretches(self.sprays, usual_coverage, use_given_access=1.0))

    def first_year(self, nets: Strata, houses: Strata) -> float:
        """Of any delivery that reaches somebody; infinite if there is none."""
        years = [*(net.year for net in self.nets), *(supply.start for supply in self.supplies)]
        dated = zip([*years, *(spray.year for spray in self.sprays)], nets.reaches + houses.reaches, strict=True)
        return min((year for year, (first, end) in dated if end > first), default=math.inf)

    def deploy(self, nets: Strata, houses: Strata, places: Mapping[str, int], steps_a_year: int) -> Deployment:
        """`places` gives the number by which each product is known in the records."""
        of_campaigns, of_supplies = nets.reaches[: len(self.nets)], nets.reaches[len(self.nets) :]
        net_campaigns = _campaign_records(self.nets, of_campaigns, places, steps_a_year)
        supplies = _supply_records(self.supplies, of_supplies, places, steps_a_year)
        spray_campaigns = _campaign_records(self.sprays, houses.reaches, places, steps_a_year)
        surveys = [(age * DAYS_A_YEAR, use) for campaign in self.nets for age, use in campaign.use]
        net_strata, house_strata = len(nets.cuts) - 1, len(houses.cuts) - 1
        return Deployment(
            net_campaigns=net_campaigns,
            supplies=supplies,
            spray_campaigns=spray_campaigns,
            surveys=np.array(surveys, dtype=_SURVEY),
            net_strata=net_strata,
            house_strata=house_strata,
            stages=_stages(_cuts(net_campaigns) + _cuts(supplies), _cuts(spray_campaigns), net_strata, house_strata),
        )


def group_shares(net_strata: np.ndarray, house_strata: np.ndarray, nets: Strata, houses: Strata) -> np.ndarray:
    """The share of people in each group, where these are the first of the final strata in each that is parted."""
    in_houses = _sizes(house_strata, houses.cuts)
    return np.array([with_nets * house for with_nets in _sizes(net_strata, nets.cuts) for house in in_houses])


def first_step_after(year: float, steps_a_year: int) -> int:
    """Interventions are taken at the middle of a step, so this is the first step whose middle is not earlier."""
    return NEVER if math.isinf(year) else math.ceil(year * steps_a_year - 0.5 - 1e-9)


def _sizes(firsts: np.ndarray, cuts: list[float]) -> list[float]:
    lows = [cuts[first] for first in firsts.tolist()]
    return [high - low for low, high in zip(lows, [*lows[1:], 1.0], strict=True)]


@lru_cache(maxsize=256)
def _rounded(share: float) -> float:
    """So that 0.1 + 0.2 and 0.3 do not part a sliver of people."""
    return min(round(share, 12), 1.0)


def _stretches(
    campaigns: Sequence[Campaign], usual_coverage: float, use_given_access: float
) -> list[tuple[float, float]]:
    """The stretch of people that each campaign reaches. Those of one date lie side by side."""
    stretches, year, high = [], math.nan, 0.0
    for campaign in campaigns:
        low = high if campaign.year == year else 0.0
        coverage = usual_coverage if campaign.coverage is None else campaign.coverage
        year, high = campaign.year, low + (coverage if campaign.use else coverage * use_given_access)
        stretches.append((_rounded(low), _rounded(high)))
    return stretches


def _strata(stretches: Sequence[tuple[float, float]]) -> Strata:
    cuts = sorted({0.0, 1.0}.union(*stretches))
    places = {cut: place for place, cut in enumerate(cuts)}
    return Strata(cuts, tuple((places[low], places[high]) for low, high in stretches))


def _campaign_records(
    campaigns: Sequence[Campaign], reaches: Sequence[tuple[int, int]], places: Mapping[str, int], steps_a_year: int
) -> np.ndarray:
    records = _records([one.product for one in campaigns], [one.year for one in campaigns], reaches, places)
    records["step"] = [first_step_after(campaign.year, steps_a_year) for campaign in campaigns]
    records["retention"] = [(campaign.retention or math.nan) * DAYS_A_YEAR for campaign in campaigns]
    surveys_before = list(accumulate((len(campaign.use) for campaign in campaigns), initial=0))
    records["first_survey"], records["end_survey"] = surveys_before[:-1], surveys_before[1:]
    return records


def _supply_records(
    supplies: Sequence[Supply], reaches: Sequence[tuple[int, int]], places: Mapping[str, int], steps_a_year: int
) -> np.ndarray:
    records = _records([one.product for one in supplies], [one.start for one in supplies], reaches, places)
    records["step"] = [first_step_after(supply.start, steps_a_year) for supply in supplies]
    records["end_step"] = [first_step_after(supply.end, steps_a_year) for supply in supplies]
    records["rate"] = [supply.rate / DAYS_A_YEAR for supply in supplies]
    return records


def _records(
    products: Sequence[str], years: Sequence[float], reaches: Sequence[tuple[int, int]], places: Mapping[str, int]
) -> np.ndarray:
    records = np.zeros(len(products), _DELIVERY)
    records["product"] = [places[product] for product in products]
    records["day"] = [year * DAYS_A_YEAR for year in years]
    records["first_stratum"] = [first for first, _ in reaches]
    records["end_stratum"] = [end for _, end in reaches]
    return records


@lru_cache(maxsize=256)  # policies that differ only in their products, and many districts, share them
def _stages(nets: _Cuts, sprays: _Cuts, net_strata: int, house_strata: int) -> tuple[Stage, ...]:
    new_net_cuts, new_house_cuts = _cuts_by_step(nets), _cuts_by_step(sprays)
    net_firsts, house_firsts, netted_up_to = [0], [0], 0
    stages = [Stage(-NEVER, np.array([0]), np.array([0]), netted=np.zeros(1), parents=np.array([0]))]
    for step in sorted(new_net_cuts.keys() | new_house_cuts.keys()):
        earlier_nets, earlier_houses, netted_before = net_firsts, house_firsts, netted_up_to
        net_firsts = sorted({*net_firsts, *new_net_cuts.get(step, ())} - {net_strata})
        house_firsts = sorted({*house_firsts, *new_house_cuts.get(step, ())} - {house_strata})
        netted_up_to = max([netted_up_to, *new_net_cuts.get(step, ())])
        if (net_firsts, house_firsts, netted_up_to) != (earlier_nets, earlier_houses, netted_before):
            net_parents = np.searchsorted(earlier_nets, net_firsts, "right") - 1
            house_parents = np.searchsorted(earlier_houses, house_firsts, "right") - 1
            parents = np.add.outer(net_parents * len(earlier_houses), house_parents).ravel()
            netted = np.repeat(np.array(net_firsts) < netted_up_to, len(house_firsts)).astype(np.float64)
            stages.append(Stage(step, np.array(net_firsts), np.array(house_firsts), netted, parents))
    return tuple(stages)


def _cuts(deliveries: np.ndarray) -> _Cuts:
    return tuple(zip(*(deliveries[name].tolist() for name in ("step", "first_stratum", "end_stratum")), strict=True))


def _cuts_by_step(deliveries: _Cuts) -> dict[int, set[int]]:
    cuts: dict[int, set[int]] = {}
    for step, first, end in deliveries:
        if end > first:
            cuts.setdefault(step, set()).update((first, end))
    return cuts
