"""The part of the results that the selectors leave, at the prices that were typed."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from vrflows.report.compose import results_of
from vrflows.report.locale import ENGLISH, Locale
from vrflows.report.phrases import input_name, listed, value_text
from vrflows.report.stories import story_of
from vrflows.report.study import Story, Study
from vrflows.store.state import Completeness, read_state
from vrflows.store.store import Store
from vrmodels.programme.repricing import repriced


@dataclass
class Selection:
    """One visitor's. `places` and `ranges` are those of `select`; `prices` has only those that were changed."""

    whole: xr.Dataset
    state: Completeness
    locale: Locale = ENGLISH
    places: dict[str, Sequence[int]] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    prices: dict[str, float] = field(default_factory=dict)
    willingness_to_pay: float | None = None

    @classmethod
    def of_store(cls, store: Store, locale: Locale = ENGLISH) -> "Selection":
        state = read_state(store)
        return cls(results_of(store, state), state, locale)

    def results(self) -> xr.Dataset:
        """Their experiment states the new prices, so that no list of prices shows the old ones."""
        results = repriced(select(self.whole, self.places, self.ranges), self.prices, self.willingness_to_pay)
        experiment = json.loads(results.attrs["experiment"])
        for product, price in self.prices.items():
            experiment["parameters"][f"{product}.price"] = price
            for policy in experiment["policies"].values():
                policy["parameters"].pop(f"{product}.price", None)
        return results.assign_attrs(experiment=json.dumps(experiment))

    def study(self) -> Study:
        return Study(self.results(), self.locale.currency, self.locale.rate)

    def changes(self) -> list[str]:
        """How the results differ from the store's, for the files that hold them."""
        said = []
        if narrowed := list(self._narrowed()):
            said.append(f"This is a selection from the store: {'; '.join(narrowed)}.")
        typed = self.prices | ({} if self.willingness_to_pay is None else {"a DALY averted": self.willingness_to_pay})
        if typed:
            prices = ", ".join(f"{item} US$ {price:,.10g}" for item, price in typed.items())
            said.append(f"These prices take the place of those that were run: {prices}.")
        return said

    def _narrowed(self) -> Iterator[str]:
        for dim, kept in self.places.items():
            if len(kept) < self.whole.sizes[dim]:
                yield f"{input_name(dim)} {listed(map(value_text, self.whole[dim].values[sorted(kept)]))}"
        for name, (low, high) in self.ranges.items():
            if low > self.whole[name].min() or high < self.whole[name].max():
                yield f"{input_name(name)} from {low:.10g} to {high:.10g}"


def has_results(study: Study) -> bool:
    headlines = (values for values in study.results.data_vars.values() if not study.own_axes(values))
    return any(values.notnull().any() for values in headlines)


def story_of_selection(study: Study) -> Story:
    return story_of(study) if has_results(study) else Story(["None of these runs has a result."])


def select(
    results: xr.Dataset, places: Mapping[str, Sequence[int]], ranges: Mapping[str, tuple[float, float]]
) -> xr.Dataset:
    """`places` are the positions kept along a dimension; `ranges` bound coordinates, with both ends included."""
    kept = {dim: np.isin(np.arange(results.sizes[dim]), at) for dim, at in places.items()}
    for name, (low, high) in ranges.items():
        dim, values = str(results[name].dims[0]), results[name].values
        kept[dim] = kept.get(dim, True) & (low <= values) & (values <= high)
    return results.isel({dim: np.flatnonzero(mask) for dim, mask in kept.items() if not mask.all()})
