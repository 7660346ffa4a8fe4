"""What would change the answer: the inputs that matter most, and where another policy wins."""

import textwrap
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xarray as xr

from vrflows.report.bars import Interval, intervals
from vrflows.report.canvas import Scale
from vrflows.report.page import Figure
from vrflows.report.phrases import input_name, listed, quoted
from vrflows.report.study import Measure, Story, Study
from vrmodels import InputError, analysis
from vrmodels.analysis import number_text, share_text
from vrmodels.core.declaration import Table
from vrmodels.programme.unknowns import plain_name

_MOST_ROWS = 10
_MOST_POLICIES = 6
_FEWEST_SAMPLES = 20
_WIDEST_SOBOL_ERROR = 0.25
_LONGEST_LINE = 24  # of a row's name or the axis's label, so that a phone has room for both and for the plot


def turning_points(study: Study, measure: Measure) -> Story:
    """Where the winner changes. If the best policy is never beaten, the same is asked of the others."""
    if not measure.compares or study.scenarios * study.samples == 1:
        return Story()
    first, *others = measure.ranking
    beaten = any(measure.contests[first, rival].losses for rival in others)
    if not beaten and len(others) < 2:
        return Story()
    values = measure.values if beaten else measure.values.drop_sel(policy=first)
    regions = analysis.winner_regions(values, measure.censored, bool(measure.higher_is_better))
    if len(regions) < 2:
        unchanged = "These runs show no clear range of the inputs in which the usual winner changes"
        unchanged += ", though a larger sample might." if 1 < study.samples < 1000 else "."
        return Story([unchanged] if beaten and regions else [])
    opening = "The best choice" if beaten else f"If {quoted(first)} is not an option, the best choice"
    meanings = _meanings(study, (part.parameter for region in regions for part in region.conditions))
    finding = f"{opening} depends on the setting. {_exceptions(regions)}{meanings}"
    return Story([finding], tables=[_region_table(regions, beaten)])


def _meanings(study: Study, inputs: Iterable[str]) -> str:
    """A further sentence, since these models draw inputs for a reader who has never named them."""
    if study.results.attrs["model"] not in ("programme", "transmission"):
        return ""
    plain = {input_name(name): plain_name(name) for name in inputs}
    parts = [f"{quoted(name)} is {meaning}" for name, meaning in plain.items() if meaning != name]
    return f" Here {'; '.join(parts)}." if parts else ""


def _exceptions(regions: list[analysis.Region]) -> str:
    """The policy that holds the most ground goes last, with no conditions."""
    places: dict[str, list[analysis.Region]] = {}
    for region in regions:
        places.setdefault(region.winner, []).append(region)
    *others, usual = sorted(places, key=lambda name: sum(region.runs for region in places[name]))
    parts = "; ".join(f"{quoted(name)} where {', or where '.join(map(_where, places[name]))}" for name in others)
    opening = "It is most often" if any(region.wins < region.runs for region in regions) else "It is"
    return f"{opening} {parts}; and {quoted(usual)} elsewhere."


def _where(region: analysis.Region) -> str:
    return " and ".join(str(replace(part, parameter=input_name(part.parameter))) for part in region.conditions)


def _region_table(regions: list[analysis.Region], of_all: bool) -> Table:
    runs = sum(region.runs for region in regions)
    rows = [
        [
            _where(region),
            share_text(region.runs / runs),
            region.winner,
            share_text(region.wins / region.runs),
            share_text((region.decided - region.wins) / region.runs),
        ]
        for region in regions
    ]
    header = ["where", "share of all runs", "most often the best", "it is the best in", "another is the best in"]
    note = "From a classification tree on the runs that have a single best policy; in the rest, the best are level."
    title = "Where the winner changes" if of_all else "Where the winner changes, without the best policy"
    return Table(title, header, rows, [note])


def sensitivity(study: Study, measure: Measure) -> Story:
    if study.samples < _FEWEST_SAMPLES or not measure.spreads:
        return Story()
    values = measure.values.sel(policy=[name for name in measure.spreads if name in measure.ranking[:_MOST_POLICIES]])
    try:
        return _variance_shares(study, measure, analysis.sobol_indices(values))
    except InputError:  # not a Saltelli design, or only a selection from one
        return _correlations(study, measure, analysis.rank_correlations(values))


def _correlations(study: Study, measure: Measure, found: xr.Dataset) -> Story:
    order = _strongest(abs(found["correlation"]))
    if not order:
        return Story()
    x = Scale(f"Partial rank correlation with {measure.name}", (-1.02, 1.02), guides=[0])
    caption = (
        "How steadily the result rises (to the right) or falls (to the left) with each input when the others are held "
        "still, with 95% confidence intervals. It does not measure the size of the effect."
    )
    if measure.is_cut_off:
        caption += " Runs that reach the horizon share one rank, which weakens the correlations."
    figure = _figure(study, found[["low", "correlation", "high"]].to_array(), order=order, x=x, caption=caption)
    known = found.dropna("policy", how="all")["policy"].values
    leader = next(name for name in measure.ranking if name in known)
    own = found.sel(policy=[leader])
    strongest = _strongest(abs(own["correlation"]))[:3]
    ways = {name: way for name in strongest if (way := _direction(own.sel(parameter=name)))}
    sentence = f"Of the inputs varied, these matter most for {quoted(leader)}: its {measure.name} "
    sentence += f"{listed(ways.values())}.{_meanings(study, ways)}"
    return Story([sentence] if ways else [], [figure])


def _direction(found: xr.Dataset) -> str:
    """Nothing, if the interval holds zero."""
    if found["low"].item() <= 0 <= found["high"].item():
        return ""
    return f"{'rises' if found['low'].item() > 0 else 'falls'} with {input_name(found['parameter'].item())}"


def _variance_shares(study: Study, measure: Measure, found: xr.Dataset) -> Story:
    order = _strongest(found["total"])
    if not order:
        return Story()
    total, error = 100 * found["total"], 100 * found["total_error"]
    x = Scale(f"Share of the variance in {measure.name} (%)", guides=[0])
    caption = "Total Sobol indices with 95% confidence intervals. Interactions count for each input that takes part."
    if measure.is_cut_off:
        caption += " Time beyond the horizon is not counted."
    figure = _figure(
        study, xr.concat([total - error, total, total + error], "variable"), order=order, x=x, caption=caption
    )
    precise = found["total"].where(found["total_error"].max("parameter") <= _WIDEST_SOBOL_ERROR)
    if precise.isnull().all():
        return Story(["The sample is too small to say which input matters most."], [figure])
    (name, *_), top = _strongest(precise), precise.clip(0, 1).dropna("policy", how="all")
    parts = listed(
        f"{100 * share:.0f}% with {quoted(policy)}" for policy, share in top.sel(parameter=name).to_series().items()
    )
    return Story(
        [f"The input most worth measuring is {input_name(name)}. Its part in the variance is {parts}."], [figure]
    )


def _strongest(strength: xr.DataArray) -> list[str]:
    known = strength.dropna("parameter", how="all")
    if not known.size:
        return []
    order = np.argsort(-known.mean("policy").values, kind="stable")
    return known["parameter"].values[order].tolist()[:_MOST_ROWS]


def _figure(study: Study, levels: xr.DataArray, order: list[str], x: Scale, caption: str) -> Figure:
    levels = levels.sel(parameter=order).dropna("policy", how="all").transpose("parameter", "policy", "variable")
    rows = [textwrap.fill(input_name(name), _LONGEST_LINE) for name in order]
    x = replace(x, label=textwrap.fill(x.label, _LONGEST_LINE))
    items = [
        Interval(row, key, low=low, middle=middle, high=high, tip=f"{key.name}: {number_text(middle, 2)}")
        for row, by_policy in zip(rows, levels.values, strict=True)
        for key, (low, middle, high) in zip(study.legend(levels), by_policy, strict=True)
    ]
    caption += _meanings(study, order)
    return Figure("Which inputs matter", caption, [("", intervals(items, x))], study.legend(levels))
