"""The files that hold what the explorer shows."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import panel as pn

from vrflows.report.compose import gaps, page_of
from vrflows.report.figure_files import write_figures
from vrflows.report.locale import Locale
from vrflows.report.page import Page, write_page
from vrflows.report.study import Study
from vrflows.store.export.workbook import write_workbook
from vrflows.web import widgets
from vrflows.web.explorer import rerun
from vrflows.web.explorer.selection import Selection, has_results, story_of_selection
from vrmodels.core.errors import InputError


def downloads(selection: Selection, scratch: Path | None = None) -> pn.Column:
    _, buttons = selection.locale.gettext, widgets.Downloads(selection.locale, scratch)
    buttons.add(_("Download the page"), "results.html", lambda path: write_page(selected_page(selection), path))
    buttons.add(_("Download the workbook"), "results.xlsx", partial(write_selected_workbook, selection))
    buttons.add(_("Download the experiment file"), "experiment.zip", partial(write_experiment_bundle, selection))
    buttons.add(_("Download the figures (SVG, PDF and data)"), "figures.zip", partial(_write_figures, selection))
    note = _("The same numbers, once it is unpacked: {command}", command="vr run experiment.yaml --out results")
    return widgets.column(buttons.layout, widgets.caption(note))


def selected_page(selection: Selection) -> Page:
    study = _study(selection)
    summary = study.origin.summary(selection.results()) if has_results(study) else []
    rate = Locale("en", study.currency, study.rate).rate_notes()
    return page_of(study, story_of_selection(study), summary, [*selection.changes(), *rate, *gaps(selection.state)])


def write_selected_workbook(selection: Selection, path: Path) -> None:
    _study(selection)
    results = selection.results()
    title = ". ".join([results.attrs["title"], *(each.removesuffix(".") for each in selection.changes())])
    write_workbook(results.assign_attrs(title=title), selection.state, path)


def write_experiment_bundle(selection: Selection, path: Path) -> None:
    with _zipped_as(path) as folder:
        rerun.write_experiment(_study(selection).results, selection.whole, folder, selection.locale)


def _write_figures(selection: Selection, path: Path) -> None:
    with _zipped_as(path) as folder:
        write_figures(selected_page(selection), folder)


@contextmanager
def _zipped_as(path: Path) -> Iterator[Path]:
    (folder := path.with_suffix("")).mkdir()
    yield folder
    shutil.make_archive(str(folder), "zip", folder)


def _study(selection: Selection) -> Study:
    if not (study := selection.study()).runs:
        raise InputError(selection.locale.gettext("No run is selected. Tick a box or widen a range."))
    return study
