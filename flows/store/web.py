"""A finished store's bytes behind a plain http(s) address, which can be read but neither listed nor written."""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import obstore.store

from vrflows.store.bucket import Bucket
from vrflows.store.connection import PATIENT_READS, RETRIES
from vrflows.store.location import Result, StorageError, UnlistedError
from vrmodels.core.errors import InputError


class Web(Bucket):
    def __init__(self, address: str) -> None:
        self.address = address.rstrip("/")
        options = PATIENT_READS | {"allow_http": address.startswith("http:")}
        with self._explained("open"):
            self._client = obstore.store.HTTPStore(self.address, client_options=options, retry_config=RETRIES)

    def sizes(self, folder: str) -> dict[str, int]:
        raise UnlistedError(f"{self.address} can only be read; write to a folder or a bucket")

    def children(self) -> list[str]:
        return list(self.sizes(""))

    def put(self, key: str, data: bytes) -> None:
        self._refuse()

    def create(self, key: str, data: bytes) -> None:
        self._refuse()

    def delete(self, keys: Iterable[str]) -> None:
        raise StorageError(f"{self.address} can only be read")

    def _read(self, request: Callable[[Any], Result]) -> Result:
        return request(self._client)

    def _refuse(self) -> NoReturn:
        raise InputError("a web address can only be read; write to a folder or a bucket", source=self.address)
