"""What a store is for. It is written once, before anything else, and never changed."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from vrflows.store.edition import Edition
from vrflows.store.layout import Layout
from vrflows.store.location import RECORDS, Location
from vrmodels import __version__
from vrmodels.core.errors import InputError

FORMAT_VERSION = 1
MANIFEST_KEY = f"{RECORDS}/manifest.json"
_FORMAT = "vrmodels store"
_EDITION = "_edition"


@dataclass(frozen=True)
class Manifest:
    experiment: dict[str, Any]
    experiment_file: str
    model_version: int
    sample_digests: dict[str, str]
    coordinates: dict[str, str]  # the name in the store of each varied parameter
    layout: Layout
    edition: Edition
    vrmodels_version: str = __version__

    @property
    def arrays(self) -> set[str]:
        """The names of the store's arrays, each of which is a folder."""
        axes = [dim for output in self.layout.outputs.values() for dim in output["dims"]]
        return {*self.layout.sizes, *axes, *self.layout.outputs, *self.coordinates.values()}

    @cached_property
    def encoded(self) -> bytes:
        fields = asdict(replace(self, experiment={})) | {"experiment": dict(self.experiment)}
        # The first release reads a manifest only if it knows each of its fields, but allows any key in this one.
        fields["experiment"][_EDITION] = fields.pop("edition")
        indent = None if "districts" in self.experiment else 1  # every block reads it, and a country's is long
        return json.dumps({"format": _FORMAT, "format_version": FORMAT_VERSION, **fields}, indent=indent).encode()


def read_manifest(location: Location) -> tuple[Manifest, str] | None:
    """The manifest and its fingerprint, which ties markers and running workers to this very store."""
    if (raw := location.get(MANIFEST_KEY)) is None:
        return None
    try:
        fields = json.loads(raw)
        if fields.pop("format") != _FORMAT:
            raise ValueError
        version = fields.pop("format_version")
        if version <= FORMAT_VERSION:
            experiment = fields["experiment"]
            edition = Edition.recorded(experiment.pop(_EDITION, None), experiment["model"])
            return Manifest(**fields | {"layout": Layout(**fields["layout"]), "edition": edition}), fingerprint(raw)
    except (ValueError, KeyError, TypeError, AttributeError):
        cause = f"{MANIFEST_KEY} is damaged, so this is not known to be a store; restore it, or use another place"
        raise InputError(cause, source=location.address) from None
    cause = (
        f"this store has the newer format version {version}, and vrmodels {__version__} reads up to {FORMAT_VERSION}"
    )
    raise InputError(f"{cause}; upgrade vrmodels", source=location.address)


def fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
