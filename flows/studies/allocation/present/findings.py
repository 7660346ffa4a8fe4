"""The finding, and the reason for each district's choice."""

from collections.abc import Iterator

import numpy as np

from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.answer import NEXT_MONEY, Answer, Plan
from vrflows.studies.allocation.labels import policy_labels, years_label
from vrmodels.economics.information import FEWEST_DRAWS, Information, gains_from_knowing, value_of_knowing_all

_SURE = 0.8  # the chance of being best from which a choice counts as firm
_DISTRICTS_ASKED = 30  # the most doubtful ones, which decide which unknown matters most
_CHANGES = {
    "cases": (N_("{count} fewer cases"), N_("{count} more cases")),
    "deaths": (N_("{count} fewer deaths"), N_("{count} more deaths")),
    "dalys": (N_("{count} fewer DALYs lost"), N_("{count} more DALYs lost")),
    "": (N_("{count} fewer"), N_("{count} more")),
}
_PRICES = {
    "cases": N_("{money} for each further case averted"),
    "deaths": N_("{money} for each further death averted"),
    "dalys": N_("{money} for each further DALY averted"),
}


def title(answer: Answer, locale: Locale) -> str:
    _, inputs = locale.gettext, answer.inputs
    name = inputs.country.name
    if not inputs.country.start_year:
        return _("A malaria plan for {country}", country=name) if name else _("A malaria plan")
    years = years_label(inputs.calendar, locale)
    if name:
        return _("A malaria plan for {country}, {years}", country=name, years=years)
    return _("A malaria plan for {years}", years=years)


def findings(answer: Answer, locale: Locale, with_unknown: bool = True) -> list[str]:
    """The first is the headline. Finding the unknown that matters most takes a second or two for a large country."""
    _, objective = locale.gettext, answer.decision.objective
    spends = locale.ngettext(
        "Over {count} year the plan spends {cost} of {budget}.",
        "Over {count} years the plan spends {cost} of {budget}.",
        answer.inputs.years,
        cost=locale.money(answer.best.cost),
        budget=locale.money(answer.decision.budget),
    )
    against = _(
        "Against current practice, which would cost {cost}, it gives {change}, and {other}.",
        cost=locale.money(answer.current.cost),
        **_changes(answer, answer.current, locale),
    )
    sentences = [f"{spends} {against}"]
    if answer.own:
        message = _("Against your own plan, which costs {cost}, it gives {change}, and {other}.")
        sentences.append(message.format(cost=locale.money(answer.own.cost), **_changes(answer, answer.own, locale)))
    if later_years := int(answer.inputs.setting("follow_up") or 0):
        afterwards = locale.ngettext(
            "In the {count} year after it, under the same nets everywhere, it leaves {change} than current practice.",
            "In the {count} years after it, under the same nets everywhere, it leaves {change} than current practice.",
            later_years,
            change=_change(answer.current.later(objective) - answer.best.later(objective), objective, locale),
        )
        counted = _("The choice counts these too.") if answer.counts_later else _("The choice does not count these.")
        sentences.append(f"{afterwards} {counted}")
    sentences += _firmness(answer, locale)
    if with_unknown and answer.inputs.draws >= FEWEST_DRAWS and np.isfinite(answer.marginal_price):
        sentences += _most_worth_measuring(answer, locale)
    return sentences


def _changes(answer: Answer, other: Plan, locale: Locale) -> dict[str, str]:
    objective = answer.decision.objective
    second = "deaths" if objective == "cases" else "cases"
    fall = {measure: other.burden(measure) - answer.best.burden(measure) for measure in (objective, second)}
    return {
        "change": _change(fall[objective], objective, locale, out_of=other.burden(objective).mean()),
        "other": _change(fall[second], second, locale),
    }


def _change(fall: np.ndarray, measure: str, locale: Locale, out_of: float = 0.0) -> str:
    """Such as "120,000 fewer cases (8%; 95% of draws: 10,000 more to 200,000 fewer)"."""

    def in_words(value: float, measure: str = "") -> str:
        fewer, more = _CHANGES[measure]
        return locale.gettext(fewer if value >= 0 else more, count=locale.how_many(abs(value)))

    _, mean = locale.gettext, float(fall.mean())
    low, high = map(in_words, np.quantile(fall, [0.025, 0.975]))
    values = {"change": in_words(mean, measure), "low": low, "high": high}
    if out_of:
        values["share"] = locale.percent(abs(mean) / out_of)
    if len(fall) == 1:
        return _("{change} ({share})", **values) if out_of else values["change"]
    if out_of:
        return _("{change} ({share}; 95% of draws: {low} to {high})", **values)
    return _("{change} ({low} to {high})", **values)


def _firmness(answer: Answer, locale: Locale) -> Iterator[str]:
    if answer.inputs.draws > 1:
        yield locale.gettext(
            "In {firm} of {all} districts the choice is the best in at least {share} of the draws.",
            firm=locale.number(np.sum(answer.chance_best >= _SURE).item()),
            all=locale.number(len(answer.chance_best)),
            share=locale.percent(_SURE),
        )


def _most_worth_measuring(answer: Answer, locale: Locale) -> Iterator[str]:
    """Each district's choice is taken on its own, at the plan's marginal price."""
    from vrmodels.programme.unknowns import plain_name  # it brings xarray, which takes half a second

    drawn = answer.inputs.experiment.samples.take(slice(None))
    inputs = {name: values for name, values in drawn.items() if len(np.unique(values)) > 1}
    benefits = [
        worth[allowed] for worth, allowed in zip(answer.worth, answer.allowed, strict=True) if allowed.sum() > 1
    ]
    benefits = [each for each in benefits if value_of_knowing_all(each).worth > 0]
    benefits.sort(key=lambda each: value_of_knowing_all(each).worth)
    if not inputs or not benefits:
        return

    def knowing(name: str, districts: list[np.ndarray]) -> Information:
        """Districts share their draws, and so their noise: the gains are added before they are judged."""
        gains, explains = zip(*(gains_from_knowing(benefit, inputs[name]) for benefit in districts), strict=True)
        return Information.of(np.sum(gains, axis=0), float(np.mean(explains)))

    in_doubt = {name: knowing(name, benefits[-_DISTRICTS_ASKED:]) for name in inputs}
    name = max(inputs, key=lambda name: in_doubt[name].worth)
    found, count = knowing(name, benefits), locale.number(answer.inputs.draws)
    if not found.is_clear:
        yield locale.gettext(
            "Of the unknowns that all districts share, the one that matters most to the lead of their best options is "
            "{unknown}. These {count} draws cannot show that measuring it would change the choices.",
            unknown=plain_name(max(inputs, key=lambda name: in_doubt[name].explains), locale),
            count=count,
        )
        return
    low, high = (locale.money(worth * answer.marginal_price, 1) for worth in found.interval)
    yield locale.gettext(
        "Of the unknowns that all districts share, the one that matters most to the choices is {unknown}. Knowing it "
        "first would do as much as {low} to {high} more budget, as far as {count} draws can tell.",
        unknown=plain_name(name, locale),
        low=low,
        high=high,
        count=count,
    )


def next_money(answer: Answer, locale: Locale) -> str:
    """What the upgrades that fit whole within the next money come to; or else the first, whatever it costs."""
    _, objective = locale.gettext, answer.decision.objective
    if not answer.upgrades:
        return _("In the model, more money would avert no more: no district has an allowed option that does better.")
    running_cost = np.cumsum([step.cost for step in answer.upgrades])
    count = max(int(np.count_nonzero(running_cost <= NEXT_MONEY)), 1)
    cost, gained = float(running_cost[count - 1]), sum(step.gain for step in answer.upgrades[:count])
    sentence = _(
        "A further {money} would give about {change}: {price}.",
        money=locale.money(cost),
        change=_(_CHANGES[objective][0], count=locale.how_many(gained)),
        price=_(_PRICES[objective], money=locale.money(cost / gained, 2)),
    )
    if cost > NEXT_MONEY and (afresh := answer.gain_from_next_money or 0) > 0:
        sentence += " " + _(
            "With {money} more and the whole plan chosen afresh, there would be about {change}.",
            money=locale.money(NEXT_MONEY),
            change=_(_CHANGES[objective][0], count=locale.how_many(afresh)),
        )
    return sentence


def reasons(answer: Answer, locale: Locale) -> list[str]:
    """For each district, why it gets its policy."""
    labels = policy_labels(answer.inputs, locale)
    return [_reason(answer, row, labels, locale) for row in range(len(answer.inputs.districts))]


def _reason(answer: Answer, row: int, labels: list[str], locale: Locale) -> str:
    _, reason = locale.gettext, answer.reason(row)
    rival, constraint = labels[reason.rival], reason.constraint.text(locale) if reason.constraint else ""
    price = _(_PRICES[answer.decision.objective], money=locale.money(reason.price, 2)) if reason.price > 0 else ""
    match reason.kind:
        case "pinned":
            return _("Pinned.")
        case "no_malaria":
            return _("It has no malaria.")
        case "strongest":
            return _("No option that is allowed averts more.")
        case "rule":
            return _(
                "“{rival}” is better value, but this rule bars it: {constraint}.", rival=rival, constraint=constraint
            )
        case "supply":
            return _("“{rival}” would not fit within {constraint}.", rival=rival, constraint=constraint)
        case "price":
            return _("“{rival}” would cost {price}; the money does more elsewhere.", rival=rival, price=price)
        case "no_room":
            return _("“{rival}” is good value too, but does not fit the budget beside the other choices.", rival=rival)
