"""A remote store as the zarr library reads it.

Zarr reads an absent chunk as NaN. Where nothing can be listed a loss is not known beforehand, so it is caught here.
"""

import asyncio
import json
from collections.abc import Iterable
from typing import Any, NoReturn

import zarr.abc.store
from zarr.core.buffer import Buffer, BufferPrototype

from vrflows.store.dimensions import dimension_labels, sample_numbers
from vrflows.store.store import GROUP_FILES, Store, damaged
from vrflows.store.zarr_format import encode_chunk


class ZarrReader(zarr.abc.store.Store):
    """Opening takes one request: the other metadata and the dimensions' labels follow from what is known by then."""

    supports_writes = supports_deletes = supports_listing = False

    def __init__(self, store: Store, missing_blocks: Iterable[int]) -> None:
        super().__init__(read_only=True)
        self._store, self._missing_blocks = store, frozenset(missing_blocks)
        consolidated, *others = GROUP_FILES
        self._known = {consolidated: self._required(consolidated)}
        try:
            metadata = json.loads(self._known[consolidated])["metadata"]
            self._known |= {key: json.dumps(metadata[key]).encode() for key in others}
            for dim, labels in dimension_labels(store.manifest).items():
                self._known[f"{dim}/0"] = encode_chunk(labels.astype(metadata[f"{dim}/.zarray"]["dtype"]), labels.shape)
            (self._samples_in_a_file,) = metadata["sample/.zarray"]["chunks"]
        except (ValueError, KeyError, TypeError):
            raise damaged(store, consolidated) from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ZarrReader) and other._store.writer == self._store.writer

    async def get(self, key: str, prototype: BufferPrototype, byte_range: Any = None) -> Buffer | None:
        if byte_range is not None:
            self._refuse()
        data = self._known.get(key) or await asyncio.to_thread(self._chunk, key)
        return None if data is None else prototype.buffer.from_bytes(data)

    def _chunk(self, key: str) -> bytes | None:
        layout = self._store.manifest.layout
        array, _, position = key.rpartition("/")
        if not position.replace(".", "").isdigit():
            return None  # all metadata is in the consolidated file
        if array == "sample":
            length = self._samples_in_a_file
            rows = slice(int(position) * length, (int(position) + 1) * length)
            return encode_chunk(sample_numbers(layout.sizes["sample"], rows), [length])
        if layout.block_of(key) in self._missing_blocks:
            return self._store.location.find(key)
        return self._required(key)

    def _required(self, key: str) -> bytes:
        if (data := self._store.location.find(key)) is None:
            raise damaged(self._store, key)
        return data

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise NotImplementedError("results are only read, in whole chunks")

    get_partial_values = exists = set = delete = list = list_prefix = list_dir = _refuse
