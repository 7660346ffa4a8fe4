"""Figures and tables that set policies side by side over all runs."""

import itertools
from dataclasses import replace

import numpy as np

from vrflows.report.bars import Interval, intervals, shares
from vrflows.report.canvas import Scale
from vrflows.report.charts import Line, plot
from vrflows.report.findings import runs_text
from vrflows.report.page import Figure
from vrflows.report.phrases import quoted
from vrflows.report.study import Measure, Study, axis_label, capital
from vrflows.report.style import GREY, PALE_GREY, Key
from vrmodels import analysis
from vrmodels.analysis import number_text, share_text
from vrmodels.analysis.runs import some_runs
from vrmodels.core.declaration import Table

_DRAW, _UNDECIDED = Key("equal", GREY, pattern="."), Key("unknown: both reach the horizon", PALE_GREY)


def side_by_side(study: Study, measure: Measure) -> Figure:
    spreads = {name: measure.spreads[name] for name in measure.ranking if name in measure.drawn["policy"]}
    caption = _dots_and_lines(study)
    items = _intervals(study, spreads, measure.unit)
    if any(item.open_ended for item in items):
        caption += " An arrowhead is a lower bound: the policy is still working at the horizon."
    if any(map(_reaches_the_horizon, spreads.values())):
        caption += " A line that reaches the horizon goes on beyond it."
    chart = intervals(items, Scale(measure.label))
    return Figure(f"{capital(measure.name)} under each policy", caption, [("", chart)])


def _reaches_the_horizon(spread: analysis.Spread) -> bool:
    _, _, high_is_over = spread.over
    return high_is_over and spread.low < spread.high


def against_first(study: Study, measure: Measure) -> Figure:
    baseline = str(measure.drawn["policy"].values[0])
    found = analysis.differences(measure.drawn, baseline)
    x = Scale(axis_label(f"difference in {measure.name}", measure.difference_unit), guides=[0])
    caption = f"Each policy minus {quoted(baseline)} with the same inputs. {_dots_and_lines(study)}"
    if measure.is_cut_off:
        caption += " Time beyond the horizon is not counted."
    chart = intervals(_intervals(study, found, measure.difference_unit), x)
    return Figure(f"Difference from {quoted(baseline)}", caption, [("", chart)])


def _dots_and_lines(study: Study) -> str:
    if study.scenarios * study.samples == 1:
        return "One run for each policy."
    return f"Dots are medians, and lines span the middle 95% of {runs_text(study)}."


def _intervals(study: Study, spreads: dict[str, analysis.Spread], unit: str) -> list[Interval]:
    return [Interval.of_spread(name, study.keys[name], found, found.text(unit)) for name, found in spreads.items()]


def head_to_head(study: Study, measure: Measure) -> Figure:
    """Every pair of a few policies; of many, the best against each other one."""
    names = [name for name in measure.ranking if name in measure.drawn["policy"]]
    best, *others = names
    pairs = list(itertools.combinations(names, 2)) if len(names) <= 4 else [(best, other) for other in others]
    rows = []
    for first, second in pairs:
        found = measure.contests[first, second]
        keys = study.keys[first], _DRAW, _UNDECIDED, replace(study.keys[second], pattern="/")
        counts = found.wins, found.draws, found.undecided, found.losses
        parts = [(key, count / found.runs) for key, count in zip(keys, counts, strict=True) if count]
        rows.append((f"{first} v {second}", parts))
    seen = {key.name for _, parts in rows for key, _ in parts}
    legend = [key for key in (*study.keys.values(), _DRAW, _UNDECIDED) if key.name in seen]
    caption = (
        "Both policies of a pair are run with the same inputs. The first does better in the solid part on the left, "
        "and the second in the striped part on the right."
    )
    return Figure("Run for run, which does better", caption, [("", shares(rows, "Share of runs (%)"))], legend)


def still_working(study: Study, measure: Measure) -> Figure:
    """Kaplan-Meier curves of the lifespans."""
    runs, lines = some_runs(measure.drawn, measure.censored), []
    for key, values, censored in zip(study.legend(measure.drawn), runs.values, runs.censored, strict=True):
        present = ~np.isnan(values)
        times, places, leaving = np.unique(values[present], return_inverse=True, return_counts=True)
        at_risk = present.sum() - np.cumsum(leaving) + leaving
        working = np.cumprod(1 - np.bincount(places, ~censored[present]) / at_risk)
        lines.append(Line(key, np.r_[0, times], 100 * np.r_[1, working], step=True, width=2.5))
    _, chosen = runs.values.shape
    over = "runs" if chosen == study.scenarios * study.samples else f"{chosen:,} runs, chosen at random,"
    caption = f"The share of {over} in which a policy has not yet failed. A higher curve is better."
    if measure.is_cut_off:
        caption += " Nothing is known beyond the horizon, where the curves end."
    chart = plot(lines, Scale(axis_label("time", measure.unit)), Scale("Still working (% of runs)", (0, 102)))
    return Figure("How long each policy lasts", caption, [("", chart)], study.legend(measure.drawn))


def regret_table(measure: Measure) -> Table:
    regrets = analysis.regrets(measure.values, bool(measure.higher_is_better))
    rows = [
        [
            name,
            number_text(measure.overall["mean"].sel(policy=name).item()),
            share_text(measure.overall["share"].sel(policy=name).item()),
            number_text(regrets[name].mean),
            number_text(regrets[name].high),
        ]
        for name in measure.ranking
    ]
    header = ["policy", f"mean {measure.name}", "the single best in", "mean regret", "regret in a bad case"]
    note = "Regret is how far a policy falls short of the best one in the same run; a bad case is its 97.5% point."
    if measure.is_cut_off:
        note += " Time beyond the horizon is not counted."
    return Table(axis_label("the cost of choosing wrongly", measure.unit), header, rows, [note])
