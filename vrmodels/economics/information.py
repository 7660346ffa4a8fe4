"""What it would be worth to measure an uncertain input before choosing a policy."""

from typing import NamedTuple

import numpy as np

FEWEST_DRAWS = 30


class Information(NamedTuple):
    worth: float  # in the units of the benefit; never below 0
    interval: tuple[float, float]  # two standard errors around the worth, which more draws would narrow
    explains: float  # the share of the variance in the best policy's lead over the second

    @classmethod
    def of(cls, gains: np.ndarray, explains: float) -> "Information":
        """`gains` is what choosing with the knowledge adds in each draw."""
        worth, margin = max(float(gains.mean()), 0.0), 2 * float(gains.std(ddof=1)) / len(gains) ** 0.5
        return cls(worth, (max(worth - margin, 0.0), worth + margin), explains)

    @property
    def is_clear(self) -> bool:
        """Among thirty inputs that are worth nothing, one will often seem worth something, but seldom clearly so."""
        return self.interval[0] > 0


def value_of_knowing_all(benefit: np.ndarray) -> Information:
    """The expected value of perfect information. `benefit` is shaped (policy, sample)."""
    return Information.of(benefit.max(axis=0) - benefit[benefit.mean(axis=1).argmax()], explains=1.0)


def value_of_knowing(benefit: np.ndarray, values: np.ndarray) -> Information:
    """The expected gain from learning one input exactly, by regression of the benefit on it [strong2014].

    Each draw's policy is chosen by a curve through the other draws, so an input that does not matter gains nothing
    from noise.

    Parameters
    ----------
    benefit
        Net benefit, shaped (policy, sample), for at least two policies.
    values
        The input in each sample: numbers, or choices.

    Examples
    --------
    A bet that wins or loses 1 on a coin is worth a half once the coin is known.

    >>> coin = np.array(["heads", "tails"] * 50)
    >>> bet = np.array([np.zeros(100), np.where(coin == "heads", 1.0, -1.0)])
    >>> value_of_knowing(bet, coin).worth
    0.5
    """
    return Information.of(*gains_from_knowing(benefit, values))


def gains_from_knowing(benefit: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, float]:
    """The gain in each draw, and the share of the lead's variance that the input explains."""
    best, second = np.argsort(-benefit.mean(axis=1), kind="stable")[:2]
    gain = benefit - benefit[best]
    terms = _terms(values)
    inverse = np.linalg.pinv(terms)
    leverage = np.minimum(np.einsum("st,ts->s", terms, inverse), 1 - 1e-9)
    expected = gain - (gain - (gain @ inverse.T) @ terms.T) / (1 - leverage)
    chosen = gain[expected.argmax(axis=0), np.arange(gain.shape[1])]
    unexplained = np.mean((gain[second] - expected[second]) ** 2) / (np.var(gain[second]) or np.inf)
    return chosen, float(np.clip(1 - unexplained, 0, 1))


def _terms(values: np.ndarray) -> np.ndarray:
    """A cubic in the rank of a number, or a column for each choice; shaped (sample, term)."""
    levels, places = np.unique(values, return_inverse=True)
    if values.dtype.kind != "f":
        return np.equal.outer(places, np.arange(len(levels))).astype(np.float64)
    return np.polynomial.legendre.legvander(2 * (places + 0.5) / len(levels) - 1, min(3, len(levels) - 1))
