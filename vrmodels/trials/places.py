"""What is fitted, its priors, and how one place differs from the next.

Five parameters of `transmission` are the same everywhere. How well nets and sprays work varies between places, with a
fitted median and spread. The parasite's time in the mosquito, and how far a high survey falls back, have fitted medians
and vary by set amounts. Mosquitoes' habits and the loss of nets and sprayed walls vary as surveys say, and are not
fitted.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from vrmodels.nets.relations import with_odds_ratio

Columns = Mapping[str, np.ndarray]


class Range(NamedTuple):
    """A uniform distribution, of the values themselves or of their logarithms."""

    low: float
    high: float
    logarithmic: bool = False

    def at(self, share: np.ndarray) -> np.ndarray:
        """The value that lies this share of the way."""
        if self.logarithmic:
            return self.low * (self.high / self.low) ** share
        return self.low + (self.high - self.low) * share

    def share_at(self, value: np.ndarray) -> np.ndarray:
        if self.logarithmic:
            return np.log(value / self.low) / np.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


EVERYWHERE = {
    "permanent_habitat": Range(0, 1),
    "season_lag": Range(0, 60),
    "imported_share": Range(0, 0.1),
    "imported_ceiling": Range(0.3, 30, logarithmic=True),  # at the top it hardly binds
    "pbo_half_life": Range(0.6, 3.2, logarithmic=True),  # the range of six cohorts of nets
}
MEDIANS = {
    "spray_efficacy": Range(0.3, 0.98),
    "net_mortality_odds": Range(1 / 4, 4, logarithmic=True),
    "incubation_delay": Range(9, 20, logarithmic=True),  # 111 / (T - 16) days, from 28 to 21.5 °C [detinova1962]
    "regression_to_mean": Range(0.06, 0.5),  # the 95% interval from Nigeria's states, surveyed in 2018 and 2021
}
SPREAD = "spread_between_places"  # the standard deviation of a product's effect, as a logit or a log of odds
PRIORS = {**EVERYWHERE, **MEDIANS, SPREAD: Range(0.2, 2)}

ADVANTAGES = ("pbo_advantage", "pyrrole_advantage")
# No place lies beyond these, which are the ends of the sweep that the fit rests on.
LIMITS = {
    "outdoor_biting_odds": Range(1 / 10, 10, logarithmic=True),
    "indoor_resting": Range(0.72, 1),
    "spray_coverage_loss": Range(0.01, 0.16, logarithmic=True),  # as in two districts of Mozambique
    "retention": Range(1, 8, logarithmic=True),
    "biting_variance": Range(0.4, 4, logarithmic=True),
    "regression_to_mean": Range(0, 0.75),
    "incubation_delay": Range(8, 30, logarithmic=True),  # from 30 to 20 °C
    "spray_efficacy": Range(0.05, 1),
    "net_mortality_odds": Range(1 / 20, 20, logarithmic=True),
    **dict.fromkeys(ADVANTAGES, Range(0.2, 4, logarithmic=True)),
}
_EVENLY_SPREAD = ("indoor_resting", "spray_coverage_loss")
_OUTDOOR_SPREAD = 0.94  # of the log of the odds: the middle 90% of sites bite 63% to 97% indoors [sherrardsmith2019]
_INCUBATION_SPREAD = 0.26  # of its log, if nine places in ten lie between 21.5 and 29 °C
_FALLING_BACK = Range(-0.25, 0.25)  # around the median: one survey is spot on, and the next a bad year's. Our choice.
# The median, and the spread of the log. Retention varies as between 40 countries [bertozzivilla2021]. The unevenness of
# biting differs about fivefold between places [cooper2019], which we take to be the middle 90%.
_AROUND_A_SET_MEDIAN = {"retention": (2.4, 0.39), "biting_variance": (1.67, 0.5)}
_OWN_TO_A_SPRAY = 0.5  # of the variance in efficacy between places; the rest is shared by all sprays. Our choice.


def places(fitted: Columns, deviations: Columns) -> dict[str, np.ndarray]:
    """The parameters of places, by name.

    Parameters
    ----------
    fitted
        Values of each of `PRIORS`.
    deviations
        How far a place lies from the median in each of `LIMITS`, as standard normal numbers. All arrays broadcast.
    """
    spread = fitted[SPREAD]
    unlimited = {
        "outdoor_biting_odds": np.exp(_OUTDOOR_SPREAD * deviations["outdoor_biting_odds"]),
        **{name: LIMITS[name].at(ndtr(deviations[name])) for name in _EVENLY_SPREAD},
        **{name: median * np.exp(size * deviations[name]) for name, (median, size) in _AROUND_A_SET_MEDIAN.items()},
        "regression_to_mean": fitted["regression_to_mean"] + _FALLING_BACK.at(ndtr(deviations["regression_to_mean"])),
        "spray_efficacy": with_odds_ratio(fitted["spray_efficacy"], np.exp(spread * deviations["spray_efficacy"])),
        "incubation_delay": fitted["incubation_delay"] * np.exp(_INCUBATION_SPREAD * deviations["incubation_delay"]),
        "net_mortality_odds": fitted["net_mortality_odds"] * np.exp(spread * deviations["net_mortality_odds"]),
        # An advantage is a difference between two mortalities, so the same spread in odds moves it about half as far.
        **{name: np.exp(spread / 2 * deviations[name]) for name in ADVANTAGES},
    }
    local = {name: np.clip(values, LIMITS[name].low, LIMITS[name].high) for name, values in unlimited.items()}
    return {name: fitted[name] for name in EVERYWHERE} | local


def under_a_spray(deviations: Columns, own: np.ndarray) -> dict[str, np.ndarray]:
    """The deviations of places as one spray meets them: part is common to all sprays, and part is its `own`."""
    together = np.sqrt(1 - _OWN_TO_A_SPRAY) * deviations["spray_efficacy"] + np.sqrt(_OWN_TO_A_SPRAY) * own
    return {**deviations, "spray_efficacy": together}


def new_places(draws: Columns, n: int, seed: int, sprays: Iterable[str] = ()) -> dict[str, np.ndarray]:
    """`n` places: each takes one of the posterior's `draws`, whole, and its own deviations from the medians.

    Each of `sprays` gets a deviation of its own, or else a choice between two of them would seem certain.
    """
    rows = (stratified("posterior", n, seed) * len(draws[SPREAD])).astype(int)
    fitted = {name: draws[name][rows] for name in PRIORS}
    deviations = under_a_spray({name: ndtri(stratified(name, n, seed)) for name in LIMITS}, own=np.zeros(n))
    own_spread = fitted[SPREAD] * np.sqrt(_OWN_TO_A_SPRAY)
    names = [f"{spray}.efficacy_odds" for spray in sprays]
    return places(fitted, deviations) | {name: np.exp(own_spread * ndtri(stratified(name, n, seed))) for name in names}


def centre(draws: Columns) -> dict[str, float]:
    """The middle place, at the posterior's medians."""
    medians = {name: np.median(values) for name, values in draws.items()}
    return {name: float(value) for name, value in places(medians, dict.fromkeys(LIMITS, np.zeros(()))).items()}


def stratified(name: str, n: int, seed: int) -> np.ndarray:
    """A column of a Latin hypercube, from a stream of its own, so that other columns leave it alone."""
    stream = np.random.default_rng([seed, *name.encode()])
    return (stream.permutation(n) + stream.uniform(1e-9, 1 - 1e-9, n)) / n
