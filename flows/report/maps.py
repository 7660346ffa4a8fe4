"""Coloured cells over two dimensions of a grid."""

from typing import Any, cast

import numpy as np
import pandas as pd
import xarray as xr
from bokeh import palettes
from bokeh.models import Plot, Rect
from hvplot import hvPlot

from vrflows.report.canvas import Scale, finish, hatch
from vrflows.report.phrases import input_label, value_text
from vrflows.report.slices import is_numeric, spans_decades
from vrflows.report.style import Ramp
from vrmodels.analysis import number_text

NO_RESULT = "#FFFFFF"
_MOST_NAMED = 8


def ramp_for(values: np.ndarray, label: str) -> Ramp:
    """If the values lie well on both sides of zero, zero is the pale middle."""
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 1)
    high = high if high > low else low + (abs(low) or 1)
    two_sided = min(-low, high) > 0.1 * (high - low)
    if two_sided:
        low, high = -max(-low, high), max(-low, high)
    colours = palettes.interp_palette(palettes.PuOr[11], 256) if two_sided else palettes.Viridis256
    ticks = {(tick - low) / (high - low): number_text(tick, 6) for tick in _round_steps(low, high)}
    return Ramp(label, colours, low=low, high=high, ticks=ticks)


def shade(values: np.ndarray, ramp: Ramp) -> np.ndarray:
    shares = np.clip(np.nan_to_num((values - ramp.low) / (ramp.high - ramp.low)), 0, 1)
    colours = np.array(ramp.colours)[np.round(shares * (len(ramp.colours) - 1)).astype(int)]
    return np.where(np.isnan(values), NO_RESULT, colours)


def cells(
    like: xr.DataArray, colours: np.ndarray, tips: np.ndarray, height: int, patterns: np.ndarray | None = None
) -> Plot:
    """`like` has dimensions (y, x). Cells are of one size whatever the spacing of their values."""
    rows, columns = np.indices(like.shape).reshape(2, -1)
    palette, codes = np.unique(colours, return_inverse=True)
    frame = pd.DataFrame({"x": columns, "y": rows, "code": codes.ravel()})
    frame["tip"] = pd.Series(tips.ravel(), dtype=object)  # HoloViews cannot reshape text that pandas keeps in Arrow
    drawn = hvPlot(frame).heatmap("x", "y", "code", hover_cols=["tip"], colorbar=False)
    drawn = drawn.opts(cmap=palette.tolist(), clim=(-0.5, len(palette) - 0.5))
    y, x = (_scale(like[dim]) for dim in like.dims)
    plot = finish([drawn], x, y, height)
    for glyph in cast(list[Rect], plot.select(Rect)):
        glyph.update(line_color=glyph.fill_color, line_width=1, line_alpha=1)  # closes the seams between cells
    plot.tags = [[value_text(value) for value in like[dim].values] for dim in like.dims]  # for the saved data
    if patterns is None:
        return plot
    renderers: list[Any] = list(plot.renderers)
    drawn_at = renderers[0].data_source.data  # in an order of HoloViews's own
    return hatch(plot, patterns[np.rint(drawn_at["y"]).astype(int), np.rint(drawn_at["x"]).astype(int)].tolist())


def _scale(coord: xr.DataArray) -> Scale:
    """A few values are each named. Among many, round numbers stand where they fall."""
    values = coord.values
    if not is_numeric(coord) or len(values) <= _MOST_NAMED:
        ticks = {float(at): value_text(value) for at, value in enumerate(values)}
    else:
        if spans_decades(values):
            decades = 10.0 ** np.arange(np.floor(np.log10(values[0])), np.log10(values[-1]) + 1)
            wanted = np.outer(decades, [1, 3] if len(decades) < 5 else [1]).ravel()
        else:
            wanted = _round_steps(values[0], values[-1])
        inside = [tick for tick in wanted.round(12).tolist() if values[0] <= tick <= values[-1]]
        ticks = {float(np.interp(tick, values, range(len(values)))): number_text(tick, 6) for tick in inside}
    return Scale(input_label(coord), (-0.5, len(values) - 0.5), ticks=ticks)


def _round_steps(low: float, high: float) -> np.ndarray:
    """About five round numbers, evenly spaced, between these two."""
    rough = (high - low) / 7
    step = min(size for size in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if size >= rough)
    return step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
