"""Where the field differs from the experimental hut. `assumptions` chooses the defaults of these mechanisms."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from vrmodels.core.declaration import Parameter
from vrmodels.nets.parameters import SYNTHESIS_2024
from vrmodels.nets.species import Species

FIELD = ("assumptions", "field")
LEAST_EIR = 0.001  # places close to elimination lie below the papers' limit of the calibration

# From surveys and durability studies; these are not fitted.
_FROM_SURVEYS = {
    "retention": 2.4,  # the middle country's median of 1.64 years, as a mean [bertozzivilla2021]
    "use_given_access": 0.84,  # the middle country [bertozzivilla2021]
    "indoor_resting": 0.86,  # [griffin2010]
    "spray_coverage_loss": 0.04,  # our choice: two districts of Mozambique lost 1% and 15% a month
    "habitat_dries_up": True,
    "net_model": SYNTHESIS_2024,  # under which the trials were fitted
    "least_eir": LEAST_EIR,
    "arabiensis.indoor_resting": 0.16,
    "arabiensis_current.indoor_resting": 0.16,
}
# The medians of the draws in the catalog, from the fit to ten trials.
FITTED = {
    "permanent_habitat": 0.64,
    "season_lag": 29.0,
    "imported_share": 0.0678,
    "imported_ceiling": 5.98,
    "pbo_half_life": 1.3,
    "spray_efficacy": 0.511,
    "net_mortality_odds": 0.879,
    "incubation_delay": 11.8,
    "regression_to_mean": 0.271,
}
# (in bed, indoors) as the older papers have them. A species that still has these takes its `_current` twin's.
_OLDER_BITING = {"gambiae": (0.89, 0.97), "arabiensis": (0.83, 0.96), "funestus": (0.90, 0.98)}

# From `vr trials`; see docs/validation.md.
RANGES_ARE_NARROW = (
    "Take the ranges as the least that is unknown: in trials that the fit had not seen, they held the observed "
    "effect in 13 of 16 comparisons."
)
SPRAYING_MAY_DO_LESS = (
    "Spraying may do much less. On top of nets, three trials saw cases fall by nothing to 18%, though Uganda's best "
    "years saw 84%; and cases can rebound within a year when it stops."
)

ASSUMPTIONS = Parameter(
    "assumptions",
    "chooses defaults: those of the published models, or those of surveys and of a fit to field trials",
    default="paper",
    kind="choice",
    choices=("paper", "field"),
)
INDOOR_RESTING = Parameter(
    "indoor_resting",
    "share of mosquitoes that rest on the walls after a meal; a spray spares the rest",
    default=1.0,
    kind="share",
)
EFFICACY_ODDS = Parameter(
    "efficacy_odds", "this spray's odds of working, over those of `spray_efficacy`", default=1.0, low=1e-6, high=1e6
)
MECHANISMS = (
    Parameter(
        "regression_to_mean",
        "share of a survey's excess over 30%, as a logit, that is a bad year or chance and does not last; "
        "only for a prevalence whose `prevalence_year` is given, as year 0 or earlier",
        default=0.0,
        kind="share",
    ),
    Parameter(
        "outdoor_biting_odds",
        "odds that a bite is taken outdoors here, over those of the species; bites in bed keep their share of the rest",
        default=1.0,
        low=0.001,
        high=1000,
    ),
    INDOOR_RESTING,
    Parameter(
        "spray_efficacy", "share of sprayed houses in which a spray works as in a hut trial", default=1.0, kind="share"
    ),
    Parameter(
        "spray_coverage_loss",
        "share of sprayed houses that lose their protection each month, to replastering and new rooms",
        default=0.0,
        low=0,
        high=0.99,
        kind="share",
    ),
    Parameter(
        "imported_share",
        "share of the EIR of the three years before year 0 that vector control cannot reach from then on",
        default=0.0,
        low=0,
        high=0.9,
        kind="share",
    ),
    Parameter(
        "imported_ceiling",
        "the EIR at which that imported part levels off where transmission is intense",
        unit="bites/year",
        default=1e12,
        low=0.001,
        high=1e12,
    ),
    Parameter(
        "use_given_access",
        "share of those who are given a net that use it; it does not apply to surveyed use",
        default=1.0,
        kind="share",
    ),
    Parameter(
        "pbo_half_life",
        "half-life of a PBO net's advantage over a standard net of its age; unset, it keeps its PBO",
        unit="years",
        low=0.01,
        high=1e12,
    ),
    Parameter(
        "permanent_habitat", "share of the larval habitat that does not depend on rain", default=0.0, kind="share"
    ),
    Parameter(
        "habitat_dries_up",
        "whether that share shrinks to nothing as the wettest three months' share of the rain goes from 45% to 60%",
        default=False,
        kind="flag",
    ),
    Parameter("season_lag", "time by which the rest follows the rain", unit="days", default=0.0, low=-180, high=180),
)


def with_field_defaults(declared: Mapping[str, Parameter], species: Mapping[str, Species]) -> dict[str, Parameter]:
    defaults = {**_FROM_SURVEYS, **FITTED, **dict(_current_biting(species))}
    return {
        name: replace(parameter, default_when={FIELD: defaults[name]}) if name in defaults else parameter
        for name, parameter in declared.items()
    }


def _current_biting(species: Mapping[str, Species]) -> Iterator[tuple[str, float]]:
    for name, older in _OLDER_BITING.items():
        twin = species.get(f"{name}_current")
        if twin and name in species and (species[name].facts["in_bed"], species[name].facts["indoors"]) == older:
            yield f"{name}.in_bed", twin.facts["in_bed"]
            yield f"{name}.indoors", twin.facts["indoors"]
