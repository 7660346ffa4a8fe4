"""Colours that colour-blind readers can tell apart: those of Okabe and Ito (2008), then some of Paul Tol's."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr

COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"),
    *("#332288", "#999933", "#882255", "#44AA99", "#DDCC77"),
)
_SURELY_DISTINCT = 7
DASHES = ("solid", "dashed", "dotted", "dotdash")
# By the sign that Bokeh and Matplotlib share, the class that draws each in a legend.
PATTERNS = {" ": "", "/": "rising", ".": "spotted", "|": "upright", "x": "crossed", "-": "level", "\\": "falling"}
GREY, PALE_GREY, INK = "#8A8F98", "#E3E5E8", "#30343B"


@dataclass(frozen=True)
class Key:
    """A name and how it is drawn."""

    name: str
    colour: str = INK
    dash: str = "solid"  # or dashed, dotted, dotdash
    pattern: str = " "  # of an area: one of `PATTERNS`


@dataclass(frozen=True)
class Ramp:
    """A colour scale from `low` to `high`."""

    label: str
    colours: Sequence[str]
    low: float
    high: float
    ticks: Mapping[float, str]  # by their share of the way along


def keys(names: Iterable[str]) -> dict[str, Key]:
    """A colour for each name by its place in the list. Past the first seven, lines are dashed as well."""
    return {
        name: Key(name, COLOURS[place % len(COLOURS)], DASHES[place // _SURELY_DISTINCT % len(DASHES)])
        for place, name in enumerate(names)
    }


def policy_colours(results: "xr.Dataset") -> dict[str, str]:
    """The colour that each policy has in the report, for figures of your own.

    Parameters
    ----------
    results
        A store's results, or a selection from them.

    Returns
    -------
    dict
        A colour such as ``"#0072b2"`` by each policy's name.
    """
    return {name: key.colour for name, key in keys(json.loads(results.attrs["experiment"])["policies"]).items()}
