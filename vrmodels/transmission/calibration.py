"""Finding the starting EIR, and with it the density of mosquitoes, that gives a stated prevalence."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vrmodels.core.values import Values
from vrmodels.transmission.history import Course, History
from vrmodels.transmission.mosquitoes import LETS_THROUGH
from vrmodels.transmission.precision import is_fast
from vrmodels.transmission.usual_level import usual_prevalence

TOO_HIGH = "the prevalence cannot be reached: it stays lower even at `greatest_eir`"
TOO_LOW = "the prevalence cannot be reached: it stays higher even at `least_eir`"
NO_SOLUTION = "the search for the EIR that gives the prevalence did not converge"
TOLERANCE, FAST_TOLERANCE = 1e-6, 3e-4  # on the logit of prevalence
_MOST_TRIALS = 60
# A rough fit to the model's own behaviour, for the first two guesses alone. Guesses use nothing from other runs, or a
# result would depend on its neighbours.
_LOG_EIR_AT_HALF = 3.35  # the log of the EIR that gives a prevalence of one half
_LOG_EIR_SLOPE = 1.42  # and its rise with the logit of prevalence
_SATURATION = 1.5
_CONTROL_GAIN = 3.0  # the log of the density that full protection would take away
_RECENT_YEARS = 2


class Unreachable(Exception):
    """Its argument is the cause."""


class Target(NamedTuple):
    """`step` is the moment, in steps; with `window` steps above 0 the mean over those before it is meant."""

    prevalence: float
    step: float
    window: int
    least_eir: float
    greatest_eir: float
    tolerance: float
    takes_nearest: bool  # limit, if the prevalence lies beyond both

    @property
    def end_step(self) -> int:
        return math.ceil(self.step - 1e-9)


class _Trial(NamedTuple):
    log_eir: float
    error: float


def targets_of(values: Values, steps_a_year: Sequence[int]) -> list[Target]:
    names = ("prevalence_year", "prevalence_window", "least_eir", "greatest_eir")
    rows = np.column_stack([usual_prevalence(values), *(values.numbers(name) for name in names)]).tolist()
    tolerance = FAST_TOLERANCE if is_fast(values) else TOLERANCE
    takes_nearest = np.broadcast_to(values.get("unreachable") == "nearest", len(rows)).tolist()
    return [
        Target(prevalence, year * steps, round(window * steps), least_eir, greatest_eir, tolerance, nearest)
        for (prevalence, year, window, least_eir, greatest_eir), steps, nearest in zip(
            rows, steps_a_year, takes_nearest, strict=True
        )
    ]


def until(course: Course, target: Target) -> Course:
    return course._replace(stretches=[part for part in course.stretches if part.end_step <= target.end_step])


def calibrate(history: History, course: Course, target: Target) -> float:
    """`course` ends at the target's step. The last trial stays in the history, so the run itself carries on from it."""

    def miss(log_eir: float) -> float:
        return _logit(_prevalence(history, course, math.exp(log_eir), target)) - wanted

    def second_guess(log_eir: float, error: float) -> float:
        return _rough_log_eir(wanted, (math.exp(log_eir) + _SATURATION) / _rough_density(wanted + error))

    wanted = _logit(target.prevalence)
    first_guess = _rough_log_eir(wanted, math.exp(_CONTROL_GAIN * _recent_blocking(course)))
    return math.exp(_rising_root(miss, first_guess, second_guess, target))


def _rough_density(logit_prevalence: float) -> float:
    return _SATURATION + math.exp(min(_LOG_EIR_AT_HALF + _LOG_EIR_SLOPE * logit_prevalence, 20))


def _rough_log_eir(logit_prevalence: float, control: float) -> float:
    """Control divides the effective density of mosquitoes, which grows roughly as EIR plus a constant."""
    density = _rough_density(logit_prevalence)
    return math.log(max(control * density - _SATURATION, 0.2 * (density - _SATURATION), 1e-9))


def _recent_blocking(course: Course) -> float:
    """The mean share of indoor attempts that fail, over the last years before the target."""
    span = left = _RECENT_YEARS * int(course.site.constants["steps_a_year"][0])
    blocked = 0.0
    for cover in reversed([part.cover for part in course.stretches]):
        if left > 0:
            nets, walls = cover.nets[0, -left:, :, None, LETS_THROUGH], cover.walls[0, -left:, None, :, LETS_THROUGH]
            blocked += math.fsum((1 - nets * walls).sum(axis=0).ravel() * cover.shares)
            left -= len(nets)
    # Rounded, so that it does not depend on where the course was cut.
    return round(blocked / span, 3)


def _prevalence(history: History, course: Course, eir: float, target: Target) -> float:
    steps_back = target.end_step - target.step + np.arange(max(target.window, 1))
    return math.fsum(history.play(course, eir).watched(steps_back)) / len(steps_back)


def _logit(share: float) -> float:
    share = min(max(share, 1e-300), 1 - 1e-16)
    return math.log(share / (1 - share))


def _rising_root(
    miss: Callable[[float], float],
    guess: float,
    second_guess: Callable[[float, float], float],
    target: Target,
) -> float:
    """Inverse interpolation through the latest trials, with bisection when that leaves the bracket.

    Brent's method would first spend two runs on the limits, which here are tried only if the search gets to them.
    """
    below, above = -math.inf, math.inf
    least, greatest = math.log(target.least_eir), math.log(target.greatest_eir)
    trials: list[_Trial] = []
    for _ in range(_MOST_TRIALS):
        guess = min(max(guess, least), greatest)
        error = miss(guess)
        if abs(error) < target.tolerance:
            return guess
        if not math.isfinite(error):
            break
        if guess == (greatest if error < 0 else least):
            if target.takes_nearest:
                return guess
            raise Unreachable(TOO_HIGH if error < 0 else TOO_LOW)
        below, above = (guess, above) if error < 0 else (below, guess)
        trials = [*(trial for trial in trials[-3:] if trial.error != error), _Trial(guess, error)]
        guess = _through(trials) if len(trials) > 1 else second_guess(guess, error)
        if not below < guess < above:
            is_bracketed = math.isfinite(above - below)
            guess = (below + above) / 2 if is_bracketed else trials[-1].log_eir - math.copysign(1, error)
    raise Unreachable(NO_SOLUTION)


def _through(trials: list[_Trial]) -> float:
    """Where the polynomial through the trials, with the log of the EIR as a function of the error, has no error."""
    return sum(
        trial.log_eir * math.prod(other.error / (other.error - trial.error) for other in trials if other is not trial)
        for trial in trials
    )
