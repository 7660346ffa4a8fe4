"""Computing one block. A parameter set that fails is set aside with its cause, and the rest goes on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vrflows.engine.runs import Group, ParameterSets, group_sets
from vrflows.experiment.districts import DISTRICT, places_of
from vrflows.experiment.samples import Samples
from vrflows.store.layout import Layout
from vrmodels.core.declaration import Axis, Model, Request

_RUNS_AT_ONCE = 65_536  # bounds a model's working memory, whatever the size of the block
_MOST_RAISING_SETS = 100


class BrokenModelError(RuntimeError):
    """The model raises for so many sets that the fault cannot be theirs."""


@dataclass(frozen=True)
class Block:
    """All that a worker needs, so that it never reads a user's file."""

    document: dict[str, Any]  # with only this block's districts
    layout: Layout
    number: int
    sampled: dict[str, np.ndarray]  # for this block's range of samples

    @classmethod
    def cut(cls, document: dict[str, Any], layout: Layout, number: int, samples: Samples) -> "Block":
        region = dict(zip(layout.sizes, layout.region(number), strict=True))
        if places := places_of(document):
            own = dict(list(places.items())[region[DISTRICT]])
            document = document | {"districts": document["districts"] | {"places": own}}
        return cls(document, layout, number, samples.take(region["sample"]))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.layout.block_shape(self.number)

    def sets(self, flat: np.ndarray) -> ParameterSets:
        *in_grid, in_samples = np.unravel_index(flat, self.shape[1:])
        *grid_parts, sample_part = self.layout.region(self.number)[1:]
        districts = None
        if "districts" in self.document:
            districts, in_grid, grid_parts = in_grid[0], in_grid[1:], grid_parts[1:]
        cells = zip(self.document["grid"], in_grid, grid_parts, strict=True)
        return ParameterSets(
            {name: indices + part.start for name, indices, part in cells},
            in_samples + sample_part.start,
            {name: values[in_samples] for name, values in self.sampled.items()},
            districts,
        )


class BlockResult:
    """The arrays of one block, shaped (policy, set, *own axes) while they are filled."""

    def __init__(self, block: Block, model: Model, set_count: int | None = None) -> None:
        """Compute the block, or only its first `set_count` sets."""
        self._block = block
        self._policies = list(block.document["policies"])
        self._axes = {name: Axis(**axis) for name, axis in block.layout.axes.items()}
        policy_count, *other_sizes = block.shape
        shape = (policy_count, math.prod(other_sizes))
        self._arrays = {name: np.full(shape + block.layout.own_shape(name), np.nan) for name in block.layout.outputs}
        self._failed = np.zeros(shape, bool)
        self._raising_sets = self._computed_sets = 0
        self._read: set[str] = set()
        self.failures: dict[str, dict[str, Any]] = {}  # by cause: how many runs, and the first of them
        for flat in _batches(set_count or math.prod(other_sizes), max(_RUNS_AT_ONCE // policy_count, 1)):
            for group in group_sets(block.sets(flat), block.document, model):
                self._evaluate(self._without_problems(group._replace(members=flat[group.members])))

    @property
    def arrays(self) -> dict[str, np.ndarray]:
        return {name: array.reshape(self._block.shape + array.shape[2:]) for name, array in self._arrays.items()}

    @property
    def unread(self) -> set[str]:
        """The varied parameters that no run looked up. A published group, which few runs need whole, counts as one."""
        groups = self._block.document["sample"].get("published", {})
        singles = {*self._block.document["grid"], *self._block.sampled}.difference(*groups.values())
        idle = {f"most of {group}" for group, names in groups.items() if len({*names} - self._read) > len(names) / 2}
        return (singles - self._read) | idle

    def _without_problems(self, group: Group) -> Group:
        sets = group.members
        for policy, values in group.by_policy.items():
            for problem in group.model.problems(policy, values):
                if np.any(problem.runs):
                    self._fail(f"{problem.parameter}: {problem.cause}", sets, problem.runs)
        sound = np.flatnonzero(~self._failed[0, sets])
        return group if len(sound) == len(sets) else _take(group, sound)

    def _evaluate(self, group: Group) -> None:
        if not len(sets := group.members):
            return
        by_policy = {policy: replace(values, read=set()) for policy, values in group.by_policy.items()}
        try:
            evaluation = group.model.evaluate(Request(by_policy, tuple(self._arrays), self._axes))
        except (ArithmeticError, ValueError, LookupError, RuntimeError) as error:
            # Other errors, such as a lack of memory or disk, are the machine's: they must not mark a block as done.
            self._isolate(error, group)
            return
        self._computed_sets += len(sets)
        self._read.update(*(values.read for values in by_policy.values()))
        for name, array in self._arrays.items():
            array[:, _as_slice(sets)] = evaluation.arrays[name]
        for cause, runs in evaluation.failures.items():
            self._fail(cause, sets, runs)

    def _isolate(self, error: Exception, group: Group) -> None:
        if len(sets := group.members) > 1:
            for half in np.array_split(np.arange(len(sets)), 2):
                self._evaluate(_take(group, half))
            return
        cause = f"{type(error).__name__}: {error}"
        self._raising_sets += 1
        # A share rather than a count, since a long block meets more of the rare sets that cannot be computed.
        if self._raising_sets > max(_MOST_RAISING_SETS, self._computed_sets):
            raise BrokenModelError(f"the model failed on over {_MOST_RAISING_SETS} sets of a block: {cause}") from error
        self._fail(cause, sets, True)

    def _fail(self, cause: str, sets: np.ndarray, runs: Any) -> None:
        policies, members = np.nonzero(runs & ~self._failed[:, sets])
        if not len(members):
            return
        self._failed[policies, sets[members]] = True
        for array in self._arrays.values():
            array[policies, sets[members]] = np.nan
        place = self._block.sets(sets[members[:1]]).describe(0, self._block.document)
        first = f"policy '{self._policies[policies[0]]}'{', ' if place else ''}{place}"
        self.failures.setdefault(cause, {"runs": 0, "first": first})["runs"] += len(members)


def _batches(count: int, size: int) -> Iterator[np.ndarray]:
    return (np.arange(start, min(start + size, count)) for start in range(0, count, size))


def _take(group: Group, places: np.ndarray) -> Group:
    by_policy = {policy: values.take(places) for policy, values in group.by_policy.items()}
    return Group(group.members[places], by_policy, group.model)


def _as_slice(rising: np.ndarray) -> slice | np.ndarray:
    return slice(rising[0], rising[-1] + 1) if rising[-1] - rising[0] + 1 == len(rising) else rising
