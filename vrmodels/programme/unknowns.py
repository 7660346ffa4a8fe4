"""Which of the sampled inputs matters most to the choice, in plain words, and what measuring it would be worth."""

import numpy as np
import xarray as xr

from vrmodels.analysis import share_text
from vrmodels.economics.information import FEWEST_DRAWS, value_of_knowing, value_of_knowing_all
from vrmodels.nets.parameters import PLAIN_NAMES as OF_NETS
from vrmodels.programme.wording import rough

_LEAST_PART = 0.05  # of the worth of knowing everything, below which one input's worth is taken for noise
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
    "heritability": "how fast resistance to {} rises",
    "gene_scaling": "how fast a gene for resistance to {} spreads",
    "resistance": "today's resistance to {}",
    "efficacy_odds": "how well {} works on these walls",
    "price": "the price of {}",
    "retention": "how long people keep a {}",
}


def plain_name(parameter: str) -> str:
    """A phrase that completes "it matters most ...", or else the parameter's name with spaces."""
    owner, _, name = parameter.removeprefix("input_").rpartition(".")
    if owner and name in _OF_A_PRODUCT:
        return _OF_A_PRODUCT[name].format(owner.replace("_", " "))
    spaced = parameter.removeprefix("input_").replace("_", " ")
    return spaced if owner else _PLAIN_NAMES.get(name, spaced)


def most_worth_measuring(benefit: np.ndarray, results: xr.Dataset) -> list[str]:
    """One sentence, if there are enough draws. `benefit` is shaped (policy, sample), like the samples of `results`."""
    inputs = {str(name): coord.values for name, coord in results.coords.items() if coord.dims == ("sample",)}
    inputs = {name: values for name, values in inputs.items() if name != "sample" and len(np.unique(values)) > 1}
    if len(benefit) < 2 or benefit.shape[1] < FEWEST_DRAWS or not inputs:
        return []
    found = {name: value_of_knowing(benefit, values) for name, values in inputs.items()}
    everything, name = value_of_knowing_all(benefit), max(found, key=lambda name: found[name].worth)
    if found[name].worth > _LEAST_PART * everything > 0:
        return [
            f"The unknown that matters most to the choice is {plain_name(name)}. Knowing it before choosing would be "
            f"worth about US$ {rough(found[name].worth, 2)}, and knowing every unknown US$ {rough(everything, 2)}."
        ]
    name = max(found, key=lambda name: found[name].explains)
    if everything > 0:
        worth = f"knowing every unknown at once would be worth about US$ {rough(everything, 2)}"
    else:
        worth = "no draw favours another policy"
    return [
        f"The unknown that matters most to the size of the lead is {plain_name(name)} "
        f"({share_text(round(found[name].explains, 2))} of its variance). Measuring it alone would hardly change the "
        f"choice, and is worth next to nothing for that; {worth}."
    ]
