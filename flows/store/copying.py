"""Publishing a store from one place to another."""

import time
from collections.abc import Iterator

from vrflows.store.folder import Folder
from vrflows.store.location import Address, Location, locate
from vrflows.store.manifest import MANIFEST_KEY, fingerprint
from vrflows.store.state import Completeness, mark_if_finished, read_state
from vrflows.store.store import TEMPLATE_MARKER, DamagedError, Marker, Store, block_marker, claim, damaged, open_store
from vrmodels.core.errors import InputError

_QUICK_SECONDS = 3


def copy_store(source: Address, target: Address, overwrite: bool = False) -> Completeness:
    """Copy the finished blocks that the target lacks, checking each file. A broken copy goes on where it stopped."""
    original, destination = open_store(source), locate(target)
    if _lies_in(original.location, destination) or _lies_in(destination, original.location):
        raise InputError(
            "a store cannot be copied onto itself, into itself or over its folder", source=destination.address
        )
    # What is about to be replaced may be the only sound copy, so then every file of the source is checked first.
    available = read_state(original, verify=overwrite)
    if overwrite and available.faults:
        raise damaged(original, min(available.faults))
    if not available.has_template:
        raise InputError(
            "its metadata or coordinates are missing; `vr run` mends that", source=original.location.address
        )
    manifest = original.location.get(MANIFEST_KEY)
    # A target with the very same manifest may be the source by another address, so it is mended rather than cleared.
    clears = overwrite and destination.get(MANIFEST_KEY) != manifest
    copy = claim(destination, original.manifest, clears, manifest)
    if copy.manifest.layout != original.manifest.layout:
        cause = "this store holds the same experiment in blocks of another size; add --overwrite to replace it"
        raise InputError(cause, source=destination.address)
    lacking = read_state(copy, verify=overwrite)
    if not lacking.has_template:
        _copy_part(original, copy, TEMPLATE_MARKER)
    blocks = sorted(set(lacking.missing_blocks) - set(available.missing_blocks))
    _copy_blocks(original, copy, blocks)
    state = read_state(copy)
    mark_if_finished(copy, state)
    return state


def _lies_in(inner: Location, outer: Location) -> bool:
    if isinstance(inner, Folder) and isinstance(outer, Folder) and outer.path.exists():
        # Not by name, which may differ in case alone.
        return any(folder.exists() and folder.samefile(outer.path) for folder in (inner.path, *inner.path.parents))
    return f"{inner.address}/".startswith(f"{outer.address}/")


def _copy_blocks(original: Store, copy: Store, blocks: list[int]) -> None:
    """One at a time on a slow link, so that a cut loses little; more side by side while that is quick."""
    busier = max(original.location, copy.location, key=lambda location: location.parallel_requests)
    damage: list[DamagedError] = []

    def copy_if_sound(block: int) -> None:
        try:
            _copy_part(original, copy, block_marker(block))
        except DamagedError as error:
            damage.append(error)  # told at the end, so that it does not hold back the sound blocks

    width = 1
    while blocks:
        started = time.monotonic()
        busier.each(copy_if_sound, blocks[:width])
        blocks = blocks[width:]
        is_quick = time.monotonic() - started < _QUICK_SECONDS
        width = min(2 * width, busier.parallel_requests) if is_quick else max(width // 2, 1)
    if damage:
        raise damage[0]


def _copy_part(original: Store, copy: Store, marker_key: str) -> None:
    if (marker := original.writer.marker(marker_key, original.location)) is None:
        raise damaged(original, marker_key)
    copy.writer.write(marker_key, _checked_files(original, marker), marker.failures, marker.unread)


def _checked_files(store: Store, marker: Marker) -> Iterator[tuple[str, bytes]]:
    for key, (_, checksum) in marker.files.items():
        data = store.location.get(key)
        if data is None or fingerprint(data) != checksum:
            raise damaged(store, key)
        yield key, data
