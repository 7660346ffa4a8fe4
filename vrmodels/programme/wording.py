"""Numbers as a decision needs them: no more exact, and no more certain, than the model is."""

import math
from collections.abc import Callable

import numpy as np

from vrmodels.analysis import number_text, share_text

_FEW_DRAWS = 20


def rough(value: float, figures: int = 3) -> str:
    return number_text(float(f"{value:.{figures}g}"))


def short(value: float) -> str:
    """Three significant figures, with M for millions."""
    rounded = float(f"{value:.3g}")
    return f"{number_text(rounded / 1e6)}M" if abs(rounded) >= 1e6 else number_text(rounded)


def with_range(draws: np.ndarray) -> str:
    """The mean, and the middle 95% of the draws."""
    if draws.min() == draws.max():
        return short(draws[0])
    low, high = np.quantile(draws, [0.025, 0.975])
    return f"{short(draws.mean())} ({short(low)} to {short(high)})"


def chance_text(share: float, draws: int, percent: Callable[[float], str] = share_text) -> str:
    """A chance from so many draws. Near none or all of them, it is the 95% bound for none or all, never 0% or 100%.

    Few draws are given as a count, since that bound would hide most differences.

    Examples
    --------
    >>> chance_text(1.0, draws=200), chance_text(0.0, draws=200), chance_text(0.25, draws=200)
    ('>98%', '<2%', '25%')
    >>> chance_text(0.01, draws=100), chance_text(0.0, draws=100)
    ('<3%', '<3%')
    """
    if draws <= _FEW_DRAWS:
        return f"{round(share * draws)}/{draws}"
    bound = max(math.ceil(100 * (1 - 0.05 ** (1 / draws))), 1) / 100
    if share < bound:
        return f"<{percent(bound)}"
    return f">{percent(1 - bound)}" if share > 1 - bound else percent(share)
