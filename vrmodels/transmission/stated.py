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
from vrmodels.transmission.usual_level import HIGH_SURVEY, READ_LOWER

if TYPE_CHECKING:
    import xarray as xr

_REMEDY = "If yours is a mean of several years, or from a modelled map, set `regression_to_mean` to 0."
OUT_OF_REACH = (
    "In {count} of the runs the model cannot reach the prevalence, and takes the nearest that it can. If that is many, "
    "check the prevalence, its ages and its test."
)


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

    def on_the_prevalence(self, with_remedy: bool = True) -> list[str]:
        """A sentence for each way in which runs were calibrated to another prevalence than the one given."""
        policies = [name for name in self._results["policy"].values.tolist() if self.is_set("prevalence", name)]
        sentences = []
        if any(map(self._reads_a_survey_lower, policies)):
            sentences.append(f"{READ_LOWER} {_REMEDY}" if with_remedy else READ_LOWER)
        if share := max(map(self._share_out_of_reach, policies), default=0):
            sentences.append(OUT_OF_REACH.format(count=share_text(share)))
        return sentences

    def _share_out_of_reach(self, policy: str) -> float:
        if "nearest" not in self.values("unreachable", policy):
            return 0.0
        limits = [*self.values("least_eir", policy), *self.values("greatest_eir", policy)]
        eirs = self._results["starting_eir"].sel(policy=policy).values
        return float(np.mean((eirs <= min(limits) * (1 + 1e-6)) | (eirs >= max(limits) * (1 - 1e-6))))

    def _reads_a_survey_lower(self, policy: str) -> bool:
        return (
            self.is_set("prevalence_year", policy)
            and any(prevalence > HIGH_SURVEY for prevalence in self.values("prevalence", policy))
            and any(year <= 0 for year in self.values("prevalence_year", policy))
            and any(self.values("regression_to_mean", policy))
        )

    def _coordinate(self, name: str) -> np.ndarray | None:
        stored = next((each for each in (f"input_{name}", name) if each in self._results.coords), None)
        return None if stored is None else self._results[stored].values
