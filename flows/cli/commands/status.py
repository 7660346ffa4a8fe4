import argparse

_FAULTS_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", help="a folder, or an object store or web address")
    parser.add_argument(
        "--verify",
        action="store_true",
        help="check every file, and remove damaged ones so that the next run redoes them",
    )


def execute(arguments: argparse.Namespace) -> int:
    from vrflows.store.location import StorageError
    from vrflows.store.state import read_state
    from vrflows.store.store import FINISHED_MARKER, open_store
    from vrflows.studies.search.ledger import holds_search
    from vrflows.studies.search.stored import search_status

    if holds_search(arguments.store):
        lines, is_finished = search_status(arguments.store)
        print(*lines, sep="\n")
        if not is_finished:
            return 1
    store = open_store(arguments.store)
    state, manifest = read_state(store, arguments.verify), store.manifest
    blocks = manifest.layout.block_count
    print(f"Store: {store.location.address}")
    print(f"Experiment: {manifest.experiment['name']}")
    print(f"Model: {manifest.experiment['model']}, version {manifest.model_version}")
    print(f"Dimensions: {', '.join(f'{dim} {size:,}' for dim, size in manifest.layout.sizes.items())}")
    print(f"Outputs: {', '.join(manifest.layout.outputs)}")
    print(f"Done: {state.runs - state.missing_runs:,} of {state.runs:,} runs", end=", ")
    print(f"{blocks - len(state.missing_blocks):,} of {blocks:,} blocks")
    for key, fault in sorted(state.faults.items())[:_FAULTS_SHOWN]:
        print(f"  {key} is {fault}")
    if len(state.faults) > _FAULTS_SHOWN:
        print(f"  and {len(state.faults) - _FAULTS_SHOWN:,} more files")
    print(
        *state.shortfalls() or ["Complete, and every checksum matches." if arguments.verify else "Complete."], sep="\n"
    )
    for caution in state.cautions():
        print(caution)
    if state.is_believed:
        print("This place allows no listing, so the store's own records are believed; --verify reads every file.")
    if arguments.verify and not state.finished:
        try:
            # The records go too, since a reader who cannot list the files believes them.
            damaged = [key for key, fault in state.faults.items() if fault == "damaged"]
            store.location.delete([FINISHED_MARKER, *state.false_markers, *damaged])
        except StorageError as error:
            if state.faults:
                print(f"The damaged files stay, so verify again with write access: {error}")
    if not state.finished:
        print("To compute what is missing, give `vr run` the same experiment and this store.")
    return 0 if state.complete else 1
