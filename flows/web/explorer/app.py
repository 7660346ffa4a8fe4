"""The explorer's page: selectors and prices beside the report's own sentences and figures."""

import asyncio
import html
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import xarray as xr

from vrflows.experiment.districts import DISTRICT
from vrflows.report.compose import gaps
from vrflows.report.dashes import with_dashes
from vrflows.report.locale import Locale
from vrflows.report.page import Figure, Page, templates
from vrflows.report.phrases import input_label, value_text
from vrflows.report.retelling import retold
from vrflows.report.slices import is_numeric
from vrflows.report.study import Study
from vrflows.store.national import has_districts, whole_country
from vrflows.store.origin import Origin
from vrflows.studies.allocation.labels import subject_label
from vrflows.web import widgets
from vrflows.web.app.place_form import policy_label
from vrflows.web.app.place_ranking import Ranking, can_be_ranked
from vrflows.web.explorer.language import figure_in, table_in
from vrflows.web.explorer.selection import Selection, story_of_selection
from vrflows.web.explorer.shapes import told_apart
from vrflows.web.markup import render
from vrmodels.programme.repricing import can_be_repriced, prices_paid
from vrmodels.programme.unknowns import plain_name

_MOST_BOXES = 12
_MOST_SLIDERS_IN_VIEW = 3


class Explorer:
    """One visitor's `controls`, and the `answer` that follows them."""

    def __init__(self, selection: Selection) -> None:
        self.selection, self.results, locale = selection, selection.whole, selection.locale
        self.boxes: dict[str, pn.widgets.CheckBoxGroup] = {}
        self.sliders: dict[str, pn.widgets.RangeSlider] = {}
        self.shown = widgets.column()
        self._outdated, self._problem = widgets.Outdated(self.shown, locale), widgets.Problem(locale)
        self.answer = widgets.column(self._problem.pane, self._outdated.layout)
        self._prices: list[widgets.NumberField] = []
        self._turn = 0  # counts changes, so that a late answer to an earlier one is dropped
        self._computing = asyncio.Lock()
        of_grid = []
        for dim in ("policy", *self.results.attrs["grid"]):
            selectors = self._selectors(dim)
            if len(selectors) > _MOST_SLIDERS_IN_VIEW:
                selectors = [widgets.folded(self._label(self.results[dim]), *selectors)]
            of_grid += selectors
        of_sample = self._selectors("sample")
        if len(of_sample) > _MOST_SLIDERS_IN_VIEW:
            of_sample = [widgets.folded(locale.gettext("Uncertain inputs"), *of_sample)]
        self.controls = widgets.column(*of_grid, *self._money_fields(), *of_sample)
        self._read_selectors()
        self.shown.objects = self._answer()

    @property
    def locale(self) -> Locale:
        return self.selection.locale

    def _selectors(self, dim: str) -> list[pn.Column]:
        coords = (self.results[name] for name in self.results.coords if self.results[name].dims == (dim,))
        made = (self._selector(coord) for coord in coords if coord.name != "sample" and coord.size > 1)
        return [selector for selector in made if selector is not None]

    def _selector(self, coord: xr.DataArray) -> pn.Column | None:
        name = str(coord.name)
        widget: pn.widgets.Widget
        if coord.dims == (name,) and (coord.size <= _MOST_BOXES or not is_numeric(coord)):
            labels = [self._policy(each) if name == "policy" else each for each in _distinct_labels(coord, self.locale)]
            options = dict(zip(labels, range(coord.size), strict=True))
            widget = pn.widgets.CheckBoxGroup(options=options, value=list(options.values()), **widgets.styled())
            widget.param.watch(self.refresh, "value")
            self.boxes[name] = widget
        elif is_numeric(coord) and np.ptp(coord.values) > 0:  # not so if some districts lack a value
            low, high, step = _round_range(coord.values)
            widget = self.sliders[name] = pn.widgets.RangeSlider(
                start=low,
                end=high,
                step=step,
                value=(low, high),
                format="0.[00000000]",
                **widgets.styled(margin=(0, 8)),
            )
            widget.param.watch(self.refresh, "value_throttled")
        else:
            return None
        selector = widgets.column(widgets.text(f"<b>{html.escape(self._label(coord))}</b>"), widget)
        if len(getattr(widget, "options", ())) > _MOST_BOXES:
            return widgets.column(widgets.folded(self._label(coord), widget))
        return selector

    def _policy(self, name: str) -> str:
        """The findings use the experiment's names, so those stay in view."""
        plain = policy_label(name, self.locale) if self.results.attrs["model"] == "programme" else name
        return name if plain == name else f"{plain} ({name})"

    def _label(self, coord: xr.DataArray) -> str:
        if coord.name == "policy":
            return self.locale.gettext("Policies")
        if coord.name == DISTRICT:
            return self.locale.gettext("Districts")
        name, technical = str(coord.name).removeprefix("input_"), input_label(coord)
        plain = plain_name(name, self.locale)
        is_plainer = self.results.attrs["model"] == "programme" and plain != name.replace("_", " ")
        return f"{plain[0].upper()}{plain[1:]} ({name})" if is_plainer else technical

    def _money_fields(self) -> list[Any]:
        if not can_be_repriced(self.results) or not Origin.of(self.results).model:
            return []
        _, (worth, *_others) = self.locale.gettext, Study(self.results).settings_of("willingness_to_pay")
        label = _("Most that a DALY averted is worth (US$)")
        number_field = partial(widgets.NumberField, locale=self.locale, refuse=self.refresh)
        self._prices = [number_field(label, worth, self._set_worth, limits=(0, 1e7))]
        for product, price in prices_paid(self.results).items():
            label = _("{product}: unit price (US$)", product=subject_label(product, self.locale))
            accept = partial(self._set_price, product)
            self._prices.append(number_field(label, round(price, 4), accept, limits=(0, 1e4)))
        return [widgets.heading(_("Prices")), *(field.layout for field in self._prices)]

    async def _set_worth(self, worth: float | None) -> None:
        self.selection.willingness_to_pay = worth
        await self.refresh()

    async def _set_price(self, product: str, price: Any) -> None:
        self.selection.prices[product] = price
        await self.refresh()

    def _read_selectors(self) -> None:
        self.selection.places = {dim: widget.value for dim, widget in self.boxes.items()}
        self.selection.ranges = {name: widget.value for name, widget in self.sliders.items()}

    async def refresh(self, *_: object) -> None:
        self._turn += 1
        turn = self._turn
        self._read_selectors()
        self._outdated.mark()
        async with self._computing:
            if turn != self._turn:
                return
            (outcome,) = await asyncio.gather(asyncio.to_thread(self._answer), return_exceptions=True)
        if turn == self._turn:
            self._problem.say("")
            if isinstance(outcome, Exception):
                self._problem.tell(outcome)
            self.shown.objects = outcome if isinstance(outcome, list) else []
            self._outdated.clear()

    def _answer(self) -> list[Any]:
        if any(field.problem.message for field in self._prices):
            return [widgets.caption(self.locale.gettext(widgets.NO_ANSWER))]
        study = self.selection.study()
        locale, parts = self.locale, templates().get_template("parts.html.j2").module.__dict__
        if not study.runs:
            nothing = locale.gettext("No run is selected. Tick a box or widen a range.")
            return [widgets.text(parts["lead"](Page("", warnings=[nothing])))]
        story = story_of_selection(study)
        warnings = [retold(each, locale) for each in (*study.origin.cautions, *gaps(self.selection.state))]
        count = locale.ngettext("{count} run selected.", "{count} runs selected.", study.runs)
        findings = widgets.text(f'<div lang="en">{parts["lead"](Page("", findings=story.findings))}</div>')
        lead, tables = [findings], story.tables
        figures = [with_dashes(figure, study.keys.values()) for figure in story.figures]
        if locale.language != "en" and self.results.attrs["model"] == "programme":
            lead = self._ranking_before(findings, study)
            figures, tables = [figure_in(locale, each) for each in figures], [table_in(locale, each) for each in tables]
        elif locale.language != "en":
            lead = [widgets.caption(locale.gettext("The findings and figures here are in English.")), findings]
        return [
            widgets.caption(" ".join([count, *locale.rate_notes()])),
            widgets.text(parts["lead"](Page("", warnings=warnings))),
            *lead,
            *(_figure(told_apart(figure), parts["heading"]) for figure in figures),
            *(widgets.text(parts["grid"](table)) for table in tables),
        ]

    def _ranking_before(self, findings: pn.pane.HTML, study: Study) -> list[Any]:
        """A story's findings are in English. The ranking of one scenario can be had in any language."""
        results, notes = study.results, []
        if has_districts(results):
            results, how_joined = whole_country(results)
            notes = [how_joined]
        if not can_be_ranked(Study(results)):
            return [widgets.heading(self.locale.gettext("The findings, in English")), findings]
        ranking = Ranking(results.squeeze(results.attrs["grid"]), notes)
        return [
            widgets.text(render("place", self.locale, ranking=ranking, is_page=False)),
            widgets.folded(self.locale.gettext("In more detail, in English"), findings),
        ]


def _distinct_labels(coord: xr.DataArray, locale: Locale) -> list[str]:
    labels = [value_text(value) for value in coord.values]
    labels = labels if len(set(labels)) == len(labels) else [str(value) for value in coord.values]
    return [locale.numerals(label) for label in labels] if is_numeric(coord) else labels


def _round_range(values: np.ndarray) -> tuple[float, float, float]:
    """Ends just outside the values, on a round step of about a hundredth of their range."""
    step = 10.0 ** np.floor(np.log10(np.ptp(values) / 50))
    low, high = np.floor(values.min() / step) * step, np.ceil(values.max() / step) * step
    return float(min(low, values.min())), float(max(high, values.max())), float(step)


def _figure(figure: Figure, heading: Callable[[Figure], str]) -> pn.Column:
    """Panels stand side by side as far as the screen is wide."""
    across = {1: 1, 2: 2, 4: 2, 8: 4}.get(len(figure.panels), 3)
    size = {"flex": f"1 1 {96 // across}%", "min-width": "min(220px, 100%)", "width": "auto"}
    size["clip-path"] = "inset(0 0 0 2px)"  # Bokeh leaves specks of its first, narrow layout at the edge
    panels = [
        pn.Column(widgets.text(f"<h4>{html.escape(name)}</h4>"), pn.pane.Bokeh(plot), styles=size, margin=0)
        for name, plot in figure.panels
    ]
    rows = pn.FlexBox(*panels, sizing_mode="stretch_width", margin=0)
    return widgets.column(widgets.text(heading(figure)), rows, widgets.caption(figure.caption))
