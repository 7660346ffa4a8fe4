"""A search's records, inside its store. The store itself holds the last step: the winner beside the listed policies.

The records are a store of their own, whose manifest says what is searched. Each round's candidates are written before
they run, and each batch's scores with a checksum, so a search that is killed goes on to the same answer.
"""

import io
import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vrflows.store.location import RECORDS, Address, Location, locate
from vrflows.store.manifest import MANIFEST_KEY, Manifest, fingerprint, read_manifest
from vrflows.store.store import (
    BLOCK_MARKERS,
    FINISHED_MARKER,
    GROUP_FILES,
    TEMPLATE_MARKER,
    Writer,
    claim,
    inspect_target,
    open_store,
)
from vrmodels.core.errors import InputError

if TYPE_CHECKING:
    from vrflows.studies.search.question import Question

ANSWER = "answer"
_DECIDES_SCORES = ("policy", "minimise", "maximise", "minimize", "maximize", "subject_to")


def records_of(store: Address) -> Location:
    return locate(f"{locate(store).address}/{RECORDS}/search")


def holds_search(store: Address) -> bool:
    return records_of(store).find(MANIFEST_KEY) is not None


def check_target(question: "Question", store: Address, overwrite: bool) -> None:
    """Refuse, changing nothing, a place that this search may not be written to."""
    location, wanted = locate(store), _manifest(question)
    inspect_target(location, wanted, overwrite=True)
    if read_manifest(location) and not holds_search(store) and not overwrite:
        cause = "this store holds an experiment, not a search; name another place, or add --overwrite to replace it"
        raise InputError(cause, source=location.address)
    try:
        inspect_target(records_of(store), wanted, overwrite)
    except InputError as error:
        cause = error.cause.replace("different experiment", "different search")
        raise InputError(cause, source=location.address) from None


class Ledger:
    def __init__(self, store: Address) -> None:
        opened = open_store(records_of(store).address)
        self.store, self.location = locate(store), opened.location
        self.writer, self.manifest = opened.writer, opened.manifest

    @classmethod
    def start(cls, question: "Question", store: Address, overwrite: bool) -> "Ledger":
        check_target(question, store, overwrite)
        if overwrite:
            discard_comparison(locate(store))
        claim(records_of(store), _manifest(question), overwrite)
        return cls(store)

    def read(self, name: str) -> Any:
        """A record; None if it is absent or damaged."""
        data = self._checked(name, "record.json")
        return None if data is None else json.loads(data)

    def write(self, name: str, record: Any) -> None:
        self.writer.write(_marker(name), [(_file(name, "record.json"), json.dumps(record).encode())], {})

    def forget(self, name: str) -> None:
        self.location.delete([_marker(name)])

    def scores(self, name: str) -> tuple[np.ndarray, list[str]] | None:
        """What `write_scores` wrote; None if it is absent or damaged."""
        if (data := self._checked(name, "scores.npz")) is None:
            return None
        with np.load(io.BytesIO(data)) as arrays:
            return arrays["draws"], arrays["faults"].tolist()

    def rounds(self) -> list[list[list[int]]]:
        """The points of each round that has begun."""
        rounds: list[list[list[int]]] = []
        while (points := self.read(round_name(len(rounds)))) is not None:
            rounds.append(points)
        return rounds

    def _checked(self, name: str, file: str) -> bytes | None:
        marker = self.writer.marker(_marker(name), self.location)
        if marker is None or (data := self.location.get(_file(name, file))) is None:
            return None
        return data if marker.files.get(_file(name, file)) == [len(data), fingerprint(data)] else None


def round_name(number: int) -> str:
    return f"rounds/{number}"


def write_scores(writer: Writer, name: str, draws: np.ndarray, faults: list[str]) -> None:
    """`draws` is shaped (candidate, measure, draw), and `faults` has a cause or "" for each candidate."""
    data = io.BytesIO()
    np.savez(data, draws=draws, faults=np.array(faults))
    writer.write(_marker(name), [(_file(name, "scores.npz"), data.getvalue())], {})


def discard_comparison(location: Location) -> None:
    """Remove the store's own results and keep the search's records. The manifest goes last, in case of a kill."""
    if read_manifest(location):
        arrays = open_store(location.address).sizes()
        location.delete([FINISHED_MARKER, *location.sizes(BLOCK_MARKERS), TEMPLATE_MARKER])
        location.delete([*GROUP_FILES, *arrays])
        location.delete([MANIFEST_KEY])


def _manifest(question: "Question") -> Manifest:
    """The limits on work are left out, so that a search can be given more."""
    from vrflows.engine.sweep import manifest_of

    manifest, effort = manifest_of(question.plan), question.effort
    section = {key: value for key, value in question.file.content["search"].items() if key in _DECIDES_SCORES}
    section |= {"seed": effort.seed, "method": effort.method}
    return replace(manifest, experiment={"search": section} | manifest.experiment)


def _marker(name: str) -> str:
    return f"{RECORDS}/{name}.json"


def _file(name: str, file: str) -> str:
    return f"{RECORDS}/{name}.{file}"
