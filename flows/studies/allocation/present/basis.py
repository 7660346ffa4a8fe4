"""What a plan rests on."""

from collections.abc import Iterator

import numpy as np

from vrflows.report.locale import N_, Locale
from vrflows.report.retelling import retold
from vrflows.studies.allocation.answer import Answer
from vrflows.studies.allocation.labels import policy_labels, subject_label
from vrflows.studies.allocation.present.cautions import scaling
from vrflows.studies.allocation.present.sheets import Cell, Column, Sheet

_AIMS = {
    "cases": N_("The plan averts most cases."),
    "deaths": N_("The plan averts most deaths."),
    "dalys": N_("The plan averts most DALYs, which are discounted."),
}


def terms(answer: Answer, locale: Locale) -> list[str]:
    """What was asked, and how well the search met it."""
    _, inputs = locale.gettext, answer.inputs
    sentences = [_(_AIMS[answer.decision.objective])]
    for constraint in answer.constraints.values():
        if constraint.kind == "eligible":
            count = np.count_nonzero(answer.decision.eligible[constraint.subject].holds)
            message = _("Rule: {rule} ({count} of {all} districts).")
            sentences.append(message.format(rule=constraint.text(locale), count=count, all=len(inputs.districts)))
        else:
            sentences.append(_("It keeps to: {constraint}.", constraint=constraint.text(locale)))
    if gap := answer.optimum.gap:
        message = _("The search stopped when no other plan could avert over {count} more, of {all}.")
        sentences.append(message.format(count=locale.rough(max(gap, 1)), all=locale.rough(answer.optimum.gained)))
    else:
        sentences.append(_("No other plan within these constraints averts more."))
    if answer.factors:
        sentences.append(scaling(answer, locale))
    return sentences


def assumptions(answer: Answer, locale: Locale) -> list[str]:
    _, inputs = locale.gettext, answer.inputs
    offered = policy_labels(inputs, locale)[: len(inputs.offered)]
    sentences = [
        _("Each district gets one of these for all years: {options}.", options="; ".join(offered)),
        _(
            "Current practice gives each district its last type of net from the first year on, and goes on with any "
            "spraying, chemoprevention and vaccine."
        ),
        _(
            "Cost is what campaigns spend, with delivery. It is neither discounted nor adjusted for inflation, and "
            "treatment saved does not add to the budget."
        ),
        *locale.rate_notes(),
        _("Chemoprevention and vaccines that no option buys go on as today, and are not paid from this budget."),
        _("Of those given a new net, the same share use it as before. Districts do not exchange people or mosquitoes."),
        *_of_draws(answer, locale),
        *(retold(note, locale) for note in inputs.experiment.notes if note not in inputs.country.warnings),
    ]
    return sentences


def of_the_model(answer: Answer, locale: Locale) -> list[str]:
    inputs = answer.inputs
    version = locale.gettext(
        "The model is programme, version {version}, with the assumptions “{assumptions}” and the net model "
        "{net_model}.",
        version=inputs.model.version,
        assumptions=inputs.setting("assumptions"),
        net_model=inputs.setting("net_model"),
    )
    return [version, *map(locale.gettext, inputs.model.assumptions)]


def _of_draws(answer: Answer, locale: Locale) -> Iterator[str]:
    if answer.inputs.draws > 1:
        yield locale.gettext(
            "Figures are means of {count} draws, and ranges hold the middle 95%. How well the products work is drawn "
            "once for the whole country; prevalence and resistance are drawn by district, where they have an interval.",
            count=locale.number(answer.inputs.draws),
        )


def defaults(answer: Answer, locale: Locale) -> Sheet:
    _, everywhere = locale.gettext, len(answer.inputs.districts)
    rows: list[list[Cell]] = [
        [
            each.name,
            retold(each.used, locale),
            len(each.districts),
            _("all") if len(each.districts) == everywhere else locale.listed(each.districts),
        ]
        for each in answer.inputs.country.defaults
    ]
    columns = [
        Column(_("Not given")),
        Column(_("Used in its place")),
        Column(_("Districts"), "count"),
        Column(_("Where")),
    ]
    return Sheet(_("Defaults that were used"), columns, rows)


def prices(answer: Answer, locale: Locale) -> Sheet:
    _, inputs = locale.gettext, answer.inputs
    document, products = inputs.experiment.document, inputs.model.setup.products
    bought = [answer.options.products[index] for index in np.flatnonzero(answer.options.buys.any(axis=(0, 1)))]
    services = [service for name in bought if (service := products[name].kind.delivery_price)]
    varied = {
        *inputs.experiment.samples.names,
        *(name for each in document["policies"].values() for name in each["parameters"]),
    }
    rows: list[list[Cell]] = []
    for name in dict.fromkeys([*bought, *services]):
        label, parameter = subject_label(name, locale), f"{name}.price"
        if parameter in varied:
            rows.append([label, None, "", _("It varies, as the experiment says.")])
        elif parameter in document["parameters"]:
            rows.append([label, document["parameters"][parameter], "", _("The experiment")])
        else:
            entry = inputs.model.prices[name]
            doubted = _("{source}. Unconfirmed: {doubt}.", source=entry.source, doubt=_(entry.unconfirmed or ""))
            rows.append(
                [label, entry.price, str(entry.price_year or ""), doubted if entry.unconfirmed else entry.source]
            )
    price = Column(_("Price ({currency})", currency=locale.currency), "price")
    return Sheet(_("Prices"), [Column(_("Item")), price, Column(_("Year")), Column(_("Source"))], rows)


def of_the_files(answer: Answer, locale: Locale) -> list[str]:
    return [retold(note, locale) for note in answer.inputs.country.notes]
