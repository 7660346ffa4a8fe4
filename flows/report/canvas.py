"""From a HoloViews element to a finished Bokeh plot in the house style.

Bokeh reads `$$...$$` in a label as mathematics and HoloViews formats titles, so users' text enters only here, marked
as plain, or as data in a `tip` column. Legends and headings are the page's.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh import models
from bokeh.models.annotations.geometry import Span

from vrflows.report.style import GREY, INK, PALE_GREY

Limits = tuple[float, float]
_LONGEST_TICK = 44


@dataclass(frozen=True)
class Scale:
    """An axis."""

    label: str = ""
    limits: Limits | None = None
    log: bool = False
    ticks: Mapping[float, str] = field(default_factory=dict)  # in place of the usual numbers
    guides: Sequence[float] = ()  # dashed lines across the plot, such as a threshold
    marks: Sequence[float] = ()  # faint lines across the plot, such as the dates of campaigns


def finish(layers: Sequence[hv.Element], x: Scale, y: Scale, height: int) -> models.Plot:
    # Axes are given their limits, so HoloViews need not search the data, which is slow for curves. Bars insist on it.
    search = any(isinstance(layer, hv.Rectangles | hv.Segments) for layer in layers)
    overlay = hv.Overlay([layer.opts(normalize=search) for layer in layers])
    overlay = overlay.opts(logx=x.log, logy=y.log, normalize=search, show_legend=False, title="", backend="bokeh")
    plot = hv.render(overlay, backend="bokeh")
    plot.update(sizing_mode="stretch_width", width=None, height=height, title=None, outline_line_color=None)
    plot.update(
        min_border_right=18, min_border_top=8, toolbar_location="right", toolbar_inner=True, output_backend="canvas"
    )
    plot.toolbar = models.Toolbar(logo=None, autohide=True, tools=_tools(plot))
    _dress(plot, x, is_vertical=False)
    _dress(plot, replace(y, label=textwrap.fill(y.label, max(12, (height - 50) // 7))), is_vertical=True)
    return plot


def hatch(plot: models.Plot, patterns: Sequence[str]) -> models.Plot:
    """Give each area of a plot's one layer its pattern."""
    renderers: list[Any] = list(plot.renderers)
    (renderer,) = renderers
    renderer.data_source.data["pattern"] = list(patterns)
    renderer.glyph.update(hatch_pattern={"field": "pattern"}, hatch_color="white", hatch_scale=9, hatch_weight=1.5)
    return plot


def _tools(plot: models.Plot) -> list[Any]:
    renderers: list[Any] = list(plot.renderers)
    tipped = [renderer for renderer in renderers if "tip" in renderer.data_source.data]
    curves = [renderer for renderer in tipped if isinstance(renderer.glyph, models.MultiLine)]
    others = [renderer for renderer in tipped if renderer not in curves]
    tips = [(curves, [("", "@tip"), ("x", "$snap_x"), ("y", "$snap_y")]), (others, [("", "@tip")])]
    hovers = [models.HoverTool(renderers=drawn, tooltips=rows, visible=False, limit=4) for drawn, rows in tips if drawn]
    return [models.BoxZoomTool(), models.ResetTool(), models.SaveTool(), *hovers]


def _dress(plot: models.Plot, scale: Scale, is_vertical: bool) -> None:
    (axis,), (grid,) = (plot.yaxis, plot.ygrid) if is_vertical else (plot.xaxis, plot.xgrid)
    axis.axis_label = models.PlainText(text=scale.label) if scale.label else None
    axis.update(axis_label_text_font_style="normal", axis_label_text_font_size="13px", axis_label_text_color=INK)
    axis.update(major_label_text_font_size="12px", major_label_text_color=INK, major_label_policy=models.NoOverlap())
    axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_color=None, major_tick_in=0)
    grid.update(grid_line_color=None if scale.ticks else PALE_GREY, grid_line_alpha=0.7)
    if scale.ticks:
        axis.ticker = models.FixedTicker(ticks=list(scale.ticks))
        axis.major_label_overrides = {at: models.PlainText(text=_short(name)) for at, name in scale.ticks.items()}
    if scale.limits:
        start, end = scale.limits
        setattr(plot, "y_range" if is_vertical else "x_range", models.Range1d(start=start, end=end))
        needs_no_exponent = (start if scale.log else end - start) > 1e-4
        if needs_no_exponent and not scale.ticks:
            axis.formatter = models.NumeralTickFormatter(format="0,0.[000000]")
    across: Literal["height", "width"] = "width" if is_vertical else "height"
    for at in scale.guides:
        plot.add_layout(Span(location=float(at), dimension=across, line_color=INK, line_dash="dashed"))
    for at in scale.marks:
        plot.add_layout(Span(location=float(at), dimension=across, line_color=GREY, line_dash="dotted"))


def _short(name: str) -> str:
    half = _LONGEST_TICK // 2
    lines = name.split("\n")
    return "\n".join(line if len(line) <= _LONGEST_TICK else f"{line[:half]}…{line[1 - half :]}" for line in lines)
