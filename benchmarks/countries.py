"""Unscaled cases under current practice beside WHO's estimates: `python -m benchmarks.countries`.

It needs ../shared/data/countries, prints a table, and remakes docs/images/countries.png. Nothing is fitted to WHO.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import vrflows
from vrcatalogs.readers.country.reading import read_country
from vrcatalogs.readers.country.records import District

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data" / "countries"
PICTURE = ROOT / "docs" / "images" / "countries.png"
YEAR, YEARS = 2020, 3  # of the data; and one cycle of nets after it
_NEEDED = ["population", "prevalence", "net_use", "treated", "rain_mean"]
_COMMON = {"duration": YEARS, "follow_up": 0, "coverage": 1, "precision": "fast", "least_eir": 1e-3}
_FEWEST_DEATHS = 100  # a year, below which a ratio says little
_OURS, _WHO, _ATLAS = "#D55E00", "#0072B2", "#555555"


def complete_countries() -> pd.Series:
    """Their names, by ISO code."""
    units = pd.read_csv(DATA / "admin1" / "districts.csv").groupby("iso3")
    return units.country.first()[units[_NEEDED].apply(lambda own: own.notna().all(axis=None))]


def districts_of(iso3: str) -> list[District]:
    latest = {"file": "districts.csv", "where": {"iso3": iso3}, "year": YEAR, "columns": {"net_use": "ignore"}}
    latest["values"] = {"survey_test": "modelled"}
    if iso3 == "DJI":  # its capital has the name of the country, and most of its people
        latest["keep"] = "Djibouti"
    earlier = {"file": "net_use_by_year.csv", "where": {"iso3": iso3}}
    return read_country({"tables": [latest, earlier]}, DATA / "admin1").districts


def results_of(district: District) -> dict[str, float]:
    """Cases a year and people infected under current practice, and cases in two variants that explain the misses."""
    parameters = _COMMON | district.parameters
    people, prevalence, treated = (parameters[name] for name in ("population", "prevalence", "treated"))
    if prevalence == 0:
        return {}
    ours = vrflows.simulate("programme", district.current_practice, parameters=parameters)
    less = vrflows.simulate("programme", district.current_practice, parameters=parameters | {"treated": treated / 2})
    plain = {"prevalence": prevalence, "treated": treated, "duration": 1, "least_eir": 1e-3, "assumptions": "paper"}
    steady = vrflows.simulate("transmission", {"campaigns": []}, parameters=plain, precision="fast")
    return {
        "ours": float(ours.cases) / YEARS,
        "our_deaths": float(ours.deaths) / YEARS,
        "infected_later": float(ours.prevalence_2_10.mean()) * people,
        "half_treated": float(less.cases) / YEARS,
        "equilibrium": float(steady.clinical_incidence.mean()) * people / 1000,
    }


def comparison() -> pd.DataFrame:
    """Cases a year, ours and WHO's; and the Malaria Atlas Project's prevalence and cases, of its later release."""
    rows = {}
    for iso3, name in complete_countries().items():
        districts = districts_of(iso3)
        people = [district.parameters["population"] for district in districts]
        prevalence = np.average([district.parameters["prevalence"] for district in districts], weights=people)
        totals = pd.DataFrame(map(results_of, districts)).sum()
        rows[iso3] = {"country": name, "people": sum(people), "prevalence": prevalence, **totals}
    who, atlas = (
        pd.read_csv(DATA / "national" / f"{name}.csv", index_col="iso3").query(f"year == {YEAR}").drop(columns="year")
        for name in ("who_cases_deaths", "map_rates")
    )
    table = pd.DataFrame.from_dict(rows, orient="index").join(who).join(atlas)
    return table.assign(ratio=table.ours / table.cases).sort_values("cases")


def draw(table: pd.DataFrame) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 7), layout="constrained")
    totals, rates = figure.subplots(1, 2)
    totals.hlines(table.country, table.cases_low, table.cases_high, color=_WHO, lw=2)
    totals.plot(table.cases, table.country, "|", color=_WHO, ms=9, mew=2, label=f"WHO, {YEAR}, with its range")
    totals.plot(table.ours, table.country, "o", color=_OURS, label="vrmodels, unscaled")
    totals.set(xscale="log", xlabel="cases a year", title="Each country's cases")
    totals.set_xticks(10.0 ** np.arange(4, 9), ["10,000", "100,000", "1M", "10M", "100M"])
    percent, thousands = 100 * table.prevalence, table.people / 1000
    rates.plot(percent, table.ours / thousands, "o", color=_OURS, label="vrmodels")
    rates.plot(percent, table.cases / thousands, "s", color=_WHO, ms=5, label="WHO")
    rates.plot(table.prevalence_percent, table.cases_per_1000, "x", color=_ATLAS, label="Malaria Atlas Project")
    rates.set(xlabel="prevalence at ages 2 to 10 (%)", ylabel="cases a year per 1,000 people", xlim=0, ylim=0)
    rates.set_title("The same countries, by their prevalence")
    for axes in (totals, rates):
        axes.legend(loc="upper left", framealpha=1)
        axes.grid(color="#eeeeee")
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(PICTURE, dpi=100)


def main() -> None:
    table = comparison()
    shown = ["country", "people", "prevalence", "ours", "cases_low", "cases", "cases_high", "ratio"]
    print(table[shown].round({"ours": -3, "prevalence": 3, "ratio": 2}).to_string())
    inside = table.ours.between(table.cases_low, table.cases_high).sum()
    print(
        f"{inside} of {table.cases_low.count()} lie within WHO's range; the median ratio is {table.ratio.median():.2f}."
    )
    print(f"In all: {table.ours.sum():,.0f} beside WHO's {table.cases.sum():,.0f}.")
    deaths = (table.our_deaths / table.deaths)[table.deaths >= _FEWEST_DEATHS]
    for what, ratios in ("Deaths", deaths), ("Deaths for each case", (deaths / table.ratio).dropna()):
        print(
            f"{what}, in {len(ratios)}: {ratios.median():.2f} times WHO's ({ratios.min():.2f} to {ratios.max():.2f})."
        )
    for variant in ("equilibrium", "half_treated"):
        print(f"The median ratio with {variant}: {(table[variant] / table.cases).median():.2f}.")
    before, later = (table.prevalence * table.people).sum(), table.infected_later.sum()
    print(f"Prevalence goes from {before / table.people.sum():.1%} to {later / table.people.sum():.1%}.")
    draw(table)


if __name__ == "__main__":
    main()
