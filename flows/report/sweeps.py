"""A measure across the grid: curves along one of its dimensions, or maps over two."""

import math
from dataclasses import replace
from itertools import cycle

import numpy as np
import xarray as xr

from vrflows.report import maps
from vrflows.report.bars import Interval, intervals
from vrflows.report.canvas import Scale
from vrflows.report.charts import Dots, Line, extent, fitted, plot
from vrflows.report.page import Figure
from vrflows.report.phrases import input_label, input_name, value_text
from vrflows.report.slices import band, effective, facets, is_numeric, spans_decades, thinned
from vrflows.report.study import Measure, Study, capital
from vrflows.report.style import PALE_GREY, PATTERNS, Key
from vrmodels import analysis

_MOST_PANELS = 9
_MOST_CELLS = 10_000
_FEWEST_MAP_STEPS = 5
NO_WINNER = Key("no single best", PALE_GREY)


def across_grid(study: Study, measure: Measure, along: str = "", note: str = "") -> list[Figure]:
    """The figure that suits the grid's shape. `along` is the dimension preferred for the horizontal axis."""
    dims = _by_precedence(study, measure, along)
    if not dims or not measure.spreads:
        return []
    draw = _curves if is_numeric(study.results[dims[0]]) else _rows
    if len(dims) > 1 and all(_mappable(study.results[dim]) for dim in dims[:2]):
        draw = _heat_maps
    figure = draw(study, measure, dims)
    return [replace(figure, caption=note + figure.caption)]


def _by_precedence(study: Study, measure: Measure, along: str) -> list[str]:
    """The grid's dimensions that have any effect, those best suited to an axis first."""

    def precedence(dim: str) -> tuple[bool, bool, int]:
        return is_numeric(study.results[dim]), dim == along, study.results.sizes[dim]

    return sorted(effective(measure.values, study.grid), key=precedence, reverse=True)


def _mappable(coord: xr.DataArray) -> bool:
    return is_numeric(coord) and coord.size >= _FEWEST_MAP_STEPS


def _statistic(study: Study, measure: Measure) -> str:
    mean = f"Means of {study.samples:,} samples." if study.samples > 1 else "One run for each scenario."
    if measure.is_cut_off:
        return f"{mean} A run that reaches the horizon counts as lasting until then, so these are lower bounds."
    return mean


def _curves(study: Study, measure: Measure, dims: list[str]) -> Figure:
    values = thinned(measure.drawn, dims[0], 200)
    x, split = values[dims[0]], facets(values, dims[1:], _MOST_PANELS)
    banded = study.samples > 1 and not measure.is_cut_off
    panels, used = [], ""
    for heading, at in split.panels:
        mean = analysis.means(values.isel(at), ("policy", dims[0])).values
        marks: list[Line | Dots] = []
        if banded:
            levels, used = band(values.isel(at))
            low, _, high = levels.isel({dim: 0 for dim in levels.dims[2:] if dim != dims[0]}).values
        for row, key in enumerate(study.legend(values)):
            line = Line(key, x, mean[row])
            marks.append(replace(line, low=low[row], high=high[row]) if banded else line)
            if x.size <= 12:
                marks.append(Dots(key, x, mean[row], size=7))
        panels.append((heading, marks))
    y = fitted(Scale(measure.label), [mark for _, marks in panels for mark in marks])
    log = spans_decades(x.values)
    scale = Scale(input_label(x), extent([x], log, from_zero=False), log)
    caption = _statistic(study, measure)
    if banded:
        caption += f" Bands hold the middle 95% of {used}."
    caption += split.note
    plots = [(heading, plot(marks, scale, y, panel_height(len(panels)))) for heading, marks in panels]
    return Figure(f"{capital(measure.name)} by {input_name(dims[0])}", caption, plots, study.legend(values))


def panel_height(panels: int) -> int:
    return {1: 360, 2: 320, 4: 320}.get(panels, 270)


def _rows(study: Study, measure: Measure, dims: list[str]) -> Figure:
    values = thinned(measure.drawn, dims[0], 12)
    split, panels = facets(values, dims[1:], 4), []
    for heading, at in split.panels:
        items = []
        for place, label in enumerate(values[dims[0]].values):
            cell = {**at, dims[0]: place}
            censored = None if measure.censored is None else thinned(measure.censored, dims[0], 12).isel(cell)
            for policy, found in analysis.spreads(values.isel(cell), censored).items():
                tip = f"{policy}: {found.text(measure.unit)}"
                items.append(Interval.of_spread(value_text(label), study.keys[policy], found, tip))
        panels.append((heading, items))
    x = Scale(measure.label, extent([[item.low, item.high] for _, items in panels for item in items]))
    caption = "Medians, with the middle 95% of the samples." if study.samples > 1 else "One run for each scenario."
    if measure.is_cut_off:
        caption += " An arrowhead is a lower bound."
    caption += split.note
    plots = [(heading, intervals(items, x)) for heading, items in panels]
    return Figure(f"{capital(measure.name)} by {input_name(dims[0])}", caption, plots, study.legend(values))


def _on_map(values: xr.DataArray, across: str, up: str, panels: int) -> xr.DataArray:
    steps = min(60, math.isqrt(_MOST_CELLS // panels))
    return thinned(thinned(values, across, steps), up, steps)


def _heat_maps(study: Study, measure: Measure, dims: list[str]) -> Figure:
    policies = measure.drawn["policy"].values
    across, up, *others = dims
    split = facets(measure.drawn, others, max(1, 12 // len(policies)))
    values = _on_map(measure.drawn, across, up, len(policies) * len(split.panels))
    means = {heading: analysis.means(values.isel(at), ("policy", up, across)) for heading, at in split.panels}
    panels = [
        (f"{name}; {heading}" if heading else str(name), mean.sel(policy=name))
        for name in policies
        for heading, mean in means.items()
    ]
    ramp = maps.ramp_for(np.array([mean.values for _, mean in panels]), measure.label)
    tips, height = np.vectorize(measure.text, otypes=[str]), panel_height(len(panels))
    plots = [
        (name, maps.cells(mean, maps.shade(mean.values, ramp), tips(mean.values), height)) for name, mean in panels
    ]
    blank = " White cells have no result." if any(mean.isnull().any() for _, mean in panels) else ""
    title = f"{capital(measure.name)} by {input_name(across)} and {input_name(up)}"
    return Figure(title, _statistic(study, measure) + split.note + blank, plots, ramp=ramp)


def winner_maps(study: Study, measure: Measure, along: str = "") -> list[Figure]:
    """Nothing is drawn unless the best policy differs between the cells shown."""
    dims = _by_precedence(study, measure, along)
    if len(dims) < 2 or not measure.compares:
        return []
    across, up, *others = dims
    split = facets(measure.values, others, 6)
    values = _on_map(measure.values, across, up, len(split.panels))
    winners = [
        analysis.winner_map(values.isel(at), by=(up, across), higher_is_better=bool(measure.higher_is_better))
        for _, at in split.panels
    ]
    seen = {name for found in winners for name in found["winner"].values.ravel()}
    if len(seen - {""}) < 2:
        return []
    shown = [(name, key) for name, key in {**study.keys, "": NO_WINNER}.items() if name in seen]
    keys = {name: replace(key, dash="solid", pattern=each) for (name, key), each in zip(shown, cycle(PATTERNS))}
    plots = []
    for (heading, _), found in zip(split.panels, winners, strict=True):
        names, present = found["winner"].values, found["runs"].values > 0
        colours = np.where(present, np.vectorize(lambda name: keys[name].colour)(names), maps.NO_RESULT)
        tips = np.where(present, np.vectorize(lambda name: keys[name].name[:60])(names), "no result")
        patterns = np.where(present, np.vectorize(lambda name: keys[name].pattern)(names), " ")
        plots.append((heading, maps.cells(found["winner"], colours, tips, panel_height(len(winners)), patterns)))
    caption = f"Each cell has the colour and pattern of the policy that {measure.praise}"
    if study.samples > 1:
        caption += " on average"
    return [Figure("The best policy in each scenario", f"{caption}.{split.note}", plots, list(keys.values()))]
