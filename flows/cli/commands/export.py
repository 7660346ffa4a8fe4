import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", help="a folder, or an object store or web address")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="a .csv, .xlsx, .parquet or .nc file")
    parser.add_argument("--outputs", nargs="+", metavar="NAME", help="only these outputs")


def execute(arguments: argparse.Namespace) -> int:
    from vrflows.store.export import export
    from vrflows.store.state import read_state
    from vrflows.store.store import open_store

    store = open_store(arguments.store)
    state = read_state(store)
    for written in export(store, state, arguments.out, arguments.outputs):
        print(f"Wrote {written.path}")
        if written.caution:
            print(written.caution)
    for line in state.shortfalls():
        print(line)
    return 0
