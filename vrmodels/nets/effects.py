"""From resistance to the effect of a new net, under each net model.

Resistance comes shaped (run, n), where either axis may have length 1, and results broadcast to that.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from vrmodels.core.values import Values
from vrmodels.nets import relations
from vrmodels.nets.parameters import ANCHORED, MODELS_OF_2016, PUBLISHED_HALF_LIFE, SYNTHESIS_2022, SYNTHESIS_2024
from vrmodels.nets.products import PYRETHROID, Net, has_other_active
from vrmodels.nets.relations import Numbers, expit


class _Line(NamedTuple):
    intercept: float
    slope: float


class _Synthesis(NamedTuple):
    """Our least-squares fit to the authors' tables of the chances of being repelled and killed."""

    shape: float  # of hut mortality under a pyrethroid-only net
    midpoint: float
    other_nets: dict[str, _Line]  # the logit of each other net's hut mortality, as a line in that


_SYNTHESES = {
    SYNTHESIS_2022: _Synthesis(
        shape=0.5153, midpoint=0.6643, other_nets={"pbo": _Line(-1.9056, 6.3193), "pyrrole": _Line(-0.8641, 5.8592)}
    ),
    SYNTHESIS_2024: _Synthesis(
        shape=0.5180, midpoint=0.6807, other_nets={"pbo": _Line(-2.0429, 6.8960), "pyrrole": _Line(-0.9260, 5.5456)}
    ),
}
# Half-lives in years [sherrardsmith2022].
_TABLED_RESISTANCE, _STANDARD_HALF_LIVES, _PBO_HALF_LIVES = np.array(
    [
        (0.0, 2.64, 2.64),
        (0.1, 2.58311, 2.56227),
        (0.2, 2.52339, 2.47316),
        (0.3, 2.45943, 2.37132),
        (0.4, 2.39138, 2.25081),
        (0.5, 2.3173, 2.11168),
        (0.6, 2.23878, 1.95305),
        (0.7, 2.15205, 1.77064),
        (0.8, 2.05184, 1.54433),
        (0.9, 1.92574, 1.29833),
        (0.95, 1.85324, 1.16035),
        (0.99, 1.77033, 1.0488),
        (1.0, 1.70105, 0.975241),
    ]
).T
_ANCHOR_KILLED, _ANCHOR_SUCCEEDS = 0.51, 0.18


class NetEffect(NamedTuple):
    """A new net. Hut mortality and success are shares of those that enter; the half-life is in years."""

    bioassay_mortality: Numbers
    hut_mortality: Numbers
    deterrence: Numbers
    hut_success: Numbers
    repelled: Numbers
    killed: Numbers
    half_life: Numbers


class _Hut(NamedTuple):
    mortality: Numbers
    deterrence: Numbers
    success: Numbers


def column(values: Values, name: str) -> np.ndarray:
    """A parameter shaped (run, 1). It is a full array even when constant, so that every run meets the same code."""
    return np.array(values.numbers(name))[:, None]


def net_effect(
    net: Net, values: Values, resistance: Numbers, pbo_response: str = "gambiae", potency: Numbers = 1.0
) -> NetEffect:
    """What a new net does, under the net model that `values` name.

    Parameters
    ----------
    net, values
        The product, and the coefficients of each run.
    resistance
        Survival in a pyrethroid bioassay, shaped (run, n).
    pbo_response
        The species whose bioassays with PBO apply.
    potency
        Places a net with a second active between the pyrethroid-only net (0) and its own full effect (1).
    """
    return NewNets(values, resistance).effect(net, pbo_response, potency)


class NewNets:
    """Any number of nets against one resistance."""

    def __init__(self, values: Values, resistance: Numbers) -> None:
        self._values = values
        self._mortality = 1 - np.asarray(resistance, dtype=np.float64) + np.zeros((values.size, 1))

    @cached_property
    def plain(self) -> NetEffect:
        """What a new net does that has a pyrethroid alone."""
        return _by_chemistry(PYRETHROID, self._values, self._mortality, pbo_response="gambiae")

    def effect(self, net: Net, pbo_response: str, potency: Numbers = 1.0) -> NetEffect:
        values, mortality, is_plain = self._values, self._mortality, net.chemistry == PYRETHROID
        effect = self.plain if is_plain else _by_chemistry(net.chemistry, values, mortality, pbo_response)
        for fact in ("repelled", "killed", "half_life"):
            if values.get(f"{net.name}.{fact}") is not None:
                effect = effect._replace(**{fact: column(values, f"{net.name}.{fact}") + np.zeros_like(mortality)})
        if not has_other_active(net):
            return effect
        return effect._replace(
            repelled=potency * effect.repelled + (1 - potency) * self.plain.repelled,
            killed=potency * effect.killed + (1 - potency) * self.plain.killed,
        )


def resistance_from_hut(values: Values) -> np.ndarray:
    """The resistance, shaped (run, 1), at which a new standard net gives `standard_hut_mortality`, held to [0, 1]."""
    hut = column(values, "standard_hut_mortality")
    with np.errstate(divide="ignore"):
        odds = hut / (1 - hut)
        if values.get("net_model") in MODELS_OF_2016:
            mortality = (np.log(odds) - column(values, "alpha1")) / column(values, "alpha2") + 0.5
        else:
            synthesis = _SYNTHESES[values.get("net_model")]
            mortality = synthesis.midpoint * odds ** (1 / synthesis.shape)
    return 1 - np.clip(mortality, 0, 1)


def _by_chemistry(chemistry: str, values: Values, mortality: np.ndarray, pbo_response: str) -> NetEffect:
    with_synergist = _with_pbo(values, mortality, pbo_response) if chemistry == "pbo" else mortality
    if values.get("net_model") not in MODELS_OF_2016:
        return _later_synthesis(chemistry, values, mortality)._replace(bioassay_mortality=with_synergist)
    effect = _churcher_2016(chemistry, values, mortality, with_synergist)
    return _anchored(values, effect) if values.get("net_model") == ANCHORED else effect


def _with_pbo(values: Values, mortality: np.ndarray, response: str) -> np.ndarray:
    if response == "funestus":
        beta1, beta2 = _columns(values, "funestus_beta1", "funestus_beta2")
        return relations.mortality_with_pbo(mortality, beta1, beta2, beta3=0)
    return relations.mortality_with_pbo(mortality, *_columns(values, "beta1", "beta2", "beta3"))


def _in_this_place(chemistry: str, values: Values, hut_mortality: Numbers, with_plain_net: Numbers) -> Numbers:
    """Hut mortality where nets kill more or fewer than in the huts behind the net model."""
    if chemistry != PYRETHROID:
        further = (column(values, f"{chemistry}_advantage") - 1) * (hut_mortality - with_plain_net)
        hut_mortality = np.clip(hut_mortality + further, 0, 1)
    return relations.with_odds_ratio(hut_mortality, column(values, "net_mortality_odds"))


def _churcher_2016(chemistry: str, values: Values, mortality: Numbers, with_synergist: Numbers) -> NetEffect:
    alphas = _columns(values, "alpha1", "alpha2")
    in_huts = relations.logistic_hut_mortality(with_synergist, *alphas)
    here = _in_this_place(chemistry, values, in_huts, relations.logistic_hut_mortality(mortality, *alphas))
    half_life = _half_life_from_washing(values, in_huts - 0.5, relations.logistic_hut_mortality(1.0, *alphas) - 0.5)
    return _from_hut(values, with_synergist, _hut_of_2016(values, here), half_life)


def _hut_of_2016(values: Values, mortality: Numbers) -> _Hut:
    return _Hut(
        mortality,
        deterrence=relations.quadratic_deterrence(mortality, *_columns(values, "delta1", "delta2", "delta3")),
        success=relations.exponential_success(mortality, *_columns(values, "theta1", "theta2")),
    )


def _anchored(values: Values, effect: NetEffect) -> NetEffect:
    """Rescaled so that susceptible mosquitoes give fixed chances, and fully resistant ones feed as before."""

    def in_huts(mortality: float) -> NetEffect:
        dying = relations.logistic_hut_mortality(mortality, *_columns(values, "alpha1", "alpha2"))
        return _from_hut(values, mortality, _hut_of_2016(values, dying), half_life=np.nan)

    best, worst = in_huts(1.0), in_huts(0.0)
    now, least, most = (1 - net.repelled - net.killed for net in (effect, best, worst))
    along = (now - least) / np.where(most == least, np.inf, most - least)
    succeeds = np.clip(_ANCHOR_SUCCEEDS + along * (most - _ANCHOR_SUCCEEDS), 0, 1)
    killed = np.minimum(_ANCHOR_KILLED * effect.killed / np.maximum(best.killed, 1e-300), 1 - succeeds)
    return effect._replace(repelled=1 - succeeds - killed, killed=killed)


def _later_synthesis(chemistry: str, values: Values, mortality: np.ndarray) -> NetEffect:
    model = values.get("net_model")
    shape, midpoint, other_nets = _SYNTHESES[model]
    in_huts = plain = relations.log_logistic_hut_mortality(mortality, shape, midpoint)
    if chemistry != PYRETHROID:
        in_huts = expit(other_nets[chemistry].intercept + other_nets[chemistry].slope * plain)
    here = _in_this_place(chemistry, values, in_huts, plain)
    falling = relations.gompertz(here, *_columns(values, "deterrence_rate", "deterrence_shape"))
    success = 1 - relations.gompertz(here, *_columns(values, "feeding_rate", "feeding_shape"))
    if model == SYNTHESIS_2022:
        tabled = _PBO_HALF_LIVES if chemistry == "pbo" else _STANDARD_HALF_LIVES
        scale = column(values, "susceptible_half_life") / PUBLISHED_HALF_LIFE
        half_life = np.interp(1 - mortality, _TABLED_RESISTANCE, tabled) * scale
    else:
        half_life = _half_life_from_washing(values, plain, relations.log_logistic_hut_mortality(1.0, shape, midpoint))
    hut = _Hut(here, deterrence=column(values, "deterrence_peak") * falling, success=success)
    return _from_hut(values, mortality, hut, half_life)


def _half_life_from_washing(values: Values, hut: Numbers, hut_if_susceptible: Numbers) -> np.ndarray:
    intercept, slope, years = _columns(values, "wash_mu", "wash_rho", "susceptible_half_life")
    return years * expit(intercept + slope * hut_if_susceptible) / expit(intercept + slope * hut)


def _from_hut(values: Values, bioassay_mortality: Numbers, hut: _Hut, half_life: Numbers) -> NetEffect:
    repelled, killed = relations.per_attempt(*hut, unprotected=column(values, "unprotected_success"))
    return NetEffect(
        bioassay_mortality=bioassay_mortality,
        hut_mortality=hut.mortality,
        deterrence=hut.deterrence,
        hut_success=hut.success,
        repelled=repelled,
        killed=killed,
        half_life=half_life,
    )


def _columns(values: Values, *names: str) -> list[np.ndarray]:
    return [column(values, name) for name in names]
