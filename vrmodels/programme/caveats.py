"""What could overturn a choice, and where it goes against WHO's advice [who2023]."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from vrmodels.nets.kinds import CHEMOPREVENTION, NET, SPRAY
from vrmodels.nets.products import Net, Product
from vrmodels.transmission.assumptions import SPRAYING_MAY_DO_LESS

FIELD_IS_NOT_DRAWN = (
    "The ranges and chances leave out how well products work in the field, which is usually the largest unknown; "
    "`published: [field]` draws it."
)
CASES_ARE_HIGH = "The model's cases are typically 1.4 times WHO's estimates, which raises all benefits."
REBOUND_IS_UNTESTED = "No trial has tested how far malaria rebounds once a policy ends."
INTENSE_TRANSMISSION = 0.35  # the prevalence from which WHO calls transmission high
_NEAR_ELIMINATION = 0.01  # and that below which it calls it very low
_MOST_CAVEATS = 2
_CONFIRMED_RESISTANCE = 0.1  # survival of a bioassay, above which WHO counts resistance as confirmed
_INTENSE_RESISTANCE = 0.9


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A chosen policy, in the place for which it was chosen."""

    products: Collection[Product]  # that it buys
    in_background: Collection[Product] = ()  # that the place gets anyway
    resistance: float  # survival in a pyrethroid bioassay, when it was measured
    under_field_assumptions: bool
    has_survey_date: bool
    is_seasonal: bool = True  # unless it is known not to be
    prevalence: float = 0.0  # 0 if it is not known, or if the caller has its own cautions on it

    @property
    def chemistries(self) -> set[str]:
        return {product.chemistry for product in self.products if isinstance(product, Net)}

    @property
    def sprays(self) -> bool:
        return any(product.kind is SPRAY for product in self.products)


def caveats(choice: Choice) -> list[str]:
    """Any conflict with WHO's advice, and then the one or two that are most likely to overturn the choice."""
    return [*against_who(choice), *list(doubts(choice))[:_MOST_CAVEATS]]


def doubts(choice: Choice) -> Iterator[str]:
    if not choice.under_field_assumptions:
        yield (
            "These are the published models' assumptions, which overstate what trials saw, above all for spraying; "
            "`assumptions: field` is fitted to the trials."
        )
    if choice.sprays:
        yield SPRAYING_MAY_DO_LESS
    if 0 < choice.prevalence < _NEAR_ELIMINATION:
        yield (
            "With so little malaria, luck and imported cases decide much. The model has no luck, ties importation to "
            "local transmission, and cannot value elimination."
        )
    if choice.prevalence >= INTENSE_TRANSMISSION:
        yield (
            "Where transmission is this intense, the model has better protection save few lives or none, as deaths "
            "move to later ages. A trial in western Kenya saw no such move, so also compare the cases averted."
        )
    if choice.chemistries and choice.resistance > _INTENSE_RESISTANCE:
        yield (
            "Above 90% survival a bioassay says little of how intense resistance is, so what any net kills here, and a "
            "PBO net above all, is in doubt."
        )
    if "pyrrole" in choice.chemistries:
        yield (
            "Little is known of how fast resistance to chlorfenapyr will rise, and its nets are checked here against "
            "one trial. If it rises fast, their lead will not last."
        )
    elif "pbo" in choice.chemistries:
        yield "Resistance to PBO itself cannot evolve in this model, and brands lose it at very different rates."
    if any(product.kind.acts_on == "people" for product in choice.products):
        yield "The efficacy of drugs and vaccines is taken as known, and resistance to the drugs is left out."
    if not choice.has_survey_date:
        yield (
            "The prevalence is taken to hold just before the first campaign. If the survey was a year or two earlier, "
            "cases may differ by half; give its date (`dates`, or a district's `survey_date`)."
        )


def against_who(choice: Choice) -> Iterator[str]:
    kinds = {product.kind for product in (*choice.products, *choice.in_background)}
    if choice.sprays and NET in kinds:
        yield (
            "This goes against WHO's advice, which is not to add spraying to nets until one of them is delivered well, "
            "except to manage resistance."
        )
    if not kinds & {NET, SPRAY}:
        yield "This goes against WHO's advice, which is that everybody at risk has either nets or spraying."
    if not choice.is_seasonal and any(product.kind is CHEMOPREVENTION for product in choice.products):
        yield (
            "This goes against WHO's advice, which keeps seasonal chemoprevention for places where most malaria falls "
            "in four months."
        )
    if choice.resistance > _CONFIRMED_RESISTANCE and choice.chemistries and "pyrrole" not in choice.chemistries:
        strength, nets = ("conditionally", "PBO") if "pbo" in choice.chemistries else ("strongly", "standard")
        yield (
            f"This goes against WHO's advice: where there is pyrethroid resistance it {strength} recommends "
            f"chlorfenapyr nets over {nets} nets."
        )
