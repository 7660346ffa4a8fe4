"""Which of the sampled inputs matters most to the choice, in plain words, and what measuring it would be worth."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
import xarray as xr

from vrmodels.analysis import number_text, share_text
from vrmodels.economics.information import FEWEST_DRAWS, Information, value_of_knowing, value_of_knowing_all
from vrmodels.nets.parameters import PLAIN_NAMES as OF_NETS
from vrmodels.programme.wording import rough

_PLAIN_NAMES = {
    **OF_NETS,
    "prevalence": "today's prevalence",
    "regression_to_mean": "whether the survey's prevalence is the usual one",
    "biting_variance": "how unevenly people are bitten",
    "eir": "today's intensity of transmission",
    "resistance": "today's resistance",
    "retention": "how long people keep their nets",
    "use_given_access": "how many of those with a net use it",
    "treated": "how many cases are treated",
    "outdoor_biting_odds": "how much the mosquitoes bite outdoors",
    "indoor_resting": "how many mosquitoes rest indoors",
    "spray_efficacy": "how well spraying works in these houses",
    "spray_coverage_loss": "how soon sprayed walls are replastered",
    "net_mortality_odds": "how well nets kill the local mosquitoes",
    "pbo_advantage": "how much better PBO nets kill the local mosquitoes",
    "pyrrole_advantage": "how much better chlorfenapyr nets kill the local mosquitoes",
    "pbo_half_life": "how soon nets lose their PBO",
    "imported_share": "how much infection comes from beyond the reach of vector control",
    "imported_ceiling": "how much infection can come from beyond the reach of vector control",
    "permanent_habitat": "how much mosquitoes breed in the dry season",
    "incubation_delay": "how long the parasite takes to ripen in a mosquito, which depends on the temperature",
    "season_lag": "how long mosquitoes take to follow the rains",
    "exposure_scaling": "how fast resistance rises",
    "heritability": "how fast resistance rises",
    "gene_scaling": "how fast a resistance gene spreads",
    "dominance": "whether one copy of a resistance gene protects a mosquito",
    "genetics": "whether resistance rests on one gene or on many",
}
_OF_A_PRODUCT = {
    "heritability": "how fast resistance to {product} rises",
    "gene_scaling": "how fast a gene for resistance to {product} spreads",
    "resistance": "today's resistance to {product}",
    "efficacy_odds": "how well {product} works on these walls",
    "price": "the price of {product}",
    "retention": "how long people keep a {product}",
}
_DECIDES = (
    "The unknown that matters most to the choice is {unknown}. Knowing it before choosing would be worth about {money} "
    "(from {low} to {high}, as far as {count} draws can tell)."
)
_ALSO = "The next, which may matter as much, is {unknown}."
_MOVES = (
    "The unknown that matters most to the lead of “{policy}” over “{rival}” is {unknown} ({share} of its variance)."
)
_UNCLEAR = "These {count} draws cannot show that measuring it alone would change the choice."
_EVERYTHING = "Knowing every unknown would be worth about {money} (from {low} to {high}), and no one study more."
_NO_DOUBT = "No draw favours another policy, so measuring it would be worth little."
SENTENCES = (_DECIDES, _ALSO, _MOVES, _UNCLEAR, _EVERYTHING, _NO_DOUBT)


class Language(Protocol):
    def gettext(self, message: str, /, **values: object) -> str: ...
    def number(self, value: float) -> str: ...
    def percent(self, share: float) -> str: ...
    def money(self, dollars: float, figures: int) -> str: ...


class _English:
    def gettext(self, message: str, /, **values: object) -> str:
        return message.format(**values) if values else message

    def number(self, value: float) -> str:
        return number_text(value)

    def percent(self, share: float) -> str:
        return share_text(round(share, 2))

    def money(self, dollars: float, figures: int) -> str:
        return f"US$ {rough(dollars, figures)}"


_ENGLISH = _English()


def plain_name(parameter: str, language: Language = _ENGLISH) -> str:
    """A phrase that completes "it matters most ...", or else the parameter's name with spaces."""
    owner, _, name = parameter.removeprefix("input_").rpartition(".")
    if owner and name in _OF_A_PRODUCT:
        return language.gettext(_OF_A_PRODUCT[name], product=owner.replace("_", " "))
    if not owner and name in _PLAIN_NAMES:
        return language.gettext(_PLAIN_NAMES[name])
    return parameter.removeprefix("input_").replace("_", " ")


def most_worth_measuring(
    benefit: np.ndarray, policies: Sequence[str], results: xr.Dataset, language: Language = _ENGLISH
) -> list[str]:
    """One finding, if there are enough draws. `benefit` is shaped (policy, sample), like the samples of `results`."""
    inputs = {str(name): coord.values for name, coord in results.coords.items() if coord.dims == ("sample",)}
    inputs = {name: values for name, values in inputs.items() if name != "sample" and len(np.unique(values)) > 1}
    if len(benefit) < 2 or benefit.shape[1] < FEWEST_DRAWS or not inputs:
        return []
    found = {name: value_of_knowing(benefit, values) for name, values in inputs.items()}
    say, count, everything = language.gettext, language.number(benefit.shape[1]), value_of_knowing_all(benefit)
    first, *others = sorted(found, key=lambda name: -found[name].worth)
    if found[first].is_clear:
        parts = [say(_DECIDES, unknown=plain_name(first, language), count=count, **_amounts(found[first], language))]
        if others and found[others[0]].worth > found[first].interval[0]:
            parts.append(say(_ALSO, unknown=plain_name(others[0], language)))
    else:
        name = max(found, key=lambda name: found[name].explains)
        best, second = (policies[row] for row in np.argsort(-benefit.mean(axis=1), kind="stable")[:2])
        share = language.percent(found[name].explains)
        parts = [say(_MOVES, policy=best, rival=second, unknown=plain_name(name, language), share=share)]
        parts.append(say(_UNCLEAR, count=count) if everything.worth else say(_NO_DOUBT))
    if everything.worth:
        parts.append(say(_EVERYTHING, **_amounts(everything, language)))
    return [" ".join(parts)]


def _amounts(found: Information, language: Language) -> dict[str, str]:
    low, high = found.interval
    return {"money": language.money(found.worth, 2), "low": language.money(low, 2), "high": language.money(high, 2)}
