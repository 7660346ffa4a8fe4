"""Reading results back, and the experiment that made them."""

import warnings
from typing import Any

import xarray as xr

from vrflows.store.folder import Folder
from vrflows.store.location import Address
from vrflows.store.origin import Origin
from vrflows.store.state import Completeness, read_state
from vrflows.store.store import Store, open_store
from vrmodels.core.declaration import Model, Table
from vrmodels.core.errors import InputError


class IncompleteWarning(RuntimeWarning):
    """Some runs of a store are missing or failed, and read as NaN."""


def open_results(store: Address) -> xr.Dataset:
    """Open the results in a store, whichever release wrote it.

    Parameters
    ----------
    store
        A folder, or an ``s3://``, ``gs://``, ``az://`` or ``https://`` address.

    Returns
    -------
    xarray.Dataset
        Lazy arrays along policy, the grid's keys, sample and each output's own axes. Runs that are missing or have
        failed are NaN, with a warning.
    """
    opened = open_store(store)
    state = read_state(opened)
    results = read_dataset(opened, state)
    if not state.complete:
        warnings.warn("\n".join([opened.location.address, *state.shortfalls()]), IncompleteWarning, stacklevel=2)
    return results


def read_dataset(store: Store, state: Completeness, with_dask: bool = True) -> xr.Dataset:
    """Without Dask, a selection still reads only the chunks that it needs, and a second of imports is saved."""
    if not state.has_template:
        cause = "its metadata or coordinates are missing; `vr run` with its experiment mends that"
        raise InputError(cause, source=store.location.address)
    chunks: dict | None = {} if with_dask else None
    return xr.open_dataset(
        _for_zarr(store, state),
        engine=xr.backends.ZarrBackendEntrypoint,
        chunks=chunks,
        cache=False,
        consolidated=True,
        zarr_format=2,
        decode_times=False,
        decode_timedelta=False,
    )


def _for_zarr(store: Store, state: Completeness) -> Any:
    if isinstance(store.location, Folder):
        return store.location.path
    from vrflows.store.zarr_reader import ZarrReader

    return ZarrReader(store, state.missing_blocks)


def model_of(results: xr.Dataset) -> Model:
    """The installed model, set up for the experiment of these results and with the defaults that they had."""
    origin = Origin.of(results)
    if origin.model is None:
        raise InputError(origin.cautions[0])
    return origin.model


def summarise(store: Store, state: Completeness) -> list[Table]:
    """The headline tables of a store; none if no run has a result."""
    if not state.has_results:
        return []
    results = read_dataset(store, state, with_dask=False)
    return Origin.of(results).summary(results)
