"""Tables with a row for each cell of the grid, or for a selection of them if it is large."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from vrmodels.nets.parameters import (
    CHURCHER_2016,
    INDEPENDENT_DRAWS,
    MODELS_OF_2016,
    PUBLISHED_UNCERTAINTY,
    SYNTHESIS_2024,
    UNCERTAINTY_OF,
)

if TYPE_CHECKING:
    import xarray as xr

_MOST_CELLS = 18


class Cells:
    """Cells are picked, never pooled: a mean over levels of resistance would describe no place."""

    def __init__(self, results: xr.Dataset) -> None:
        self._results = results
        self.dims: list[str] = list(results.attrs["grid"])
        self.titles = [dim.removeprefix("input_") for dim in self.dims]
        counts = {dim: results.sizes[dim] for dim in self.dims}
        choices = {dim for dim in self.dims if results[dim].dtype.kind not in "fi"}
        # Readers look along resistance and across choices, so those keep more of their levels.
        weights = {dim: 3 if dim == "resistance" or dim in choices else 1 for dim in self.dims}
        while math.prod(counts.values()) > _MOST_CELLS:
            counts[max(counts, key=lambda dim: (counts[dim] - 1) / weights[dim])] -= 1
        self.picked = {
            dim: range(count) if dim in choices else _spread_over(results.sizes[dim], count)
            for dim, count in counts.items()
        }

    def __iter__(self) -> Iterator[tuple[list[str], dict[str, int]]]:
        """Each cell's labels, and its indices for `isel`."""
        for indices in itertools.product(*self.picked.values()):
            place = dict(zip(self.dims, indices, strict=True))
            labels = [self._results[dim].values[index] for dim, index in place.items()]
            yield [f"{label:.4g}" if isinstance(label, float) else str(label) for label in labels], place

    def notes(self) -> list[str]:
        results, notes = self._results, []
        shown, held = math.prod(map(len, self.picked.values())), math.prod(results.sizes[dim] for dim in self.dims)
        if shown < held:
            notes.append(f"A selection of the grid's {held:,} cells; `vr export` gives them all.")
        if results.sizes["sample"] > 1:
            notes.append(f"Medians, with the middle 95% of {results.sizes['sample']:,} samples in brackets.")
        return notes + notes_on_draws(json.loads(results.attrs["experiment"]))


def chosen(name: str, document: Mapping[str, Any], policy: Mapping[str, Any], usual: str) -> list[str]:
    """The values of a choice under one policy: its own, or else the grid's, the experiment's or the usual one."""
    if name in policy["parameters"]:
        return [policy["parameters"][name]]
    return document["grid"].get(name) or [document["parameters"].get(name, usual)]


def net_models(document: Mapping[str, Any], default: str = CHURCHER_2016) -> set[str]:
    return {
        model
        for policy in document["policies"].values()
        for assumptions in chosen("assumptions", document, policy, "")
        for model in chosen("net_model", document, policy, SYNTHESIS_2024 if assumptions == "field" else default)
    }


def notes_on_draws(document: Mapping[str, Any], default_model: str = CHURCHER_2016) -> list[str]:
    drawn = document["sample"].get("parameters", {})
    if not any(drawn.get(name) == law for group in PUBLISHED_UNCERTAINTY.values() for name, law in group.items()):
        return []
    notes, used = [INDEPENDENT_DRAWS], net_models(document, default_model)
    for model in sorted(used):
        if not set(PUBLISHED_UNCERTAINTY[UNCERTAINTY_OF[model]]) <= set(drawn):
            notes.append(f"Not all coefficients of {model} were drawn: its published group is {UNCERTAINTY_OF[model]}.")
    if not used <= set(MODELS_OF_2016):
        notes.append(
            "The 2022 and 2024 groups hold no uncertainty in hut mortality, so their intervals are too narrow."
        )
    return notes


def _spread_over(size: int, count: int) -> list[int]:
    """The middles of `count` equal parts."""
    return [(2 * part + 1) * size // (2 * count) for part in range(count)]
