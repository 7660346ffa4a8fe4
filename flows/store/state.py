"""How much of a store is done, as the store itself tells it."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from vrflows.store.location import Location, UnlistedError
from vrflows.store.manifest import fingerprint
from vrflows.store.store import (
    BLOCK_MARKERS,
    FINISHED_MARKER,
    GROUP_FILES,
    TEMPLATE_MARKER,
    Marker,
    Store,
    block_marker,
    is_zarr_file,
)

_CAUSES_SHOWN = 10


@dataclass
class Completeness:
    runs: int
    missing_runs: int = 0
    missing_blocks: list[int] = field(default_factory=list)
    has_template: bool = False
    failures: dict[str, dict[str, Any]] = field(default_factory=dict)  # cause: {runs, first}
    faults: dict[str, str] = field(default_factory=dict)  # files that were written once: "deleted" or "damaged"
    false_markers: list[str] = field(default_factory=list)  # those that list such a file
    unread: set[str] = field(default_factory=set)  # varied parameters that no run looked up
    inventory: str = ""  # a checksum of the names and sizes of the files that the markers list
    is_believed: bool = False  # the files could not be listed, and were not read

    @property
    def failed_runs(self) -> int:
        return sum(failure["runs"] for failure in self.failures.values())

    @property
    def has_results(self) -> bool:
        return self.missing_runs + self.failed_runs < self.runs

    @property
    def finished(self) -> bool:
        """Nothing is left to compute, though some runs may have failed."""
        return self.has_template and not self.missing_blocks

    @property
    def complete(self) -> bool:
        return self.finished and not self.failures

    def cautions(self) -> list[str]:
        """What is no fault of the store's, but would mislead its reader."""
        if not self.unread or not self.finished or self.failed_runs == self.runs:
            return []
        names = ", ".join(sorted(self.unread))
        reason = "a policy's own or a more specific value overrides it, or it does not apply here"
        return [f"Caution: varying {names} changed nothing, because no run used the value: {reason}."]

    def shortfalls(self) -> list[str]:
        """Sentences on all that is lacking; none for a complete store."""
        found = [] if self.has_template else ["The store's metadata or coordinates are missing."]
        if self.missing_runs:
            # Never rounded to 0% or 100% unless it is that.
            share = min(max(self.missing_runs / self.runs, 0.001), 0.999 if self.missing_runs < self.runs else 1)
            found.append(f"Incomplete: {self.missing_runs:,} of {self.runs:,} runs are missing ({share:.1%}).")
        if self.failures:
            found.append(f"{self.failed_runs:,} of {self.runs:,} runs failed, and read as missing:")
            commonest = sorted(self.failures, key=lambda cause: -self.failures[cause]["runs"])
            for cause in commonest[:_CAUSES_SHOWN]:
                failure = self.failures[cause]
                found.append(f"  {failure['runs']:,} x {cause} (first: {failure['first']})")
            if len(commonest) > _CAUSES_SHOWN:
                found.append(f"  and {len(commonest) - _CAUSES_SHOWN:,} other causes")
        return found


def read_state(store: Store, verify: bool = False) -> Completeness:
    """Checks that each file is there at its recorded size; `verify` also reads it and compares its checksum.

    Where nothing can be listed, the markers are believed unless `verify` is set.
    """
    location = store.location
    keys = [block_marker(block) for block in range(store.manifest.layout.block_count)]
    # On a disk, the markers take no time to read.
    whole = None if verify or location.parallel_requests == 1 else _as_finished(store)
    try:
        if whole and whole.inventory == _listed_inventory(store, keys):
            return whole
        # Markers are read before the files are listed, so that a block finished meanwhile is not taken for damaged.
        present = location.sizes(BLOCK_MARKERS)
    except UnlistedError:
        return replace(whole or _state_of(store, keys, verify, can_list=False), is_believed=not verify)
    return _state_of(store, [key for key in keys if key in present], verify, can_list=True)


def mark_if_finished(store: Store, state: Completeness) -> None:
    if state.finished and _as_finished(store) != state:
        record: dict[str, Any] = {"store": store.writer.fingerprint, "inventory": state.inventory}
        record |= {"failures": state.failures, "unread": sorted(state.unread)}
        store.location.put(FINISHED_MARKER, json.dumps(record).encode())


def _as_finished(store: Store) -> Completeness | None:
    """What the record of a finished store says. One that is damaged, or of a replaced store, counts as absent."""
    if raw := store.location.find(FINISHED_MARKER):
        with suppress(ValueError, KeyError, TypeError):
            record = json.loads(raw)
            if record["store"] == store.writer.fingerprint:
                return Completeness(
                    store.manifest.layout.runs,
                    has_template=True,
                    failures=dict(record["failures"]),
                    unread=set(record["unread"]),
                    inventory=record.get("inventory", ""),
                )
    return None


def _listed_inventory(store: Store, block_markers: list[str]) -> str | None:
    """From one listing, which takes a request for each thousand files. None if a marker is gone."""
    sizes, arrays = store.location.sizes(""), store.manifest.arrays
    if not all(key in sizes for key in (TEMPLATE_MARKER, *block_markers)):
        return None
    ours = [key for key in sizes if key in GROUP_FILES or (key.partition("/")[0] in arrays and is_zarr_file(key))]
    return _inventory({key: sizes[key] for key in ours})


def _inventory(sizes: dict[str, int]) -> str:
    return fingerprint(json.dumps(sizes, sort_keys=True).encode())


def _state_of(store: Store, block_markers: list[str], verify: bool, can_list: bool) -> Completeness:
    location, layout = store.location, store.manifest.layout
    keys = [TEMPLATE_MARKER, *block_markers]
    markers = dict(zip(keys, location.each(lambda key: store.writer.marker(key, location), keys), strict=True))
    records = {key: record for marker in markers.values() if marker for key, record in marker.files.items()}
    sizes = recorded = {key: size for key, (size, _) in records.items()}
    if can_list:
        sizes = store.sizes() | {key: len(data) for key in GROUP_FILES if (data := location.get(key)) is not None}
    state = Completeness(layout.runs, faults=_faults(location, records, sizes, verify), inventory=_inventory(recorded))

    def is_sound(marker: Marker | None) -> bool:
        return marker is not None and state.faults.keys().isdisjoint(marker.files)

    state.false_markers = [key for key, marker in markers.items() if marker and not is_sound(marker)]
    state.has_template = is_sound(markers[TEMPLATE_MARKER])
    unread = [set(marker.unread) for key, marker in markers.items() if marker and key != TEMPLATE_MARKER]
    state.unread = set.intersection(*unread) if unread else set()
    for block in range(layout.block_count):
        marker = markers.get(block_marker(block))
        if marker and is_sound(marker):
            for cause, failure in marker.failures.items():
                state.failures.setdefault(cause, failure | {"runs": 0})["runs"] += failure["runs"]
        else:
            state.missing_blocks.append(block)
            state.missing_runs += layout.runs_in(block)
    return state


def _faults(location: Location, records: dict[str, list], sizes: dict[str, int], verify: bool) -> dict[str, str]:
    faults, recorded_checksums = {}, {}
    for key, (size, checksum) in records.items():
        if key not in sizes:
            faults[key] = "deleted"
        elif sizes[key] != size:
            faults[key] = "damaged"
        elif verify:
            recorded_checksums[key] = checksum

    def checksum_of(key: str) -> str | None:
        return None if (data := location.find(key)) is None else fingerprint(data)

    checksums = location.each(checksum_of, list(recorded_checksums))
    for (key, recorded), found in zip(recorded_checksums.items(), checksums, strict=True):
        if found != recorded:
            faults[key] = "damaged" if found else "deleted"
    return faults
