"""A second way to tell curves apart, for those who cannot by colour and for print in grey."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bokeh import models

from vrflows.report.page import Figure
from vrflows.report.style import COLOURS, DASHES, Key

# Pixels drawn and left out. Bokeh's own patterns are so fine that a dotted curve passes for a solid one.
_STROKES = {"solid": [], "dashed": [9, 4], "dotted": [2, 3], "dotdash": [11, 3, 2, 3]}


def with_dashes(figure: Figure, keys: Iterable[Key]) -> Figure:
    """The curves of these keys get a dash by their place in the list. The figure's plots are changed in place.

    A key has no such dash from the start, since the legend of bars or points would then show one that is not drawn.
    """
    # Each round of the colours starts one dash later, or it would repeat the round before.
    dashes = {key: DASHES[(place + place // len(COLOURS)) % len(DASHES)] for place, key in enumerate(keys)}
    renderers: list[Any] = [renderer for _, plot in figure.panels for renderer in plot.renderers]
    drawn = set()
    for renderer in renderers:
        if isinstance(renderer.glyph, models.MultiLine):
            data = renderer.data_source.data
            own = [Key(*each) for each in zip(data["tip"], data["colour"], data["dash"], strict=True)]
            data["dash"] = [dashes.get(key, key.dash) for key in own]
            data["strokes"] = [_STROKES[dash] for dash in data["dash"]]
            renderer.glyph.line_dash = {"field": "strokes"}
            drawn.update(own)
    legend = [replace(key, dash=dashes[key]) if key in drawn and key in dashes else key for key in figure.legend]
    return replace(figure, legend=legend)
