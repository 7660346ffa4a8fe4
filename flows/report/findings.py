"""The sentences that lead a report: which policy wins, by how much, and how sure that is."""

import math

import numpy as np
import xarray as xr

from vrflows.report.phrases import counted, input_name, listed, quoted, value_text
from vrflows.report.slices import effective
from vrflows.report.study import Measure, Study
from vrmodels.analysis import Spread, means, number_text, share_text, spreads
from vrmodels.analysis.wording import with_unit

_MOST_NAMED = 4
_BRACKETS = "Brackets hold the middle 95% of the runs."


def runs_text(study: Study) -> str:
    samples, scenarios = counted(study.samples, "sample"), counted(study.scenarios, "scenario")
    if study.samples > 1:
        return f"{samples} in each of {scenarios}" if study.scenarios > 1 else samples
    return scenarios


def verdict(study: Study, measure: Measure) -> list[str]:
    if not measure.spreads:
        return [f"No run has a result for the {measure.name}."]
    sizes = levels(study, measure)
    return [headline(study, measure), " ".join(sizes), *margin(study, measure)] if measure.compares else sizes


def headline(study: Study, measure: Measure) -> str:
    first, second, *_ = measure.ranking
    against = {rival: measure.contests[first, rival] for rival in measure.ranking[1:]}
    level = [first, *(rival for rival, found in against.items() if not found.wins and not found.losses)]
    if len(level) > 1:
        return _level_headline(measure, level)
    close = against[second]
    if not any(found.losses for found in against.values()):
        return f"{quoted(first)} {measure.praise}."
    # Scenarios share their samples, so they may add no evidence.
    noise = lead_by_chance((close.wins + close.losses) * study.scenarios)
    if study.samples > 1 and close.losses and abs(close.wins - close.losses) <= noise:
        return f"On average, {quoted(first)} {measure.praise}, but {quoted(second)} does better about as often."
    if close.losses > close.wins:
        return f"On average, {quoted(first)} {measure.praise}, but {quoted(second)} does better more often."
    return f"On average, {quoted(first)} {measure.praise}."


def lead_by_chance(decided_runs: int) -> float:
    """A sign test: wins may exceed losses by this many though neither policy is better."""
    return 2 * math.sqrt(decided_runs)


def _level_headline(measure: Measure, level: list[str]) -> str:
    names, beat_others = listed(map(quoted, level)), len(level) < len(measure.ranking)
    if all(measure.spreads[name].censored_share == 1 for name in level):
        outlast = "outlast the other policies and " if beat_others else ""
        return f"{names} {outlast}are still working at the horizon, so these runs cannot tell which lasts longest."
    ending = ", and do best." if beat_others else "."
    return f"{names} cannot be told apart by {measure.name} in these runs{ending}"


def levels(study: Study, measure: Measure) -> list[str]:
    """Scenarios are not draws from a distribution, so without a sample their whole range is given."""
    named = measure.ranking if len(measure.ranking) <= _MOST_NAMED else [*measure.ranking[:3], measure.ranking[-1]]
    units = {name: measure.unit if name == named[0] or " " not in measure.unit else "" for name in named}
    if study.samples == 1:
        parts = listed(f"{_whole_range(measure, name).range_text(units[name])} with {quoted(name)}" for name in named)
        opening = f"Across {runs_text(study)}, the" if study.scenarios > 1 else "The"
        return [f"{opening} {measure.name} is {parts}."]
    parts = listed(f"{measure.spreads[name].text(units[name])} with {quoted(name)}" for name in named)
    sentences = [f"Across {runs_text(study)}, the median {measure.name} is {parts}."]
    if any(measure.spreads[name].text() != measure.spreads[name].median_text() for name in named):
        sentences.append(_BRACKETS)
    return sentences


def _whole_range(measure: Measure, policy: str) -> Spread:
    values = measure.values.sel(policy=policy)
    ended = values if measure.censored is None else values.where(~measure.censored.sel(policy=policy))
    least, most = float(values.min()), float(values.max())
    over = float(ended.min()) != least, False, bool(measure.spreads[policy].censored)
    return Spread(runs=1, low=least, high=most, over=over)


def by_scenario(study: Study, values: xr.DataArray, unit: str) -> str:
    """One policy's values in each scenario, or the least and the greatest of many. Empty if there are none."""
    dims = effective(values, [dim for dim in study.grid if dim in values.dims])
    mean = means(values, dims).values
    present = np.flatnonzero(~np.isnan(mean))

    def described(cell: np.integer, unit: str) -> tuple[str, str]:
        at = dict(zip(dims, np.unravel_index(cell, mean.shape or 1), strict=False))
        (found,) = spreads(values.isel(at)).values()
        where = listed(f"{input_name(dim)} is {value_text(values[dim].values[place])}" for dim, place in at.items())
        return found.text(unit), f" where {where}" if where else ""

    if len(present) > _MOST_NAMED:
        (least, _), (most, where) = described(np.nanargmin(mean), ""), described(np.nanargmax(mean), unit)
        return f"between {least} and {most}, the most{where}"
    texts = ["".join(described(cell, "" if place else unit)) for place, cell in enumerate(present)]
    return "; ".join(texts)


def margin(study: Study, measure: Measure) -> list[str]:
    """The best policy against the best of those that differ from it."""
    first = measure.ranking[0]
    rival = next((name for name in measure.ranking[1:] if measure.contests[first, name].wins), None)
    if rival is None or study.scenarios * study.samples == 1:
        return []
    found, mean = measure.contests[first, rival], measure.overall["mean"]

    def part(count: int) -> str:
        return share_text(count / found.runs) if study.samples > 1 else f"{count:,}"

    runs = counted(found.runs, "run" if study.samples > 1 else "scenario")
    worse = f"worse in {part(found.losses)}" if found.losses else "never worse"
    often = f"all {runs}" if found.wins == found.runs else f"{part(found.wins)} of {runs} and {worse}"
    gap = abs(mean.sel(policy=first).item() - mean.sel(policy=rival).item())
    lead = with_unit(number_text(gap), measure.difference_unit)
    if measure.is_cut_off:
        lead += ", counting only time before the horizon"
    sentences = [
        f"With the same inputs, {quoted(first)} does better than {quoted(rival)} in {often}.",
        f"Its mean lead is {lead}.",
    ]
    if found.undecided:
        sentences.append(f"In {part(found.undecided)} of them the horizon comes first, so the order is not known.")
    return [" ".join(sentences)]


def caveat(study: Study) -> list[str]:
    if study.samples > 1:
        return []
    return ["Without a sample of uncertain inputs, these figures do not show how sure the answer is."]
