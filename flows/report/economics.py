"""The two standard figures of cost-effectiveness."""

import numpy as np
from bokeh.models import Plot

from vrflows.report.canvas import Scale
from vrflows.report.charts import Dots, Line, extent, plot
from vrflows.report.page import Figure
from vrflows.report.phrases import quoted
from vrflows.report.slices import facets
from vrflows.report.study import MOST_DRAWN_POLICIES, Study
from vrflows.report.style import GREY, INK, Key
from vrflows.report.sweeps import panel_height
from vrmodels.economics import acceptability, frontier
from vrmodels.economics.decision import ON_FRONTIER

_MOST_SAMPLES = 20_000
_MOST_DOTS = 300
_FRONTIER, _WORTH = Key("the efficient frontier", GREY), Key("the willingness to pay", INK, "dashed")


def _scenarios(study: Study, policies: list[str]) -> tuple[list[tuple[str, np.ndarray, np.ndarray]], str]:
    """Each panel's heading, with costs and DALYs of the samples that all these policies have, and a note on them."""
    results = study.results[["cost", "dalys"]].sel(policy=policies).isel(sample=slice(_MOST_SAMPLES)).to_array()
    split, found = facets(results, study.results.attrs["grid"], 4), []
    for heading, at in split.panels:
        both = results.isel(at).values
        complete = np.isfinite(both).all(axis=(0, 1))
        if complete.any():
            cost, dalys = both[:, :, complete]
            found.append((heading, cost, dalys))
    if study.samples > _MOST_SAMPLES:
        return found, f"{split.note} From the first {_MOST_SAMPLES:,} samples."
    return found, split.note


def plane(study: Study, policies: list[str], baseline: str, willingness: float) -> Figure:
    policies = list(dict.fromkeys([baseline, *policies]))
    keys = [study.keys[name] for name in policies]
    scenarios, note = _scenarios(study, policies)
    height, worth = 60 + panel_height(len(scenarios)), willingness * study.rate
    plots = [
        (heading, _plane(keys, cost * study.rate, dalys, worth, study.currency, height))
        for heading, cost, dalys in scenarios
    ]
    caption = f"Each policy against {quoted(baseline)}, discounted."
    caption += " Below and right of the dashed line, a policy is worth its extra cost."
    if study.samples > 1:
        caption += f" Large dots are means; small ones are samples, at most {_MOST_DOTS}."
    return Figure("What each policy buys, and what it costs", caption + note, plots, [*keys, _FRONTIER, _WORTH])


def _plane(
    keys: list[Key], cost: np.ndarray, dalys: np.ndarray, willingness: float, currency: str, height: int
) -> Plot:
    size, unit = (1e3, "thousand") if np.abs(cost - cost[0]).max() < 1e9 else (1e6, "million")
    points = np.array([dalys[0] - dalys, (cost - cost[0]) / size]).transpose(1, 0, 2)  # (policy, x and y, sample)
    clouds, centres = points[:, :, :_MOST_DOTS], points.mean(axis=2)
    front = frontier(cost, dalys)
    corners = [policy for policy in front.order if front.status[policy] == ON_FRONTIER]
    across, up = (extent([clouds[:, axis], centres[:, axis]]) for axis in (0, 1))
    marks: list[Line | Dots] = [
        Line(_WORTH, across, willingness / size * np.array(across), width=1.5),
        Line(_FRONTIER, *centres[corners].T),
    ]
    marks += [Dots(key, x, y, size=5, alpha=0.35) for key, (x, y) in zip(keys, clouds, strict=True)]
    for place, (key, (x, y)) in enumerate(zip(keys, centres, strict=True)):
        covered_by = np.all(centres[place + 1 :] == centres[place], axis=1).sum()
        marks.append(Dots(key, x, y, size=14 + 7 * covered_by))
    return plot(marks, Scale("DALYs averted", across), Scale(f"Extra cost ({unit} {currency})", up), height)


def acceptability_curves(study: Study, policies: list[str], willingness: float) -> Figure:
    thresholds = np.linspace(0, max(3 * willingness, 100), 121)
    x = Scale(f"Willingness to pay for a DALY averted ({study.currency})", guides=[willingness * study.rate])
    y = Scale("Chance of being the best choice (%)", (-2, 102))
    scenarios, note = _scenarios(study, policies)
    chances = [100 * acceptability(cost, dalys, thresholds).chance.T for _, cost, dalys in scenarios]
    drawn = sorted(np.argsort(-np.sum(chances, axis=(0, 2)))[:MOST_DRAWN_POLICIES]) if chances else []
    shown = thresholds * study.rate
    keys = {place: study.keys[policies[place]] for place in drawn}
    plots = [
        (
            heading,
            plot([Line(key, shown, chance[at]) for at, key in keys.items()], x, y, panel_height(len(chances))),
        )
        for (heading, _, _), chance in zip(scenarios, chances, strict=True)
    ]
    caption = (
        "The share of samples in which a policy has the highest net benefit. The dashed line is the value used here."
    )
    return Figure("How sure the choice is", caption + note, plots, list(keys.values()))
