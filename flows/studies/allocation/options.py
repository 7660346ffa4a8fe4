"""What each policy would cost and avert in each district: run through the engine, and read from its store."""

import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vrflows.engine.plan import make_plan
from vrflows.engine.sweep import Progress, Sweep
from vrflows.engine.workers import Compute
from vrflows.orchestration.running import finish
from vrflows.store.location import Address, locate
from vrflows.store.manifest import read_manifest
from vrflows.store.store import Store, block_marker
from vrflows.studies.allocation.decision import MEASURES
from vrflows.studies.allocation.inputs import Inputs
from vrmodels.core.errors import InputError
from vrmodels.nets.kinds import Kind
from vrmodels.transmission.assumptions import LEAST_EIR
from vrmodels.transmission.stated import is_at_a_limit

_BY_DRAW = (*MEASURES, *(f"later_{measure}" for measure in MEASURES), "final_resistance", "starting_eir")
_AS_MEANS = ("units", "spending_by_product")
_SAME_EIR = 1.001  # calibration is no more exact


@dataclass(frozen=True, kw_only=True)
class Options:
    """The results of every policy in every district. Policies are those of `inputs.policies`.

    Attributes
    ----------
    burden, later
        By measure, shaped (district, policy, draw): within the plan's years, and in the years of follow-up.
    units, spending
        Means, shaped (district, policy, year, product). Spending is in US$ with delivery, and is not discounted.
    final_resistance
        Bioassay survival at the end, shaped (district, policy, draw, active).
    out_of_reach
        By district, the share of draws in which its prevalence was out of the model's reach, and the nearest was used.
    filled_in
        By district, the share of draws that failed, for which the mean of its other draws stands.
    """

    inputs: Inputs
    burden: Mapping[str, np.ndarray]
    later: Mapping[str, np.ndarray]
    units: np.ndarray
    spending: np.ndarray
    final_resistance: np.ndarray
    products: list[str]
    actives: list[str]
    out_of_reach: np.ndarray
    filled_in: np.ndarray

    @cached_property
    def cost(self) -> np.ndarray:
        """US$ over all years, shaped (district, policy)."""
        return self.spending.sum(axis=(2, 3))

    @cached_property
    def buys(self) -> np.ndarray:
        """Whether any of a product is bought, shaped (district, policy, product)."""
        return self.units.sum(axis=2) > 0

    def buys_kind(self, kind: Kind) -> np.ndarray:
        of_kind = [self.inputs.model.setup.products[name].kind is kind for name in self.products]
        return self.buys[:, :, of_kind].sum(axis=2) > 0

    def averted(self, measure: str) -> np.ndarray:
        """Within the plan's years and against the first policy, shaped (district, policy, draw)."""
        return self.burden[measure][:, :1] - self.burden[measure]

    def averted_later(self, measure: str) -> np.ndarray:
        return self.later[measure][:, :1] - self.later[measure]

    def scaled(self, factors: Mapping[str, float]) -> "Options":
        def times(arrays: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
            return {measure: array * factors.get(measure, 1.0) for measure, array in arrays.items()}

        return replace(self, burden=times(self.burden), later=times(self.later)) if factors else self


def run_options(
    inputs: Inputs,
    store: Address | None = None,
    compute: Compute | None = None,
    *,
    overwrite: bool = False,
    show_progress: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Options:
    """Run whatever the store lacks, and read it.

    Parameters
    ----------
    store
        Without one, the work is done on this machine, without Prefect, and nothing is kept.
    compute
        Where to compute; by default on all cores here, without Prefect.
    progress
        Is told how many of `inputs.runs` are done.
    cancel
        Once it is set, `vrflows.engine.dispatch.Cancelled` is raised within a second. Finished blocks are kept.
    """
    compute = compute or Compute(direct=True)
    if store is None:
        if compute.scheduler or compute.cluster:
            raise InputError("a cluster needs a store that its workers can write to; give --store")
        compute = replace(compute, direct=True, stays_here=True)
    with _or_temporary(store) as address:
        if not overwrite:
            _require_same_draws(inputs, address)
        sweep = Sweep(make_plan(inputs.experiment), locate(address), overwrite)
        sweep.cancel = cancel or sweep.cancel
        return read_options(inputs, finish(sweep, compute, show_progress, progress).store)


def _require_same_draws(inputs: Inputs, address: Address) -> None:
    """The commonest difference from a store, which its list of differences would bury."""
    location = locate(address)
    if (found := read_manifest(location)) and (draws := found[0].layout.sizes["sample"]) != inputs.draws:
        held = f"{draws} draws; to use it, add --draws {draws}" if draws > 1 else "central values only"
        cause = f"this store holds a different experiment, with {held}. Or name another place, or add --overwrite"
        raise InputError(cause, source=location.address)


@contextmanager
def _or_temporary(store: Address | None) -> Iterator[Address]:
    if store is not None:
        yield store
        return
    with tempfile.TemporaryDirectory(prefix="vr-allocate-", ignore_cleanup_errors=True) as folder:
        yield folder


def read_options(inputs: Inputs, store: Store) -> Options:
    """From a finished store of the experiment of `inputs`."""
    by_draw, means = _read(store)
    failed = np.isnan(by_draw["cases"]).any(axis=1)  # (district, draw)
    for row in np.flatnonzero(failed.all(axis=1)):
        raise _no_results(inputs, store, int(row))
    for array in by_draw.values():
        for row in np.flatnonzero(failed.any(axis=1)):
            array[row][:, failed[row]] = array[row][:, ~failed[row]].mean(axis=1, keepdims=True)
    eirs, has_malaria = by_draw["starting_eir"], inputs.of_districts("prevalence") > 0
    if (eirs.max(axis=1) > _SAME_EIR * eirs.min(axis=1)).any():
        from vrmodels.transmission.summary import EIRS_DIFFER

        raise InputError(EIRS_DIFFER, ("parameters", "prevalence_year"), inputs.experiment.file.label)
    least = inputs.experiment.document["parameters"].get("least_eir", LEAST_EIR)
    at_a_limit = is_at_a_limit(eirs[:, 0], least, inputs.setting("greatest_eir"))
    axes = store.manifest.layout.axes
    return Options(
        inputs=inputs,
        burden={measure: by_draw[measure] * has_malaria[:, None, None] for measure in MEASURES},
        later={measure: by_draw[f"later_{measure}"] * has_malaria[:, None, None] for measure in MEASURES},
        units=means["units"],
        spending=means["spending_by_product"],
        final_resistance=by_draw["final_resistance"],
        products=axes["product"]["labels"],
        actives=axes["insecticide"]["labels"],
        out_of_reach=at_a_limit.mean(axis=1) * has_malaria,
        filled_in=failed.mean(axis=1),
    )


def _read(store: Store) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Arrays led by (district, policy). The large ones are averaged over whole draws, a block at a time."""
    layout = store.manifest.layout
    policies, districts, draws = layout.sizes.values()
    by_draw = {name: np.empty((districts, policies, draws, *layout.own_shape(name))) for name in _BY_DRAW}
    sums = {name: np.zeros((districts, policies, *layout.own_shape(name))) for name in _AS_MEANS}
    counts = np.zeros(districts)
    for block in range(layout.block_count):
        _, rows, columns = layout.region(block)
        for name, array in by_draw.items():
            array[rows, :, columns] = store.read_block(name, block).swapaxes(0, 1)
        is_whole = np.isfinite(by_draw["cases"][rows, :, columns].sum(axis=1))
        counts[rows] += is_whole.sum(axis=1)
        for name, array in sums.items():
            values = store.read_block(name, block).swapaxes(0, 1)
            array[rows] += values.sum(axis=2, where=is_whole[:, None, :, None, None])
    return by_draw, {name: array / np.maximum(counts, 1)[:, None, None, None] for name, array in sums.items()}


def _no_results(inputs: Inputs, store: Store, row: int) -> InputError:
    layout, district = store.manifest.layout, inputs.country.districts[row]
    block = next(block for block in range(layout.block_count) if row in range(row + 1)[layout.region(block)[1]])
    marker = store.writer.marker(block_marker(block))
    failures = marker.failures if marker else {}
    own = [cause for cause, failure in failures.items() if f"district {district.name}," in f"{failure['first']},"]
    cause = "; or ".join(own or failures) or "the model gave no result"
    return InputError(f"{district.name}: {cause}; check its values", source=district.source)
