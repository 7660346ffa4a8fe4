"""A polynomial through one sweep of the model, which stands in for it wherever the fit needs a prediction."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from vrmodels.trials.places import ADVANTAGES, EVERYWHERE, LIMITS, Columns

# No trial has both new kinds of net, so one input serves the two advantages.
INPUTS = {**EVERYWHERE, **{name: limits for name, limits in LIMITS.items() if name not in ADVANTAGES[1:]}}
_CUBIC = [term for degree in range(4) for term in combinations_with_replacement(range(len(INPUTS)), degree)]
_TERMS = [term for term in _CUBIC if len(set(term)) <= 2]  # each is the places of the inputs that it multiplies
FEWEST_RUNS = len(_TERMS) * 3 // 2


@dataclass(frozen=True)
class Emulator:
    coefficients: np.ndarray  # (term, outcome)
    error: np.ndarray  # by outcome: the root mean square error for a run that is left out

    @classmethod
    def through(cls, design: Columns, outcomes: np.ndarray) -> "Emulator":
        """Least squares through `outcomes`, shaped (run, outcome)."""
        terms = _terms(design).astype(np.float64)
        inverse = np.linalg.pinv(terms)
        coefficients, leverage = inverse @ outcomes, np.einsum("rt,tr->r", terms, inverse)
        left_out = (outcomes - terms @ coefficients) / (1 - leverage)[:, None]
        return cls(coefficients, np.sqrt(np.mean(left_out**2, axis=0)))

    def __call__(self, places: Columns) -> np.ndarray:
        """Shaped like the places, with the outcomes along a new last axis."""
        return _terms(places) @ self.coefficients.astype(np.float32)


def design(runs: int, seed: int) -> dict[str, np.ndarray]:
    """The parameter values of the sweep: a Sobol sequence over all that a place can be."""
    shares = sobol(len(INPUTS), runs, seed)[:runs]
    columns = {name: limits.at(share) for (name, limits), share in zip(INPUTS.items(), shares.T, strict=True)}
    return columns | dict.fromkeys(ADVANTAGES, columns[ADVANTAGES[0]])


def sobol(dimensions: int, fewest: int, seed: int) -> np.ndarray:
    """Shares, shaped (point, dimension). The points come in powers of two, so there may be more than `fewest`."""
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, rng=seed).random_base2(int(np.ceil(np.log2(fewest))))


def _terms(places: Columns) -> np.ndarray:
    inputs = np.broadcast_arrays(*(2 * limits.share_at(places[name]) - 1 for name, limits in INPUTS.items()))
    terms = np.ones((len(_TERMS), *inputs[0].shape), np.float32)
    for place, term in enumerate(_TERMS[1:], start=1):
        np.multiply(terms[_TERMS.index(term[:-1])], inputs[term[-1]], out=terms[place], casting="same_kind")
    return np.moveaxis(terms, 0, -1)
