"""What a report is told from: the results, and the one quantity by which their policies are judged."""

import itertools
import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd
import xarray as xr

from vrflows.report.page import Figure
from vrflows.report.style import Key, keys
from vrflows.store.origin import Origin
from vrmodels import analysis
from vrmodels.analysis.wording import with_unit
from vrmodels.core.declaration import Model, Table
from vrmodels.core.values import Values

MOST_DRAWN_POLICIES = 12
_MOST_HELD_VALUES = 20_000_000


@dataclass
class Study:
    """What a story is told from.

    Attributes
    ----------
    results
        A store's results, or in the explorer a selection from them. They may be lazy and hold NaN.
    currency, rate
        The name under which a story shows money, and how much of it one US$ buys. The results are in US$.
    """

    results: xr.Dataset
    currency: str = "US$"
    rate: float = 1.0

    def __post_init__(self) -> None:
        """Shares are stored with the unit 1, which on an axis would not say what 0.3 means."""
        self.origin = Origin.of(self.results)
        parameters = self.origin.model.parameters if self.origin.model else {}
        self.results = self.results.copy()
        for name, coord in self.results.coords.items():
            declared = parameters.get(str(name).removeprefix("input_"))
            if declared and declared.kind == "share" and declared.bounds[0] == 0 and coord.attrs.get("units") == "1":
                coord.attrs["units"] = "share surviving a bioassay" if declared.name == "resistance" else "share"

    @property
    def model(self) -> Model:
        """For a model's own story, which is told only where that model is installed."""
        assert self.origin.model
        return self.origin.model

    @cached_property
    def experiment(self) -> dict[str, Any]:
        return json.loads(self.results.attrs["experiment"])

    @cached_property
    def keys(self) -> dict[str, Key]:
        return keys(self.experiment["policies"])

    @cached_property
    def policies(self) -> list[str]:
        return [str(name) for name in self.results["policy"].values]

    @cached_property
    def grid(self) -> list[str]:
        """The grid's dimensions that have more than one value."""
        return [dim for dim in self.results.attrs["grid"] if self.results.sizes[dim] > 1]

    @property
    def scenarios(self) -> int:
        return math.prod(self.results.sizes[dim] for dim in self.grid)

    @property
    def samples(self) -> int:
        return self.results.sizes["sample"]

    @property
    def runs(self) -> int:
        return math.prod(self.results.sizes[dim] for dim in ("policy", *self.results.attrs["grid"], "sample"))

    def own_axes(self, values: xr.DataArray) -> list[str]:
        return [str(dim) for dim in values.dims if dim not in ("policy", "sample", *self.results.attrs["grid"])]

    def legend(self, values: xr.DataArray) -> list[Key]:
        return [self.keys[name] for name in values["policy"].values]

    def settings_of(self, parameter: str) -> list[Any]:
        """The distinct values that a parameter takes in these results: the policies' own first."""
        by_policy = [self.experiment["policies"][policy]["parameters"] for policy in self.policies]
        found = [own[parameter] for own in by_policy if parameter in own]
        for own in by_policy:
            if parameter not in own:
                found += self._shared_values(parameter) or self._defaults(parameter, own)
        return list(dict.fromkeys(found))

    def _shared_values(self, parameter: str) -> list[Any]:
        """The values that the experiment gives a parameter for all policies, if it gives any."""
        for name in (f"input_{parameter}", parameter):
            if name in self.results.coords:
                return pd.unique(self.results[name].values.ravel()).tolist()
        return [self.experiment["parameters"][parameter]] if parameter in self.experiment["parameters"] else []

    def _defaults(self, parameter: str, own: dict[str, Any]) -> list[Any]:
        """The parameter's default under each combination of the choices on which it may depend."""
        declared = self.model.parameters
        switches = {switch for each in declared.values() for switch, _ in each.default_when}
        options = {switch: values for switch in sorted(switches) if (values := self._shared_values(switch))}
        return [
            Values(declared, 1, dict(zip(options, chosen, strict=True)), own).default(parameter)
            for chosen in itertools.product(*options.values())
        ]


@dataclass
class Measure:
    """One number a run, in the unit in which it is shown. With `higher_is_better` None, no policy wins."""

    values: xr.DataArray
    name: str  # as it reads inside a sentence
    unit: str
    higher_is_better: bool | None = None
    censored: xr.DataArray | None = None
    praise: str = ""  # what the best policy does, such as "lasts longest"

    def __post_init__(self) -> None:
        """A policy with no result at all is dropped, lest it leave no run in which the others can be paired."""
        self.values = _held(self.values.transpose("policy", ...))
        self.censored = None if self.censored is None else _held(self.censored)
        found = analysis.spreads(self.values, self.censored)
        self.spreads = {policy: spread for policy, spread in found.items() if spread.runs}
        if len(self.spreads) < len(found):
            self.values = self.values.sel(policy=list(self.spreads))

    @property
    def label(self) -> str:
        return axis_label(self.name, self.unit)

    @property
    def difference_unit(self) -> str:
        return "percentage points" if self.unit == "%" else self.unit

    @property
    def is_cut_off(self) -> bool:
        return any(spread.censored for spread in self.spreads.values())

    @cached_property
    def overall(self) -> xr.Dataset:
        return analysis.winner_map(self.values, (), self.censored, self.higher_is_better is not False)

    @property
    def compares(self) -> bool:
        return self.higher_is_better is not None and len(self.spreads) > 1 and bool(self.overall["runs"])

    @cached_property
    def ranking(self) -> list[str]:
        """From the best mean to the worst, over the runs that all policies have."""
        if not self.compares:
            return list(self.spreads)
        mean = dict(zip(self.spreads, self.overall["mean"].values, strict=True))
        return sorted(mean, key=mean.__getitem__, reverse=bool(self.higher_is_better))

    @cached_property
    def contests(self) -> dict[tuple[str, str], analysis.Contest]:
        return analysis.contests(self.values, self.censored, bool(self.higher_is_better))

    @cached_property
    def drawn(self) -> xr.DataArray:
        """The values of as many of the best policies as a figure can hold, in the experiment's order."""
        best = self.ranking[:MOST_DRAWN_POLICIES]
        return self.values if best == self.ranking else self.values.sel(policy=[p for p in self.spreads if p in best])

    def text(self, value: float) -> str:
        return with_unit(analysis.number_text(value), self.unit)


@dataclass
class Story:
    """What a report says and shows. Adding two stories gives one after the other.

    Attributes
    ----------
    findings
        Sentences, of which the first is the headline.
    tables
        Shown after the model's summary.
    """

    findings: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    def __add__(self, other: "Story") -> "Story":
        return Story(self.findings + other.findings, self.figures + other.figures, self.tables + other.tables)


def axis_label(name: str, unit: str) -> str:
    return capital(name) + ("" if unit in ("", "1") else f" ({unit})")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _held(values: xr.DataArray) -> xr.DataArray:
    """Many passes are made over a measure, so it is read once if it is small enough."""
    return values.copy(deep=False, data=values.values) if values.size <= _MOST_HELD_VALUES else values
