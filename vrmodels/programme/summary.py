"""The answer in tables: the ranking, the ICERs, the chance of being best and the highest price worth paying."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vrmodels.analysis import number_text, share_text
from vrmodels.core.declaration import Table
from vrmodels.economics import acceptability, break_even_price, frontier, net_benefit
from vrmodels.economics.decision import chance_of_being_best
from vrmodels.programme.caveats import CASES_ARE_HIGH, REBOUND_IS_UNTESTED, caveats
from vrmodels.programme.reading import LATER, Stated, with_follow_up
from vrmodels.programme.unknowns import most_worth_measuring
from vrmodels.programme.wording import chance_text, short, with_range
from vrmodels.transmission.summary import EIRS_DIFFER, start_apart

if TYPE_CHECKING:
    import xarray as xr

_MOST_CELLS_IN_FULL = 4
_MOST_ROWS = 60
_THRESHOLDS = (0, 25, 50, 100, 250, 500, 1000, 2500)
_NEEDED = [
    *("cases", "deaths", "dalys", "cost", *LATER),
    *("units_bought", "purchase_cost", "final_resistance", "starting_eir", "failed"),
]
RECALIBRATED = (
    "Each level of resistance is fitted to the same prevalence, so more resistance means fewer mosquitoes, and less to "
    "lose as it rises. The levels are different places: cases may fall along them, and their gap is not its harm."
)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What the tables need beyond the results."""

    willingness_to_pay: float
    scope: str  # in words, to whom and to what time the totals refer
    pbo_nets: Sequence[str]
    stated: Callable[[xr.Dataset], Stated]


@dataclass(frozen=True)
class Scenario:
    """One cell of the grid, with only the samples that every policy has. Cost and DALYs include the follow-up."""

    label: str
    results: xr.Dataset
    left_out: int
    terms: Terms

    @property
    def policies(self) -> list[str]:
        return [str(policy) for policy in self.results.policy.values]

    @property
    def draws(self) -> int:
        return self.results.sizes["sample"]

    @property
    def benefit(self) -> np.ndarray:
        return net_benefit(self.results.cost, self.results.dalys, self.terms.willingness_to_pay)

    @property
    def best(self) -> str:
        return self.policies[int(self.benefit.mean(axis=1).argmax())]

    @cached_property
    def stated(self) -> Stated:
        return self.terms.stated(self.results)

    @property
    def caveats(self) -> list[str]:
        return caveats(self.stated.choice(self.best)) if len(self.policies) > 1 else []

    def title(self, text: str) -> str:
        return f"{text} ({self.label})" if self.label else text


def decision_tables(results: xr.Dataset, terms: Terms) -> list[Table]:
    grid = [str(dim) for dim in results.cost.dims if dim not in ("policy", "sample")]
    cells = itertools.islice(np.ndindex(*(results.sizes[dim] for dim in grid)), _MOST_ROWS)
    scenarios = [_scenario(results, dict(zip(grid, cell, strict=True)), terms) for cell in cells]
    count = math.prod(results.sizes[dim] for dim in grid)
    tables = (
        [_winners(scenarios, count, terms.stated(results))] if count > _MOST_CELLS_IN_FULL else [*_in_full(scenarios)]
    )
    if "resistance" in grid and start_apart(results.starting_eir.isel(policy=0, sample=0), along="resistance"):
        tables[0] = replace(tables[0], notes=[*tables[0].notes, RECALIBRATED])
    return tables


def _in_full(scenarios: Sequence[Scenario]) -> Iterator[Table]:
    for scenario in scenarios:
        if not scenario.draws:
            yield Table(scenario.title("No ranking: no draw has a result for every policy"), (), ())
            continue
        yield _ranking(scenario)
        yield _icers(scenario)
        if scenario.draws > 1 and len(scenario.policies) > 1:
            yield _acceptability(scenario)
        yield from (table for net in scenario.terms.pbo_nets if (table := _break_even(scenario, net)))


def _scenario(results: xr.Dataset, cell: dict[str, int], terms: Terms) -> Scenario:
    stored = results[[name for name in _NEEDED if name in results]]
    part = with_follow_up(stored.isel(cell).transpose("policy", "sample", ...).compute())
    complete = np.isfinite(part.cost.values + part.dalys.values).all(axis=0)
    label = ", ".join(f"{dim.removeprefix('input_')} {part[dim].item()}" for dim in cell)
    return Scenario(label, part.isel(sample=complete), left_out=int((~complete).sum()), terms=terms)


def _cautions(scenarios: Sequence[Scenario]) -> list[str]:
    notes = []
    if left_out := sum(scenario.left_out for scenario in scenarios):
        draws = "1 draw lacks" if left_out == 1 else f"{left_out:,} draws lack"
        notes.append(f"{draws} a result for some policy and {'is' if left_out == 1 else 'are'} left out for all.")
    if any(start_apart(scenario.results.starting_eir) for scenario in scenarios):
        notes.append(f"Do not choose a policy from these results. {EIRS_DIFFER}")
    return notes


def _ranking(scenario: Scenario) -> Table:
    results, benefit, names, terms = scenario.results, scenario.benefit, scenario.policies, scenario.terms
    expected, chance, cases = benefit.mean(axis=1), chance_of_being_best(benefit), results.cases.values
    later = net_benefit(results.later_cost, results.later_dalys, terms.willingness_to_pay).mean(axis=1)
    mortality = 1 - results.final_resistance.isel(insecticide=0).values.mean(axis=1)
    columns = {
        "rank": [str(1 + np.count_nonzero(expected > own)) for own in expected],
        "policy": names,
        "chance best": [chance_text(share, scenario.draws) for share in chance],
        "net benefit, US$": [with_range(draws) for draws in benefit - benefit[0]],
        "of it left behind": [short(each) for each in later - later[0]],
        "cases averted": [with_range(draws) for draws in cases[0] - cases],
        "cases": [short(mean) for mean in cases.mean(axis=1)],
        "deaths": [short(mean) for mean in results.deaths.values.mean(axis=1)],
        "final mortality": [share_text(share) for share in mortality],
    }
    notes = [
        *_cautions([scenario]),
        *scenario.stated.on_the_prevalence(),
        *scenario.caveats,
        *most_worth_measuring(benefit, names, results),
        f"Totals {terms.scope}; M is a million. Net benefit and cases averted are against '{names[0]}'.",
        CASES_ARE_HIGH,
        "Final mortality is that of a pyrethroid bioassay at the end.",
    ]
    if follow_up := scenario.stated.follow_up(names[0]):
        notes.append(f"Left behind: the net benefit of {follow_up}. It counts in the ranking, but not in the cases.")
        if (without := names[int((expected - later).argmax())]) != scenario.best:
            notes.append(f"Without it, '{without}' would be best. {REBOUND_IS_UNTESTED}")
    else:
        del columns["of it left behind"]
    if scenario.draws > 1:
        notes.append(f"Means of {scenario.draws:,} draws; brackets hold the middle 95% of the paired differences.")
        notes += scenario.stated.on_the_ranges(scenario.best)
    else:
        del columns["chance best"]
        notes.append("One run of each policy, so no uncertainty is shown; add a `sample` for that.")
    notes += _exhausted(scenario)
    rows = [[column[policy] for column in columns.values()] for policy in np.argsort(-expected, kind="stable")]
    title = f"Policies by expected net benefit at US$ {terms.willingness_to_pay:,.10g} for each DALY averted"
    return Table(scenario.title(title), list(columns), rows, notes)


def _exhausted(scenario: Scenario) -> list[str]:
    shares = zip(scenario.policies, scenario.results.failed.values.mean(axis=1), strict=True)
    listed = [
        f"'{name}' ({share_text(share)} of draws)" if scenario.draws > 1 else f"'{name}'"
        for name, share in shares
        if share
    ]
    note = f"A rule found no usable product, and went on with the one that kills most, under {', '.join(listed)}."
    return [note] if listed else []


def _icers(scenario: Scenario) -> Table:
    front, names = frontier(scenario.results.cost, scenario.results.dalys), scenario.policies
    rows = []
    for policy in front.order:
        rival = front.against[policy]
        comparison = ["", ""] if rival < 0 else [number_text(front.icer[policy]), names[rival]]
        totals = number_text(front.cost[policy]), number_text(front.dalys[policy])
        rows.append([names[policy], *totals, front.status[policy], *comparison])
    header = ("policy", "cost, US$", "DALYs lost", "status", "ICER, US$/DALY", "against")
    note = (
        "Cost is campaigns plus treatment; cost and DALYs are discounted, and count any follow-up. "
        "Dominated: another policy costs no more and "
        "averts no less. Extendedly dominated: a more effective policy buys DALYs at a lower price."
    )
    return Table(scenario.title("Incremental cost-effectiveness, cheapest first"), header, rows, [note])


def _acceptability(scenario: Scenario) -> Table:
    thresholds, names = sorted({*_THRESHOLDS, scenario.terms.willingness_to_pay}), scenario.policies
    curves = acceptability(scenario.results.cost, scenario.results.dalys, thresholds)
    rows = [[name] for name in names]
    for chances, best in zip(curves.chance, curves.best, strict=True):
        for policy, share in enumerate(chances):
            rows[policy].append(chance_text(share, scenario.draws) + ("*" if policy == best else ""))
    title = scenario.title("Chance of being best, by the willingness to pay for a DALY averted (US$)")
    header = ("policy", *(f"{threshold:,.10g}" for threshold in thresholds))
    return Table(title, header, rows, ["* marks the highest expected net benefit, which is the policy to choose."])


def _highest_prices(scenario: Scenario, net: str) -> dict[int, tuple[float, int]]:
    """For each policy without this net, best first: the highest price at which a buyer matches it, and that buyer.

    Any buyer may challenge the best of them. The others meet only buyers of no further product, whose merits would
    be credited to this net.
    """
    results, benefit = scenario.results, scenario.benefit
    units, paid = (results[name].sel(product=net).values for name in ("units_bought", "purchase_cost"))
    buys_others = results.units_bought.drop_sel(product=net).values.any(axis=1)
    buyers = np.flatnonzero(units.any(axis=1)).tolist()
    rivals = [policy for policy in np.argsort(-benefit.mean(axis=1), kind="stable").tolist() if policy not in buyers]
    prices = {}
    for rival in rivals:
        if alike := [own for own in buyers if rival == rivals[0] or (buys_others[own] <= buys_others[rival]).all()]:
            prices[rival] = max((break_even_price(benefit[i], benefit[rival], units[i], paid[i]), i) for i in alike)
    return prices


def _price_text(price: float) -> str:
    return f"{price:,.2f}" if price >= 0 else "none, even if free"


def _break_even(scenario: Scenario, net: str) -> Table | None:
    prices, names = _highest_prices(scenario, net), scenario.policies
    if not prices:
        return None
    bought = scenario.results.sel(product=net)
    paid = float(bought.purchase_cost.sum() / bought.units_bought.sum())
    rows = [[names[rival], _price_text(price), names[buyer]] for rival, (price, buyer) in prices.items()]
    note = (
        f"The price before delivery at which the expected net benefits are equal; this run paid US$ {paid:,.2f}. "
        "The first row is the best policy without this net, so it is the one that decides."
    )
    title = scenario.title(f"The highest price at which a {net} is worth buying")
    return Table(title, ("against", "break-even price, US$", "buying it under"), rows, [note])


def _winners(scenarios: list[Scenario], count: int, stated: Stated) -> Table:
    terms, ranked = scenarios[0].terms, [scenario for scenario in scenarios if scenario.draws]
    header = ("where", "best policy", "chance best", *(f"{net} break-even, US$" for net in terms.pbo_nets))
    rows = [[each.label, *(_winner(each) if each.draws else ["no results"])] for each in scenarios]
    title = f"The policy of highest expected net benefit at US$ {terms.willingness_to_pay:,.10g} for a DALY averted"
    notes = [f"The first {len(rows)} of {count:,} cells of the grid."] if count > len(rows) else []
    winners_by_caveat: dict[str, set[str]] = {}
    for scenario in ranked:
        for caveat in scenario.caveats:
            winners_by_caveat.setdefault(caveat, set()).add(f"'{scenario.best}'")
    notes += [f"Where {' or '.join(sorted(names))} wins: {caveat}" for caveat, names in winners_by_caveat.items()]
    notes += [*_cautions(scenarios), *stated.on_the_prevalence()]
    return Table(title, header, [row + [""] * (len(header) - len(row)) for row in rows], notes)


def _winner(scenario: Scenario) -> list[str]:
    expected = scenario.benefit.mean(axis=1)
    best = np.flatnonzero(expected == expected.max())
    share = chance_of_being_best(scenario.benefit)[best].sum()
    chance = chance_text(round(share, 12), scenario.draws) if scenario.draws > 1 else "one run"
    cells = [" = ".join(scenario.policies[policy] for policy in best), chance]
    for net in scenario.terms.pbo_nets:
        against_the_best = list(_highest_prices(scenario, net).values())[:1]
        cells += [_price_text(price) for price, _ in against_the_best] or [""]
    return cells
