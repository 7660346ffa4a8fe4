"""What a table can say about a district: our name for each column, what it holds, and what else it is called."""

from dataclasses import dataclass
from typing import Literal

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
SPECIES = ("gambiae", "arabiensis", "funestus")
NAMED_SPECIES = (*SPECIES, "coluzzii")  # which the model counts as gambiae
MONTHLY_RAIN = tuple(f"rain_{month}" for month in MONTHS)
RAIN_COSINES, RAIN_SINES = (tuple(f"rain_{wave}{turns}" for turns in (1, 2, 3)) for wave in ("cos", "sin"))


@dataclass(frozen=True, kw_only=True)
class Fact:
    """A `reach` is a share or else yes and no. One that `goes_with` another is taken from the same table as that."""

    name: str
    kind: Literal["people", "share", "reach", "number", "count", "date", "ages", "test", "net", "spray"]
    meaning: str
    aliases: str = ""  # parted by commas, the best first
    limits: tuple[float, float] = (0, 1)
    goes_with: str = ""


def _limits_of(name: str, others: str) -> list[Fact]:
    words = {
        "low": ("low", "lower", "lci", "inf", "borne basse"),
        "high": ("high", "upper", "uci", "sup", "borne haute"),
    }
    return [
        Fact(
            name=f"{name}_{side}",
            kind="share",
            meaning=f"the {words[side][1]} limit of the {name}'s 95% interval",
            aliases=", ".join(f"{stem} {word}" for stem in (name, others) for word in words[side]),
            goes_with=name,
        )
        for side in words
    ]


_MALARIA = (
    Fact(
        name="population",
        kind="people",
        meaning="people at risk",
        aliases="population at risk, pop, people, par, habitants, populacao, total population, population totale",
    ),
    Fact(
        name="prevalence",
        kind="share",
        meaning="the share of those surveyed who have parasites",
        aliases="prevalence 2 10, pfpr, pfpr 2 10, parasite prevalence, malaria prevalence, prev, prevalencia, "
        "infection prevalence, parasite rate, prevalence u5, prev u5, rdt prevalence, prevalence rdt, prevalence tdr",
    ),
    *_limits_of("prevalence", "pfpr"),
    Fact(
        name="survey_size",
        kind="number",
        meaning="people tested, which gives an interval where none is stated",
        aliases="sample size, children tested, enfants testes",
        limits=(1, 1e9),
        goes_with="prevalence",
    ),
    Fact(
        name="survey_date",
        kind="date",
        meaning="the year, or year and month, of the survey",
        aliases="survey year, prevalence year, date of survey, date enquete, annee enquete, annee de l enquete, "
        "date de l enquete",
    ),
    Fact(
        name="survey_ages",
        kind="ages",
        meaning="the ages of those surveyed, such as 2 to 10, or 6-59 months",
        aliases="age range, ages, prevalence ages, tranche d age, ages de l enquete",
    ),
    Fact(
        name="survey_test",
        kind="test",
        meaning="slide, rapid test, or modelled (from a map, as a slide's)",
        aliases="test, diagnostic, diagnostic test, prevalence test, test de l enquete",
    ),
    Fact(
        name="treated",
        kind="share",
        meaning="the share of clinical cases that are treated effectively",
        aliases="treatment coverage, tx cov, effective treatment, couverture du traitement, cas traites",
    ),
)
_MOSQUITOES = (
    Fact(
        name="resistance",
        kind="share",
        meaning="the share of mosquitoes that survive a pyrethroid bioassay",
        aliases="pyrethroid resistance, bioassay survival, survival, resistencia",
    ),
    Fact(
        name="mortality",
        kind="share",
        meaning="the share of mosquitoes that die in a pyrethroid bioassay",
        aliases="bioassay mortality, pyrethroid mortality, mortalite, mortalidade, mortalite au test de sensibilite",
    ),
    *_limits_of("resistance", "survival"),
    Fact(
        name="resistance_date",
        kind="date",
        meaning="the year of the bioassays",
        aliases="resistance year, bioassay year, bioassay date, annee des tests de sensibilite",
    ),
    *(
        Fact(
            name=name,
            kind="share",
            meaning=f"the share of vectors that are Anopheles {name}",
            aliases=f"an {name}, anopheles {name}, {name} share, an {name} ss, {name} ss",
        )
        for name in NAMED_SPECIES
    ),
)
_FRENCH_MONTHS = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre".split()  # noqa: SIM905
_ANY_RAIN = (-1e6, 1e6)
_RAIN = (
    Fact(name="rain_mean", kind="number", meaning="rainfall's Fourier mean", aliases="g0", limits=(0, 1e6)),
    *(
        Fact(name=name, kind="number", meaning=f"its {wave} term {turns}", aliases=f"{letter}{turns}", limits=_ANY_RAIN)
        for names, wave, letter in ((RAIN_COSINES, "cosine", "g"), (RAIN_SINES, "sine", "h"))
        for turns, name in enumerate(names, start=1)
    ),
    *(
        Fact(
            name=f"rain_{month}",
            kind="number",
            meaning="the rain that falls in this month of a usual year",
            aliases=f"rainfall {month}, {month} rain, {month} rainfall, pluie {french}, pluviometrie {french}",
            limits=(0, 1e6),
        )
        for month, french in zip(MONTHS, _FRENCH_MONTHS, strict=True)
    ),
)
_NETS = (
    Fact(
        name="net_use",
        kind="share",
        meaning="the share of people who use a net just after a campaign",
        aliases="net usage, itn use, itn usage, llin use, llin usage, bednet use, net coverage, usage, "
        "utilisation des milda, utilisation milda, utilisation des moustiquaires, uso de redes, "
        "utilisation des mii apres une campagne",
    ),
    Fact(name="mean_net_use", kind="share", meaning="the share who use one, on average between campaigns"),
    Fact(
        name="surveyed_net_use",
        kind="share",
        meaning="the share who used one at the date of the survey",
        aliases="utilisation des mii lors de l enquete",
    ),
    Fact(
        name="last_campaign",
        kind="date",
        meaning="the year, or year and month, of the last mass campaign of nets",
        aliases="last net campaign, last campaign year, last itn campaign, last mass campaign, derniere campagne",
    ),
    Fact(
        name="net_type",
        kind="net",
        meaning="the nets of that campaign: standard, PBO or pyrrole",
        aliases="last net type, itn type, llin type, type of net, type de milda, type de moustiquaire, type de mii",
    ),
    Fact(
        name="retention",
        kind="number",
        meaning="the mean years for which a net stays in use",
        aliases="net retention",
        limits=(0.1, 20),
    ),
    Fact(
        name="coverage",
        kind="share",
        meaning="the share of people for whom a new campaign buys nets",
        aliases="target coverage, future coverage, planned coverage",
    ),
)
_OTHER_TOOLS = (
    Fact(
        name="spray_coverage",
        kind="reach",
        meaning="the share of people whose houses are sprayed each year, or yes or no",
        aliases="irs coverage, irs cov, irs, spraying, sprayed, pid, couverture pid",
    ),
    Fact(
        name="spray_product",
        kind="spray",
        meaning="the insecticide sprayed",
        aliases="irs insecticide, irs product, spray insecticide, produit de pid",
    ),
    Fact(
        name="spray_since",
        kind="date",
        meaning="the first year of spraying",
        aliases="irs since, irs start, debut de la pid",
    ),
    Fact(
        name="last_spray",
        kind="date",
        meaning="the last year of spraying, if it has stopped",
        aliases="last irs, derniere pid",
    ),
    Fact(
        name="smc_coverage",
        kind="reach",
        meaning="the share of eligible children reached by a round of seasonal chemoprevention, or yes or no",
        aliases="smc cov, smc, chemoprevention, chemoprevention coverage, cps, couverture cps",
    ),
    Fact(
        name="smc_rounds",
        kind="count",
        meaning="rounds of chemoprevention a year",
        aliases="smc n rounds, smc cycles, chemoprevention rounds, cycles cps",
        limits=(0, 12),
    ),
    Fact(
        name="smc_since", kind="date", meaning="the first year of chemoprevention", aliases="smc start, debut de la cps"
    ),
    *(
        Fact(
            name=f"{name}_coverage",
            kind="reach",
            meaning=f"the share of infants who get the {label} vaccine, or yes or no",
            aliases=f"{name} cov, {name}, couverture {name}",
        )
        for name, label in (("r21", "R21"), ("rtss", "RTS,S"))
    ),
    Fact(
        name="vaccine_since",
        kind="date",
        meaning="the vaccine's first year",
        aliases="vaccine start, debut de la vaccination",
    ),
)
FACTS = {fact.name: fact for fact in (*_MALARIA, *_MOSQUITOES, *_RAIN, *_NETS, *_OTHER_TOOLS)}

_REGIONS = "region, province, admin1, state, adm1, name 1, adm1 name, adm1 en, adm1 fr, region name, provincia, regiao"
# The columns that say which place, time or measure a row is about.
_LABELS = {
    "district": "district name, district sanitaire, distrito, name, admin2, lga, county, area, place, health district, "
    f"adm2, name 2, adm2 name, adm2 en, adm2 fr, zone de sante, woreda, ds, {_REGIONS}",
    "region": _REGIONS,
    "country": "iso3, iso3c, iso, adm0, admin0, name 0, gid 0, adm0 name, national unit, pays, pais",
    "code": "",
    "year": "annee, ano",
    "setting": "urban rural, urban or rural, residence, milieu",
    "metric": "indicator, indicateur, variable, measure",
    "value": "valeur, valor",
    "units": "unit, unite",
    "species": "espece, vector",
    "species_share": "prop, proportion, share, relative abundance",
    "month": "mois, mes",
    "rainfall": "rain, precipitation, pluie, pluviometrie, rainfall mm",
}
LABELS = tuple(_LABELS)
_SCALE_WORDS = ("percent", "pct", "fraction")


def _with_scales(name: str, aliases: str) -> tuple[str, ...]:
    others = [alias for alias in aliases.split(", ") if alias]
    return (*others, *(f"{alias} {word}" for alias in (name, *others) for word in _SCALE_WORDS))


ALIASES = {name: tuple(filter(None, others.split(", "))) for name, others in _LABELS.items()} | {
    fact.name: _with_scales(fact.name, fact.aliases) for fact in FACTS.values()
}
