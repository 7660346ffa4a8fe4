"""The `vr` command. Exit 0 means complete, 2 bad input, 1 anything else."""

import argparse
import atexit
import gc
import os
import sys
import traceback
import warnings
import zlib
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from vrflows.cli import interrupts
from vrflows.store.location import DAMAGED_CHUNK
from vrmodels import InputError, __version__
from vrmodels.compiled.notice import telling_of_compiling

COMMANDS = {
    "app": "open the app in the browser: one place, a country, and any results",
    "run": "run an experiment, or resume it",
    "search": "search for the best policy, or resume a search",
    "list": "list the catalog: experiments, policies, products and more",
    "show": "print a catalog experiment, to copy and edit",
    "schema": "print a JSON Schema of experiment files, for an editor",
    "status": "say how much of a store is done, and check it",
    "report": "write a store's report as one HTML page",
    "explore": "explore a store in the browser",
    "export": "write a store as CSV, Excel, Parquet or netCDF",
    "copy": "publish a store from one place to another",
    "campaign": "run several experiments as one flow, once or on a schedule",
    "bioassays": "pool the susceptibility tests in a file",
    "allocate": "choose each district's policy within a budget",
    "fit": "fit mortality models to survival data",
    "trials": "fit the mechanisms of the field to trials, and score the fit",
}


def main() -> NoReturn:
    interrupts.watch(give_up=_give_up)
    gc.set_threshold(100_000)  # at the default, a fifth of the start-up goes into scanning fresh imports for cycles
    for stream in (sys.stdout, sys.stderr):
        # Windows would write a redirected stream in a code page that lacks many districts' letters.
        encoding = "utf-8" if sys.platform == "win32" else None
        stream.reconfigure(encoding=encoding, errors="backslashreplace")  # type: ignore[union-attr]
    status = execute(sys.argv[1:])
    interrupts.ignore()
    _exit(status)


def _give_up() -> NoReturn:
    print("vr: stopped. Finished blocks are kept; to resume, run the same command again.", file=sys.stderr)
    os._exit(1)


def _exit(status: int) -> NoReturn:
    """A normal exit would wait for kernels that are still running in Dask's threads."""
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    atexit._run_exitfuncs()
    os._exit(status)


def execute(argv: Sequence[str]) -> int:
    try:
        arguments = parser(argv[:1]).parse_args(argv)
        with warnings.catch_warnings(), telling_of_compiling(_tell_a_terminal):
            warnings.showwarning = lambda message, *_, **__: print(f"vr: {message}", file=sys.stderr)
            return int(arguments.execute(arguments))
    except BrokenPipeError:
        return 1
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("VR_TRACEBACK"):
            traceback.print_exc()
        print("\n".join([f"vr: {_in_words(error)}", *getattr(error, "__notes__", ())]), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1


def _tell_a_terminal(notice: str) -> None:
    if sys.stderr.isatty():
        print(notice, file=sys.stderr)


def parser(loaded: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """Only the `loaded` commands are imported, which keeps the start quick."""
    root = argparse.ArgumentParser(prog="vr", description="Compare insecticide policies for malaria control.")
    root.add_argument("--version", action="version", version=f"vrmodels {__version__}")
    commands = root.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.allow_abbrev = False  # an abbreviation would break as soon as a flag is added
        if name in loaded:
            module = import_module(f"vrflows.cli.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(execute=module.execute)
    return root


def _in_words(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt) or interrupts.requested.is_set():
        return "stopped."
    if isinstance(error, zlib.error):
        return DAMAGED_CHUNK
    if isinstance(error, InputError | OSError) or type(error).__module__.startswith("vrflows."):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}\nSet VR_TRACEBACK=1 to see where it arose."
