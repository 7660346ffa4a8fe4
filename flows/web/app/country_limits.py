"""The fields for grant cycles, rules of eligibility and limits of supply, which depend on the products on offer."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import panel as pn

from vrflows.report.locale import Locale
from vrflows.studies.allocation.inputs import Inputs
from vrflows.studies.allocation.labels import subject_label, unit_label
from vrflows.web import widgets
from vrflows.web.app.country_form import Step, amount_or_none
from vrflows.web.app.country_plan import CountryPlan
from vrmodels.core.errors import InputError


class LimitsForm:
    """Each change goes into the plan file. New cycles may change the plan's years, and so call `reread`."""

    def __init__(self, plan: CountryPlan, locale: Locale, *, reread: Step, redecide: Step) -> None:
        self._plan, self._locale, self._reread, self._redecide = plan, locale, reread, redecide
        self._amounts: dict[str, widgets.NumberField] = {}
        self._supplies: list[widgets.NumberField] = []
        self._problems: dict[tuple[str, str], widgets.Problem] = {}  # of rules, by their place in the plan file
        self._offered: list[str] | None = None
        _, self._cycles_problem = locale.gettext, widgets.Problem(locale)
        self._by_cycle, self._rules, self._caps = widgets.column(), widgets.column(), widgets.column()
        cycles = pn.widgets.TextInput(
            name=_("Years of each cycle, such as 2027-2029; 2030-2032"),
            value="; ".join(plan.cycles),
            **widgets.styled(),
        )
        widgets.on_change(cycles, self._set_cycles)
        how = _(
            "A column, a sign and a value, such as prevalence >= 30% or region = North, East. Part several with a "
            "semicolon; all must hold."
        )
        self._cards = {
            "budget": widgets.folded(_("Grant cycles"), cycles, self._cycles_problem.pane, self._by_cycle),
            "eligible": widgets.folded(_("Eligibility"), widgets.caption(how), self._rules),
            "supply": widgets.folded(_("Limits of supply"), self._caps),
        }
        self.layout = widgets.column(*self._cards.values())
        self.show_cycles()

    @property
    def has_problem(self) -> bool:
        """Whether a field holds something that did not reach the plan."""
        fields = (*self._amounts.values(), *self._supplies)
        return bool(self._cycles_problem.message) or any(field.problem.message for field in fields)

    def show_cycles(self) -> None:
        cycles = self._plan.cycles
        if cycles.keys() != self._amounts.keys():
            self._amounts = {years: self._amount_field(years) for years in cycles}
            self._by_cycle.objects = [field.layout for field in self._amounts.values()]
        for years, amount in cycles.items():
            if not self._amounts[years].problem.message:
                self._amounts[years].show(amount)

    def offer(self, inputs: Inputs) -> None:
        """A rule that the plan file has for anything else keeps its field too, so that it can be taken away."""
        names = inputs.products_on_offer()
        if names == self._offered:
            return
        kinds = {name: inputs.model.setup.products[name].kind.name for name in names}
        shared = [kind for kind in kinds.values() if [*kinds.values()].count(kind) > 1]
        self._offered, self._problems, self._supplies = names, {}, []
        self._rules.objects = [self._rule(each) for each in dict.fromkeys([*shared, *names, *self._stated("eligible")])]
        products = dict.fromkeys([*names, *self._stated("supply")])
        self._caps.objects = [self._supply(name, kinds.get(name)) for name in products]

    def tell(self, error: Exception | None) -> bool:
        """Put an error beside the field that it is about, if there is one, and clear the others."""
        for problem in self._problems.values():
            problem.say("")
        if not isinstance(error, InputError) or (place := tuple(error.place[:2])) not in self._problems:
            return False
        key, subject = map(str, place)
        self._problems[key, subject].tell(InputError(error.cause))
        self._cards[key].collapsed = False
        return True

    def _stated(self, key: str) -> dict[str, Any]:
        stated = self._plan.content.get(key)
        return {str(name): value for name, value in stated.items()} if isinstance(stated, Mapping) else {}

    def _amount_field(self, years: str) -> widgets.NumberField:
        async def accept(amount: float | None) -> None:
            self._plan.set("budget", self._plan.cycles | {years: amount})
            await self._redecide()

        label = self._locale.gettext("Budget for {years} (US$)", years=years)
        return widgets.NumberField(label, None, accept, self._locale, limits=(0, 1e12), refuse=self._redecide)

    async def _set_cycles(self, written: str) -> None:
        with self._cycles_problem.catching():
            self._plan.set_cycles([part.strip() for part in re.split("[;,]", written) if part.strip()])
        self.show_cycles()
        await (self._redecide() if self._cycles_problem.message else self._reread())

    def _rule(self, subject: str) -> pn.Column:
        async def accept(written: str) -> None:
            await self._set_entry("eligible", subject, [part.strip() for part in written.split(";") if part.strip()])

        stated = self._stated("eligible").get(subject) or []
        field = pn.widgets.TextInput(
            name=self._locale.gettext("{product}: only where", product=subject_label(subject, self._locale)),
            value="; ".join(map(str, stated if isinstance(stated, list) else [stated])),
            **widgets.styled(),
        )
        problem = self._problems["eligible", subject] = widgets.Problem(self._locale)
        return widgets.column(widgets.on_change(field, accept), problem.pane)

    def _supply(self, product: str, kind: str | None) -> pn.Column:
        """One field for the whole plan, or one for each span of years that the plan file has."""
        _, stated = self._locale.gettext, self._stated("supply").get(product)
        spans = {str(years): amount for years, amount in stated.items()} if isinstance(stated, Mapping) else {}

        async def accept(years: str, amount: float | None) -> None:
            spans[years] = amount
            by_years = {span: most for span, most in spans.items() if most is not None}
            await self._set_entry("supply", product, by_years if years else amount)

        what = subject_label(product, self._locale)
        label = _("{product}: most {units}", product=what, units=unit_label(kind, self._locale)) if kind else what
        fields = [
            widgets.NumberField(
                f"{label} ({years})" if years else label,
                amount_or_none(amount),
                partial(accept, years),
                self._locale,
                limits=(0, 1e12),
                may_be_empty=True,
                refuse=self._redecide,
            )
            for years, amount in (spans or {"": stated}).items()
        ]
        self._supplies += fields
        problem = self._problems["supply", product] = widgets.Problem(self._locale)
        return widgets.column(*(field.layout for field in fields), problem.pane)

    async def _set_entry(self, key: str, subject: str, value: Any) -> None:
        others = {name: each for name, each in self._stated(key).items() if name != subject}
        self._plan.set(key, others | {subject: value} if value or value == 0 else others)
        await self._redecide()
