"""A page's figures as SVG and PDF for print, each with a CSV file of what it draws.

Bokeh needs a browser to write either, so each plot's own data and axes are drawn again by Matplotlib.
"""

import re
import textwrap
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from bokeh import models
from bokeh.models.annotations.geometry import Span
from matplotlib import cm, colors
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure as Sheet
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from vrcatalogs.files import replacing
from vrcatalogs.readers.tables.writing import Cell, write_csv
from vrflows.report.page import Figure, Page
from vrflows.report.style import PALE_GREY, PATTERNS, Key

_WIDTH = 10.0  # inches
_PIXELS_AN_INCH, _POINTS_A_PIXEL = 96, 0.75
_DASHES: dict[str, Any] = {"solid": "-", "dashed": "--", "dotted": ":", "dotdash": "-."}
# Text stays text, so that it can be edited and searched, and a name with $ in it is no formula.
_STYLE: dict[Any, Any] = {"svg.fonttype": "none", "pdf.fonttype": 42, "text.parse_math": False, "font.size": 9}
_DRAWING = threading.Lock()  # Matplotlib's style is global


class Mark(NamedTuple):
    """One curve, band, interval, point, bar or cell, by its vertices."""

    kind: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    label: str
    size: float = 1.0  # a line's width or a point's diameter, in pixels
    alpha: float = 1.0
    style: str = "solid"  # a line's dash, a point's shape, or an area's pattern


def write_figures(page: Page, folder: Path) -> list[Path]:
    """Write each figure as NUMBER-TITLE.svg, .pdf and .csv, and return the files."""
    written = []
    for number, figure in enumerate((each for section in page.sections for each in section.figures), start=1):
        stem = f"{number:02}-{'-'.join(re.findall('[a-z0-9]+', figure.title.lower()))[:60]}"
        with _DRAWING, matplotlib.rc_context(_STYLE):
            sheet = _drawn(figure)
            for suffix in ("svg", "pdf"):
                with replacing(folder / f"{stem}.{suffix}") as temporary:
                    sheet.savefig(temporary)
        with replacing(folder / f"{stem}.csv") as temporary:
            write_csv(temporary, _rows(figure))
        written += [folder / f"{stem}.{suffix}" for suffix in ("svg", "pdf", "csv")]
    return written


def marks_of(plot: Any) -> Iterator[Mark]:
    for renderer in plot.renderers:
        glyph, data = renderer.glyph, renderer.data_source.data
        for row in range(len(next(iter(data.values()), ()))):
            yield _mark(glyph, {name: column[row] for name, column in data.items()})


def _mark(glyph: Any, row: dict[str, Any]) -> Mark:
    def of(name: str) -> Any:
        return _value(glyph, name, row)

    label = str(row.get("tip", ""))
    match type(glyph).__name__:
        case "MultiLine":
            look = {"size": of("line_width"), "style": row.get("dash", "solid")}
            return Mark("curve", np.array(of("xs")), np.array(of("ys")), of("line_color"), label, **look)
        case "Patches" | "MultiPolygons":
            x, y = np.ravel(of("xs")), np.ravel(of("ys"))
            return Mark("band", x, y, of("fill_color"), label, alpha=of("fill_alpha"))
        case "Segment":
            x, y = np.array([of("x0"), of("x1")]), np.array([of("y0"), of("y1")])
            return Mark("interval", x, y, of("line_color"), label, size=of("line_width"))
        case "Scatter":
            look = {"size": of("size"), "alpha": of("fill_alpha"), "style": of("marker")}
            return Mark("point", np.array([of("x")]), np.array([of("y")]), of("fill_color"), label, **look)
        case "Quad":
            x, y = np.array([of("left"), of("right")]), np.array([of("bottom"), of("top")])
            return Mark("bar", x, y, of("fill_color"), label, style=row.get("pattern", " "))
        case "Rect":
            x, y = np.array([of("x")]), np.array([of("y")])
            return Mark("cell", x, y, of("fill_color"), label, style=row.get("pattern", " "))
    raise TypeError(f"a {type(glyph).__name__} cannot be saved for print")


def _value(glyph: Any, name: str, row: dict[str, Any]) -> Any:
    """A glyph's property is a constant, the name of a column, or a column through a table of colours."""
    spec = getattr(glyph, name)
    if isinstance(spec, dict):
        field, mapper = spec.get("field"), spec.get("transform")
    else:
        field, mapper = getattr(spec, "field", spec), getattr(spec, "transform", None)
    if not isinstance(field, str) or field not in row:
        return getattr(spec, "value", spec)
    if isinstance(mapper, models.LinearColorMapper):
        table: Any = mapper
        return table.palette[int((row[field] - table.low) / (table.high - table.low) * len(table.palette))]
    return row[field]


def _rows(figure: Figure) -> Iterator[list[Cell]]:
    """A row for each vertex. Where an axis has names in place of numbers, the nearest name is given too."""
    yield ["panel", "mark", "kind", "series", "label", "x", "y", "x_name", "y_name", "x_axis", "y_axis"]
    for heading, plot in figure.panels:
        (across,), (up,) = plot.xaxis, plot.yaxis
        x_names, y_names = _ticks(across), _ticks(up)
        if plot.tags:  # a map of cells names all its rows and columns, and not only those with a tick
            y_names, x_names = ({float(at): name for at, name in enumerate(names)} for names in plot.tags)
        for number, mark in enumerate(marks_of(plot), start=1):
            keys = [key.name for key in figure.legend if key.colour.lower() == str(mark.colour).lower()]
            series = mark.label if mark.label in keys else " or ".join(keys)
            for x, y in zip(mark.x, mark.y, strict=True):
                where = [
                    _number(x),
                    _number(y),
                    x_names.get(np.rint(x), ""),
                    y_names.get(np.rint(y), "").replace("\n", " "),
                ]
                yield [heading, number, mark.kind, series, mark.label, *where, _label(across), _label(up)]


def _number(value: float) -> float | None:
    return float(f"{value:.7g}") if np.isfinite(value) else None


def _label(axis: Any) -> str:
    return " ".join(axis.axis_label.text.split()) if axis.axis_label else ""


def _ticks(axis: Any) -> dict[float, str]:
    return {at: name.text for at, name in axis.major_label_overrides.items()}


def _drawn(figure: Figure) -> Sheet:
    across = {1: 1, 2: 2, 4: 2, 8: 4}.get(len(figure.panels), 3)
    down = -(-len(figure.panels) // across)
    height = max(plot.height or 0 for _, plot in figure.panels) / _PIXELS_AN_INCH
    sheet = Sheet(figsize=(_WIDTH, down * height + 1.2), layout="constrained")
    sheet.suptitle(textwrap.fill(figure.title, 100), fontweight="bold")
    for place, (heading, plot) in enumerate(figure.panels, start=1):
        axes = sheet.add_subplot(down, across, place, title=textwrap.fill(heading, 90 // across))
        _draw_marks(axes, list(marks_of(plot)))
        _dress(axes, plot)
    if figure.legend:
        names = [key.name for key in figure.legend]
        sheet.legend([_sample(key) for key in figure.legend], names, loc="outside right center", frameon=False)
    if ramp := figure.ramp:
        bar = sheet.colorbar(cm.ScalarMappable(cmap=colors.ListedColormap(list(ramp.colours))), ax=sheet.axes)
        bar.set_ticks(list(ramp.ticks), labels=list(ramp.ticks.values()))
        bar.set_label(textwrap.fill(ramp.label, 50))
    sheet.supxlabel(textwrap.fill(figure.caption, 150), x=0.01, ha="left", fontsize=8)
    return sheet


def _sample(key: Key) -> Line2D | Patch:
    if key.pattern == " ":
        return Line2D([], [], color=key.colour, linestyle=_DASHES[key.dash], linewidth=3)
    return Patch(facecolor=key.colour, **_hatched(key.pattern))


def _hatched(pattern: str) -> dict[str, Any]:
    return {"hatch": 3 * pattern, "edgecolor": "white", "linewidth": 0}


def _draw_marks(axes: Axes, marks: list[Mark]) -> None:
    """Areas lie beneath lines, and lines beneath points."""
    areas = [mark for mark in marks if mark.kind in ("band", "bar", "cell")]
    fills = [colors.to_rgba(mark.colour, mark.alpha) for mark in areas]
    edges = [fill if mark.kind == "cell" else (0, 0, 0, 0) for mark, fill in zip(areas, fills, strict=True)]
    axes.add_collection(PolyCollection([_outline(mark) for mark in areas], facecolors=fills, edgecolors=edges))
    for pattern in sorted({mark.style for mark in areas} & PATTERNS.keys() - {" "}):
        outlines = [_outline(mark) for mark in areas if mark.style == pattern]
        axes.add_collection(PolyCollection(outlines, facecolors="none", **_hatched(pattern)))
    if lines := [mark for mark in marks if mark.kind in ("curve", "interval")]:
        drawn = LineCollection(
            [np.column_stack([mark.x, mark.y]) for mark in lines],
            colors=[mark.colour for mark in lines],
            linewidths=[mark.size * _POINTS_A_PIXEL for mark in lines],
            linestyles=[_DASHES[mark.style] for mark in lines],
        )
        axes.add_collection(drawn)
    for shape, marker in (("circle", "o"), ("triangle", ">")):
        if points := [mark for mark in marks if mark.kind == "point" and mark.style == shape]:
            x, y = np.array([(*mark.x, *mark.y) for mark in points]).T
            sizes = [(mark.size * _POINTS_A_PIXEL) ** 2 for mark in points]
            shades = [colors.to_rgba(mark.colour, mark.alpha) for mark in points]
            axes.scatter(x, y, s=sizes, c=shades, marker=marker, linewidths=0, zorder=3)


def _outline(mark: Mark) -> np.ndarray:
    if mark.kind == "band":
        return np.column_stack([mark.x, mark.y])
    reach = np.array([-0.5, 0.5]) if mark.kind == "cell" else 0
    (left, right), (bottom, top) = mark.x + reach, mark.y + reach
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def _dress(axes: Axes, plot: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    for name, ours, (theirs,) in (("x", axes.xaxis, plot.xaxis), ("y", axes.yaxis, plot.yaxis)):
        limits, is_log = getattr(plot, f"{name}_range"), isinstance(theirs, models.LogAxis)
        axes.set(**{f"{name}scale": "log" if is_log else "linear", f"{name}lim": (limits.start, limits.end)})
        ours.set_label_text(textwrap.fill(_label(theirs), 50))
        if ticks := _ticks(theirs):
            ours.set_ticks(list(ticks), labels=list(ticks.values()))
        else:
            ours.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
            ours.grid(color=PALE_GREY)
        ours.set_minor_formatter("")
    for span in plot.select(Span):
        draw = axes.axhline if span.dimension == "width" else axes.axvline
        draw(span.location, color=span.line_color, linestyle="--", linewidth=0.6)
