"""The ranking of `vr run`, with its caveats, in the reader's language and currency."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np
import xarray as xr

from vrflows.report.findings import lead_by_chance
from vrflows.report.locale import Locale
from vrflows.report.retelling import retold
from vrflows.report.stories.transmission import is_one_place
from vrflows.report.study import Study
from vrflows.studies.allocation.present.sheets import Column, Sheet
from vrflows.web.app.place_form import policy_label
from vrmodels.economics import net_benefit
from vrmodels.economics.decision import chance_of_being_best
from vrmodels.programme.caveats import CASES_ARE_HIGH, REBOUND_IS_UNTESTED, caveats
from vrmodels.programme.model import Programme
from vrmodels.programme.reading import with_follow_up
from vrmodels.programme.unknowns import most_worth_measuring

_RANGE = (0.025, 0.975)
_SETTINGS = ("willingness_to_pay", "duration", "population")
_OUTPUTS = ("cases", "deaths", "dalys", "cost", "programme_cost", "final_resistance", "failed", "units_bought")


def can_be_ranked(study: Study) -> bool:
    results = study.results
    if not isinstance(study.origin.model, Programme) or not all(name in results for name in _OUTPUTS):
        return False
    is_one_choice = len(study.policies) > 1 and not study.grid
    if not is_one_choice or any(len(study.settings_of(name)) > 1 for name in _SETTINGS):
        return False
    return is_one_place(study, "policy") and bool(results["cost"].notnull().all("policy").any())


class Bar(NamedTuple):
    """Positions are percentages of the chart's width."""

    label: str
    text: str
    zero: float
    low: float
    mean: float
    high: float


class Ranking:
    """Of one scenario. Only draws that every policy has are counted, and all differences are against the first."""

    def __init__(self, results: xr.Dataset, warnings: Sequence[str] = ()) -> None:
        study = Study(results)
        experiment, self._model = study.experiment, cast(Programme, study.model)
        whole = with_follow_up(results).transpose("policy", "sample", ...)
        is_complete = (whole["cost"] + whole["dalys"]).notnull().all("policy").values
        self.results, self._left_out = whole.isel(sample=is_complete), int((~is_complete).sum())
        self.policies, self.draws = results["policy"].values.tolist(), int(is_complete.sum())
        self._settings, self._warnings = {name: study.settings_of(name)[0] for name in _SETTINGS}, warnings
        self.benefit = net_benefit(self.results["cost"], self.results["dalys"], self._settings["willingness_to_pay"])
        later = self.results["later_cost"], self.results["later_dalys"]
        self._left_behind = net_benefit(*later, self._settings["willingness_to_pay"])
        self.order = np.argsort(-self.benefit.mean(axis=1), kind="stable").tolist()
        notes = experiment.get("bioassays", {}).get("notes", [])
        self.on_bioassays = [note.replace("; add a `sample` to draw from that spread", "") for note in notes]
        self._notes = [*self.on_bioassays, *experiment.get("dates", {}).get("notes", []), *self._model.assumptions]

    def averted(self, output: str) -> np.ndarray:
        """Shaped (policy, draw)."""
        return self.results[output].isel(policy=0).values - self.results[output].values

    def findings(self, locale: Locale) -> list[str]:
        _, best = locale.gettext, self.order[0]
        rival = 0 if best else self.order[1]
        names = {
            "policy": policy_label(self.policies[best], locale),
            "rival": policy_label(self.policies[rival], locale),
        }
        cases, cost = (self.averted(name)[best] - self.averted(name)[rival] for name in ("cases", "programme_cost"))
        sentences = [
            self._headline(locale),
            _(
                "Against “{rival}”, cases averted: {cases}. Extra cost of the campaigns: {money}.",
                cases=_with_range(cases, locale),
                money=locale.money(-cost.mean()),
                **names,
            ),
        ]
        if self.draws > 1:
            lead = self.benefit[best] - self.benefit[rival]
            low, high = map(locale.money, np.quantile(lead, _RANGE))
            sentences[-1] += " " + _(
                "Net benefit: {money} ({low} to {high}).", money=locale.money(lead.mean()), low=low, high=high
            )
            chance = locale.chance(chance_of_being_best(self.benefit)[best], self.draws)
            message = _("Its chance of being the best is {chance}. That counts only the unknowns that were drawn.")
            sentences.append(message.format(chance=chance))
        labels = [policy_label(policy, locale) for policy in self.policies]
        return sentences + most_worth_measuring(self.benefit, labels, self.results, locale)

    def _headline(self, locale: Locale) -> str:
        _, (best, second, *_others) = locale.gettext, self.order
        words = {
            "policy": policy_label(self.policies[best], locale),
            "money": locale.money(self._settings["willingness_to_pay"]),
        }
        if self.draws == 1:
            return _("“{policy}” is the best value for money, if a DALY averted is worth {money}.", **words)
        headline = _("On average, “{policy}” is the best value for money, if a DALY averted is worth {money}.", **words)
        signs = np.sign(self.benefit[best] - self.benefit[second])
        if signs.sum() > lead_by_chance(int(np.count_nonzero(signs))):
            return headline
        rival = policy_label(self.policies[second], locale)
        return " ".join([headline, _("But it is too close to call against “{rival}”.", rival=rival)])

    def cautions(self, locale: Locale) -> list[str]:
        _, best = locale.gettext, self.policies[self.order[0]]
        stated = self._model.stated(self.results)
        sentences = [
            *(retold(each, locale) for each in (*self._warnings, *stated.on_the_prevalence(with_remedy=False))),
            *map(_, caveats(stated.choice(best))),
        ]
        sentences.append(_(CASES_ARE_HIGH))
        if self.draws == 1:
            sentences.insert(0, _("These are central values without a range, and the truth may be far from them."))
        else:
            sentences += map(_, stated.on_the_ranges(best))
        if (without := self.policies[(self.benefit - self._left_behind).mean(axis=1).argmax()]) != best:
            message = _("Without counting what the policies leave behind, “{policy}” would be best.")
            sentences.append(" ".join([message.format(policy=policy_label(without, locale)), _(REBOUND_IS_UNTESTED)]))
        failed = self.results["policy"].values[self.results["failed"].values.any(axis=1)]
        if len(failed):
            message = _("Under {policies}, every product may fail; the one that kills most is then kept.")
            sentences.append(message.format(policies=locale.listed(policy_label(name, locale) for name in failed)))
        if self._left_out:
            sentences.append(_("Draws that failed, and are left out for all policies: {count}.", count=self._left_out))
        return sentences

    def basis(self, locale: Locale) -> list[str]:
        return [retold(note, locale) for note in self._notes]

    def sheet(self, locale: Locale, with_ranges: bool = False) -> Sheet:
        _, results, gain = locale.gettext, self.results, self.benefit - self.benefit[0]
        survival = results["final_resistance"].sel(insecticide="pyrethroid").values
        by_draw = {
            Column(_("Net benefit ({currency})", currency=locale.currency), "money"): gain,
            Column(_("Of it, left behind"), "money"): self._left_behind - self._left_behind[0],
            Column(_("Cases averted"), "modelled"): self.averted("cases"),
            Column(_("Deaths averted"), "modelled"): self.averted("deaths"),
            Column(_("Campaigns ({currency})", currency=locale.currency), "money"): results["programme_cost"].values,
            Column(_("Bioassay mortality at the end"), "share"): 1 - survival,
        }
        columns = {Column(_("Policy")): [policy_label(policy, locale) for policy in self.policies]}
        if self.draws > 1:
            columns[Column(_("Chance best"), "chance")] = chance_of_being_best(self.benefit).tolist()
        for column, draws in by_draw.items():
            columns[column] = draws.mean(axis=1).tolist()
            for share in _RANGE if with_ranges and self.draws > 1 else ():
                label = f"{column.label}, {locale.number(100 * share, 1)} %"
                columns[Column(label, column.kind)] = np.quantile(draws, share, axis=1).tolist()
        rows = [[cells[policy] for cells in columns.values()] for policy in self.order]
        return Sheet(_("The policies, best first"), list(columns), rows, self._sheet_notes(locale), draws=self.draws)

    def _sheet_notes(self, locale: Locale) -> list[str]:
        _, first = locale.gettext, policy_label(self.policies[0], locale)
        scope = locale.ngettext(
            "Totals for {people} people over {count} year, against “{policy}”.",
            "Totals for {people} people over {count} years, against “{policy}”.",
            int(self._settings["duration"]),
            people=locale.number(self._settings["population"]),
            policy=first,
        )
        meaning = _(
            "A DALY is a year of healthy life lost. Net benefit is the worth of the DALYs averted, less the extra cost "
            "of campaigns and treatment; it also counts what a policy leaves behind, in the years after those "
            "compared. Money and DALYs are discounted."
        )
        is_exact = self.draws > 1 and not {"prevalence", "input_prevalence"} & {*self.results.coords}
        exact = _("The ranges leave out the sampling error of your prevalence, and of a typed mortality.")
        return [scope, meaning, *([exact] if is_exact else []), *locale.rate_notes()]

    def bars(self, locale: Locale) -> list[Bar]:
        averted = self.averted("cases")
        marks = np.column_stack([np.zeros(len(averted)), *np.quantile(averted, _RANGE, axis=1), averted.mean(axis=1)])
        places = (100 * (marks - marks.min()) / (np.ptp(marks) or 1)).round(1).tolist()
        return [
            Bar(policy_label(policy, locale), _with_range(draws, locale), zero=zero, low=low, mean=mean, high=high)
            for policy, draws, (zero, low, high, mean) in zip(self.policies, averted, places, strict=True)
        ]


def _with_range(draws: np.ndarray, locale: Locale) -> str:
    mean = locale.rough(draws.mean())
    if len(draws) == 1:
        return mean
    low, high = map(locale.rough, np.quantile(draws, _RANGE))
    return locale.gettext("{change} ({low} to {high})", change=mean, low=low, high=high)
