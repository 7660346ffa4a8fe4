"""Starting a helper process that Ctrl-C does not reach. It learns of its parent's end when its input closes."""

import os
import subprocess
import sys
from typing import Any, BinaryIO


def start_module(module: str, settings: dict[str, str], **streams: Any) -> "subprocess.Popen[bytes]":
    apart: dict[str, Any]
    if sys.platform == "win32":
        # With a hidden console of its own, it also outlives the closing of the user's.
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    else:
        apart = {"start_new_session": True}
    # -P keeps the user's folder off the path, where a file of theirs could stand in for a library.
    command = [sys.executable, "-P", "-m", module]
    environment = os.environ | {"PYTHONUTF8": "1"} | settings
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, **streams, **apart)


def take_input() -> BinaryIO:
    """For the helper: the pipe from its parent, which is no longer its standard input.

    On Windows, loading a compiled library hangs for as long as another thread waits to read standard input.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return pipe
