"""Each product's effect on each species, at each level of resistance, as the records that `protection` reads."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vrmodels.core.values import Values
from vrmodels.lifehistory import net_link
from vrmodels.nets.effects import NetEffect, NewNets, column
from vrmodels.nets.products import Net, Spray, is_pbo_net
from vrmodels.nets.relations import with_odds_ratio
from vrmodels.nets.species import Species
from vrmodels.nets.sprays import spray_curves
from vrmodels.transmission.protection import NET_EFFECT, SPRAY_EFFECT
from vrmodels.transmission.resistance import Resistance
from vrmodels.transmission.seasons import DAYS_A_YEAR

_DAYS_A_MONTH = DAYS_A_YEAR / 12


class Effects(NamedTuple):
    since: np.ndarray  # (run, level): the day from which each level holds
    nets: np.ndarray  # (run, level, net)
    sprays: np.ndarray  # (run, level, spray)


def effects_on(
    by_species: Mapping[Species, Resistance], values: Values, nets: Sequence[Net], sprays: Sequence[Spray]
) -> list[Effects]:
    """For each species. A net is described once for all that have the same resistance and answer to it alike."""
    found, described = [], dict[object, np.ndarray]()
    new_nets = {id(resistance): NewNets(values, resistance.survival) for resistance in by_species.values()}
    for species, resistance in by_species.items():
        against = new_nets[id(resistance)]
        shape = values.size, resistance.years.shape[-1]
        of_nets, of_sprays = np.zeros((*shape, len(nets)), NET_EFFECT), np.zeros((*shape, len(sprays)), SPRAY_EFFECT)
        for index, net in enumerate(nets):
            key = net.name, id(resistance), species.pbo_response if is_pbo_net(net) else None
            if key in described:
                of_nets[:, :, index] = described[key]
            else:
                described[key] = of_nets[:, :, index]
                new = against.effect(net, species.pbo_response, resistance.potency.get(net.name, 1.0))
                _describe_net(described[key], net, values, new, against)
        for index, spray in enumerate(sprays):
            _describe_spray(of_sprays[:, :, index], spray, species, values, resistance)
        found.append(Effects(DAYS_A_YEAR * resistance.years + np.zeros(shape), of_nets, of_sprays))
    return found


def daily_decay(half_life: np.ndarray) -> np.ndarray:
    """The daily rate that goes with a half-life in years."""
    return math.log(2) / (DAYS_A_YEAR * half_life)


def net_loss(values: Values, net: Net) -> np.ndarray:
    """The daily rate at which the net falls out of use, for each run. What is said of this net comes first."""
    if not values.get("nets_lost"):
        return np.zeros(values.size)
    own = f"{net.name}.retention"
    return 1 / (DAYS_A_YEAR * values.numbers("retention" if values.get(own) is None else own))


def pbo_loss(values: Values, net: Net) -> np.ndarray:
    """The daily rate at which the net loses its PBO, for each run. A net whose effect is stated loses none."""
    if not is_pbo_net(net) or values.get(f"{net.name}.killed") is not None:
        return np.zeros(values.size)
    return daily_decay(values.numbers("pbo_half_life", fallback=np.inf))


def spray_efficacy(values: Values, spray: Spray) -> np.ndarray:
    """The share of sprayed houses in which this spray works as in a hut, for each run."""
    share = with_odds_ratio(values.numbers("spray_efficacy"), values.numbers(f"{spray.name}.efficacy_odds"))
    return np.minimum(share, 1.0)  # rounding can pass it


def spray_coverage_loss(values: Values) -> np.ndarray:
    """The daily rate at which sprayed houses are replastered or added to, for each run."""
    return -np.log1p(-values.numbers("spray_coverage_loss")) / _DAYS_A_MONTH


def indoor_resting(values: Values, species: Species) -> np.ndarray:
    """The share of this species that rests on the walls, for each run. What is said of the species comes first."""
    own = f"{species.name}.indoor_resting"
    return values.numbers("indoor_resting" if values.get(own) is None else own)


def _describe_net(records: np.ndarray, net: Net, values: Values, new: NetEffect, against: NewNets) -> None:
    records["repels"], records["kills"], records["fading"] = new.repelled, new.killed, daily_decay(new.half_life)
    records["worn_repels"] = column(values, "worn_repellence")
    records["lethality"] = net_link.net_lethality(values, net.name)[:, None]
    records["loss"] = net_loss(values, net)[:, None]
    if np.any(losing_pbo := pbo_loss(values, net)):
        plain = against.plain
        records["plain_repels"], records["plain_kills"] = plain.repelled, plain.killed
        has_own_half_life = values.get(f"{net.name}.half_life") is not None
        records["plain_fading"] = daily_decay(new.half_life if has_own_half_life else plain.half_life)
        records["pbo_loss"] = losing_pbo[:, None]


def _describe_spray(
    records: np.ndarray, spray: Spray, species: Species, values: Values, resistance: Resistance
) -> None:
    for name, coefficient in spray_curves(spray, resistance.survival)._asdict().items():
        records[name] = coefficient
    records["unprotected_success"] = column(values, "unprotected_success")
    records["potency"] = resistance.potency.get(spray.name, 1.0)
    records["resting"] = indoor_resting(values, species)[:, None]
    records["efficacy"] = spray_efficacy(values, spray)[:, None]
    records["coverage_loss"] = spray_coverage_loss(values)[:, None]
