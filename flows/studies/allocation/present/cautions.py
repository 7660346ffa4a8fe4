"""What could overturn a plan, which is shown beside its finding."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vrcatalogs.readers.country.measures import RESISTANCE_IF_UNKNOWN
from vrflows.report.locale import N_, Locale
from vrflows.report.retelling import retold
from vrflows.studies.allocation.answer import Answer, decide
from vrflows.studies.allocation.labels import years_label
from vrmodels.economics.information import FEWEST_DRAWS
from vrmodels.nets.kinds import CHEMOPREVENTION, NET, SPRAY
from vrmodels.nets.products import Net
from vrmodels.programme import caveats
from vrmodels.transmission.assumptions import RANGES_ARE_NARROW
from vrmodels.transmission.usual_level import READ_LOWER

_MOST_DOUBTS = 2
_SEASONAL = 0.6  # the share of rain in four months from which WHO advises seasonal chemoprevention
_FAR_FROM_THE_TOTAL = 2.0
_DECISIVE = ("resistance", "net_use")
_WITHDRAWALS = {
    NET: N_("The plan gives no new nets to {districts}, where people have them today."),
    SPRAY: N_("The plan stops spraying in {districts}, where cases can rebound within a year."),
    CHEMOPREVENTION: N_("The plan stops chemoprevention in {districts}."),
}


def cautions(answer: Answer, locale: Locale) -> list[str]:
    """Whatever could overturn the finding, to be shown beside it."""
    return [
        *_of_the_draws(answer, locale),
        *(retold(warning, locale) for warning in answer.inputs.country.warnings),
        *_of_the_level(answer, locale),
        *_of_high_surveys(answer, locale),
        *_of_the_terms(answer, locale),
        *_of_withdrawals(answer, locale),
        *_of_deaths(answer, locale),
        *_of_the_choices(answer, locale),
    ]


def _of_the_draws(answer: Answer, locale: Locale) -> Iterator[str]:
    _, inputs = locale.gettext, answer.inputs
    if inputs.draws == 1:
        yield _(
            "These are central values without a range, and the truth may be far from them. Ask for 50 draws (--draws "
            "50) before you decide."
        )
    elif inputs.draws < FEWEST_DRAWS:
        yield _(
            "With only {count} draws, ranges are too narrow and chances are rough; use 50 or more.", count=inputs.draws
        )
    if inputs.draws > 1 and inputs.setting("assumptions") == "field":
        yield _(RANGES_ARE_NARROW)
    lacks = {
        N_(
            "The model cannot reach the prevalence in {districts}. It uses the nearest "
            "that it can, so the cases there are in doubt."
        ): answer.options.out_of_reach,
        N_(
            "Some draws could not be computed in {districts}. The mean of the district's "
            "other draws stands in for them, so its range is too narrow."
        ): answer.options.filled_in,
    }
    named = _("{district} ({share} of draws)") if inputs.draws > 1 else "{district}"
    for message, shares in lacks.items():
        if rows := [row for row in np.argsort(-shares, kind="stable") if shares[row]]:
            names = (named.format(district=inputs.districts[row], share=locale.percent(shares[row])) for row in rows)
            yield _(message, districts=locale.listed(names))


def _of_the_level(answer: Answer, locale: Locale) -> Iterator[str]:
    _ = locale.gettext
    if "cases" not in answer.factors:
        yield _(
            "The model's cases are typically 1.4 times WHO's estimates (0.5 to 2.8), and its deaths 2.2 times (1.0 to "
            "6.2). Scale them to your national totals (--national) before you quote them or the cost of averting one."
        )
    elif "deaths" not in answer.decision.national:
        yield _(
            "Deaths are scaled only as cases are, and the model has typically 1.6 times WHO's deaths for each case "
            "(0.8 to 5.2). Give their national total too (--national deaths=...) before you quote them."
        )
    if any(max(factor, 1 / factor) > _FAR_FROM_THE_TOTAL for factor in answer.factors.values()):
        yield _("The model is far from the national total. {factors}", factors=scaling(answer, locale))
    for default in answer.inputs.country.defaults:
        is_told = default.used == RESISTANCE_IF_UNKNOWN  # by the reader's own warning
        if default.name in _DECISIVE and not is_told and len(default.districts) > len(answer.inputs.districts) / 2:
            yield _(
                "Most districts have no `{column}`, which sways the choice. In its place: {used}.",
                column=default.name,
                used=retold(default.used, locale),
            )


def _of_high_surveys(answer: Answer, locale: Locale) -> Iterator[str]:
    _, surveyed, usual = locale.gettext, answer.inputs.of_districts("prevalence"), answer.inputs.usual_prevalence
    if rows := [row for row in np.argsort(-surveyed, kind="stable").tolist() if usual[row] < surveyed[row]]:
        lowered = _(READ_LOWER, low=locale.percent(usual[rows[0]]), high=locale.percent(surveyed[rows[0]]))
        remedy = _("For figures from a modelled map, write `modelled` in the column `survey_test`.")
        yield f"{_in_districts(answer, rows, lowered, locale)} {remedy}"


def _of_the_terms(answer: Answer, locale: Locale) -> Iterator[str]:
    _, decision = locale.gettext, answer.decision
    if answer.own and (broken := answer.broken_by(answer.own)):
        yield _(
            "Your own plan does not meet: {constraints}.", constraints="; ".join(each.text(locale) for each in broken)
        )
    for constraint in answer.constraints.values():
        where = decision.eligible.get(constraint.subject) if constraint.kind == "eligible" else None
        if where and not where.holds.any():
            yield _("No district is eligible under this rule: {rule}.", rule=constraint.text(locale))
        elif where and where.lacking:
            yield locale.ngettext(
                "{count} district lacks the value that this rule needs, and is not eligible: {rule}.",
                "{count} districts lack the value that this rule needs, and are not eligible: {rule}.",
                where.lacking,
                rule=constraint.text(locale),
            )
    yield from _of_rules_on_prevalence(answer, locale)
    cycles = [(each.limit, each.years) for each in answer.constraints.values() if each.kind == "budget" and each.limit]
    for limit, years in cycles if len(cycles) > 1 and np.isfinite(answer.marginal_price) else ():
        if (unspent := limit.most - limit.used_by(answer.best.choice)) > 0.05 * limit.most:
            yield _(
                "{money} of the budget for {years} stays unspent: a district keeps one policy through all cycles, so "
                "the tightest cycle decides.",
                money=locale.money(unspent),
                years=years_label(years, locale),
            )


def _of_rules_on_prevalence(answer: Answer, locale: Locale) -> Iterator[str]:
    facts = [district.facts for district in answer.inputs.country.districts]
    if any(each["prevalence"] != each["measured_prevalence"] for each in facts):
        for rule in (*answer.decision.eligible.values(), answer.decision.keep_spraying):
            if rule and rule.reads_slide_prevalence:
                yield locale.gettext(
                    "The rule “{rule}” reads prevalence as a slide's, which is lower than your rapid tests. For your "
                    "own figures, write `measured_prevalence`.",
                    rule=rule.text,
                )


def scaling(answer: Answer, locale: Locale) -> str:
    return locale.gettext(
        "To match the national total under current practice, cases are multiplied by {cases}, and deaths and DALYs "
        "by {deaths}.",
        cases=locale.number(answer.factors.get("cases", 1), 2),
        deaths=locale.number(answer.factors["deaths"], 2),
    )


def _of_withdrawals(answer: Answer, locale: Locale) -> Iterator[str]:
    def names(mask: np.ndarray) -> str:
        return locale.listed(answer.inputs.districts[row] for row in np.flatnonzero(mask))

    options, has_malaria = answer.options, answer.inputs.of_districts("prevalence") > 0
    for kind, message in _WITHDRAWALS.items():
        gives = options.buys_kind(kind)
        if (loses := answer.current.pick(gives) & ~answer.best.pick(gives) & has_malaria).any():
            yield locale.gettext(message, districts=names(loses))
    protects = options.buys_kind(NET) | options.buys_kind(SPRAY)
    if answer.counts_later and (is_bare := ~answer.best.pick(protects) & has_malaria).any():
        shorter = decide(options, replace(answer.decision, plan_years_only=True, national={}))
        if (by_rebound := is_bare & shorter.best.pick(protects)).any():
            yield locale.gettext(
                "{districts} would be protected if only the plan's own years counted (--plan-years-only). The model "
                "has people there lose immunity under protection and fall ill later instead; no trial has tested "
                "how much. Do not take nets away on this ground alone.",
                districts=names(by_rebound),
            )


def _of_deaths(answer: Answer, locale: Locale) -> Iterator[str]:
    """The trial is that of [lindblade2004]."""
    intense = np.flatnonzero(answer.inputs.of_districts("prevalence") >= caveats.INTENSE_TRANSMISSION)
    if answer.decision.objective != "cases" and len(intense):
        yield locale.gettext(
            "Where transmission is intense ({districts}), the model has nets save few lives or none, as deaths move to "
            "later ages. In a trial in western Kenya nets saved lives, and six years showed no such move. Keep nets "
            "there (--keep-nets), and compare with the plan that averts most cases.",
            districts=locale.listed(answer.inputs.districts[row] for row in intense),
        )


def _of_the_choices(answer: Answer, locale: Locale) -> Iterator[str]:
    """The doubts that touch most people, and each conflict with WHO's advice."""
    inputs, doubts, conflicts = answer.inputs, defaultdict(list), defaultdict(list)
    on_offer = [inputs.model.setup.products[name] for name in inputs.products_on_offer()]
    offers_pyrrole = any(isinstance(product, Net) and product.chemistry == "pyrrole" for product in on_offer)
    for row, choice in _choices(answer):
        for doubt in caveats.doubts(choice):
            doubts[doubt].append(row)
        # Resistance bears only on WHO's preference for chlorfenapyr nets, which a plan without them cannot heed.
        for conflict in caveats.against_who(choice if offers_pyrrole else replace(choice, resistance=0)):
            conflicts[conflict].append(row)
    widest = sorted(doubts, key=lambda doubt: -inputs.population[doubts[doubt]].sum())[:_MOST_DOUBTS]
    for sentence, rows in ({doubt: doubts[doubt] for doubt in widest} | conflicts).items():
        yield _in_districts(answer, rows, locale.gettext(sentence), locale)


def _in_districts(answer: Answer, rows: list[int], caveat: str, locale: Locale) -> str:
    return locale.ngettext(
        "In {count} district ({names}): {caveat}",
        "In {count} districts ({names}): {caveat}",
        len(rows),
        names=locale.listed((answer.inputs.districts[row] for row in rows), most=4),
        caveat=caveat,
    )


def _choices(answer: Answer) -> Iterator[tuple[int, caveats.Choice]]:
    """A district's background has no nets or sprays after year 0, so it bears on no caveat."""
    inputs, products = answer.inputs, answer.inputs.model.setup.products
    bought, resistance = answer.best.pick(answer.options.buys), inputs.of_districts("resistance")
    usual_rain = 1 / 3 if inputs.setting("seasonality") == "perennial" else 1
    under_field = inputs.setting("assumptions") == "field"
    for row, district in enumerate(inputs.country.districts):
        if district.parameters["prevalence"] > 0:
            choice = caveats.Choice(
                products=[products[answer.options.products[index]] for index in np.flatnonzero(bought[row])],
                resistance=resistance[row],
                under_field_assumptions=under_field,
                has_survey_date=bool(inputs.has_survey_date[row]),
                is_seasonal=float(district.facts.get("seasonal_share") or usual_rain) >= _SEASONAL,
            )
            yield row, choice
