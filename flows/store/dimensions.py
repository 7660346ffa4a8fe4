"""The labels along a store's dimensions, all of which follow from its manifest."""

import numpy as np

from vrflows.experiment.districts import DISTRICT, places_of
from vrflows.experiment.parameters import labels
from vrflows.store.manifest import Manifest


def dimension_labels(manifest: Manifest) -> dict[str, np.ndarray]:
    """For every dimension but `sample`, which is only counted."""
    document, layout = manifest.experiment, manifest.layout
    found = {"policy": np.array(list(document["policies"]))}
    if places := places_of(document):
        found[DISTRICT] = np.array(list(places))
    found |= {manifest.coordinates[parameter]: labels(values) for parameter, values in document["grid"].items()}
    used = {dim for output in layout.outputs.values() for dim in output["dims"]}
    return found | {dim: np.array(axis["labels"]) for dim, axis in layout.axes.items() if dim in used}


def sample_numbers(size: int, rows: slice) -> np.ndarray:
    return np.arange(*rows.indices(size), dtype=np.int64)
