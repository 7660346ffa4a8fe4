"""Reading back the inputs behind some results, which may be a selection from a store."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vrmodels.analysis import share_text
from vrmodels.core.declaration import Parameter
from vrmodels.core.values import Values
from vrmodels.transmission.assumptions import RANGES_ARE_NARROW
from vrmodels.transmission.usual_level import OLD_SURVEY, READ_LOWER, fallen_back

if TYPE_CHECKING:
    import xarray as xr

OLD_PREVALENCE = (
    "The prevalence is more than five years old at year 0. The model carries it forward, and knows nothing of what "
    "else has changed since."
)
_UNTESTED_MIXTURE = (
    "The draws of `field` were fitted and tested under `assumptions: field`. With `paper` they make a mixture of the "
    "two that no trial has tested."
)
_REMEDY = "If yours is a mean of several years, or from a modelled map, set the parameter `regression_to_mean` to 0."
_UNDATED = "`regression_to_mean` had no effect, because the prevalence has no date in the past (`prevalence_year`)."
_OUT_OF_REACH = "In {count} of the runs the model cannot reach the prevalence, and takes the nearest that it can."
_MOSTLY_OUT_OF_REACH = (
    "Do not use these results: in {count} of the runs the model cannot reach the prevalence. Check it, its ages and "
    "its test."
)


def is_at_a_limit(eirs: np.ndarray, least: float, greatest: float) -> np.ndarray:
    """Whether calibration stopped at an end of its search, short of the prevalence."""
    return (eirs <= least * (1 + 1e-6)) | (eirs >= greatest * (1 - 1e-6))


class StatedInputs:
    def __init__(self, results: xr.Dataset, declared: Mapping[str, Parameter]) -> None:
        self._results, self._declared = results, declared

    @cached_property
    def experiment(self) -> dict[str, Any]:
        return json.loads(self._results.attrs["experiment"])

    def is_set(self, name: str, policy: str) -> bool:
        own = self.experiment["policies"][policy]["parameters"]
        return name in own or name in self.experiment["parameters"] or self._coordinate(name) is not None

    def values(self, name: str, policy: str) -> list[Any]:
        """The distinct values of a parameter under this policy."""
        own = self.experiment["policies"][policy]["parameters"]
        if name not in own and (varied := self._coordinate(name)) is not None:
            return np.unique(varied).tolist()
        switches = self.values("assumptions", policy) if name != "assumptions" else [None]
        layers = ({"assumptions": each} if each else {} for each in switches)
        return [Values(self._declared, 1, self.experiment["parameters"] | each, own).get(name) for each in layers]

    def draws_the_field(self) -> bool:
        return "field" in self.experiment.get("sample", {}).get("published", ())

    def on_the_field_draws(self, policy: str) -> list[str]:
        """How well their ranges held in trials. Nothing, if they were not drawn."""
        if not self.draws_the_field():
            return []
        return [_UNTESTED_MIXTURE if "paper" in self.values("assumptions", policy) else RANGES_ARE_NARROW]

    def on_the_prevalence(self, with_remedy: bool = True) -> list[str]:
        """A sentence for each way in which runs may not start from the prevalence that was given."""
        policies = [name for name in self._results["policy"].values.tolist() if self.is_set("prevalence", name)]
        sentences = []
        if share := max(map(self._share_out_of_reach, policies), default=0):
            sentences.append((_MOSTLY_OUT_OF_REACH if share > 0.5 else _OUT_OF_REACH).format(count=share_text(share)))
        dated = [policy for policy in policies if self._is_dated_in_the_past(policy)]
        surveyed, usual = max(map(self._highest_survey, dated), default=(0, 0))
        if usual < surveyed:
            lowered = READ_LOWER.format(low=f"{usual:.0%}", high=f"{surveyed:.0%}")
            sentences.append(f"{lowered} {_REMEDY}" if with_remedy else lowered)
        if any(min(self.values("prevalence_year", policy)) < -OLD_SURVEY for policy in dated):
            sentences.append(OLD_PREVALENCE)
        if not dated and self.experiment["parameters"].get("regression_to_mean"):
            sentences.append(_UNDATED)
        return sentences

    def _share_out_of_reach(self, policy: str) -> float:
        if "nearest" not in self.values("unreachable", policy):
            return 0.0
        limits = [*self.values("least_eir", policy), *self.values("greatest_eir", policy)]
        eirs = self._results["starting_eir"].sel(policy=policy).values
        return float(np.mean(is_at_a_limit(eirs, min(limits), max(limits))))

    def _is_dated_in_the_past(self, policy: str) -> bool:
        years = self.values("prevalence_year", policy)
        return self.is_set("prevalence_year", policy) and any(year <= 0 for year in years)

    def _highest_survey(self, policy: str) -> tuple[float, float]:
        """Its prevalence, and the usual level for it in the middle run. Older stores have no `regression_to_mean`."""
        surveyed = np.nanmax(self.values("prevalence", policy))
        passing = np.nanmedian([share or 0 for share in self.values("regression_to_mean", policy)])
        return float(surveyed), float(fallen_back(surveyed, passing))

    def _coordinate(self, name: str) -> np.ndarray | None:
        stored = next((each for each in (f"input_{name}", name) if each in self._results.coords), None)
        return None if stored is None else self._results[stored].values
