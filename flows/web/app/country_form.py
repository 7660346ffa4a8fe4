"""The fields that set a plan's terms."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

import panel as pn

from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.keys import parse_amount
from vrflows.studies.allocation.labels import subject_label
from vrflows.web import widgets
from vrflows.web.app.country_plan import CountryPlan
from vrflows.web.app.place_form import PRICES, priced_items
from vrmodels.core.errors import InputError

_DRAWS = 50
_OBJECTIVES = {"cases": N_("Cases"), "deaths": N_("Deaths"), "dalys": N_("DALYs")}
_MEDICINES = ("smc", "r21")
Step = Callable[[], Awaitable[None]]
_NATIONAL = {
    "cases": N_("National cases a year, to scale the model to"),
    "deaths": N_("National deaths a year, to scale the model to"),
}
_KEEP_NETS, _PLAN_YEARS_ONLY = N_("No district loses its nets"), N_("Count only the plan's own years")
_FIRST_YEAR = N_("First year of the plan")
_FIELDS_OF_FLAGS = {
    "--draws 50": N_("With ranges"),
    "--national": _NATIONAL["cases"],
    "--national deaths=...": _NATIONAL["deaths"],
    "--keep-nets": _KEEP_NETS,
    "--plan-years-only": _PLAN_YEARS_ONLY,
}


def naming_fields(caution: str, locale: Locale) -> str:
    """With the form's fields in place of the command's flags."""
    for flag, label in _FIELDS_OF_FLAGS.items():
        caution = caution.replace(f"({flag})", locale.gettext("(see “{field}”)", field=locale.gettext(label)))
    return caution


def cautions_on_the_start(year: int | None, locale: Locale) -> list[str]:
    """For the screen alone: a saved page must not depend on the day on which it is made."""
    if year is None or year >= date.today().year:
        return []
    message = locale.gettext("The plan starts in {year}, which is already past. Check “{field}”.")
    return [message.format(year=year, field=locale.gettext(_FIRST_YEAR))]


def amount_or_none(raw: Any) -> float | None:
    with suppress(InputError):  # the plan's own message tells of it
        return parse_amount(raw)
    return None


class TermsForm:
    """Each change goes into the plan file. Some need new runs, and call `reread`; the rest call `redecide`."""

    def __init__(self, plan: CountryPlan, locale: Locale, *, reread: Step, redecide: Step) -> None:
        self._plan, self._locale, self._reread, self._redecide = plan, locale, reread, redecide
        self._numbers: list[widgets.NumberField] = []
        self._start = self._whole_number("start_year", locale.gettext(_FIRST_YEAR), (1980, 2100))

    @property
    def has_problem(self) -> bool:
        return any(field.problem.message for field in self._numbers)

    def show_start(self, year: int | None) -> None:
        """The year that holds while the field is empty."""
        is_inferred = year and "start_year" not in self._plan.content
        self._start.input.placeholder = (
            self._locale.gettext("{year}, going by your files", year=year) if is_inferred else ""
        )

    def parts(self, limits: pn.Column) -> list[Any]:
        _, content = self._locale.gettext, self._plan.content
        objectives = {_(label): name for name, label in _OBJECTIVES.items()}
        objective = pn.widgets.Select(
            name=_("Avert as many as possible"),
            options=objectives,
            value=content.get("objective", "cases"),
            **widgets.styled(),
        )
        ranges = _("With ranges ({count} draws; much slower)", count=content.get("draws") or _DRAWS)
        return [
            widgets.on_change(objective, partial(self._set, "objective", self._redecide)),
            self._start.layout,
            *map(self._national, _NATIONAL),
            self._switch("keep_nets", _(_KEEP_NETS), self._redecide),
            self._switch("plan_years_only", _(_PLAN_YEARS_ONLY), self._redecide),
            self._switch("draws", ranges, self._reread, when_on=content.get("draws") or _DRAWS),
            limits,
            widgets.folded(_("Prices"), *self._prices()),
            widgets.folded(_("More inputs"), *self._rare()),
        ]

    def _rare(self) -> list[Any]:
        _, content = self._locale.gettext, self._plan.content
        name = pn.widgets.TextInput(
            name=_("Name of the country"), value=str(content.get("country", "")), **widgets.styled()
        )
        stated = content.get("choose") or []
        medicines = pn.widgets.CheckBoxGroup(
            options={
                _("The budget also pays for {product}", product=subject_label(each, self._locale)): each
                for each in _MEDICINES
            },
            value=[each for each in _MEDICINES if each in stated],
            **widgets.styled(),
        )
        return [
            widgets.on_change(name, partial(self._set, "country", self._reread)),
            self._whole_number("years", _("Years that it covers (3 if empty)"), (1, 30)).layout,
            widgets.on_change(medicines, partial(self._set, "choose", self._reread)),
            self._switch("keep_spraying", _("Keep spraying where it is today"), self._redecide, when_on="current"),
            self._switch("accept_nearest", _("Accept the nearest prevalence that the model reaches"), self._redecide),
        ]

    def _prices(self) -> list[Any]:
        _, stated = self._locale.gettext, self._plan.prices
        if stated is None:
            return [widgets.caption(_("The prices are those of the experiment that your plan file names."))]
        fields = [
            self._number(
                _(question.label),
                stated.get(priced_items(name)[0], question.example),
                partial(self._set_price, name),
                limits=question.limits,
            )
            for name, question in PRICES.items()
        ]
        return [field.layout for field in fields]

    def _national(self, measure: str) -> pn.Column:
        def totals() -> dict[str, Any]:
            stated = self._plan.content.get("national")
            return stated if isinstance(stated, dict) else {}

        async def accept(typed: float | None) -> None:
            changed = {name: total for name, total in (totals() | {measure: typed}).items() if total}
            await self._set("national", self._redecide, changed)

        amount = amount_or_none(totals().get(measure))
        label = self._locale.gettext(_NATIONAL[measure])
        return self._number(label, amount, accept, limits=(1, 1e10), may_be_empty=True).layout

    def _switch(self, key: str, label: str, then: Step, when_on: object = True) -> pn.widgets.CheckBoxGroup:
        """A group of one, because Panel's lone checkbox has no name for a screen reader."""
        ticked = [label] if self._plan.content.get(key) else []
        box = pn.widgets.CheckBoxGroup(options=[label], value=ticked, **widgets.styled())
        return widgets.on_change(box, lambda is_on: self._set(key, then, when_on if is_on else None))

    def _whole_number(self, key: str, label: str, limits: tuple[int, int]) -> widgets.NumberField:
        stated, accept = self._plan.content.get(key), partial(self._set, key, self._reread)
        value = stated if isinstance(stated, int) else None
        return self._number(label, value, accept, limits=limits, is_whole=True, may_be_empty=True)

    def _number(
        self, label: str, value: float | None, accept: Callable[[Any], Any], **rules: Any
    ) -> widgets.NumberField:
        field = widgets.NumberField(label, value, accept, self._locale, refuse=self._redecide, **rules)
        self._numbers.append(field)
        return field

    async def _set(self, key: str, then: Step, value: Any) -> None:
        self._plan.set(key, value)
        await then()

    async def _set_price(self, name: str, price: Any) -> None:
        self._plan.set_prices(dict.fromkeys(priced_items(name), price))
        await self._reread()
