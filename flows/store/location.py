"""Where a store lives: named bytes in a folder or under a prefix of an object store."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from vrmodels.core.errors import InputError

Address = str | os.PathLike[str]
Item = TypeVar("Item")
Result = TypeVar("Result")

CLOUD_SCHEMES = ("s3", "gs", "az")
_WEB_SCHEMES = ("http", "https")
RECORDS = "_vr"  # the folder of a store that is ours rather than Zarr's
DAMAGED_CHUNK = "a chunk of the store is damaged; `vr status STORE --verify` finds it, and the next run redoes it"

# One slash is enough: pathlib folds "s3://" into "s3:/", which must not become a local folder.
# On Windows it is a backslash; and a scheme has two letters or more, so that "C:/" is a folder.
_REMOTE = re.compile(r"(?P<scheme>[A-Za-z][A-Za-z0-9+]+):[/\\]+(?P<rest>.*)")


class StorageError(OSError):
    """The store cannot be read or written just now. The message holds no credentials."""


class DeniedError(StorageError):
    """The server refuses. One that allows no listing may say this of a file that is merely absent."""


class UnlistedError(StorageError):
    """The place gives out files by name, but will not say which it holds."""


class Location(ABC):
    address: str  # absolute, so that a worker can use it
    parallel_requests = 1

    @abstractmethod
    def get(self, key: str) -> bytes | None: ...

    @abstractmethod
    def put(self, key: str, data: bytes) -> None:
        """Write all of it or none of it."""

    @abstractmethod
    def create(self, key: str, data: bytes) -> None:
        """Like `put`, but a key that exists is left as it is, even in a race."""

    @abstractmethod
    def delete(self, keys: Iterable[str]) -> None: ...

    @abstractmethod
    def sizes(self, folder: str) -> dict[str, int]:
        """Every key below a folder, with its size in bytes."""

    @abstractmethod
    def children(self) -> list[str]:
        """The names of the files and folders at the top."""

    def find(self, key: str) -> bytes | None:
        """Like `get`, for a file that may well be absent. A refusal counts as that where nothing can be listed."""
        try:
            return self.get(key)
        except DeniedError:
            if self._allows_listing:
                raise
            return None

    def is_ghost(self, name: str) -> bool:
        """Whether one of `children` holds nothing: some servers go on listing a folder that was emptied."""
        return False

    def require_names(self, names: Iterable[str]) -> None:  # noqa: B027
        """Refuse names that cannot all be folders here."""

    @cached_property
    def _allows_listing(self) -> bool:
        try:
            self.sizes(f"{RECORDS}/none")
        except UnlistedError:
            return False
        return True

    def each(self, action: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Make many requests, side by side where that pays."""
        if self.parallel_requests == 1:
            return [action(item) for item in items]
        threads = ThreadPoolExecutor(self.parallel_requests)
        try:
            return list(threads.map(action, items))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def is_remote(address: str) -> bool:
    return _REMOTE.match(address) is not None


def locate(address: Address) -> Location:
    text = os.fspath(address)
    if not text.strip():
        raise InputError("the store's address is empty")
    if not (match := _REMOTE.match(text)):
        from vrflows.store.folder import Folder

        return Folder(Path(text))
    scheme, rest = match["scheme"].lower(), match["rest"].replace("\\", "/")
    if scheme not in (*CLOUD_SCHEMES, *_WEB_SCHEMES):
        raise InputError(f"a store is a folder, or an s3://, gs://, az:// or https:// address, not {scheme}://")
    if "@" in rest or "?" in rest:
        raise InputError(f"a {scheme}:// address may not hold '@' or '?'; give credentials in the environment")
    if scheme in _WEB_SCHEMES:
        from vrflows.store.web import Web

        return Web(f"{scheme}://{rest}")
    bucket, _, prefix = rest.partition("/")
    if not re.fullmatch(r"[\w.-]+", bucket) or {".", ".."} & set(prefix.split("/")):
        raise InputError(f"expected {scheme}://BUCKET/PREFIX")
    from vrflows.store.bucket import Bucket

    return Bucket(scheme, bucket, "/".join(part for part in prefix.split("/") if part))
