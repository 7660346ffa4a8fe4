"""Results as long tables, read a piece at a time."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import xarray as xr

from vrmodels.core.errors import InputError

MAX_ROWS = 200_000_000
RUNS = "runs"
_ROWS_AT_ONCE = 250_000


@dataclass(frozen=True)
class Written:
    path: Path
    caution: str = ""


@dataclass(frozen=True)
class LongTable:
    """A row for each run and each position on `axes`."""

    results: xr.Dataset
    axes: tuple[str, ...]
    values: list[str]  # the columns that follow those of the dimensions: sampled inputs and outputs

    @property
    def name(self) -> str:
        joined = "-".join(self.axes)
        return f"by-{RUNS}" if joined.lower() == RUNS else joined or RUNS

    @property
    def dims(self) -> list[str]:
        return [*run_dims(self.results), *self.axes]

    @property
    def columns(self) -> list[str]:
        return [*self.dims, *self.values]

    @property
    def rows(self) -> int:
        return math.prod(self.results.sizes[dim] for dim in self.dims)

    def pieces(self) -> Iterator[pd.DataFrame]:
        wanted = self.results[self.columns]
        for box in _boxes([wanted.sizes[dim] for dim in self.dims]):
            piece = wanted.isel(dict(zip(self.dims, box, strict=True))).compute()  # else read several times
            yield piece.to_dataframe(self.dims).reset_index()[self.columns]


def run_dims(results: xr.Dataset) -> list[str]:
    return ["policy", *results.attrs["grid"], "sample"]


def sampled_inputs(results: xr.Dataset) -> list[str]:
    return [str(name) for name in results.coords if name not in results.dims]


def own_axes(results: xr.Dataset, output: str) -> tuple[str, ...]:
    return tuple(str(dim) for dim in results[output].dims if dim not in run_dims(results))


def tables_without_repeats(results: xr.Dataset) -> list[LongTable]:
    """A table for each set of axes. The first has a row for each run, and it alone holds the sampled inputs."""
    columns: dict[tuple[str, ...], list[str]] = {(): sampled_inputs(results)}
    for output in map(str, results.data_vars):
        axes = own_axes(results, output)
        same_set = next((known for known in columns if set(known) == set(axes)), axes)
        columns.setdefault(same_set, []).append(output)
    return [LongTable(results, axes, values) for axes, values in columns.items()]


def beside(path: Path, table: LongTable) -> Path:
    return path.with_stem(f"{path.stem}-{table.name}")


def check_files(files: dict[Path, LongTable]) -> None:
    """Refuse what cannot be written, before any file is."""
    for path, table in files.items():
        if table.rows > MAX_ROWS:
            cause = f"{table.rows:,} rows pass the limit of {MAX_ROWS:,}; choose --outputs, or export to .nc"
            raise InputError(cause, source=str(path))
        if path.is_dir():
            raise InputError("this is a folder; name a file to write", source=str(path))


def _boxes(sizes: list[int]) -> Iterator[tuple[slice, ...]]:
    """Boxes of a bounded size that follow each other in row order, so that the file does not depend on the blocks."""
    steps, room = [], _ROWS_AT_ONCE
    for size in reversed(sizes):
        steps.append(max(min(size, room), 1))
        room //= size
    cuts = zip(sizes, reversed(steps), strict=True)
    return itertools.product(*([slice(start, start + step) for start in range(0, size, step)] for size, step in cuts))
