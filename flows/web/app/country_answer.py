"""A country's plan as the screen shows it."""

from dataclasses import dataclass, replace

import numpy as np

from vrflows.report.district_maps import Outlines
from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.answer import Answer, decide
from vrflows.studies.allocation.decision import Decision
from vrflows.studies.allocation.labels import policy_labels
from vrflows.studies.allocation.options import Options
from vrflows.studies.allocation.present import findings, maps, tables
from vrflows.studies.allocation.present.cautions import cautions
from vrflows.studies.allocation.present.sheets import Cell, Column, Sheet
from vrflows.web.app.country_form import cautions_on_the_start, naming_fields
from vrflows.web.markup import render

_LOSSES = {
    "cases": N_("The pinned choices cost {count} more cases than the best plan without them."),
    "deaths": N_("The pinned choices cost {count} more deaths than the best plan without them."),
    "dalys": N_("The pinned choices cost {count} more DALYs than the best plan without them."),
}


@dataclass(frozen=True)
class Shown:
    """`lost_to_pins` is in units of the objective, as the search counts it."""

    answer: Answer
    outlines: Outlines | None
    lost_to_pins: float

    @classmethod
    def of(cls, options: Options, decision: Decision, outlines: Outlines | None) -> "Shown":
        answer = decide(options, decision)
        free = decide(options, replace(decision, pins={})) if decision.pins else answer
        return cls(answer, outlines, max(free.optimum.gained - answer.optimum.gained, 0))

    def parts(self, row: int, locale: Locale) -> dict[str, str]:
        """The HTML of each part of the screen, with the district in this row opened."""
        answer = self.answer
        doubts = cautions_on_the_start(answer.inputs.country.start_year, locale)
        doubts += [naming_fields(each, locale) for each in cautions(answer, locale)]
        sentences = {"findings": findings.findings(answer, locale), "cautions": doubts}
        lead = render("country_lead", locale, answer=answer, notes=locale.rate_notes(), **sentences)
        rest = render("country_tables", locale, answer=answer, tables=tables, differences=self._differences(locale))
        return {"lead": lead, "tables": rest, "map": self.map_html(row, locale)}

    def map_html(self, row: int, locale: Locale) -> str:
        """The maps, and beside them the district in this row."""
        answer, inputs = self.answer, self.answer.inputs
        options = tables.options_of(answer, [row], locale)
        without_name = replace(options, columns=options.columns[1:], rows=[cells[1:] for cells in options.rows])
        return render(
            "country_map",
            locale,
            answer=answer,
            title=findings.title(answer, locale),
            outlines=self.outlines,
            maps=maps,
            row=row,
            labels=dict(zip(inputs.policies, policy_labels(inputs, locale), strict=True)),
            reason=findings.reasons(answer, locale)[row],
            options=without_name,
            pin_cost=self._pin_cost(locale),
        )

    def _pin_cost(self, locale: Locale) -> str:
        if not round(self.lost_to_pins):
            return locale.gettext("The pinned choices cost next to nothing.")
        cost = locale.gettext(_LOSSES[self.answer.decision.objective], count=locale.how_many(self.lost_to_pins))
        if not self.answer.counts_later:
            return cost
        span = locale.gettext(
            "This counts the years after the plan too, so it differs from the figures for its own years."
        )
        return f"{cost} {span}"

    def _differences(self, locale: Locale) -> Sheet | None:
        if not (own := self.answer.own):
            return None
        _, best, inputs = locale.gettext, self.answer.best, self.answer.inputs
        labels = policy_labels(inputs, locale)
        rows: list[list[Cell]] = [
            [inputs.districts[row], labels[best.choice[row]], labels[own.choice[row]]]
            for row in np.flatnonzero(best.choice != own.choice)
        ]
        title = _("Districts in which the two plans differ: {count}", count=locale.number(len(rows)))
        return Sheet(title, [Column(_("District")), Column(_("This plan")), Column(_("Your own plan"))], rows)
