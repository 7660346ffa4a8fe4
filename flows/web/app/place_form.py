"""What is asked about one place, and the experiment that the answers make."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from vrcatalogs.entries import catalog
from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.labels import subject_label
from vrflows.studies.allocation.present.sheets import Cell, Column, Sheet

DRAWS = 100
_POLICIES = {
    "switch_to_pbo": N_("Pyrethroid nets, then PBO when they fail"),
    "net_rotation": N_("Chlorfenapyr and PBO nets in turn"),
    "net_mosaic": N_("Half PBO, half chlorfenapyr nets"),
}
POLICIES = (
    *("none", "standard_nets", "pbo_nets", "pyrrole_nets", *_POLICIES),
    *("standard_nets_and_spray", "pyrrole_nets_and_spray"),
)
SEASONS = {"perennial": N_("All year"), "strongly_seasonal": N_("One short rainy season")}
SOURCES = {"survey": N_("One survey"), "modelled": N_("A modelled map, or a mean of years")}
# The form's lists: each one's label, and its options.
CHOICES = {
    "prevalence_source": (N_("The prevalence comes from"), SOURCES),
    "seasonality": (N_("Transmission"), SEASONS),
}


@dataclass(frozen=True)
class Question:
    """A number that the form asks for. Percentages are held as they are typed, from 0 to 100."""

    label: str
    example: float | None
    limits: tuple[float, float]
    is_whole: bool = False

    @property
    def is_percentage(self) -> bool:
        return self.label.endswith("(%)")


def _price(label: str, item: str) -> Question:
    return Question(label, catalog("costs")[item]["price"], limits=(0, 1000))


PRICES = {
    "standard_net": _price(N_("A pyrethroid net (US$)"), "standard_net"),
    "pbo_net": _price(N_("A PBO net (US$)"), "pbo_net"),
    "pyrrole_net": _price(N_("A chlorfenapyr net (US$)"), "pyrrole_net"),
    "net_delivery": _price(N_("Delivering a net (US$)"), "net_delivery"),
    "spray": _price(N_("Spraying, for each person protected (US$)"), "pirimiphos_methyl"),
}
_SPRAYS = ("pirimiphos_methyl", "clothianidin")
_NEXT_YEAR = date.today().year + 1
QUESTIONS = {
    "prevalence": Question(N_("Prevalence at ages 2 to 10, by slide (%)"), 25, limits=(0.1, 90)),
    "survey": Question(N_("Year of that prevalence"), _NEXT_YEAR - 1, limits=(2000, 2100), is_whole=True),
    "mortality": Question(N_("Mortality in a pyrethroid bioassay (%)"), 45, limits=(1, 100)),
    "earlier_coverage": Question(N_("Reached by pyrethroid nets in past campaigns (%)"), 80, limits=(0, 100)),
    "population": Question(N_("Population at risk"), 1_000_000, limits=(100, 2e9), is_whole=True),
    "willingness_to_pay": Question(N_("Most that a DALY averted is worth (US$)"), 250, limits=(0, 1e7)),
    "start": Question(N_("Year of the first new campaign"), _NEXT_YEAR, limits=(2000, 2100), is_whole=True),
    "duration": Question(N_("Years to compare"), 6, limits=(1, 30), is_whole=True),
    "coverage": Question(N_("Reached by new net campaigns (%)"), 80, limits=(1, 100)),
    "treated": Question(N_("Cases treated effectively (%)"), 35, limits=(0, 100)),
    "switch_below": Question(N_("A product fails below this bioassay mortality (%)"), 40, limits=(0, 100)),
    **PRICES,
}
EXAMPLE: dict[str, Any] = {name: question.example for name, question in QUESTIONS.items()} | {
    "policies": ["standard_nets", "pbo_nets", "pyrrole_nets"],
    "prevalence_source": "survey",
    "seasonality": "perennial",
    "bioassays": "",
    "country": "",
    "place": "",
}


def policy_label(policy: str, locale: Locale) -> str:
    return locale.gettext(_POLICIES[policy]) if policy in _POLICIES else subject_label(policy, locale)


def priced_items(name: str) -> tuple[str, ...]:
    """The entries of `costs` that one of `PRICES` sets."""
    return _SPRAYS if name == "spray" else (name,)


def experiment_of(answers: Mapping[str, Any], with_range: bool = True) -> dict[str, Any]:
    """The experiment file's content. A file of bioassays is named as lying beside it."""
    policies = [policy for policy in POLICIES if policy in answers["policies"]]
    slots = [slot for policy in policies for slot in catalog("programme_policies")[policy]["slots"]]
    shares = ["prevalence", "earlier_coverage", "coverage", "treated"]
    if any("rule" in slot and "switch_below" not in slot for slot in slots):
        shares.append("switch_below")
    parameters: dict[str, Any] = {name: f"{answers[name]:.10g}%" for name in shares}
    parameters |= {name: answers[name] for name in ("population", "duration", "willingness_to_pay", "seasonality")}
    if answers["prevalence_source"] == "modelled":  # it is smoothed already, so it will not fall back
        parameters["regression_to_mean"] = 0
    dates = {name: answers[name] for name in ("start", "survey")}
    experiment = {"name": "one-place", "model": "programme", "policies": policies, "dates": dates}
    if answers["bioassays"]:
        filters = {name: answers[name] for name in ("country", "place") if answers[name]}
        experiment["bioassays"] = {"file": answers["bioassays"], **filters}
    else:
        parameters["resistance"] = f"{100 - answers['mortality']:.10g}%"
    experiment["parameters"] = parameters | {"precision": "fast"}
    changed = [name for name, question in PRICES.items() if answers[name] != question.example]
    if costs := {item: {"price": answers[name]} for name in changed for item in priced_items(name)}:
        experiment["costs"] = costs
    return experiment | {"sample": {"n": DRAWS, "seed": 1, "published": ["field"]}} if with_range else experiment


def inputs_sheet(answers: Mapping[str, Any], locale: Locale) -> Sheet:
    _ = locale.gettext
    rows: list[list[Cell]] = [
        [_(question.label), str(answers[name]) if name in ("start", "survey") else locale.figures(answers[name], 10)]
        for name, question in QUESTIONS.items()
        if name != "mortality" or not answers["bioassays"]
    ]
    rows += [[_(label), _(options[answers[name]])] for name, (label, options) in CHOICES.items()]
    if answers["bioassays"]:
        rows.append([_("Bioassays"), ", ".join(filter(None, map(answers.get, ("bioassays", "country", "place"))))])
    return Sheet(_("Inputs"), [Column(_("Input")), Column(_("Value"))], rows)
