"""A store's bytes on disk. Files are flushed before they are renamed, so a power cut leaves none half written."""

import errno
import os
import re
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vrcatalogs.files import move_over, once_free, user_path
from vrflows.store.location import RECORDS, Location, StorageError
from vrmodels.core.errors import InputError

_SYSTEM = sys.platform
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


class Folder(Location):
    def __init__(self, path: Path) -> None:
        self.path = user_path(path).resolve()
        self.address = str(self.path)
        with self._explained("open"):
            nearest = next((folder for folder in (self.path, *self.path.parents) if folder.exists()), None)
        if nearest is None:
            raise InputError("there is no such drive", source=self.address)
        if not nearest.is_dir():
            raise InputError("this is a file, but a store is a folder", source=str(nearest))

    def get(self, key: str) -> bytes | None:
        with self._explained("read"), suppress(FileNotFoundError, NotADirectoryError):
            return once_free(self._file(key).read_bytes)
        return None

    def put(self, key: str, data: bytes) -> None:
        with self._staged(key, data) as staged:
            move_over(staged, self._file(key))

    def create(self, key: str, data: bytes) -> None:
        with self._staged(key, data) as staged:
            try:
                self._file(key).hardlink_to(staged)
            except OSError:
                # Either the key exists, or the file system has no hard links, as on a USB stick.
                if not self._file(key).exists():
                    with suppress(FileExistsError):  # Windows says so if another run came first
                        once_free(lambda: staged.rename(self._file(key)))

    def delete(self, keys: Iterable[str]) -> None:
        paths = [self._file(key) for key in keys]
        with self._explained("delete from"):
            for path in paths:
                with suppress(FileNotFoundError):
                    once_free(path.unlink)
        for folder in {path.parent for path in paths} - {self.path}:
            with suppress(OSError):  # it stays unless it is empty
                folder.rmdir()

    def sizes(self, folder: str) -> dict[str, int]:
        found = {}
        with self._explained("read"):
            for parent, _, names in os.walk(self._file(folder)):
                inside = Path(parent).relative_to(self.path).as_posix()
                for name in names:
                    with suppress(FileNotFoundError):
                        found[f"{inside}/{name}"] = Path(parent, name).stat().st_size
        return found

    def children(self) -> list[str]:
        with self._explained("read"):
            return sorted(child.name for child in self.path.iterdir()) if self.path.exists() else []

    def require_names(self, names: Iterable[str]) -> None:
        seen: dict[str, str] = {}
        for name in sorted(names):
            twin = seen.setdefault(name.casefold(), name)
            if twin != name and _SYSTEM in ("win32", "darwin"):
                cause = f"'{twin}' and '{name}' differ only in case, and would share a folder on this system"
                raise InputError(f"{cause}; rename one, or use an object store", source=self.address)
            if _SYSTEM == "win32" and _NOT_ON_WINDOWS.search(name):
                cause = f"Windows allows no folder named '{name}'; rename it, or use an object store"
                raise InputError(cause, source=self.address)

    def _file(self, key: str) -> Path:
        """Keys come from a store's records, and a store can come from anybody."""
        if Path(key).anchor or ".." in Path(key).parts:
            raise InputError(f"its records name '{key}', which lies outside it", source=self.address)
        return self.path / key

    @contextmanager
    def _staged(self, key: str, data: bytes) -> Iterator[Path]:
        staged = self.path / RECORDS / f"{uuid.uuid4().hex}.partial"
        with self._explained("write to"):
            try:
                for folder in (staged.parent, self._file(key).parent):
                    folder.mkdir(parents=True, exist_ok=True)
                with staged.open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                yield staged
            finally:
                with suppress(OSError):  # one that stays does no harm
                    staged.unlink()

    @contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
            cause = f"the disk is full ({error.strerror}); free some space" if is_full else error.strerror
            raise StorageError(f"cannot {action} {self.address}: {cause}") from None
