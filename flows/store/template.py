"""The empty store: metadata and coordinates."""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from vrflows.experiment.districts import DISTRICT, numeric_values, places_of
from vrflows.experiment.loading import Experiment
from vrflows.store import zarr_format
from vrflows.store.dimensions import dimension_labels, sample_numbers
from vrflows.store.manifest import FORMAT_VERSION, Manifest

_MOST_COORDINATE_FILES = 400
_MOST_SAMPLES_IN_A_FILE = 1_000_000


@dataclass(frozen=True)
class Coordinate:
    dim: str
    size: int
    take: Callable[[slice], np.ndarray]
    attrs: dict[str, str]


def coordinates(manifest: Manifest, experiment: Experiment) -> dict[str, Coordinate]:
    def listed(dim: str, values: np.ndarray, attrs: dict[str, str]) -> Coordinate:
        return Coordinate(dim, len(values), values.__getitem__, attrs)

    def described(parameter: str) -> dict[str, str]:
        declared = experiment.model.parameters[parameter]
        return {"long_name": declared.meaning, "units": declared.unit}

    document, samples, labels = manifest.experiment, experiment.samples, dimension_labels(manifest)
    found = {"policy": listed("policy", labels["policy"], {"long_name": "policy", "units": "1"})}
    if places := places_of(document):
        found[DISTRICT] = listed(DISTRICT, labels[DISTRICT], {"long_name": DISTRICT, "units": "1"})
        for parameter, column in numeric_values(places).items():
            if parameter not in samples.names:
                found[manifest.coordinates[parameter]] = listed(DISTRICT, column, described(parameter))
    for parameter in document["grid"]:
        dim = manifest.coordinates[parameter]
        found[dim] = listed(dim, labels[dim], described(parameter))
    found["sample"] = Coordinate(
        "sample", samples.size, partial(sample_numbers, samples.size), {"long_name": "sample", "units": "1"}
    )
    for parameter in samples.names:
        take = partial(samples.column, parameter)
        found[manifest.coordinates[parameter]] = Coordinate("sample", samples.size, take, described(parameter))
    for dim, axis in manifest.layout.axes.items():
        if dim in labels:
            found[dim] = listed(dim, labels[dim], _attrs(axis))
    return found


def output_attrs(manifest: Manifest, output: str) -> dict[str, str]:
    return _attrs(manifest.layout.outputs[output])


def group_attrs(manifest: Manifest) -> dict[str, Any]:
    texts = {dim: labels.tolist() for dim, labels in dimension_labels(manifest).items() if labels.dtype.kind == "U"}
    return {
        "title": manifest.experiment["name"],
        "experiment": json.dumps(manifest.experiment),
        "experiment_file": manifest.experiment_file,
        "model": manifest.experiment["model"],
        "model_version": manifest.model_version,
        "edition": json.dumps(asdict(manifest.edition)),
        "vrmodels_version": manifest.vrmodels_version,
        "format_version": FORMAT_VERSION,
        "grid": list(manifest.layout.sizes)[1:-1],
        "labels": json.dumps(texts),  # for readers that have no type for text, such as TensorStore
    }


def template_files(manifest: Manifest, experiment: Experiment) -> Iterator[tuple[str, bytes]]:
    """One file at a time, so that a large sample is never whole in memory. Metadata comes last, so that a reader
    never finds an array whose coordinates are not there yet."""
    layout = manifest.layout
    arrays: dict[str, Any] = {}
    labelled = coordinates(manifest, experiment)
    on_sample = [name for name, coordinate in labelled.items() if coordinate.dim == "sample" and name != "sample"]
    beside_dims = [name for name, coordinate in labelled.items() if coordinate.dim != name]
    for name, coordinate in labelled.items():
        length = _sample_chunk(manifest, len(on_sample) + 1) if coordinate.dim == "sample" else coordinate.size
        if name == "sample":  # plain xarray reads all of an index as it opens a store
            length = min(coordinate.size, _MOST_SAMPLES_IN_A_FILE)
        for index, start in enumerate(range(0, coordinate.size, length)):
            values = coordinate.take(slice(start, start + length))
            yield f"{name}/{index}", zarr_format.encode_chunk(values, [length])
        arrays |= zarr_format.array_metadata(
            name, [coordinate.dim], shape=[coordinate.size], chunks=[length], dtype=values.dtype, attrs=coordinate.attrs
        )
    for name, output in layout.outputs.items():
        own = layout.own_shape(name)
        attrs = output_attrs(manifest, name) | ({"coordinates": " ".join(beside_dims)} if beside_dims else {})
        dims = [*layout.sizes, *output["dims"]]
        shape, chunks = [*layout.sizes.values(), *own], [*layout.chunks.values(), *own]
        arrays |= zarr_format.array_metadata(name, dims, shape=shape, chunks=chunks, dtype=np.dtype("<f8"), attrs=attrs)
    yield from zarr_format.group_files(arrays, group_attrs(manifest)).items()


def _sample_chunk(manifest: Manifest, coordinate_count: int) -> int:
    """The outputs' own chunk length, which Dask likes best, unless that would make a great many small files."""
    size, length = manifest.layout.sizes["sample"], manifest.layout.chunks["sample"]
    if size / length * coordinate_count <= _MOST_COORDINATE_FILES:
        return length
    return min(size, length * max(_MOST_SAMPLES_IN_A_FILE // length, 1))


def _attrs(description: dict[str, Any]) -> dict[str, str]:
    return {"long_name": description["long_name"], "units": description["unit"]}
