"""How a store's arrays are shaped, and cut into blocks."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Layout:
    """A block holds every policy and a box of the other run dimensions. It is one chunk of every output."""

    sizes: dict[str, int]  # policy, the grid's dimensions, sample
    chunks: dict[str, int]
    axes: dict[str, dict[str, Any]]  # the outputs' own: labels, long_name, unit
    outputs: dict[str, dict[str, Any]]  # dims (their own axes), long_name, unit

    @property
    def runs(self) -> int:
        return math.prod(self.sizes.values())

    @property
    def block_count(self) -> int:
        return math.prod(self._blocks_along)

    @property
    def bytes_per_run(self) -> int:
        return 8 * sum(math.prod(self.own_shape(output)) for output in self.outputs)

    def own_shape(self, output: str) -> tuple[int, ...]:
        return tuple(len(self.axes[dim]["labels"]) for dim in self.outputs[output]["dims"])

    def region(self, block: int) -> tuple[slice, ...]:
        corners = zip(self._position(block), self.chunks.values(), self.sizes.values(), strict=True)
        return tuple(slice(index * chunk, min((index + 1) * chunk, size)) for index, chunk, size in corners)

    def block_shape(self, block: int) -> tuple[int, ...]:
        return tuple(part.stop - part.start for part in self.region(block))

    def runs_in(self, block: int) -> int:
        return math.prod(self.block_shape(block))

    def chunk_key(self, output: str, block: int) -> str:
        position = (*self._position(block), *(0 for _ in self.outputs[output]["dims"]))
        return f"{output}/{'.'.join(map(str, position))}"

    def block_of(self, key: str) -> int | None:
        """The block that writes this chunk; None for a coordinate's."""
        array, _, position = key.rpartition("/")
        if array not in self.outputs:
            return None
        indices = [int(index) for index in position.split(".")[: len(self.sizes)]]
        return int(np.ravel_multi_index(indices, self._blocks_along))

    @property
    def _blocks_along(self) -> list[int]:
        return [-(-size // self.chunks[dim]) for dim, size in self.sizes.items()]

    def _position(self, block: int) -> tuple[int, ...]:
        return tuple(int(index) for index in np.unravel_index(block, self._blocks_along))
