"""The report of a store: its story, then what stands behind it."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from vrflows.experiment.districts import DISTRICT
from vrflows.report.dashes import with_dashes
from vrflows.report.page import Page, Section
from vrflows.report.phrases import counted, input_name, listed
from vrflows.report.stories import story_of
from vrflows.report.study import MOST_DRAWN_POLICIES, Story, Study
from vrflows.store.results import read_dataset, summarise
from vrflows.store.state import Completeness, read_state
from vrflows.store.store import Store, open_store
from vrmodels.analysis import share_text
from vrmodels.core.declaration import Table

_MOST_HELD_BYTES = 100_000_000


def report_page(address: str | Path, summary: list[Table] | None = None) -> Page:
    """`summary` is the model's, from a caller that has worked it out already."""
    store = open_store(address)
    state = read_state(store)
    study = Study(results_of(store, state))
    story = story_of(study) if state.has_results else Story(["No run has a result yet."])
    return page_of(study, story, summarise(store, state) if summary is None else summary, gaps(state))


def page_of(study: Study, story: Story, summary: Sequence[Table], warnings: Sequence[str]) -> Page:
    figures = [with_dashes(figure, study.keys.values()) for figure in story.figures]
    sections = [
        Section("Figures", _drawn_note(study), figures),
        Section("Numbers", tables=[*summary, *story.tables]),
        Section("What was run", [_size(study), *_evidence(study)], tables=_policy_tables(study)),
        Section("Assumptions", items=study.origin.edition.assumptions),
        Section("Sources", items=study.origin.edition.sources),
        Section("The experiment file", verbatim=study.results.attrs["experiment_file"]),
    ]
    return Page(
        title=study.experiment["name"],
        subtitle=study.experiment.get("description", ""),
        warnings=[*study.origin.cautions, *warnings],
        findings=story.findings,
        sections=[part for part in sections if part.figures or part.tables or part.items or part.verbatim],
    )


def results_of(store: Store, state: Completeness) -> xr.Dataset:
    """Small results are read at once, which is quicker than Dask; the rest stay lazy."""
    results = read_dataset(store, state, with_dask=False)
    return results.load() if results.nbytes <= _MOST_HELD_BYTES else read_dataset(store, state)


def gaps(state: Completeness) -> list[str]:
    def part(count: int) -> str:
        return f"{count:,} of {counted(state.runs, 'run')} ({share_text(count / state.runs)})"

    warnings = []
    if state.missing_runs:
        warnings.append(
            f"This store is unfinished. Missing: {part(state.missing_runs)}. The figures cover only what is done, "
            "which may be a few corners of the grid, so the answer may change. Run the same command again to finish it."
        )
    if state.failed_runs:
        causes = listed(f"{cause} ({failure['runs']:,})" for cause, failure in state.failures.items())
        warnings.append(f"Failed, and left out: {part(state.failed_runs)}. The cause: {causes}.")
    return warnings + state.cautions()


def _drawn_note(study: Study) -> list[str]:
    if len(study.policies) == 1:
        return []
    note = "A policy has one colour and one dash throughout. Where curves coincide, the one beneath is drawn wider."
    if len(study.policies) > MOST_DRAWN_POLICIES:
        note += f" A figure shows at most {MOST_DRAWN_POLICIES} of the {len(study.policies)} policies."
    return [note]


def _size(study: Study) -> str:
    attrs = study.results.attrs
    model = f"the {attrs['model']} model (version {attrs['model_version']}, vrmodels {attrs['vrmodels_version']})"
    sentences = [f"{counted(study.runs, 'run')} of {model}."]
    if grid := [dim for dim in study.grid if dim != DISTRICT]:
        sentences.append(f"The grid varies {listed(map(input_name, grid))}.")
        sentences.append("Figures for all runs together give each scenario the same weight.")
    return " ".join(sentences)


def _evidence(study: Study) -> list[str]:
    sections = (study.experiment.get(key, {}) for key in ("districts", "bioassays", "sample"))
    return [note for section in sections for note in section.get("notes", [])]


def _policy_tables(study: Study) -> list[Table]:
    rows = [[name, study.experiment["policies"][name].get("description", "")] for name in study.policies]
    return [Table("Policies", ["name", "description"], rows)]
