"""A block's deliveries, products and rules, laid out as the records that the kernel of evolution reads."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from vrmodels.core.values import Values
from vrmodels.nets.effects import NewNets
from vrmodels.nets.products import Net, Product, Spray, is_pbo_net
from vrmodels.nets.sprays import spray_curves
from vrmodels.programme.calendars import OpenCampaign
from vrmodels.programme.policy import EARLIER_NET, Policy
from vrmodels.programme.records import (
    LEVELS,
    NO_PRODUCT,
    NO_SLOT,
    TABLED_RESISTANCE,
    WEAR,
    Calendar,
    Choices,
    Homes,
    Products,
    Rules,
)
from vrmodels.programme.slots import RULES
from vrmodels.resistance.exposure import HOLDING, Chemistry
from vrmodels.resistance.parameters import GENERATIONS_A_YEAR
from vrmodels.transmission import effects, wear
from vrmodels.transmission.deployment import Deliveries, Strata
from vrmodels.transmission.schedule import Campaign, Schedule
from vrmodels.transmission.setup import Setup
from vrmodels.transmission.sharing import once

_BETAS = {"gambiae": ("beta1", "beta2", "beta3"), "funestus": ("funestus_beta1", "funestus_beta2")}


class Planned:
    """One schedule before its slots have chosen. `names` are the products in the order that the records count them."""

    def __init__(self, schedule: Schedule, setup: Setup, names: Sequence[str], years: int) -> None:
        self._schedule, self._names = schedule, names
        self._deliveries = Deliveries(schedule, setup.products, years)
        self._houses = self._deliveries.house_strata(usual_coverage=0.0)
        self._calendars: dict[object, Calendar] = {}
        self._chosen: dict[tuple[int, ...], Schedule] = {}

    def calendar(self, use_given_access: float) -> Calendar:
        """A calendar of the run's own, in which the kernel may fill in products."""
        nets = self._deliveries.net_strata(usual_coverage=0.0, use_given_access=use_given_access)
        if (shape := (nets.reaches, len(nets.cuts))) not in self._calendars:
            self._calendars[shape] = self._lay_out(nets)
        shared = self._calendars[shape]
        return shared._replace(nets=shared.nets.copy(), sprays=shared.sprays.copy(), net_shares=_shares(nets))

    def as_delivered(self, calendar: Calendar) -> Schedule:
        products = (*calendar.nets["product"].tolist(), *calendar.sprays["product"].tolist())
        if products not in self._chosen:
            self._chosen[products] = self._with_products(products)
        return self._chosen[products]

    def _lay_out(self, nets: Strata) -> Calendar:
        places = {name: place for place, name in enumerate(self._names)}
        deployment = self._deliveries.deploy(nets, self._houses, places, GENERATIONS_A_YEAR)
        return Calendar(
            nets=deployment.net_campaigns,
            sprays=deployment.spray_campaigns,
            supplies=deployment.supplies,
            surveys=deployment.surveys,
            net_slots=_slots(self._deliveries.nets),
            spray_slots=_slots(self._deliveries.sprays),
            net_shares=_shares(nets),
            house_shares=_shares(self._houses),
        )

    def _with_products(self, chosen: tuple[int, ...]) -> Schedule:
        planned = [*self._deliveries.nets, *self._deliveries.sprays]
        campaigns = [replace(each, product=self._names[place]) for each, place in zip(planned, chosen, strict=True)]
        campaigns += [each for each in self._schedule.campaigns if each.product not in self._names]
        return Schedule(tuple(map(_closed, campaigns)), self._schedule.supplies)


def first_step(calendar: Calendar) -> int:
    """Of any delivery: earlier nets age before year 0."""
    return min([0, *calendar.nets["step"][:1].tolist(), *calendar.supplies["step"].tolist()])


def empty_homes(calendar: Calendar) -> Homes:
    strata, supplies, houses = len(calendar.net_shares), len(calendar.supplies), len(calendar.house_shares)
    holders = np.zeros(strata, wear.HOLDER)
    holders["campaign"] = wear.NO_CAMPAIGN
    return Homes(
        holders=holders,
        moments=np.zeros((strata, supplies, wear.LAYERS, wear.POWERS)),
        latest_round=np.full(houses, wear.NO_CAMPAIGN),
        holdings=np.zeros(2 * strata * (1 + supplies) + houses, HOLDING),  # a PBO net counts as two
    )


def first_choices(rules: Rules) -> Choices:
    present, previous, wanted_by, wanted_as, seekers = np.full((5, len(rules.kinds)), NO_PRODUCT)
    withdrawn, mortality = np.zeros((2, *rules.thresholds.shape))
    return Choices(present, previous, withdrawn, mortality, wanted_by=wanted_by, wanted_as=wanted_as, seekers=seekers)


def products_by_run(used: Sequence[Product], values: Values, setup: Setup, actives: Sequence[str]) -> list[Products]:
    """The species evolve as one population, which answers to PBO as the commonest of them does."""
    mix = setup.species_mix(values)
    response = max(mix, key=mix.__getitem__).pbo_response
    betas = np.zeros((values.size, len(_BETAS["gambiae"])))
    for index, name in enumerate(_BETAS[response]):
        betas[:, index] = values.numbers(name)
    rates, fading, plain_fading = _net_wear(used, values, setup, response)
    fresh_logit, logit_change = np.zeros((2, len(used), LEVELS))
    walls_met, wall_loss = np.zeros((values.size, len(used))), np.zeros(values.size)
    for index, spray in enumerate(used):
        if isinstance(spray, Spray):
            curves = spray_curves(spray, TABLED_RESISTANCE)
            fresh_logit[index], logit_change[index] = curves.mortality_at_first, curves.mortality_change
            leaving = sum(share * (1 - effects.indoor_resting(values, species)) for species, share in mix.items())
            walls_met[:, index] = (1 - leaving) * effects.spray_efficacy(values, spray)
            wall_loss = effects.spray_coverage_loss(values)
    has_active = np.array([[active in product.actives for active in actives] for product in used])
    has_pbo = np.array([is_pbo_net(product) for product in used])
    plain_net = [product.name for product in used].index(EARLIER_NET)
    return [
        Products(
            chemistry=Chemistry(has_active, has_pbo, betas[run]),
            wear=rates[run],
            fading=fading[run],
            plain_fading=plain_fading[run],
            fresh_logit=fresh_logit,
            logit_change=logit_change,
            plain_net=plain_net,
            walls_met=walls_met[run],
            wall_loss=float(wall_loss[run]),
        )
        for run in range(values.size)
    ]


def rules_by_run(
    policy: Policy, values: Values, names: Sequence[str], actives: Sequence[str], generations: int
) -> list[Rules]:
    kinds = np.array([RULES.index(slot.rule) for slot in policy.slots], np.int64)
    counts = np.array([len(slot.products) for slot in policy.slots], np.int64)
    options = np.zeros((len(counts), counts.max(initial=1)), np.int64)
    thresholds = np.zeros((values.size, *options.shape))
    for index, slot in enumerate(policy.slots):
        if slot.kind.acts_on == "mosquitoes":
            for place, name in enumerate(slot.products):
                usual = values.numbers(f"{name}.switch_below", "switch_below")
                options[index, place] = names.index(name)
                thresholds[:, index, place] = usual if slot.switch_below is None else slot.switch_below
    margins, tested = values.numbers("return_margin").tolist(), values.numbers("mosquitoes_tested").astype(int).tolist()
    draws = np.zeros((values.size, generations + 1, len(actives), 2))
    for run, seed in enumerate(values.seeds().tolist() if any(tested) else ()):
        for place, active in enumerate(actives):
            # A stream for each active by name, so that adding a policy does not change the others' bioassays.
            stream = np.random.default_rng([seed, zlib.crc32(active.encode())])
            draws[run, :, place] = stream.random((generations + 1, 2))
    return [
        Rules(kinds, counts, options, thresholds[run], margins[run], tested=tested[run], uniform_draws=draws[run])
        for run in range(values.size)
    ]


def _net_wear(
    used: Sequence[Product], values: Values, setup: Setup, response: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rates shaped (run, product), and the tables of a net's own and a standard net's fading, by level too."""
    rates = np.zeros((values.size, len(used)), WEAR)
    fading, plain_fading = np.zeros((2, values.size, len(used), LEVELS))
    for index, net in enumerate(used):
        if isinstance(net, Net):
            half_life = once(_tabled_half_life, values, setup, net.name, response)
            fading[:, index] = plain_fading[:, index] = effects.daily_decay(half_life)
            rates["loss"][:, index] = effects.net_loss(values, net)
            rates["pbo_loss"][:, index] = effects.pbo_loss(values, net)
            if rates["pbo_loss"][:, index].any() and values.get(f"{net.name}.half_life") is None:
                plain_fading[:, index] = effects.daily_decay(once(_tabled_nets, values).plain.half_life)
    return rates, fading, plain_fading


def _tabled_half_life(values: Values, setup: Setup, name: str, response: str) -> np.ndarray:
    return once(_tabled_nets, values).effect(cast(Net, setup.products[name]), response).half_life


def _tabled_nets(values: Values) -> NewNets:
    # A copy, since values that kept something which holds them would last until a rare full collection.
    return NewNets(replace(values), TABLED_RESISTANCE[None])


def _shares(strata: Strata) -> np.ndarray:
    cuts = np.array(strata.cuts)
    return cuts[1:] - cuts[:-1]


def _slots(campaigns: Sequence[Campaign]) -> np.ndarray:
    """A campaign that reaches nobody has nothing to choose."""
    slots = [each.slot if isinstance(each, OpenCampaign) and each.coverage else NO_SLOT for each in campaigns]
    return np.array(slots, np.int64)


def _closed(campaign: Campaign) -> Campaign:
    """Without its slot, so that it equals the same campaign of another policy."""
    year, product, coverage = campaign.year, campaign.product, campaign.coverage
    return Campaign(year, product, coverage, retention=campaign.retention, use=campaign.use, is_paid=campaign.is_paid)
