"""The posterior, by weighing one large sample of the prior. Each trial's likelihood is kept, so any can be left out.

A trial is one place, whose deviations from the medians are integrated out. Its surveys miss the model, as logits, by
sampling error and by three further amounts: one shared by the surveys of a date, one by those of an arm, and one of
each survey's own. All are scaled together by a heavy-tailed factor, so that one odd trial cannot carry the fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, logsumexp, ndtri
from scipy.stats import multivariate_t

from vrmodels.trials.emulator import Emulator, sobol
from vrmodels.trials.places import LIMITS, PRIORS, Columns, places, under_a_spray

USUAL_TESTED = 500  # where a survey does not say
_DEGREES_OF_FREEDOM = 4
_RATIO_ERROR = 0.2  # of the log of a ratio of cases
_PLACES, _DRAWS_AT_ONCE = 64, 64


class Noise(NamedTuple):
    """Standard deviations of the logit of prevalence."""

    by_date: float
    by_arm: float  # and again by survey


NOISES = [Noise(*sizes) for sizes in product((0.15, 0.3, 0.5), (0.07, 0.11, 0.17, 0.26))]


@dataclass(frozen=True)
class Evidence:
    """What one trial observed. Its outcomes are the logits of its surveys and then the logs of its ratios of cases."""

    prevalence: np.ndarray
    tested: np.ndarray
    arms: np.ndarray
    months: np.ndarray
    controls: np.ndarray  # for each survey, the place of its control's on that date; -1 if there is none
    ratios: np.ndarray
    sprays: np.ndarray  # for each outcome, which of the trial's sprays its arm got first, from 0; also 0 for none

    @property
    def outcomes(self) -> np.ndarray:
        return outcomes_of(self.prevalence, self.ratios)

    def effects(self, prevalence: np.ndarray) -> np.ndarray:
        """100 (1 - arm / control) at each survey, along the last axis; NaN where it has no control."""
        return np.where(self.controls >= 0, 100 * (1 - prevalence / prevalence[..., self.controls]), np.nan)

    def mean_effects(self, prevalence: np.ndarray) -> dict[str, np.ndarray]:
        """For each arm that has a control, the mean over its surveys."""
        effects, is_compared = self.effects(prevalence), np.isfinite(self.effects(self.prevalence))
        arms = dict.fromkeys(self.arms[is_compared].tolist())
        return {arm: effects[..., is_compared & (self.arms == arm)].mean(axis=-1) for arm in arms}

    def covariance(self, noise: Noise) -> np.ndarray:
        surveys, shares = len(self.prevalence), np.clip(self.prevalence, 0.005, 0.995)
        covariance = np.diag(np.full(surveys + len(self.ratios), _RATIO_ERROR**2))
        covariance[:surveys, :surveys] = (
            noise.by_date**2 * np.equal.outer(self.months, self.months)
            + noise.by_arm**2 * (self.arms[:, None] == self.arms)
            + np.diag(noise.by_arm**2 + 1 / (self.tested * shares * (1 - shares)))
        )
        return covariance

    def surveyed(self, prevalence: np.ndarray, noise: Noise, seed: int) -> np.ndarray:
        """What these surveys might find, if the model gave `prevalence`, shaped (place, survey)."""
        surveys, stream = prevalence.shape[1], np.random.default_rng(seed)
        expected = replace(self, prevalence=np.median(prevalence, axis=0))  # nothing that was observed enters
        misses = multivariate_t(shape=expected.covariance(noise)[:surveys, :surveys], df=_DEGREES_OF_FREEDOM)
        return expit(logit(prevalence) + misses.rvs(len(prevalence), stream).reshape(prevalence.shape))


@dataclass(frozen=True)
class Posterior:
    prior: dict[str, np.ndarray]  # the sample, by parameter
    log_likelihoods: np.ndarray  # (trial, draw, noise)

    def weights(self, without: int | None = None) -> np.ndarray:
        """Shaped (draw, noise), with a sum of 1. `without` is a trial that is left out."""
        kept = [trial for trial in range(len(self.log_likelihoods)) if trial != without]
        summed = self.log_likelihoods[kept].sum(axis=0)
        return np.exp(summed - logsumexp(summed))

    def effective_draws(self, without: int | None = None) -> float:
        return float(1 / np.sum(self.weights(without).sum(axis=1) ** 2))

    def draws(self, count: int, without: int | None = None) -> dict[str, np.ndarray]:
        """Equally likely draws, by systematic resampling."""
        rows = np.searchsorted(np.cumsum(self.weights(without).sum(axis=1)), (np.arange(count) + 0.5) / count)
        return {name: values[rows] for name, values in self.prior.items()}

    def mean_noise(self, without: int | None = None) -> Noise:
        return Noise(*(self.weights(without).sum(axis=0) @ np.array(NOISES)).tolist())


def outcomes_of(prevalence: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    """The scale on which trials and the model are compared; surveys and ratios lie along the last axis."""
    shares = np.clip(prevalence, 0.005, 0.995)
    return np.concatenate([np.log(shares / (1 - shares)), np.log(ratios)], axis=-1)


def in_places(
    fitted: Columns, count: int, trials: Sequence[Evidence], emulator: Emulator, seed: int
) -> list[np.ndarray]:
    """Each trial's outcomes in `count` places, shaped (..., place, outcome). `fitted` broadcasts against the places.

    The emulator gives all trials' outcomes, one after another.
    """
    sprays = np.concatenate([trial.sprays for trial in trials])
    normals = ndtri(sobol(len(LIMITS) + sprays.max() + 1, count, seed)[:count]).T
    deviations, of_sprays = dict(zip(LIMITS, normals, strict=False)), normals[len(LIMITS) :]
    outcomes = emulator(places(fitted, under_a_spray(deviations, of_sprays[0])))
    for spray in range(1, len(of_sprays)):
        under_it = emulator(places(fitted, under_a_spray(deviations, of_sprays[spray])))
        outcomes[..., sprays == spray] = under_it[..., sprays == spray]
    return np.split(outcomes, np.cumsum([len(trial.outcomes) for trial in trials])[:-1], axis=-1)


def fit(trials: Sequence[Evidence], emulator: Emulator, prior_draws: int, seed: int) -> Posterior:
    """Weigh about `prior_draws` draws of the prior."""
    shares = sobol(len(PRIORS), prior_draws, seed)
    prior = {name: limits.at(share) for (name, limits), share in zip(PRIORS.items(), shares.T, strict=True)}
    log_likelihoods = np.zeros((len(trials), len(shares), len(NOISES)))
    for start in range(0, len(shares), _DRAWS_AT_ONCE):
        some = slice(start, start + _DRAWS_AT_ONCE)
        fitted = {name: values[some, None] for name, values in prior.items()}
        for index, of_trial in enumerate(in_places(fitted, _PLACES, trials, emulator, seed + 1)):
            log_likelihoods[index, some] = _log_likelihoods(trials[index], of_trial)
    return Posterior(prior, log_likelihoods)


def _log_likelihoods(trial: Evidence, predicted: np.ndarray) -> np.ndarray:
    """From outcomes shaped (draw, place, outcome) to (draw, noise): a multivariate t, averaged over the places."""
    count = predicted.shape[-1]
    misses = (trial.outcomes.astype(np.float32) - predicted).reshape(-1, count)
    result = np.zeros((len(predicted), len(NOISES)))
    for index, noise in enumerate(NOISES):
        root = np.linalg.cholesky(trial.covariance(noise))
        whitened = misses @ np.linalg.inv(root).T.astype(np.float32)
        distance = np.einsum("ij,ij->i", whitened, whitened).reshape(predicted.shape[:2]).astype(np.float64)
        density = (1 + distance / _DEGREES_OF_FREEDOM) ** (-(_DEGREES_OF_FREEDOM + count) / 2)
        result[:, index] = np.log(density.mean(axis=1)) - np.log(np.diag(root)).sum()
    return result
