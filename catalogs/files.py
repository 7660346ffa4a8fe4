"""Users' paths, and writing to them so that a failure loses nothing."""

import os
import re
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from vrmodels.core.errors import InputError

Result = TypeVar("Result")

_PAUSES_WHILE_HELD = (0.01, 0.05, 0.2, 0.75)  # seconds


def user_path(path: str | Path) -> Path:
    """With `~` spelled out. Unlike pathlib's, this leaves a name such as `~old` as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def once_free(action: Callable[[], Result]) -> Result:
    """Windows refuses to move or delete an open file, as one briefly is in a reader, a scanner or a syncing tool."""
    for pause in _PAUSES_WHILE_HELD:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def move_over(source: Path, target: Path) -> None:
    once_free(lambda: source.replace(target))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, which takes the place of `path` only if all went well."""
    if re.match(r"[A-Za-z][A-Za-z0-9+]+:/", path.as_posix()):
        raise InputError("only stores can be in an object store; name a file on this machine", source=path.name)
    if path.is_dir():
        raise InputError("this is a folder; name a file to write", source=str(path))
    temporary = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch()
    except OSError as error:
        raise InputError(f"cannot write here: {error.strerror}", source=str(path)) from None
    try:
        yield temporary
        try:
            move_over(temporary, path)
        except PermissionError:
            cause = "cannot be replaced; close it if it is open in another program, or name another file"
            raise InputError(cause, source=str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
