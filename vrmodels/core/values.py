"""The parameter values of many runs, as one policy sees them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from vrmodels.core.declaration import Parameter


@dataclass(frozen=True)
class Values:
    """Numbers may differ between runs; choices, flags and structures are the same in all of them.

    Look-ups take names from the most specific to the most general, as in ("B.dose", "dose"). A policy's own value
    under any of the names wins, then the experiment's, then the first declared default.

    Examples
    --------
    >>> declared = {name: Parameter(name, "a dose", default=1.0) for name in ("dose", "B.dose")}
    >>> values = Values(declared, size=2, shared={"dose": np.array([0.5, 0.75])})
    >>> values.numbers("B.dose", "dose").tolist()
    [0.5, 0.75]
    """

    declared: Mapping[str, Parameter]
    size: int
    shared: Mapping[str, Any]  # a plain value, or an array with one number a run
    own: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    samples: np.ndarray | None = None  # each run's place along `sample`
    read: set[str] = field(default_factory=set)  # the experiment's names whose values have been looked up

    def given(self, *names: str) -> bool:
        """Whether the experiment or the policy sets any of these names."""
        return self.winner(*names) is not None

    def winner(self, *names: str) -> str | None:
        """The name whose value counts, if any is given."""
        return next((name for layer in (self.own, self.shared) for name in names if name in layer), None)

    def get(self, *names: str) -> Any:
        """A plain value if all runs share it, else an array; None if there is no value and no default."""
        for layer in (self.own, self.shared):
            for name in names:
                if name in layer:
                    if layer is self.shared:
                        self.read.add(name)
                    return layer[name]
        for name in names:
            if (default := self.default(name)) is not None:
                return default
        return None

    def default(self, name: str) -> Any:
        """The declared default, which may depend on a choice such as `assumptions`."""
        parameter = self.declared[name]
        for (switch, choice), default in parameter.default_when.items():
            if self.get(switch) == choice:
                return default
        return parameter.default

    def numbers(self, *names: str, fallback: Any = np.nan) -> np.ndarray:
        """One float a run, as a read-only array. `fallback` stands in for a default that is not declared."""
        if (found := self._numbers.get(names)) is not None:
            return found
        if (value := self.get(*names)) is None:
            return _for_each_run(fallback, self.size)
        return self._numbers.setdefault(names, _for_each_run(value, self.size))

    @cached_property
    def _numbers(self) -> dict[tuple[str, ...], np.ndarray]:
        """Those looked up so far. A block of one run would spend a tenth of its time in finding them again."""
        return {}

    def seeds(self) -> np.ndarray:
        """A 32-bit seed a run: distinct between samples, and shared by policies and grid cells, so they are paired."""
        samples = np.zeros(self.size, np.uint32) if self.samples is None else self.samples.astype(np.uint32)
        return samples * np.uint32(2654435761) + np.random.SeedSequence(self.seed).generate_state(1)

    def take(self, runs: np.ndarray) -> Values:
        """The runs at these indices."""
        shared = {name: value[runs] if isinstance(value, np.ndarray) else value for name, value in self.shared.items()}
        samples = None if self.samples is None else self.samples[runs]
        return replace(self, size=len(runs), shared=shared, samples=samples)


def _for_each_run(value: Any, size: int) -> np.ndarray:
    if isinstance(value, int | float):
        return _repeated(value, size)
    return np.broadcast_to(np.asarray(value, dtype=np.float64), size)


@lru_cache(maxsize=1024)
def _repeated(number: float, size: int) -> np.ndarray:
    """A view that takes no room. It is kept, because small blocks ask for the same few over and over."""
    return np.broadcast_to(np.float64(number), size)
