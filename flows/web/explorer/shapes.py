"""A second way to tell a figure's points apart, for those who cannot by colour."""

from dataclasses import replace
from typing import Any

from bokeh import models

from vrflows.report.page import Figure

_SHAPES = (("circle", "●"), ("square", "■"), ("diamond", "◆"), ("star", "★"), ("plus", "✚"), ("hex", "⬢"))


def told_apart(figure: Figure) -> Figure:
    """Each colour of the legend gets a shape for its points."""
    colours = list(dict.fromkeys(key.colour for key in figure.legend))
    renderers: list[Any] = [renderer for _, plot in figure.panels for renderer in plot.renderers]
    if len(colours) < 2:
        return figure
    points = [
        each for each in renderers if isinstance(each.glyph, models.Scatter) and _is_plain(each, "shape", "circle")
    ]
    shapes = {colour: _SHAPES[place % len(_SHAPES)] for place, colour in enumerate(colours)}
    _assign(points, "shape", {colour: shape for colour, (shape, _) in shapes.items()}, "circle")
    for renderer in points:
        renderer.glyph.update(marker={"field": "shape"}, angle=0)
    drawn = {colour for renderer in points for colour in renderer.data_source.data["colour"]}
    symbols = {colour: f"{symbol} " for colour, (_, symbol) in shapes.items() if colour in drawn}
    legend = [replace(key, name=symbols.get(key.colour, "") + key.name) for key in figure.legend]
    return replace(figure, legend=legend)


def _is_plain(renderer: Any, column: str, plain: str) -> bool:
    return all(value == plain for value in renderer.data_source.data.get(column, ()))


def _assign(renderers: list[Any], column: str, by_colour: dict[str, str], plain: str) -> None:
    for renderer in renderers:
        data = renderer.data_source.data
        data[column] = [by_colour.get(colour, plain) for colour in data["colour"]]
