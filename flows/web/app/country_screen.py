"""The screen for a country: its files are read, its options run, and then each budget is answered at once."""

import asyncio
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn

from vrcatalogs.readers.country.template import write_template
from vrflows.engine.dispatch import Cancelled
from vrflows.report.district_maps import Outlines
from vrflows.studies.allocation.decision import parse_decision
from vrflows.studies.allocation.inputs import Inputs
from vrflows.studies.allocation.options import Options, read_options
from vrflows.studies.allocation.present import maps
from vrflows.studies.allocation.present.page import write_page
from vrflows.studies.allocation.present.workbook import write_workbook
from vrflows.web import uploads, widgets
from vrflows.web.app import country_reading
from vrflows.web.app.country_answer import Shown
from vrflows.web.app.country_form import TermsForm
from vrflows.web.app.country_limits import LimitsForm
from vrflows.web.app.country_plan import ROLES, SUFFIXES, CountryPlan
from vrflows.web.app.money import currency_fields
from vrflows.web.app.runs import Job
from vrflows.web.app.workspace import Workspace
from vrflows.web.markup import render

_RUNS_UNASKED = 250  # as many as the example needs, which is a few seconds' work
_SLIDER_STEPS = 200
_SLIDER_REACH = 2  # times the budget, or what current practice costs


class CountryScreen:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.locale = workspace, workspace.locale
        self.plan, self._runner = CountryPlan(workspace.country), workspace.runners["country"]
        self._inputs: Inputs | None = None
        self._options: Options | None = None
        self._outlines: Outlines | None = None
        self._shown: Shown | None = None
        self._row = 0  # of the district that is open
        self._readings, self._decisions = 0, 0  # counts, by which a late answer to an earlier change is dropped
        self._problems = {name: widgets.Problem(self.locale, workspace.country) for name in ("files", "plan")}
        actions = {
            **{
                "role": self._give_role,
                "remove": self._remove,
                "column": self._name_column,
                "name": self._rule_on_name,
            },
            **{"budget": self._slide, "district": self._open_district, "pin": self._pin},
        }
        parts = ("files", "reading", "status", "slider", "lead", "map", "tables")
        self._parts = {name: widgets.Live(actions) for name in parts}
        self._terms = widgets.column()
        self.form, self.answer = self._form(), self._answer()

    def _form(self) -> pn.Column:
        _ = self.locale.gettext
        template = widgets.Downloads(self.locale, self.workspace.scratch)
        template.add(_("Download the template"), "districts.xlsx", lambda path: write_template(path, _))
        prompt = _("Choose or drop your tables and boundaries (at most {size} MB)", size=uploads.MOST_MEGABYTES)
        drop = widgets.Drop(self._add, SUFFIXES, self._problems["files"], self.locale, prompt=prompt, multiple=True)
        return widgets.column(
            *(template.layout, drop, self._problems["files"].pane, self._parts["files"]),
            *(widgets.heading(_("Terms")), self._terms),
            currency_fields(self.workspace, self.locale, self._redraw),
            widgets.button(_("Set this aside, and open the example"), self._start_again),
        )

    def _answer(self) -> pn.Column:
        _, parts = self.locale.gettext, self._parts
        self._run = widgets.button(_("Run"), self._start, is_main=True)
        self._cancel = widgets.button(_("Cancel"), self._stop)
        self._budget = widgets.NumberField(
            _("Budget for all years (US$)"), None, self._type_budget, self.locale, limits=(0, 1e12), refuse=self._decide
        )
        self._forget = widgets.button(_("Stop comparing"), lambda: self._set_term("own_plan", None))
        self._unpin = widgets.button(_("Remove all pins"), lambda: self._set_term("pin", None))
        downloads = widgets.Downloads(self.locale, self.workspace.scratch)
        downloads.add(_("Download the page"), "plan.html", self._writer(write_page))
        downloads.add(_("Download the workbook"), "plan.xlsx", self._writer(write_workbook))
        downloads.add(_("Download the plan file and its data"), "plan.zip", self.plan.write_bundle)
        self._result = widgets.column(
            *(parts["map"], parts["lead"]),
            widgets.button(_("Keep this plan as your own, to compare"), self._keep_as_own),
            *(parts["tables"], downloads.layout),
            widgets.caption(_("The same numbers, once it is unpacked: {command}", command="vr allocate plan.yaml")),
        )
        self._outdated = widgets.Outdated(self._result, self.locale)
        self._deciding = widgets.column(
            *(self._budget.layout, parts["slider"], self._problems["plan"].pane),
            *(self._outdated.layout, self._unpin, self._forget),
        )
        self._run.visible = self._cancel.visible = self._deciding.visible = False
        return widgets.column(parts["reading"], parts["status"], self._run, self._cancel, self._deciding)

    async def refresh(self) -> None:
        """Open the kept work."""
        with self._problems["files"].catching():
            self.plan.open()
        if not self._problems["files"].message:
            self._fill_form()
            await self._read()

    def _fill_form(self) -> None:
        self._limits = LimitsForm(self.plan, self.locale, reread=self._read, redecide=self._decide_on_new_limits)
        self._terms_form = TermsForm(self.plan, self.locale, reread=self._read, redecide=self._decide)
        self._terms.objects = self._terms_form.parts(self._limits.layout)
        self._budget.show(self.plan.budget)

    async def _read(self) -> None:
        self._readings += 1
        self._decisions += 1
        turn, _ = self._readings, self.locale.gettext
        self._inputs = self._options = self._shown = None
        self._run.visible = self._cancel.visible = self._deciding.visible = False
        self._parts["files"].html = render("country_files", self.locale, plan=self.plan, roles=ROLES)
        self._problems["files"].say("")
        if not self.plan.content["tables"]:
            self._parts["reading"].html = ""
            return self._say(_("Add a table with a row for each district: its name, population and prevalence."))
        self._say(_("Reading the files…"))
        reading = await asyncio.to_thread(country_reading.read, self.plan)
        if turn != self._readings:
            return None
        self._parts["reading"].html = render("country_reading", self.locale, reading=reading, known=country_reading)
        if reading.error:
            problem = self._problems["files"]
            problem.tell(reading.error)
            problem.say(country_reading.naming_lists(problem.message))
            return self._say(_(widgets.NO_ANSWER))
        self._inputs = reading.inputs
        if reading.inputs:
            self._limits.offer(reading.inputs)
            self._terms_form.show_start(reading.inputs.country.start_year)
        return await self._start(is_asked=False)

    async def _start(self, is_asked: bool = True) -> None:
        """Unasked, only a run that is small, done or was under way."""
        if not (inputs := self._inputs):
            return
        turn, self._run.visible = self._readings, False
        try:
            job = await asyncio.to_thread(self._runner.job_for, inputs.experiment)
            is_due = (
                is_asked or job.runs <= _RUNS_UNASKED or self.workspace.recall("country").get("run") == job.store.name
            )
            is_due = is_due or await asyncio.to_thread(job.is_stored)
            if turn == self._readings:
                await self._see_through(job, inputs, turn) if is_due else self._offer_run(job)
        except Cancelled:
            if turn == self._readings:
                self._say(self.locale.gettext("Stopped. What is done is kept, and the run goes on from there."))
                self._run.visible, self._cancel.visible = True, False
        except Exception as error:
            if turn == self._readings:
                self._problems["files"].tell(error)
                self._say(self.locale.gettext(widgets.NO_ANSWER))
                self._run.visible, self._cancel.visible = True, False

    def _offer_run(self, job: Job) -> None:
        message = self.locale.gettext("The files are read. The plan needs {count} runs of the model.")
        self._say(message.format(count=self.locale.number(job.runs)))
        self._run.visible = True

    async def _see_through(self, job: Job, inputs: Inputs, turn: int) -> None:
        def look() -> None:
            if turn == self._readings:
                counts = {"done": self.locale.number(job.done), "all": self.locale.number(job.runs)}
                self._say(self.locale.gettext("Running: {done} of {all}.", **counts), job)

        self.workspace.keep("country", run=job.store.name)
        job = self._runner.start(job)
        self._cancel.visible = True
        outcome = await job.follow(look)
        options = await asyncio.to_thread(read_options, inputs, outcome.store)
        outlines = await asyncio.to_thread(maps.outlines_of, inputs)
        if turn == self._readings:
            self._options, self._outlines, self._row = options, outlines, min(self._row, len(inputs.districts) - 1)
            self._cancel.visible, self._deciding.visible, self._parts["status"].html = False, True, ""
            self._propose_budget(options)
            await self._decide()

    async def _stop(self) -> None:
        self.workspace.keep("country", run="")
        self._runner.stop()

    def _propose_budget(self, options: Options) -> None:
        """A country that states none starts from the cost of its current practice."""
        if "budget" not in self.plan.content or (self.plan.cycles and not self.plan.budget):
            self.plan.set_budget(_rounded_up(_cost_today(options)))
            self._budget.show(self.plan.budget)
        self._draw_slider(options)

    def _draw_slider(self, options: Options) -> None:
        budget = self.plan.budget or 0
        dearest = options.cost.max(axis=1).sum()
        most = max(min(dearest, _SLIDER_REACH * max(budget, _cost_today(options))) or dearest, budget, 1)
        step = 10 ** math.floor(math.log10(most / _SLIDER_STEPS) + 0.5)
        slider = {"most": step * math.ceil(most / step), "step": step, "value": budget}
        self._parts["slider"].html = render("country_slider", self.locale, **slider)

    async def _decide(self) -> None:
        if not (options := self._options):
            return
        self._decisions += 1
        turn, terms, problem = self._decisions, self.plan.terms(), self._problems["plan"]
        self._unpin.visible, self._forget.visible = bool(terms["pin"]), bool(terms["own_plan"])
        self._limits.show_cycles()
        if self._budget.problem.message or self._limits.has_problem or self._terms_form.has_problem:
            problem.say("" if self._budget.problem.message else self.locale.gettext(widgets.NO_ANSWER))
            self._result.visible = False
            self._outdated.clear()
            return

        def work() -> tuple[Shown, dict[str, str]]:
            shown = Shown.of(options, parse_decision(options.inputs, terms), self._outlines)
            return shown, shown.parts(self._row, self.locale)

        self._outdated.mark()
        (outcome,) = await asyncio.gather(asyncio.to_thread(work), return_exceptions=True)
        if turn != self._decisions:
            return
        problem.say("")
        if self._limits.tell(outcome if isinstance(outcome, Exception) else None):
            problem.say(self.locale.gettext(widgets.NO_ANSWER))
        elif isinstance(outcome, Exception):
            problem.tell(outcome)
        elif isinstance(outcome, tuple):
            self._shown, parts = outcome
            for name, html in parts.items():
                self._parts[name].html = html
        self._result.visible = not problem.message
        self._outdated.clear()

    async def _decide_on_new_limits(self) -> None:
        """The budget is the sum of its cycles."""
        if not self._budget.problem.message:
            self._budget.show(self.plan.budget)
        if self._options:
            self._draw_slider(self._options)
        await self._decide()

    def _say(self, sentence: str, job: Job | None = None) -> None:
        self._parts["status"].html = render("status", self.locale, sentence=sentence, job=job)

    def _writer(self, write: Callable[..., None]) -> Callable[[Path], None]:
        def written(path: Path) -> None:
            """The plan is found again, in case the screen has yet to catch up with the terms."""
            assert self._options
            decision = parse_decision(self._options.inputs, self.plan.terms())
            write(Shown.of(self._options, decision, None).answer, path, self.locale)

        return written

    async def _redraw(self) -> None:
        self.locale = self.workspace.locale_in(self.locale.language)
        await self._decide()

    async def _add(self, files: dict[str, bytes]) -> None:
        self.plan.add(files, self.locale)
        self._fill_form()
        await self._read()

    async def _start_again(self) -> None:
        await self._stop()
        self.plan.start_again()
        await self.refresh()

    async def _give_role(self, name: str, role: str) -> None:
        self.plan.give_role(name, role)
        await self._read()

    async def _remove(self, name: str, _: str) -> None:
        self.plan.remove(name)
        await self._read()

    async def _name_column(self, subject: str, meaning: str) -> None:
        entry, header = json.loads(subject)
        self.plan.name_column(entry, header, meaning)
        await self._read()

    async def _rule_on_name(self, written: str, meant: str) -> None:
        self.plan.rule_on_name(written, meant or None)
        await self._read()

    async def _slide(self, _: str, value: str) -> None:
        self.plan.set_budget(float(value))
        self._budget.show(self.plan.budget)
        await self._decide()

    async def _type_budget(self, value: float | None) -> None:
        self.plan.set_budget(value)
        if self._options:
            self._draw_slider(self._options)
        await self._decide()

    async def _open_district(self, _: str, row: str) -> None:
        if self._shown:
            self._row = int(row)
            self._parts["map"].html = self._shown.map_html(self._row, self.locale)

    async def _pin(self, district: str, policy: str) -> None:
        pins = dict(self._shown.answer.decision.pins) if self._shown else {}
        await self._set_term("pin", {name: own for name, own in (pins | {district: policy}).items() if own})

    async def _keep_as_own(self) -> None:
        if self._shown:
            inputs, choice = self._shown.answer.inputs, self._shown.answer.best.choice
            policies = [inputs.policies[column] for column in choice]
            await self._set_term("own_plan", dict(zip(inputs.districts, policies, strict=True)))

    async def _set_term(self, key: str, value: Any) -> None:
        self.plan.set(key, value)
        await self._decide()


def _rounded_up(cost: float) -> float:
    """To two figures. A budget just below today's cost could not keep what districts have."""
    step = 10 ** max(len(str(int(cost))) - 2, 0)
    return float(step * math.ceil(cost / step))


def _cost_today(options: Options) -> float:
    return float(options.cost[:, options.inputs.policies.index(options.inputs.current)].sum())
