"""The screen that opens any store in the explorer."""

import asyncio
from pathlib import Path

import panel as pn

from vrcatalogs.files import user_path
from vrflows.experiment.loading import load_experiment
from vrflows.store.location import is_remote
from vrflows.store.store import open_store
from vrflows.web import widgets
from vrflows.web.app.money import currency_fields
from vrflows.web.app.workspace import Workspace
from vrflows.web.explorer.app import Explorer
from vrflows.web.explorer.files import downloads
from vrflows.web.explorer.selection import Selection
from vrflows.web.markup import render
from vrmodels.core.errors import InputError

_EXAMPLE = "programme-example"


class ResultsScreen:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.locale = workspace, workspace.locale
        self._turn = 0  # counts choices, so that a store that opens late is dropped
        self._explorer: Explorer | None = None
        _, kept = self.locale.gettext, workspace.recall("results")
        ready = self._ready_stores()
        chosen = kept.get("chosen") if kept.get("chosen") in ready.values() else _EXAMPLE
        self._choice = pn.widgets.Select(name=_("Results"), options=ready, value=chosen, **widgets.styled())
        self._folder = pn.widgets.TextInput(
            name=_("Or the folder or web address of any store"), value=kept.get("folder", ""), **widgets.styled()
        )
        widgets.on_change(self._choice, self._choose)
        widgets.on_change(self._folder, lambda _: self.refresh())
        self._problem, self._status = widgets.Problem(self.locale), widgets.Live()
        self._controls, self._files, self._shown = widgets.column(), widgets.column(), widgets.column()
        self.form = widgets.column(
            self._choice,
            self._folder,
            self._problem.pane,
            self._controls,
            currency_fields(workspace, self.locale, self._redraw),
        )
        self.answer = widgets.column(self._status, self._files, self._shown)

    def _ready_stores(self) -> dict[str, str]:
        _ = self.locale.gettext
        stores = {_("The example"): _EXAMPLE}
        for name, label in (("place", _("The last run for one place")), ("country", _("The last run for a country"))):
            if self.workspace.runners[name].stores():
                stores[label] = name
        return stores

    async def _choose(self, _: str) -> None:
        if self._folder.value:
            self._folder.value = ""  # which opens the choice
        else:
            await self.refresh()

    async def refresh(self) -> None:
        self._turn += 1
        turn, _ = self._turn, self.locale.gettext
        self.workspace.keep("results", chosen=self._choice.value, folder=self._folder.value)
        self._controls.objects, self._files.objects, self._shown.objects = [], [], []
        self._explorer = None
        self._say(_("Opening…"))
        with self._problem.catching():
            address = await self._chosen_store()
            selection = await asyncio.to_thread(lambda: Selection.of_store(open_store(address), self.locale))
            if turn == self._turn:  # ahead of the plots, whose layout fails if these arrive while they are built
                self._files.objects = [downloads(selection, self.workspace.scratch)]
            explorer = await asyncio.to_thread(Explorer, selection)
            if turn == self._turn:
                self._explorer = explorer
                self._controls.objects = [explorer.controls]
                self._shown.objects = [explorer.answer]
        if turn == self._turn:
            self._say("")

    async def _chosen_store(self) -> Path | str:
        _, workspace = self.locale.gettext, self.workspace
        if typed := str(self._folder.value).strip().strip('"'):
            address = typed if is_remote(typed) else (workspace.folder / user_path(typed)).resolve()
            is_inside = isinstance(address, Path) and address.is_relative_to(workspace.folder)
            if workspace.is_shared and not is_inside:  # a visitor must not make the server ask other machines either
                raise InputError(_("On a shared server, a store must lie in the work folder."))
            return address
        runner = workspace.runners.get(self._choice.value)
        if runner:
            return runner.stores()[0]
        runner = workspace.runners["example"]
        job = await asyncio.to_thread(lambda: runner.job_for(load_experiment(_EXAMPLE)))
        job = runner.start(job)
        await job.follow(lambda: self._say(_("Running: {done} of {all}.", done=job.done, all=job.runs)))
        return job.store

    async def _redraw(self) -> None:
        self.locale = self.workspace.locale_in(self.locale.language)
        if self._explorer:
            self._explorer.selection.locale = self.locale
            await self._explorer.refresh()

    def _say(self, sentence: str) -> None:
        self._status.html = render("status", self.locale, sentence=sentence, job=None)
