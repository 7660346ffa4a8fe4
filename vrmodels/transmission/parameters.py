"""What an experiment says about the place, the deliveries, the calibration and the numerics."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from vrmodels.core import parsing
from vrmodels.core.declaration import Parameter
from vrmodels.core.errors import InputError, at
from vrmodels.lifehistory import net_link
from vrmodels.nets.parameters import NET_PARAMETERS, STANDARD_HUT_MORTALITY
from vrmodels.nets.products import RETENTION, Net, Product, Spray, product_parameters
from vrmodels.nets.species import SPECIES_FACTS, Species
from vrmodels.transmission import ages, precision, timing
from vrmodels.transmission.assumptions import (
    ASSUMPTIONS,
    EFFICACY_ODDS,
    INDOOR_RESTING,
    MECHANISMS,
    with_field_defaults,
)
from vrmodels.transmission.biology import BIOLOGY
from vrmodels.transmission.resistance import parse_path
from vrmodels.transmission.schedule import EARLIEST_YEAR, LATEST_YEAR
from vrmodels.transmission.seasons import parse_season

_EIR_UNIT = "bites/year"
_EIR_LIMITS: dict[str, Any] = {"low": 1e-3, "high": 1e4}
_YEARS: dict[str, Any] = {"low": EARLIEST_YEAR, "high": LATEST_YEAR}


class Listed(Parameter):
    """A parameter that has no plain form, so that its own check explains what is wanted."""

    def parse(self, raw: Any) -> Any:
        assert self.structure
        return self.structure(raw)


_ENDEMICITY = (
    Parameter(
        "eir",
        "adult EIR without vector control, if no `prevalence` is given",
        unit=_EIR_UNIT,
        default=20.0,
        **_EIR_LIMITS,
    ),
    Parameter("prevalence", "slide prevalence for which the density of mosquitoes is solved", kind="share"),
    Parameter(
        "prevalence_year",
        "when it holds: as that year starts, before its campaign",
        unit="years",
        default=0.0,
        **_YEARS,
    ),
    Listed(
        "prevalence_ages",
        "[youngest, oldest] of the people in whom it holds",
        unit="years",
        default=[2.0, 10.0],
        kind="choice",
        structure=ages.parse_range,
    ),
    Parameter(
        "prevalence_window",
        "above 0, it is the mean over this long before that moment",
        unit="years",
        default=0.0,
        low=0,
        high=20,
    ),
    Parameter(
        "least_eir", "lower limit of the search for the starting EIR", unit=_EIR_UNIT, default=0.1, **_EIR_LIMITS
    ),
    Parameter("greatest_eir", "upper limit of that search", unit=_EIR_UNIT, default=2000.0, **_EIR_LIMITS),
    Parameter(
        "unreachable",
        "where no EIR within those limits gives the prevalence: the run fails, or takes the nearest limit",
        default="fail",
        kind="choice",
        choices=("fail", "nearest"),
    ),
)
_RESISTANCE = Parameter(
    "resistance",
    "survival in a pyrethroid bioassay: a value, or a path of 'year: value' pairs joined by straight lines",
    default=0.0,
    kind="share",
    structure=parse_path,
    acts_late=True,
)
_DELIVERY = (
    _RESISTANCE,
    STANDARD_HUT_MORTALITY,
    Parameter(
        "resistance_year", "when `resistance` arrives; unset, it was always there", unit="years", default=None, **_YEARS
    ),
    Parameter("earlier_resistance", "resistance before `resistance_year`", default=0.0, kind="share"),
    Parameter("coverage", "share of people reached by a net campaign that states none", default=0.8, kind="share"),
    Parameter("spray_coverage", "share of people reached by spraying that states none", default=0.8, kind="share"),
    Parameter(
        "chemoprevention_coverage",
        "share of eligible children reached by a round of chemoprevention that states none",
        default=0.8,
        kind="share",
    ),
    Parameter(
        "vaccine_coverage",
        "share of the children who come of age that get all primary doses, where a supply states none",
        default=0.8,
        kind="share",
    ),
    RETENTION,
    Parameter("nets_lost", "whether nets fall out of use; false overrides every retention", default=True, kind="flag"),
)
_SHAPE = (
    Parameter(
        "duration",
        "length of the results, from year 0",
        unit="years",
        default=12,
        low=1,
        high=LATEST_YEAR,
        kind="integer",
        fixed=True,
    ),
    Parameter(
        "period", "what results are means over", default="year", kind="choice", choices=("year", "month"), fixed=True
    ),
    Listed(
        "age_ranges",
        "the [youngest, oldest] pairs of the outputs by age",
        unit="years",
        default=[[0.0, 5.0], [5.0, 15.0], [15.0, ages.OLDEST]],
        kind="choice",
        structure=ages.parse_ranges,
        fixed=True,
    ),
)


def declare(
    products: Mapping[str, Product], species: Mapping[str, Species], seasons: Iterable[str]
) -> dict[str, Parameter]:
    nets = [product for product in products.values() if isinstance(product, Net)]
    sprays = [product for product in products.values() if isinstance(product, Spray)]
    declared = (
        *_ENDEMICITY,
        _named_or("species", "the vector, or 'species: share of adults' pairs", species, partial(_parse_mix, species)),
        _named_or("seasonality", "a named season, or rainfall's Fourier terms: mean, cos, sin", seasons, parse_season),
        *_DELIVERY,
        *timing.PARAMETERS,
        ASSUMPTIONS,
        *MECHANISMS,
        *_SHAPE,
        *precision.PARAMETERS,
        *NET_PARAMETERS,
        *net_link.PARAMETERS,
        *product_parameters(products.values()),
        *(replace(RETENTION, name=f"{net.name}.retention", default=net.facts.get("retention")) for net in nets),
        *(
            Parameter(f"{net.name}.delayed_mortality", "`delayed_mortality` for this net alone", kind="flag")
            for net in nets
        ),
        *(replace(EFFICACY_ODDS, name=f"{spray.name}.efficacy_odds") for spray in sprays),
        *(parameter for each in species.values() for parameter in _species_parameters(each)),
        *BIOLOGY,
    )
    return with_field_defaults({parameter.name: parameter for parameter in declared}, species)


def leader_among(policies: Iterable[str]) -> Parameter:
    meaning = "the policy under which `prevalence` holds, whose starting EIR all take; unset, each solves its own"
    return Parameter("prevalence_policy", meaning, kind="choice", choices=tuple(policies))


def _named_or(name: str, meaning: str, options: Iterable[str], structure: Any) -> Parameter:
    choices = tuple(options)
    default = next((usual for usual in ("gambiae", "perennial") if usual in choices), choices[0])
    return Parameter(name, meaning, default=default, kind="choice", choices=choices, structure=structure)


def _species_parameters(species: Species) -> Iterable[Parameter]:
    for fact in SPECIES_FACTS:
        yield replace(fact, name=f"{species.name}.{fact.name}", default=species.facts[fact.name])
    yield replace(_RESISTANCE, name=f"{species.name}.resistance", meaning="`resistance` of this species", default=None)
    meaning = "`indoor_resting` of this species"
    yield replace(INDOOR_RESTING, name=f"{species.name}.indoor_resting", meaning=meaning, default=None)


def _parse_mix(known: Iterable[str], raw: Any) -> dict[str, float]:
    if not isinstance(raw, Mapping):
        raise InputError("expected one species, or 'species: share' pairs; to try several in turn use `grid`")
    shares = {}
    for name, share in parsing.mapping(raw).items():
        with at(name):
            if (species := parsing.choice(name, known, "species")) in shares:
                raise InputError("this species is given twice")
            shares[species] = parsing.share(share)
    # Published shares are rounded, so a near miss is scaled to 1 when it is used.
    if abs((summed := math.fsum(shares.values())) - 1) > 0.0151:
        raise InputError(f"the shares add up to {summed:g}, not 1")
    return shares
