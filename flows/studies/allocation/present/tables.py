"""The tables of an answer."""

from collections.abc import Iterator, Sequence

import numpy as np

from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.answer import Answer, Plan
from vrflows.studies.allocation.labels import active_label, policy_labels, subject_label, unit_label, years_label
from vrflows.studies.allocation.present.findings import next_money, reasons
from vrflows.studies.allocation.present.sheets import Cell, Column, Sheet

_TOTALS = {"cases": N_("Cases"), "deaths": N_("Deaths"), "dalys": N_("DALYs lost")}
_AVERTED = {"cases": N_("Cases averted"), "deaths": N_("Deaths averted"), "dalys": N_("DALYs averted")}
_LATER = {"cases": N_("Cases afterwards"), "deaths": N_("Deaths afterwards"), "dalys": N_("DALYs lost afterwards")}
_AVERTED_LATER = {
    "cases": N_("Cases averted afterwards"),
    "deaths": N_("Deaths averted afterwards"),
    "dalys": N_("DALYs averted afterwards"),
}
_GAINS = {
    "cases": N_("Cases averted, with those afterwards"),
    "deaths": N_("Deaths averted, with those afterwards"),
    "dalys": N_("DALYs averted, with those afterwards"),
}
_PRICES = {
    "cases": N_("{currency} a case averted"),
    "deaths": N_("{currency} a death averted"),
    "dalys": N_("{currency} a DALY averted"),
}


def comparison(answer: Answer, locale: Locale) -> Sheet:
    _, objective = locale.gettext, answer.decision.objective
    first = Plan(answer.options, np.zeros_like(answer.best.choice))
    plans = [
        (_("This plan"), answer.best),
        (_("Your own plan"), answer.own),
        (_("Current practice"), answer.current),
        (_("{policy}, everywhere", policy=policy_labels(answer.inputs, locale)[0]), first),
    ]
    has_range, has_later = answer.inputs.draws > 1, _has_follow_up(answer)
    columns = [Column(_("Plan")), _cost_column(locale)]
    for measure in _measures(answer):
        columns.append(Column(_(_TOTALS[measure]), "modelled"))
        if has_range and measure == objective:
            columns += [Column(_("Low (2.5%)"), "modelled"), Column(_("High (97.5%)"), "modelled")]
    if has_later:
        columns.append(Column(_(_LATER[objective]), "modelled"))

    def row(name: str, plan: Plan) -> Iterator[Cell]:
        yield from (name, plan.cost)
        for measure in _measures(answer):
            yield plan.burden(measure).mean()
            if has_range and measure == objective:
                yield from np.quantile(plan.burden(measure), [0.025, 0.975])
        if has_later:
            yield plan.later(objective).mean()

    notes = (
        [_("Each draw moves all plans together, so their differences are surer than these ranges suggest.")]
        if has_range
        else []
    )
    return Sheet(_("The plans side by side"), columns, [list(row(name, plan)) for name, plan in plans if plan], notes)


def by_policy(answer: Answer, locale: Locale) -> Sheet:
    _, inputs = locale.gettext, answer.inputs
    numbers = np.column_stack(
        [np.ones(len(inputs.districts)), inputs.population, *map(answer.best.pick, _effects(answer))]
    )
    rows: list[list[Cell]] = [
        [label, *numbers[answer.best.choice == policy].sum(axis=0)]
        for policy, label in enumerate(policy_labels(inputs, locale))
        if policy in answer.best.choice
    ]
    rows.append([_("Total"), *numbers.sum(axis=0)])
    columns = [
        Column(_("Policy")),
        Column(_("Districts"), "count"),
        Column(_("People"), "count"),
        *_effect_columns(answer, locale),
    ]
    return Sheet(_("The plan by policy"), columns, rows, _effect_notes(answer, locale), has_total=True)


def by_district(answer: Answer, locale: Locale, in_full: bool = False) -> Sheet:
    """`in_full` adds each district's situation and the reason for its choice."""
    _, inputs, labels = locale.gettext, answer.inputs, policy_labels(answer.inputs, locale)
    parts: list[tuple[Column, Sequence[Cell]]] = [(Column(_("District")), inputs.districts)]
    if any(regions := [district.region for district in inputs.country.districts]):
        parts.append((Column(_("Region")), regions))
    if in_full:
        parts += [
            (Column(_("People"), "count"), inputs.population.tolist()),
            (Column(_("Prevalence"), "share"), inputs.of_districts("prevalence").tolist()),
        ]
        if (inputs.usual_prevalence < inputs.of_districts("prevalence")).any():
            parts.append((Column(_("Usual prevalence"), "share"), inputs.usual_prevalence.tolist()))
        parts += [
            (Column(_("Pyrethroid resistance"), "share"), inputs.of_districts("resistance").tolist()),
            (
                Column(_("Current practice")),
                [_bought(answer, each, locale) for each in answer.current.pick(answer.options.buys)],
            ),
        ]
        if answer.own:
            parts.append((Column(_("Your own plan")), [labels[policy] for policy in answer.own.choice]))
    parts.append((Column(_("Policy")), [labels[policy] for policy in answer.best.choice]))
    parts += zip(
        _effect_columns(answer, locale), (answer.best.pick(each).tolist() for each in _effects(answer)), strict=True
    )
    if inputs.draws > 1:
        has_choice = answer.runner_up >= 0
        chances = [chance if is_open else None for chance, is_open in zip(answer.chance_best, has_choice, strict=True)]
        parts.append((Column(_("Chance best"), "chance"), chances))
    parts.append((Column(_("Runner-up")), [labels[policy] if policy >= 0 else "" for policy in answer.runner_up]))
    if in_full:
        parts.append((Column(_("Why")), reasons(answer, locale)))
    notes = _effect_notes(answer, locale)
    if inputs.draws > 1:
        notes.append(
            _(
                "Chance best is the share of draws in which this is the district's best option, at the plan's "
                "marginal price."
            )
        )
    columns, cells = zip(*parts, strict=True)
    return Sheet(_("The plan by district"), columns, list(zip(*cells, strict=True)), notes, draws=inputs.draws)


def options_of(answer: Answer, rows: Sequence[int], locale: Locale) -> Sheet:
    """Every option of the districts in these rows."""
    _, inputs, labels, effects = locale.gettext, answer.inputs, policy_labels(answer.inputs, locale), _effects(answer)

    def status(row: int, policy: int) -> str:
        return (
            _("chosen")
            if policy == answer.best.choice[row]
            else ""
            if answer.allowed[row, policy]
            else _("not allowed")
        )

    cells = [
        [inputs.districts[row], labels[policy], status(row, policy), *(each[row, policy] for each in effects)]
        for row in rows
        for policy in range(len(inputs.offered))
    ]
    columns = [Column(_("District")), Column(_("Policy")), Column(_("Status")), *_effect_columns(answer, locale)]
    return Sheet(_("All options"), columns, cells, _effect_notes(answer, locale))


def upgrades(answer: Answer, locale: Locale, most: int | None = None) -> Sheet:
    _, objective, labels = locale.gettext, answer.decision.objective, policy_labels(answer.inputs, locale)
    totals = np.cumsum([step.cost for step in answer.upgrades])
    rows: list[list[Cell]] = [
        [
            rank,
            answer.inputs.districts[step.district],
            labels[step.before],
            labels[step.after],
            step.cost,
            total,
            step.gain,
            step.cost / step.gain,
        ]
        for rank, (step, total) in enumerate(zip(answer.upgrades, totals, strict=True), start=1)
    ]
    columns = [
        *(Column(_("Rank"), "count"), Column(_("District")), Column(_("From")), Column(_("To"))),
        _cost_column(locale),
        Column(_("Running total"), "money"),
        Column(gain_label(answer, locale), "modelled"),
        Column(_(_PRICES[objective], currency=locale.currency), "ratio"),
    ]
    notes = [next_money(answer, locale)]
    if most and len(rows) > most:
        notes.append(_("These are the first {shown} of {all}; the workbook has all.", shown=most, all=len(rows)))
    return Sheet(_("What the next million would buy"), columns, rows[:most], notes)


def units_by_year(answer: Answer, locale: Locale) -> Sheet:
    _, products = locale.gettext, answer.inputs.model.setup.products
    rows = [
        [subject_label(name, locale), unit_label(products[name].kind.name, locale), *by_year, by_year.sum()]
        for name, by_year in _by_product(answer, answer.options.units.round())
    ]
    years = [Column(label, "count") for label in (*_year_labels(answer, locale), _("Total"))]
    return Sheet(_("Nets and doses by year"), [Column(_("Product")), Column(_("Unit")), *years], rows)


def money_by_year(answer: Answer, locale: Locale) -> Sheet:
    _, total = locale.gettext, answer.best.pick(answer.options.spending).sum(axis=(0, 2))
    rows = [
        [subject_label(name, locale), *by_year, by_year.sum()]
        for name, by_year in _by_product(answer, answer.options.spending)
    ]
    rows.append([_("Total"), *total, total.sum()])
    notes = [
        _(
            "{years}: {cost} of {budget}.",
            years=years_label(each.years, locale),
            cost=locale.money(each.limit.used_by(answer.best.choice)),
            budget=locale.money(each.limit.most),
        )
        for each in answer.constraints.values()
        if each.kind == "budget" and each.years and each.limit
    ]
    columns = [Column(_("Product")), *(Column(label, "money") for label in (*_year_labels(answer, locale), _("Total")))]
    return Sheet(
        _("Money by year, with delivery ({currency})", currency=locale.currency), columns, rows, notes, has_total=True
    )


def quantities(answer: Answer, locale: Locale) -> Sheet:
    """A row for each district, year and product, for a pivot table."""
    _, inputs, names = locale.gettext, answer.inputs, answer.options.products
    units, spending = answer.best.pick(answer.options.units), answer.best.pick(answer.options.spending)
    years, products = _year_labels(answer, locale), [subject_label(name, locale) for name in names]
    unit_names = [unit_label(inputs.model.setup.products[name].kind.name, locale) for name in names]
    rows = []
    for row, year, product in np.argwhere(units > 0):
        district, count, cost = inputs.country.districts[row], units[row, year, product], spending[row, year, product]
        rows.append(
            [
                district.name,
                district.region,
                years[year],
                products[product],
                unit_names[product],
                round(count),
                cost / count,
                cost,
            ]
        )
    columns = [
        *map(Column, (_("District"), _("Region"), _("Year"), _("Product"), _("Unit"))),
        Column(_("Quantity"), "count"),
        Column(_("Unit cost with delivery ({currency})", currency=locale.currency), "price"),
        _cost_column(locale),
    ]
    return Sheet(_("Quantities by district"), columns, rows)


def resistance(answer: Answer, locale: Locale) -> Sheet:
    _, inputs, has_range = locale.gettext, answer.inputs, answer.inputs.draws > 1

    def at_the_end(plan: Plan) -> np.ndarray:
        return np.average(plan.pick(answer.options.final_resistance), axis=0, weights=inputs.population)

    best, current, rows = at_the_end(answer.best), at_the_end(answer.current), []
    used = np.flatnonzero(
        (answer.best.pick(answer.options.buys) | answer.current.pick(answer.options.buys)).any(axis=0)
    )
    products = [inputs.model.setup.products[answer.options.products[index]] for index in used]
    in_use = {active for product in products for active in product.actives}
    for index, active in enumerate(answer.options.actives):
        if index == 0 or active in in_use:
            measured = np.average(inputs.of_districts("resistance"), weights=inputs.population) if index == 0 else None
            spread = np.quantile(best[:, index], [0.025, 0.975]) if has_range else ()
            rows.append(
                [active_label(active, locale), measured, best[:, index].mean(), *spread, current[:, index].mean()]
            )
    ends = [_("Low (2.5%)"), _("High (97.5%)")] if has_range else []
    shares = (_("Last measured"), _("This plan"), *ends, _("Current practice"))
    note = _(
        "The share of mosquitoes that survive a bioassay, as a mean over people. Forecasts of resistance err by "
        "about 20 points."
    )
    return Sheet(
        _("Resistance at the end"),
        [Column(_("Insecticide")), *(Column(each, "share") for each in shares)],
        rows,
        [note],
    )


def gain_label(answer: Answer, locale: Locale) -> str:
    """What the search counts."""
    return locale.gettext((_GAINS if answer.counts_later else _AVERTED)[answer.decision.objective])


def _measures(answer: Answer) -> list[str]:
    return ["cases", "deaths", "dalys"] if answer.decision.objective == "dalys" else ["cases", "deaths"]


def _has_follow_up(answer: Answer) -> bool:
    return bool(answer.inputs.setting("follow_up"))


def _cost_column(locale: Locale) -> Column:
    return Column(locale.gettext("Cost ({currency})", currency=locale.currency), "money")


def _effects(answer: Answer) -> list[np.ndarray]:
    """A table shaped (district, policy) for each of `_effect_columns`."""
    averted = [answer.options.averted(measure) for measure in _measures(answer)]
    if _has_follow_up(answer):
        averted.append(answer.options.averted_later(answer.decision.objective))
    return [answer.options.cost, *(each.mean(axis=2) for each in averted)]


def _effect_columns(answer: Answer, locale: Locale) -> list[Column]:
    labels = [_AVERTED[measure] for measure in _measures(answer)]
    if _has_follow_up(answer):
        labels.append(_AVERTED_LATER[answer.decision.objective])
    return [_cost_column(locale), *(Column(locale.gettext(label), "modelled") for label in labels)]


def _effect_notes(answer: Answer, locale: Locale) -> list[str]:
    _, first = locale.gettext, policy_labels(answer.inputs, locale)[0]
    notes = [_("Here, what is averted is counted against “{policy}”, and not against current practice.", policy=first)]
    if _has_follow_up(answer):
        notes.append(
            _(
                "“Afterwards” is what the option leaves behind. It is below zero where malaria rebounds, as people "
                "have less immunity."
            )
        )
    return notes


def _by_product(answer: Answer, table: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """Each product that the plan buys, with the country's total in each year."""
    is_bought, totals = answer.best.pick(answer.options.buys).any(axis=0), answer.best.pick(table).sum(axis=0)
    return ((answer.options.products[index], totals[:, index]) for index in np.flatnonzero(is_bought))


def _year_labels(answer: Answer, locale: Locale) -> list[str]:
    is_dated = answer.inputs.country.start_year is not None
    return [str(year) if is_dated else locale.gettext("Year {number}", number=year) for year in answer.inputs.calendar]


def _bought(answer: Answer, is_bought: np.ndarray, locale: Locale) -> str:
    names = [subject_label(answer.options.products[index], locale) for index in np.flatnonzero(is_bought)]
    return " + ".join(names) or subject_label("none", locale)
