"""The plain arrays that the kernel of evolution reads and fills."""

from typing import NamedTuple

import numpy as np

from vrmodels.resistance.exposure import Chemistry
from vrmodels.transmission.wear import WEAR_FIELDS

NO_SLOT = NO_PRODUCT = -1
# Properties that depend on pyrethroid resistance are tabled at even steps of √(bioassay mortality), in which they
# are smooth although hut mortality rises very steeply from a bioassay mortality of 0.
LEVELS = 257
TABLED_RESISTANCE = 1 - np.linspace(0, 1, LEVELS) ** 2

WEAR = np.dtype([(name, "f8") for name in WEAR_FIELDS])


class Calendar(NamedTuple):
    """Deliveries as the transmission model lays them out, with generations for steps."""

    nets: np.ndarray
    sprays: np.ndarray
    supplies: np.ndarray
    surveys: np.ndarray
    net_slots: np.ndarray  # the slot that chooses the product of each campaign, or NO_SLOT
    spray_slots: np.ndarray
    net_shares: np.ndarray  # the share of people in each stratum
    house_shares: np.ndarray


class Products(NamedTuple):
    """For one run, by product."""

    chemistry: Chemistry
    wear: np.ndarray  # a net's daily rates; the kernel renews its fading as resistance changes
    fading: np.ndarray  # (product, level): the daily rate at which a net loses activity
    plain_fading: np.ndarray  # the same for a standard net, where the product loses PBO
    fresh_logit: np.ndarray  # (product, level): the logit of a spray's hut mortality on the day of spraying
    logit_change: np.ndarray  # (product, level): its change with each day
    plain_net: int  # the product that a PBO net becomes
    walls_met: np.ndarray  # by product: the share of sprayed houses in which a mosquito meets a working wall, at first
    wall_loss: float  # the daily rate at which that share falls


class Rules(NamedTuple):
    """For one run, by slot."""

    kinds: np.ndarray  # a place in RULES
    counts: np.ndarray
    options: np.ndarray  # (slot, place): products in order of preference
    thresholds: np.ndarray  # (slot, place)
    return_margin: float
    tested: int
    uniform_draws: np.ndarray  # (generation, active, with PBO): they decide sampled bioassays


class Choices(NamedTuple):
    """By slot, and by place in its list of products."""

    present: np.ndarray  # NO_PRODUCT until the slot has chosen, which a fixed one never does
    previous: np.ndarray  # what it held before this date
    withdrawn: np.ndarray
    mortality: np.ndarray  # as last seen
    # While slots exchange products: which other slot wants this one's, its place in that slot's list, and the queue.
    wanted_by: np.ndarray
    wanted_as: np.ndarray
    seekers: np.ndarray


class Homes(NamedTuple):
    """What each stratum of people has."""

    holders: np.ndarray  # as `wear` takes them
    moments: np.ndarray
    latest_round: np.ndarray  # by house stratum
    holdings: np.ndarray  # room for all that is in use at once


class Path(NamedTuple):
    """One run's results. Row `lead` is generation 1, at year 0; the rows before it are of earlier generations."""

    survival: np.ndarray  # (generation, site, active): of a bioassay
    genetic_level: np.ndarray  # (generation, site, active)
    deployed: np.ndarray  # (generation, active)
    lead: int
