"""What the commands have in common."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from vrmodels import InputError

if TYPE_CHECKING:
    from vrflows.engine.workers import Compute


def add_compute_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="cores to use here (all), or workers of --cluster")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use the Dask cluster that runs at this address")
    parser.add_argument("--cluster", type=Path, metavar="FILE", help="start the Dask cluster that this file describes")
    parser.add_argument("--direct", action="store_true", help="run the engine alone, without Prefect")


def compute_from(arguments: argparse.Namespace) -> Compute:
    from vrflows.engine.workers import Compute

    return Compute(arguments.workers, arguments.scheduler, arguments.cluster, arguments.direct)


@contextmanager
def saying_how_to_go_on(overwrites: bool = False) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        from vrflows.engine.blocks import BrokenModelError

        if isinstance(error, BrokenModelError):  # it would only break again
            raise
        without = " without --overwrite" if overwrites else ""
        error.add_note(f"Finished blocks are kept. To resume, run the same command again{without}.")
        raise


def page_beside(store: str) -> Path | None:
    """Where the report of a store in a folder goes. A page that is not one of our reports is never replaced."""
    page = Path(f"{store.removesuffix('.zarr')}.html")
    if page.exists():
        with page.open("rb") as file:
            if b'name="generator" content="vrmodels' not in file.read(4096):
                print(f"No report: {page} is in the way. Use `vr report` with another name.")
                return None
    return page


def column_mapping(pairs: list[str]) -> dict[str, str]:
    mapping = {}
    for pair in pairs:
        theirs, _, ours = pair.rpartition("=")
        if not theirs.strip() or not ours.strip():
            raise InputError(f"expected THEIRS=OURS, such as 'No. exposed=tested', found '{pair}'", ("--column",))
        mapping[theirs.strip()] = ours.strip()
    return mapping
