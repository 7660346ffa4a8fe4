"""The screen for one place: the answer follows each change, first at central values and then with its range."""

import asyncio
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import xarray as xr
import yaml
from openpyxl import Workbook

from vrflows.engine.dispatch import Cancelled
from vrflows.engine.in_memory import compute
from vrflows.experiment.loading import load_experiment
from vrflows.report.compose import gaps, results_of
from vrflows.report.retelling import retold
from vrflows.studies.allocation.present.workbook import Tab
from vrflows.web import uploads, widgets
from vrflows.web.app import place_form
from vrflows.web.app.money import currency_fields
from vrflows.web.app.place_form import CHOICES, EXAMPLE, PRICES, QUESTIONS, experiment_of, inputs_sheet
from vrflows.web.app.place_ranking import Ranking
from vrflows.web.app.workspace import Workspace
from vrflows.web.markup import render
from vrmodels import __version__
from vrmodels.core.errors import InputError

_SECONDS_BEFORE_THE_RANGE = 0.5  # a further change may be on its way
_RARE = ("start", "duration", "coverage", "treated", "switch_below")


class PlaceScreen:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.locale = workspace, workspace.locale
        self.answers = EXAMPLE | workspace.recall("place")
        self.ranking: Ranking | None = None
        self._turn = 0  # counts changes, so that a late answer to an earlier one is dropped
        self._fields = {name: self._field(name) for name in QUESTIONS}
        self._problems = {
            name: widgets.Problem(self.locale, workspace.place)
            for name in ("survey", "bioassays", "policies", "answer")
        }
        self._status, self._shown = widgets.Live(), widgets.Live()
        self._outdated = widgets.Outdated(self._shown, self.locale)
        self._file = widgets.text()
        self._filters = self._filter_fields()
        self._downloads = self._files_to_take()
        self._downloads.visible = False
        self.form = self._form()
        self.answer = widgets.column(
            self._status, self._problems["answer"].pane, self._outdated.layout, self._downloads
        )

    def _field(self, name: str) -> widgets.NumberField:
        question = QUESTIONS[name]
        return widgets.NumberField(
            self.locale.gettext(question.label),
            self.answers[name],
            partial(self._change, name),
            self.locale,
            limits=question.limits,
            is_whole=question.is_whole,
            is_percentage=question.is_percentage,
            refuse=self.refresh,
        )

    def _choice(self, name: str) -> pn.widgets.Select:
        _, (label, options) = self.locale.gettext, CHOICES[name]
        labelled = {_(words): option for option, words in options.items()}
        select = pn.widgets.Select(name=_(label), options=labelled, value=self.answers[name], **widgets.styled())
        return widgets.on_change(select, partial(self._change, name))

    def _form(self) -> pn.Column:
        _, fields = self.locale.gettext, {name: field.layout for name, field in self._fields.items()}
        prompt = _("Or choose or drop a file of bioassays (at most {size} MB)", size=uploads.MOST_MEGABYTES)
        drop = widgets.Drop(self._take_file, uploads.TABLES, self._problems["bioassays"], self.locale, prompt=prompt)
        labels = {place_form.policy_label(policy, self.locale): policy for policy in place_form.POLICIES}
        policies = pn.widgets.CheckBoxGroup(options=labels, value=self.answers["policies"], **widgets.styled())
        return widgets.column(
            *(fields["prevalence"], self._choice("prevalence_source")),
            *(fields["survey"], self._problems["survey"].pane),
            *(fields["mortality"], drop, self._problems["bioassays"].pane, self._filters),
            *(fields[name] for name in ("earlier_coverage", "population", "willingness_to_pay")),
            widgets.heading(_("Policies")),
            widgets.on_change(policies, partial(self._change, "policies")),
            self._problems["policies"].pane,
            widgets.folded(_("Prices"), *(fields[name] for name in PRICES)),
            widgets.folded(_("More inputs"), *(fields[name] for name in _RARE), self._choice("seasonality")),
            currency_fields(self.workspace, self.locale, self._redraw),
        )

    def _filter_fields(self) -> pn.Column:
        _ = self.locale.gettext
        labels = {"country": _("Only this country"), "place": _("Only this site, district or region")}
        fields = [
            widgets.on_change(
                pn.widgets.TextInput(name=label, value=self.answers[name], **widgets.styled()),
                partial(self._change, name),
            )
            for name, label in labels.items()
        ]
        remove = widgets.button(_("Type the mortality instead"), partial(self._change, "bioassays", ""))
        return widgets.column(self._file, *fields, remove)

    def _files_to_take(self) -> pn.Column:
        _, downloads = self.locale.gettext, widgets.Downloads(self.locale, self.workspace.scratch)
        downloads.add(_("Download the page"), "one-place.html", self._write_page)
        downloads.add(_("Download the workbook"), "one-place.xlsx", self._write_workbook)
        downloads.add(_("Download the experiment file"), "one-place.yaml", self._write_experiment)
        note = _("The same numbers, with any file of bioassays beside it: {command}", command="vr run one-place.yaml")
        return widgets.column(downloads.layout, widgets.caption(f"{note} --out results"))

    async def _take_file(self, files: dict[str, bytes]) -> None:
        uploads.save(files, self.workspace.place)
        await self._change("bioassays", next(iter(files)))

    async def _change(self, name: str, value: Any) -> None:
        self.answers[name] = value
        self.workspace.keep("place", **self.answers)
        await self.refresh()

    async def refresh(self) -> None:
        self._turn += 1
        turn, _ = self._turn, self.locale.gettext
        self.workspace.runners["place"].stop()
        self._downloads.visible = False
        if not self._form_is_sound():
            return self._withdraw()
        first_time = _("Computing. The first time on a machine, preparing the model takes a minute or two.")
        self._say(_("Computing…") if self.ranking else first_time)
        if self._shown.html:
            self._outdated.mark()
        try:
            await self._answer(turn, dict(self.answers))
        except Cancelled:
            if turn == self._turn:
                self._say(_("The range was stopped by a change in another tab. Reload this page."))
        except Exception as error:
            if turn == self._turn:
                self._problem_for(error).tell(error)
                self._withdraw()

    async def _answer(self, turn: int, answers: dict[str, Any]) -> None:
        _, runner = self.locale.gettext, self.workspace.runners["place"]
        central = await asyncio.to_thread(lambda: self._central(answers))
        if turn != self._turn:
            return
        self._show(central)
        self._outdated.clear()
        self._say(_("Central values. Their range is on its way…"))
        await asyncio.sleep(_SECONDS_BEFORE_THE_RANGE)
        if turn != self._turn:
            return
        job = await asyncio.to_thread(
            lambda: runner.job_for(load_experiment(experiment_of(answers), self.workspace.place))
        )
        if turn != self._turn:
            return
        outcome = await runner.start(job).follow(lambda: None)
        store, state = outcome.store, outcome.state
        drawn = await asyncio.to_thread(lambda: _ranked(results_of(store, state), gaps(state)))
        if turn == self._turn:
            self._show(drawn)
            self._say(_("Means of {count} draws. Brackets hold the middle 95% of them.", count=drawn.draws))
            self._downloads.visible = True

    def _central(self, answers: dict[str, Any]) -> Ranking:
        file = answers["bioassays"] and str(self.workspace.place / answers["bioassays"])
        return _ranked(compute(experiment_of(answers | {"bioassays": file}, with_range=False)))

    def _form_is_sound(self) -> bool:
        _, file = self.locale.gettext, self.answers["bioassays"]
        self._filters.visible, self._fields["mortality"].layout.visible = bool(file), not file
        self._tell_of_file([])
        for problem in self._problems.values():
            problem.say("")
        if self.answers["survey"] >= self.answers["start"]:
            message = _("The survey must be from before {year}, the year of the first new campaign (see “{section}”).")
            self._problems["survey"].say(message.format(year=self.answers["start"], section=_("More inputs")))
            return False
        if len(self.answers["policies"]) < 2:
            self._problems["policies"].say(_("Tick at least two policies."))
            return False
        return not any(field.problem.message for field in self._fields.values() if field.layout.visible)

    def _tell_of_file(self, notes: Sequence[str]) -> None:
        source = self.locale.gettext("Mortality is read from {file}.", file=self.answers["bioassays"])
        self._file.object = widgets.caption(" ".join([source, *(retold(note, self.locale) for note in notes)])).object

    def _problem_for(self, error: Exception) -> widgets.Problem:
        """A field's own place is kept for what is typed in it, so what the model refuses stands by the answer."""
        file = self.answers["bioassays"]
        is_of_file = isinstance(error, InputError) and file and ("bioassays" in error.place or file in error.source)
        return self._problems["bioassays" if is_of_file else "answer"]

    def _withdraw(self) -> None:
        """An answer to other inputs must not stay on the screen."""
        self._shown.html = ""
        self._outdated.clear()
        self._say(self.locale.gettext(widgets.NO_ANSWER))

    def _say(self, sentence: str) -> None:
        self._status.html = render("status", self.locale, sentence=sentence, job=None)

    def _show(self, ranking: Ranking) -> None:
        self.ranking = ranking
        self._tell_of_file(ranking.on_bioassays)
        self._shown.html = render("place", self.locale, ranking=ranking, is_page=False)

    async def _redraw(self) -> None:
        self.locale = self.workspace.locale_in(self.locale.language)
        if self.ranking and self._shown.html:
            self._show(self.ranking)

    def _write_page(self, path: Path) -> None:
        inputs = inputs_sheet(self.answers, self.locale)
        page = render("place_page", self.locale, ranking=self.ranking, inputs=inputs, version=__version__, is_page=True)
        path.write_text(page, encoding="utf-8")

    def _write_workbook(self, path: Path) -> None:
        assert self.ranking
        _, ranking, locale = self.locale.gettext, self.ranking, self.locale
        book = Workbook()
        book.remove(book.active)
        summary = Tab(book, _("Summary"), locale)
        summary.tables_ahead(sheets := [ranking.sheet(locale), inputs_sheet(self.answers, locale)])
        summary.prose(_("Policies for one place"), ranking.findings(locale))
        summary.prose(_("Before you rely on it"), ranking.cautions(locale))
        summary.tables(sheets)
        summary.prose(_("What this rests on"), ranking.basis(locale))
        Tab(book, _("Policies"), locale).listing(ranking.sheet(locale, with_ranges=True))
        book.save(path)

    def _write_experiment(self, path: Path) -> None:
        path.write_text(yaml.safe_dump(experiment_of(self.answers), sort_keys=False, allow_unicode=True), "utf-8")


def _ranked(results: xr.Dataset, warnings: Sequence[str] = ()) -> Ranking:
    if results["cases"].isnull().any("policy").all():
        raise InputError("the model gave no result; the prevalence may be out of its reach under these nets")
    return Ranking(results, warnings)
