"""Charts with a named row for each policy or parameter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import Plot
from hvplot import hvPlot

from vrflows.report.canvas import Scale, finish, hatch
from vrflows.report.charts import extent
from vrflows.report.style import Key
from vrmodels.analysis import Spread, share_text


@dataclass(frozen=True)
class Interval:
    row: str
    key: Key
    low: float
    middle: float
    high: float
    tip: str
    open_ended: bool = False  # the middle value is only a lower bound

    @classmethod
    def of_spread(cls, row: str, key: Key, spread: Spread, tip: str) -> "Interval":
        _, median_is_over, _ = spread.over
        return cls(row, key, low=spread.low, middle=spread.median, high=spread.high, tip=tip, open_ended=median_is_over)


def intervals(items: Sequence[Interval], x: Scale) -> Plot:
    """A dot on a line for each item. Items that share a row lie one under the other."""
    rows = list(dict.fromkeys(item.row for item in items))
    frame = pd.DataFrame({name: [getattr(item, name) for item in items] for name in ("row", "low", "middle", "high")})
    frame["colour"] = [item.key.colour for item in items]
    frame["tip"] = [item.tip for item in items]
    frame["shape"] = ["triangle" if item.open_ended else "circle" for item in items]
    crowd = frame.groupby("row")["row"].transform("size")
    frame["y"] = frame["row"].map(rows.index) + 0.7 * (frame.groupby("row").cumcount() - (crowd - 1) / 2) / crowd
    lines = hv.Segments(frame.assign(y1=frame["y"]), ["low", "y", "high", "y1"], ["colour"])
    dots = hvPlot(frame).scatter("middle", "y", hover_cols=["colour", "tip", "shape"])
    dots = dots.opts(color="colour", size=11 if crowd.max() == 1 else 8, marker="shape", angle=-90)
    x = x if x.limits else replace(x, limits=extent([frame[["low", "middle", "high"]], x.guides], x.log))
    layers = [lines.opts(color="colour", line_width=2.5), dots]
    most_lines = max(len(row.split("\n")) for row in rows)
    return _in_rows(layers, x, rows, pitch=max(34, 9 * crowd.max() + 14, 16 * most_lines + 4), ruled=crowd.max() > 1)


def shares(rows: Sequence[tuple[str, Sequence[tuple[Key, float]]]], label: str) -> Plot:
    """For each row, one bar cut into its named shares."""
    boxes = []
    for place, (row, parts) in enumerate(rows):
        left = 0.0
        for key, share in parts:
            tip = f"{row}. {key.name}: {share_text(share)}"
            boxes.append((left, place - 0.36, left + 100 * share, place + 0.36, key.colour, tip))
            left += 100 * share
    bars = hv.Rectangles(boxes, vdims=["colour", "tip"]).opts(color="colour", line_width=0, tools=["hover"])
    plot = _in_rows([bars], Scale(label, (0, 100)), [row for row, _ in rows], pitch=30)
    return hatch(plot, [key.pattern for _, parts in rows for key, _ in parts])


def calendar(rows: Sequence[tuple[str, Key, np.ndarray]]) -> Plot:
    """For each row, a bar a year whose height is that year's share."""
    boxes = [
        (year + 0.05, place + 0.45, year + 0.95, place + 0.45 - 0.9 * min(share, 1), key.colour, share_text(share))
        for place, (_, key, by_year) in enumerate(rows)
        for year, share in enumerate(by_year)
        if share > 0
    ]
    bars = hv.Rectangles(boxes, vdims=["colour", "tip"]).opts(color="colour", line_width=0, tools=["hover"])
    years = max(len(by_year) for _, _, by_year in rows)
    return _in_rows([bars], Scale("Time (years)", (0, years)), [row for row, _, _ in rows], pitch=28, ruled=True)


def _in_rows(layers: Sequence[hv.Element], x: Scale, rows: Sequence[str], pitch: int, ruled: bool = False) -> Plot:
    rules = [place + 0.5 for place in range(len(rows) - 1)] if ruled else []
    y = Scale(limits=(len(rows) - 0.5, -0.5), ticks=dict(enumerate(rows)), marks=rules)
    return finish(layers, x, y, int(62 + pitch * len(rows)))
