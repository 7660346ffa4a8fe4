"""The maps of a country's situation and of its plan."""

from collections.abc import Sequence
from itertools import combinations, cycle, pairwise
from typing import get_args

import numpy as np

from vrflows.report.district_maps import DistrictMap, Fill, Outlines, Texture
from vrflows.report.locale import N_, Locale
from vrflows.report.style import COLOURS
from vrflows.studies.allocation.answer import Answer, Plan
from vrflows.studies.allocation.inputs import Inputs
from vrflows.studies.allocation.labels import policy_labels, subject_label
from vrmodels.nets.kinds import CHEMOPREVENTION, NET, SPRAY, VACCINE

# Each runs from pale to dark, so that it also reads in grey.
_REDS = ("#FFF3D6", "#FDCB8A", "#F58F55", "#D5482F", "#8A1616")
_PURPLES = ("#F3F0F7", "#CDC9E3", "#9E98C8", "#7160AB", "#46237F")
_GREENS = ("#F1F7E8", "#BFE0B4", "#78C08A", "#35945F", "#0B5C3B")
# A better net is darker, which still tells them apart in a district too small for its texture.
_Look = tuple[str, tuple[Texture, ...]]
_NET_LOOKS: dict[tuple[str, ...], _Look] = {
    (): ("#FFFFFF", ()),
    ("standard_net",): ("#F8DF8C", ("uprights",)),
    ("pbo_net",): ("#7CC5A0", ("bands",)),
    ("pyrrole_net",): ("#4F97CF", ()),
}
_FURTHER_NET_LOOKS: tuple[_Look, ...] = (
    *(("#CC79A7", ("slants",)), ("#D55E00", ("uprights", "bands"))),
    *(("#999933", ("bands", "slants")), ("#8C7BC9", ("uprights", "slants"))),
)
_POLICY_COLOURS = COLOURS[:6]  # on which every texture shows
_TEXTURES: dict[str, Texture] = {SPRAY.name: "lines", CHEMOPREVENTION.name: "dots", VACCINE.name: "crosses"}
_PREVALENCE_EDGES, _RESISTANCE_EDGES, _CHANCE_EDGES = (
    (0.05, 0.15, 0.3, 0.45),
    (0.2, 0.4, 0.6, 0.8),
    (0.3, 0.5, 0.7, 0.9),
)
_AVERTED = {
    "cases": N_("Cases averted a year, per 100,000 people, against “{policy}”"),
    "deaths": N_("Deaths averted a year, per 100,000 people, against “{policy}”"),
    "dalys": N_("DALYs averted a year, per 100,000 people, against “{policy}”"),
}


def outlines_of(inputs: Inputs) -> Outlines | None:
    """Made once for a country, and then used for all its maps. None if it has no boundaries."""
    country = inputs.country
    if not any(district.outline for district in country.districts):
        return None
    shapes = {district.name: district.outline for district in country.districts}
    return Outlines(shapes, list(country.region_outlines.values()), in_degrees=country.in_degrees)


def situation(inputs: Inputs, locale: Locale) -> list[DistrictMap]:
    """These need no run of the model."""
    _, prevalence, resistance = locale.gettext, inputs.of_districts("prevalence"), inputs.of_districts("resistance")
    survival = _of_shares(
        _("Pyrethroid resistance (bioassay survival)"), resistance, _RESISTANCE_EDGES, _PURPLES, locale
    )
    unmeasured = {name for each in inputs.country.defaults if each.name == "resistance" for name in each.districts}
    return [
        _of_shares(_("Prevalence, by slide"), prevalence, _PREVALENCE_EDGES, _REDS, locale),
        _hatched(survival, [name in unmeasured for name in inputs.districts], _("not measured here")),
    ]


def _hatched(drawn: DistrictMap, where: Sequence[bool], label: str) -> DistrictMap:
    fills = [
        Fill(fill.colour, ("lines",), f"{fill.label} ({label})") if is_hatched else fill
        for fill, is_hatched in zip(drawn.fills, where, strict=True)
    ]
    key = [Fill("#FFFFFF", ("lines",), label)] if any(where) else []
    return DistrictMap(drawn.title, fills, [*drawn.legend, *key])


def of_plan(answer: Answer, plan: Plan, title: str, locale: Locale) -> DistrictMap:
    """Colour and a faint texture show the net, and dark textures the rest; or both the policy, if two look alike."""
    options, labels = answer.options, policy_labels(answer.inputs, locale)
    kinds = [answer.inputs.model.setup.products[name].kind for name in options.products]
    bought = [np.flatnonzero(row) for row in plan.pick(options.buys)]
    nets = [tuple(options.products[index] for index in own if kinds[index] is NET) for own in bought]
    others = [[kind for kind in _TEXTURES if any(kinds[index].name == kind for index in own)] for own in bought]
    looks = [(own, *more) for own, more in zip(nets, others, strict=True)]
    is_current = plan.choice == answer.inputs.policies.index(answer.inputs.current)
    chosen = {
        (look, policy) for look, policy, as_today in zip(looks, plan.choice, is_current, strict=True) if not as_today
    }
    if len(chosen) > len({look for look, _ in chosen}):
        return _by_policy(plan, title, labels)
    further = zip(sorted({*nets} - {*_NET_LOOKS}), cycle(_FURTHER_NET_LOOKS))
    keys = {
        own: Fill(*look, " + ".join(subject_label(name, locale) for name in own or ["none"]))
        for own, look in (_NET_LOOKS | dict(further)).items()
    }
    fills = [
        Fill(
            keys[own].colour,
            (*keys[own].textures, *(_TEXTURES[kind] for kind in more)),
            " + ".join([keys[own].label, *(subject_label(kind, locale) for kind in more)]),
        )
        for own, more in zip(nets, others, strict=True)
    ]
    legend = [key for own, key in keys.items() if own in nets]
    legend += [
        Fill("#FFFFFF", (texture,), subject_label(kind, locale))
        for kind, texture in _TEXTURES.items()
        if any(kind in more for more in others)
    ]
    return DistrictMap(title, fills, legend)


def _by_policy(plan: Plan, title: str, labels: Sequence[str]) -> DistrictMap:
    textures = [each for count in range(4) for each in combinations(get_args(Texture), count)]
    keys = {
        policy: Fill(_POLICY_COLOURS[policy % len(_POLICY_COLOURS)], textures[policy % len(textures)], labels[policy])
        for policy in np.unique(plan.choice)
    }
    return DistrictMap(title, [keys[policy] for policy in plan.choice], list(keys.values()))


def of_gain(answer: Answer, locale: Locale) -> DistrictMap:
    objective, inputs = answer.decision.objective, answer.inputs
    rates = 1e5 * answer.best.pick(answer.options.averted(objective)).mean(axis=1) / inputs.population / inputs.years
    step = float(f"{max(np.quantile(rates, 0.95), 1e-3) / 5:.1g}")
    edges = [step * turn for turn in range(1, 5)]
    texts = [locale.figures(rate, 2) for rate in rates]
    return _classed(
        locale.gettext(_AVERTED[objective], policy=policy_labels(inputs, locale)[0]),
        rates,
        texts,
        {edge: locale.figures(edge, 2) for edge in edges},
        _GREENS,
        locale,
    )


def of_chance(answer: Answer, locale: Locale) -> DistrictMap:
    texts = [locale.chance(share, answer.inputs.draws) for share in answer.chance_best]
    edges = {edge: locale.percent(edge) for edge in _CHANCE_EDGES}
    return _classed(
        locale.gettext("Chance that the choice is the best"), answer.chance_best, texts, edges, _GREENS, locale
    )


def of_final_resistance(answer: Answer, plan: Plan, title: str, locale: Locale) -> DistrictMap:
    pyrethroid = answer.options.actives.index("pyrethroid")
    survival = plan.pick(answer.options.final_resistance)[:, :, pyrethroid].mean(axis=1)
    return _of_shares(title, survival, _RESISTANCE_EDGES, _PURPLES, locale)


def _of_shares(
    title: str, shares: np.ndarray, edges: Sequence[float], colours: Sequence[str], locale: Locale
) -> DistrictMap:
    texts = [locale.percent(share) for share in shares]
    return _classed(title, shares, texts, {edge: locale.percent(edge) for edge in edges}, colours, locale)


def _classed(
    title: str,
    values: np.ndarray,
    texts: Sequence[str],
    edges: dict[float, str],
    colours: Sequence[str],
    locale: Locale,
) -> DistrictMap:
    _, ends = locale.gettext, list(edges.values())
    between = [_("{low} to {high}", low=low, high=high) for low, high in pairwise(ends)]
    classes = [_("under {high}", high=ends[0]), *between, _("{low} or more", low=ends[-1])]
    fills = [
        Fill(colours[place], (), text) for place, text in zip(np.digitize(values, list(edges)), texts, strict=True)
    ]
    return DistrictMap(title, fills, [Fill(colour, (), label) for colour, label in zip(colours, classes, strict=True)])
