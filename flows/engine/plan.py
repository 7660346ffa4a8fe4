"""The plan: an experiment's size, its checks across parameters, and its cut into blocks."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from vrflows.engine.runs import ParameterSets, group_sets
from vrflows.experiment.districts import DISTRICT, numeric_values, places_of
from vrflows.experiment.loading import Experiment
from vrflows.store.layout import Layout
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, Place, at
from vrmodels.core.values import Values

MAX_RUNS = 1_000_000_000
MAX_STORE_BYTES = 10**12
MAX_BLOCKS = 200_000
MAX_BLOCK_BYTES = 256 * 10**6

_BLOCK_SECONDS = (0.1, 2.0)  # long enough to hide orchestration, short enough to lose little
_DISTRICT_BLOCK_SECONDS = (0.1, 6.0)  # each new budget reads the whole store, which is quicker in fewer files
_FEWEST_BLOCKS = 16
_ENOUGH_BLOCKS = 600  # to keep a hundred or so cores busy; a larger sweep gets longer blocks rather than more files
_LONGEST_BLOCK_SECONDS = 180.0  # what a kill or a walltime costs each core at most
_BLOCK_BYTES = 32 * 10**6  # of results and sampled values
_LARGE_RUNS = 100_000
_SHARED_HISTORY_SECONDS = 10.0
_MOST_SHARING_A_HISTORY = 16  # more would save little time
_SURVEYED_SETS = 200_000
# A model checks each district on its own, which takes a good part of the time that running it does.
_SURVEYED_DISTRICTS = 12
_SURVEYED_SETS_A_DISTRICT = 8


@dataclass(frozen=True)
class Plan:
    experiment: Experiment
    layout: Layout
    coordinates: dict[str, str]  # the name that each varied parameter has in the store
    core_seconds: float


def make_plan(experiment: Experiment, block_size: int | None = None) -> Plan:
    """`block_size` is the most runs in a block, except that a block always holds every policy."""
    if block_size is not None:
        with at("block size"):
            block_size = parsing.whole_number(block_size, 1)
    document = experiment.document
    grid_sizes = [len(values) for values in document["grid"].values()]
    places = places_of(document)
    districts = {DISTRICT: len(places)} if places else {}
    sizes = [len(document["policies"]), *districts.values(), *grid_sizes, experiment.samples.size]
    with experiment.file.locating_errors():
        if math.prod(sizes) > MAX_RUNS:
            raise InputError(f"{math.prod(sizes):,} runs are more than the limit of {MAX_RUNS:,}; split the experiment")
        seen, seconds_per_set = _survey(experiment, [*grid_sizes, experiment.samples.size])
        axes, outputs = _output_shapes(experiment, seen)
        taken = {"policy", "sample", *districts, *experiment.model.outputs, *axes}
        varied = (*document["grid"], *experiment.samples.names, *numeric_values(places))
        # Zarr takes either slash for a folder.
        coordinates = {name: re.sub(r"[/\\]", "_", f"input_{name}" if name in taken else name) for name in varied}
        dims = ["policy", *districts, *(coordinates[name] for name in document["grid"]), "sample"]
        whole = dict(zip(dims, sizes, strict=True))
        layout = _cut(Layout(whole, whole, axes, outputs), experiment, seconds_per_set, block_size)
        _refuse_past_limits(layout)
    return Plan(experiment, layout, coordinates, seconds_per_set * math.prod(sizes[1:]))


def _survey(experiment: Experiment, sizes: list[int]) -> tuple[list[Values], float]:
    """Check the parameter sets, and estimate the seconds that one of them takes over all policies."""
    sets = _surveyed_sets(experiment, sizes)
    if "districts" in experiment.document:
        sets = _in_some_districts(sets, experiment)
    seen, seconds = [], 0.0
    for members, by_policy, model in group_sets(sets, experiment.document, experiment.model):
        for policy, values in by_policy.items():
            for problem in model.problems(policy, values):
                if np.any(problem.runs):
                    run = sets.describe(members[np.argmax(problem.runs)], experiment.document)
                    where = f" (policy '{policy}'{', ' if run else ''}{run})"
                    raise InputError(problem.cause + where, _place_of(problem.parameter, policy, experiment))
            seen.append(values)
            seconds += model.seconds_per_run(policy, values) * len(members)
    return seen, max(seconds / len(sets.samples), 1e-9)


def _surveyed_sets(experiment: Experiment, sizes: list[int]) -> ParameterSets:
    """All sets of a modest experiment; of a large one a random part, with every grid value and sampled extreme."""
    if math.prod(sizes) <= _SURVEYED_SETS:
        indices = np.indices(sizes).reshape(len(sizes), -1)
    else:
        random = np.random.default_rng(0)
        indices = np.stack([random.integers(size, size=_SURVEYED_SETS) for size in sizes])
        musts = [*(range(size) for size in sizes[:-1]), experiment.samples.extreme_rows()]
        for along_dimension, must in zip(indices, musts, strict=True):
            along_dimension[: len(must)] = must
    cells = dict(zip(experiment.document["grid"], indices[:-1], strict=True))
    return ParameterSets(cells, indices[-1], experiment.samples.take(indices[-1]))


def _in_some_districts(sets: ParameterSets, experiment: Experiment) -> ParameterSets:
    """A few of the sets in the first district of each make-up, and all of them in the very first."""
    places = list(places_of(experiment.document).values())
    first_of_make_up: dict[tuple[str, ...], int] = {}
    for index, place in enumerate(places):
        first_of_make_up.setdefault(tuple(place["parameters"]), index)
    spread = np.linspace(0, len(places) - 1, _SURVEYED_DISTRICTS).astype(int).tolist()
    first, *others = list(dict.fromkeys([*first_of_make_up.values(), *spread]))[:_SURVEYED_DISTRICTS]
    count = len(sets.samples)
    few = np.linspace(0, count - 1, min(count, _SURVEYED_SETS_A_DISTRICT)).astype(int)
    taken = np.concatenate([np.arange(count), np.tile(few, len(others))])
    districts = np.concatenate([np.full(count, first), np.repeat(others, len(few))]).astype(int)
    return replace(sets.take(taken), districts=districts)


def _place_of(parameter: str, policy: str, experiment: Experiment) -> Place:
    document = experiment.document
    if parameter in document["policies"][policy]["parameters"]:
        return "policies", policy, "parameters", parameter
    if any(parameter in place["parameters"] for place in places_of(document).values()):
        return ("districts",)
    if parameter in experiment.samples.names:
        return "sample", "parameters", parameter
    if parameter in experiment.model.parameters:
        return "grid" if parameter in document["grid"] else "parameters", parameter
    return (parameter,) if parameter in document else ("policies", policy)


def _output_shapes(experiment: Experiment, seen: list[Values]) -> tuple[dict, dict]:
    model = experiment.model
    outputs: dict[str, dict] = {
        name: {
            "dims": list(model.output_dims(name, seen[0])),
            "long_name": model.outputs[name].long_name,
            "unit": model.outputs[name].unit,
        }
        for name in experiment.document["outputs"]
    }
    axes = {
        name: {"labels": np.asarray(axis.labels).tolist(), "long_name": axis.long_name, "unit": axis.unit}
        for name, axis in model.axes(seen).items()
    }
    return axes, outputs


def _cut(whole: Layout, experiment: Experiment, seconds_per_set: float, block_size: int | None) -> Layout:
    districts = [DISTRICT] if "districts" in experiment.document else []
    grid = dict(zip(list(whole.sizes)[1 + len(districts) : -1], experiment.document["grid"], strict=True))
    late = [dim for dim, name in grid.items() if experiment.model.parameters[name].acts_late]
    others = [dim for dim in grid if dim not in late]
    late_cells, other_cells = (math.prod(whole.sizes[dim] for dim in dims) for dims in (late, others))
    if block_size:
        room = max(block_size // whole.sizes["policy"], 1)
    else:
        room = _sets_in_a_block(whole, experiment, seconds_per_set, late_cells)
    if whole.runs > _LARGE_RUNS:
        # A block spans only a part of the grid, so that one cell is read from a part of the chunks. Not a single
        # cell, because the samples would then be drawn and sent once for each.
        samples = whole.sizes["sample"]
        late_cells = max(_MOST_SHARING_A_HISTORY, room // (other_cells * samples))
        other_cells = max(math.isqrt(other_cells), room // (_volume(_box(whole, late, late_cells)) * samples))
    chunks = dict(whole.sizes)
    for dims, most in (late, late_cells), (others, other_cells), (["sample", *districts], room):
        box = _box(whole, dims, min(room, most))
        chunks |= box
        room //= _volume(box)
    return replace(whole, chunks=chunks)


def _sets_in_a_block(whole: Layout, experiment: Experiment, seconds_per_set: float, late_cells: int) -> int:
    sets = whole.runs // whole.sizes["policy"]
    limits = _DISTRICT_BLOCK_SECONDS if "districts" in experiment.document else _BLOCK_SECONDS
    usual = float(np.clip(seconds_per_set * sets / _FEWEST_BLOCKS, *limits)) / seconds_per_set
    sharing = min(late_cells, _SHARED_HISTORY_SECONDS / seconds_per_set)
    to_keep_files_few = min(sets / _ENOUGH_BLOCKS, _LONGEST_BLOCK_SECONDS / seconds_per_set)
    to_stay_in_limit = 8 * sets / MAX_BLOCKS
    bytes_per_set = whole.bytes_per_run * whole.sizes["policy"] + 8 * len(experiment.samples.names)
    return max(int(min(max(usual, sharing, to_keep_files_few, to_stay_in_limit), _BLOCK_BYTES / bytes_per_set)), 1)


def _box(whole: Layout, dims: list[str], room: int) -> dict[str, int]:
    """Lengths along `dims` whose product is at most `room`. They cut each evenly, and the first as little as can be."""
    box = {}
    for dim in dims:
        pieces = math.ceil(whole.sizes[dim] / room)
        box[dim] = math.ceil(whole.sizes[dim] / pieces)
        room //= box[dim]
    return box


def _volume(box: dict[str, int]) -> int:
    return math.prod(box.values())


def _refuse_past_limits(layout: Layout) -> None:
    if (size := layout.runs * layout.bytes_per_run) > MAX_STORE_BYTES:
        limit = f"the limit of {MAX_STORE_BYTES / 1e9:,.0f} GB"
        raise InputError(f"the results would take {size / 1e9:,.0f} GB, past {limit}; name fewer outputs or runs")
    if layout.block_count > MAX_BLOCKS:
        raise InputError(f"{layout.block_count:,} blocks are more than the limit of {MAX_BLOCKS:,}; use larger blocks")
    if (size := layout.runs_in(0) * layout.bytes_per_run) > MAX_BLOCK_BYTES:
        limit = f"the limit of {MAX_BLOCK_BYTES / 1e6:,.0f} MB"
        raise InputError(f"a block would take {size / 1e6:,.0f} MB, past {limit}; use smaller blocks or fewer outputs")
