"""Opening, claiming and writing a store.

There are no locks. A block always gets the same values, so writing it twice is harmless, and it counts as done only
once its marker, which is written after its chunks, lists them with their sizes and checksums.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from vrflows.store.identity import differences
from vrflows.store.location import RECORDS, Address, DeniedError, Location, StorageError, UnlistedError, locate
from vrflows.store.manifest import MANIFEST_KEY, Manifest, fingerprint, read_manifest
from vrflows.store.zarr_format import decode_chunk
from vrmodels.core.errors import InputError

TEMPLATE_MARKER = f"{RECORDS}/template.json"
FINISHED_MARKER = f"{RECORDS}/finished.json"  # sums up the blocks' markers, so that they need not all be fetched
BLOCK_MARKERS = f"{RECORDS}/done"
GROUP_FILES = (".zmetadata", ".zgroup", ".zattrs")

# What macOS, Windows and Linux leave in a folder, or at the top of a drive.
_CLUTTER = re.compile(
    r"\._.*|\.DS_Store|\.localized|\.Trashes|\.fseventsd|\.Spotlight-V100|\.TemporaryItems"
    r"|Thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|System Volume Information|lost\+found",
    re.IGNORECASE,
)
_DIFFERENCES_SHOWN = 8


class StoreReplacedError(RuntimeError):
    """The store was overwritten or removed while this run was writing to it."""


@dataclass(frozen=True)
class Marker:
    files: dict[str, list]  # key: [size, SHA-256]
    failures: dict[str, dict[str, Any]]  # cause: {runs, first}
    unread: list[str]  # varied parameters that no run looked up


def block_marker(block: int) -> str:
    return f"{BLOCK_MARKERS}/{block}.json"


@dataclass(frozen=True)
class Writer:
    """Enough of a store to write to it, and small enough to send with every block."""

    address: str
    fingerprint: str

    def write(
        self, marker_key: str, files: Iterable[tuple[str, bytes]], failures: dict[str, Any], unread: Iterable[str] = ()
    ) -> None:
        location, written = locate(self.address), {}
        self._require_same_store(location)
        for key, data in files:
            location.put(key, data)
            written[key] = [len(data), fingerprint(data)]
        try:
            self._require_same_store(location)
        except StoreReplacedError:
            # These may have landed on the new store's files. Missing, they are redone; left, they would be wrong.
            location.delete(written)
            raise
        marker = Marker(written, failures, sorted(unread))
        location.put(marker_key, json.dumps({"store": self.fingerprint, **asdict(marker)}).encode())

    def marker(self, key: str, location: Location | None = None) -> Marker | None:
        """A marker that is damaged, or is left from a replaced store, counts as absent."""
        if raw := (location or locate(self.address)).find(key):
            with suppress(ValueError, KeyError, TypeError):
                fields = json.loads(raw)
                if fields["store"] == self.fingerprint:
                    return Marker(dict(fields["files"]), dict(fields["failures"]), list(fields["unread"]))
        return None

    def _require_same_store(self, location: Location) -> None:
        if fingerprint(location.get(MANIFEST_KEY) or b"") != self.fingerprint:
            raise StoreReplacedError(f"{self.address} was replaced or removed while this run was writing to it")


@dataclass(frozen=True)
class Store:
    location: Location
    manifest: Manifest
    writer: Writer

    def read_block(self, output: str, block: int) -> np.ndarray:
        """One finished block of an output, without the second or so that xarray and zarr take to import."""
        layout = self.manifest.layout
        if (data := self.location.get(layout.chunk_key(output, block))) is None:
            raise StoreReplacedError(f"{self.location.address} lost files while it was being read")
        own = layout.own_shape(output)
        return decode_chunk(data, (*layout.chunks.values(), *own), (*layout.block_shape(block), *own))

    def sizes(self) -> dict[str, int]:
        """Every file in the folders of this store's arrays."""
        listings = self.location.each(self.location.sizes, self.manifest.arrays)
        return {key: size for listing in listings for key, size in listing.items()}


class DamagedError(StorageError):
    """A file is not what the store's records say."""


def damaged(store: Store, key: str) -> DamagedError:
    remedy = "run `vr status --verify` on it, and then `vr run`"
    return DamagedError(f"{key} in {store.location.address} is damaged or missing; {remedy}")


def open_store(address: Address) -> Store:
    location = locate(address)
    try:
        if store := _existing(location):
            return store
        is_vacant = not _foreign_file(location)
    except DeniedError as error:
        raise DeniedError(f"{error} and the address") from None
    except UnlistedError:
        is_vacant = True
    cause = "there is no store here" if is_vacant else f"this is not a vrmodels store: it has no {MANIFEST_KEY}"
    raise InputError(cause, source=location.address)


def inspect_target(location: Location, wanted: Manifest, overwrite: bool) -> Store | None:
    """The store that is there, if any. Refuses, changing nothing, a place that `wanted` may not be written to."""
    location.require_names(wanted.arrays)
    foreign = None
    if (store := _existing(location)) is None:
        # Looked for again: a run that starts at the same moment writes its manifest before any other file.
        foreign, store = _foreign_file(location), _existing(location)
    if store is None and foreign:
        cause = f"this holds other files (such as '{foreign}') and is not a vrmodels store, so it is left alone"
        raise InputError(f"{cause}; name a new or empty place", source=location.address)
    if store and not overwrite and (found := differences(store.manifest, wanted)):
        listed = "".join(f"\n  {line}" for line in found[:_DIFFERENCES_SHOWN])
        if len(found) > _DIFFERENCES_SHOWN:
            listed += f"\n  and {len(found) - _DIFFERENCES_SHOWN} more"
        remedy = "Name another place, or add --overwrite to replace this store."
        raise InputError(f"this store holds a different experiment:{listed}\n{remedy}", source=location.address)
    return store


def claim(location: Location, wanted: Manifest, overwrite: bool, encoded: bytes | None = None) -> Store:
    """The store for `wanted`: the one that is there, with its own block size, or else a new one."""
    location.children()  # writing needs a listing, so a place that allows none is refused before any work
    store, encoded = inspect_target(location, wanted, overwrite), encoded or wanted.encoded
    if store and overwrite:
        _clear(store)
        # Replaced in one step, so that a kill at any moment leaves something that is known to be a store.
        location.put(MANIFEST_KEY, encoded)
    elif store is None:
        location.create(MANIFEST_KEY, encoded)
    if store := inspect_target(location, wanted, overwrite=False):
        return store
    raise StoreReplacedError(f"{location.address} was removed as this run began")


def _existing(location: Location) -> Store | None:
    if (found := read_manifest(location)) is None:
        return None
    manifest, checksum = found
    return Store(location, manifest, Writer(location.address, checksum))


def _foreign_file(location: Location) -> str | None:
    names = (name for name in location.children() if name != RECORDS and not _CLUTTER.fullmatch(name))
    return next((name for name in names if not location.is_ghost(name)), None)


def _clear(store: Store) -> None:
    """Remove the store's own files, records first. Whatever else a user keeps there stays."""
    location = store.location
    location.delete(key for key in location.sizes(RECORDS) if key != MANIFEST_KEY)
    location.delete(GROUP_FILES)
    location.delete(key for key in store.sizes() if is_zarr_file(key))


def is_zarr_file(key: str) -> bool:
    _, _, name = key.partition("/")
    return name in (".zarray", ".zattrs") or name.replace(".", "").isdigit()
