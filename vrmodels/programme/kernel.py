"""One run of evolution under a policy: deliveries, their loss and decay, selection and the rules' choices."""

import math

import numpy as np

from vrmodels.compiled.jit import inlined, kernel
from vrmodels.nets.relations import expit
from vrmodels.programme.records import LEVELS, Calendar, Choices, Homes, Path, Products, Rules
from vrmodels.programme.switching import choose_products
from vrmodels.resistance.evolution import Founders, Population, advance, bioassay_survival, genetic_level, start
from vrmodels.resistance.exposure import PYRETHROID_ACTIVE, TREATED_SITE, is_deployed
from vrmodels.resistance.parameters import GENERATIONS_A_YEAR
from vrmodels.transmission import wear
from vrmodels.transmission.seasons import DAYS_A_YEAR
from vrmodels.transmission.wear import ACTIVE, NO_CAMPAIGN, OWN, PLAIN, PLAIN_WHILE_PBO_LASTS, USED

NEVER_FAILED = -1
_DAYS = DAYS_A_YEAR / GENERATIONS_A_YEAR


@kernel
def evolve(
    founders: Founders,
    run: int,
    first_step: int,
    calendar: Calendar,
    products: Products,
    rules: Rules,
    homes: Homes,
    choices: Choices,
    path: Path,
) -> int:
    """Fill `path` and the calendar's open products. Returns the generations that passed before a slot first failed.

    Nets age from `first_step`, and mosquitoes evolve from `path.lead` generations before year 0.
    """
    last_step, chemistry = len(path.survival) - 1 - path.lead, products.chemistry
    population = start(founders, run)
    _record(population, path, 0)
    failed_at, nets_done, sprays_done = NEVER_FAILED, 0, 0
    for step in range(first_step, last_step + 1):
        resistance = bioassay_survival(population, PYRETHROID_ACTIVE, TREATED_SITE)
        for product in range(len(products.wear)):
            products.wear[product].fading = _at_resistance(products.fading[product], resistance)
            products.wear[product].plain_fading = _at_resistance(products.plain_fading[product], resistance)
        _wear_half_a_generation(homes, calendar, products, step)
        while _is_due(calendar.nets, nets_done, step) or _is_due(calendar.sprays, sprays_done, step):
            nets_due = _is_due(calendar.nets, nets_done, step)
            campaigns = calendar.nets if nets_due else calendar.sprays
            slots = calendar.net_slots if nets_due else calendar.spray_slots
            first = nets_done if nets_due else sprays_done
            end = _end_of_date(campaigns, first)
            failed = choose_products(
                campaigns[first:end], slots[first:end], step, population, chemistry, rules, choices
            )
            if failed and failed_at == NEVER_FAILED:
                failed_at = step
            _deliver(homes, campaigns, first, end, nets_due, products, step)
            nets_done, sprays_done = (end, sprays_done) if nets_due else (nets_done, end)
        if -path.lead <= step < last_step:
            count = _nets_in_use(homes, calendar, products, step)
            holdings = homes.holdings[: _walls(homes, calendar, products, step, resistance, count)]
            advance(population, chemistry, holdings)
            for active in range(path.deployed.shape[1]):
                path.deployed[path.lead + step, active] = is_deployed(chemistry, holdings, active)
            _record(population, path, path.lead + step + 1)
        _wear_half_a_generation(homes, calendar, products, step)
    return failed_at


@inlined
def _record(population: Population, path: Path, row: int) -> None:
    for site in range(path.survival.shape[1]):
        for active in range(path.survival.shape[2]):
            path.survival[row, site, active] = bioassay_survival(population, active, site)
            path.genetic_level[row, site, active] = genetic_level(population, active, site)


@inlined
def _at_resistance(table: np.ndarray, resistance: float) -> float:
    place = math.sqrt(1 - resistance) * (LEVELS - 1)
    below = max(min(int(place), LEVELS - 2), 0)
    return table[below] + (place - below) * (table[below + 1] - table[below])


@inlined
def _is_due(campaigns: np.ndarray, done: int, step: int) -> bool:
    return done < len(campaigns) and campaigns[done].step <= step


@inlined
def _end_of_date(campaigns: np.ndarray, first: int) -> int:
    end = first
    while end < len(campaigns) and campaigns[end].day == campaigns[first].day:
        end += 1
    return end


@inlined
def _wear_half_a_generation(homes: Homes, calendar: Calendar, products: Products, step: int) -> None:
    """Products act as they are in the middle of a generation."""
    for stratum in range(len(homes.holders)):
        holder, moments = homes.holders[stratum], homes.moments[stratum]
        wear.wear(holder, moments, calendar.nets, calendar.supplies, products.wear, stratum, step, _DAYS / 2)


@inlined
def _deliver(
    homes: Homes, campaigns: np.ndarray, first: int, end: int, are_nets: bool, products: Products, step: int
) -> None:
    for index in range(first, end):
        campaign = campaigns[index]
        age = max((step + 0.5) * _DAYS - campaign.day, 0.0)
        for stratum in range(campaign.first_stratum, campaign.end_stratum):
            if are_nets:
                wear.hand_out(
                    homes.holders[stratum], homes.moments[stratum], index, products.wear[campaign.product], age
                )
            else:
                homes.latest_round[stratum] = index


@inlined
def _nets_in_use(homes: Homes, calendar: Calendar, products: Products, step: int) -> int:
    """List the nets that people use, and return their number. One whose PBO is gone selects as a standard net."""
    count, day, holdings = 0, (step + 0.5) * _DAYS, homes.holdings
    for stratum in range(len(homes.holders)):
        people, holder = calendar.net_shares[stratum], homes.holders[stratum]
        if holder.campaign != NO_CAMPAIGN:
            campaign = calendar.nets[holder.campaign]
            net = products.wear[campaign.product]
            users = people * wear.still_used(campaign, calendar.surveys, net.loss, day, holder.replaced)
            intact = math.exp(-net.pbo_loss * max(day - campaign.day, 0.0))
            count = _hold(holdings, count, campaign.product, False, users * intact, math.exp(-holder.faded))
            count = _hold(
                holdings, count, products.plain_net, False, users * (1 - intact), math.exp(-holder.plain_faded)
            )
        for index in range(len(calendar.supplies)):
            moments, product = homes.moments[stratum, index], calendar.supplies[index].product
            used, active = moments[OWN, USED], moments[OWN, ACTIVE]
            count = _hold(holdings, count, product, False, people * used, active / used)
            used = moments[PLAIN, USED] - moments[PLAIN_WHILE_PBO_LASTS, USED]
            active = moments[PLAIN, ACTIVE] - moments[PLAIN_WHILE_PBO_LASTS, ACTIVE]
            count = _hold(holdings, count, products.plain_net, False, people * used, active / used)
    return count


@inlined
def _walls(homes: Homes, calendar: Calendar, products: Products, step: int, resistance: float, count: int) -> int:
    """Add the sprayed walls to that list. A wall's efficacy is its hut mortality now over that when it was fresh."""
    for stratum in range(len(homes.latest_round)):
        if homes.latest_round[stratum] != NO_CAMPAIGN:
            spray = calendar.sprays[homes.latest_round[stratum]]
            days = max((step + 0.5) * _DAYS - spray.day, 0.0)
            fresh = _at_resistance(products.fresh_logit[spray.product], resistance)
            change = _at_resistance(products.logit_change[spray.product], resistance) * days
            houses = calendar.house_shares[stratum]
            people = houses * products.walls_met[spray.product] * math.exp(-products.wall_loss * days)
            count = _hold(homes.holdings, count, spray.product, True, people, expit(fresh + change) / expit(fresh))
    return count


@inlined
def _hold(holdings: np.ndarray, count: int, product: int, is_spray: bool, share: float, efficacy: float) -> int:
    if share <= 0:
        return count
    held = holdings[count]
    held.product, held.is_spray, held.share, held.efficacy = product, is_spray, share, efficacy
    return count + 1
