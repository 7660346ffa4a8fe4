"""Widening the variation between places until intervals hold what trials observe.

The likelihood can put any miss down to noise in the surveys, so its spread between places is the least that the trials
allow. A floor is therefore put under that spread, at the height that gives the best intervals for the trials' effects.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from vrmodels.trials.emulator import Emulator
from vrmodels.trials.places import PRIORS, SPREAD, Columns
from vrmodels.trials.posterior import Evidence, in_places

INTERVAL = (0.025, 0.975)
_FLOORS = PRIORS[SPREAD].at(np.linspace(0, 1, 10))


def widened(
    draws: Columns, trials: Sequence[Evidence], emulator: Emulator, seed: int, without: int | None = None
) -> dict[str, np.ndarray]:
    """The draws with the best floor under their spread. `without` is a trial that has no say in it."""
    candidates = [{**draws, SPREAD: np.maximum(draws[SPREAD], floor)} for floor in _FLOORS]

    def score(candidate: Columns) -> float:
        predicted = in_places(candidate, len(candidate[SPREAD]), trials, emulator, seed)
        return sum(_score_of(trial, predicted[index]) for index, trial in enumerate(trials) if index != without)

    return min(candidates, key=score)


def interval_score(low: np.ndarray, high: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """The width, plus a penalty for a miss. On average it is least for the true quantiles [gneiting2007]."""
    below, above = np.maximum(low - observed, 0), np.maximum(observed - high, 0)
    return high - low + below / INTERVAL[0] + above / (1 - INTERVAL[1])


def _score_of(trial: Evidence, outcomes: np.ndarray) -> float:
    predicted = trial.mean_effects(expit(outcomes[:, : len(trial.prevalence)]))
    score = 0.0
    for arm, observed in trial.mean_effects(trial.prevalence).items():
        low, high = np.quantile(predicted[arm], INTERVAL)
        score += float(interval_score(low, high, observed))
    return score
