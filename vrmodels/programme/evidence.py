"""What an answer rests on: the net model, the rules that join the models, and the prices."""

from collections.abc import Mapping
from typing import Any

from vrmodels.core.declaration import Table
from vrmodels.economics.prices import Price
from vrmodels.nets.cells import net_models

FROM_DATA = (
    "what each net and spray does at each level of pyrethroid resistance (hut trials)",
    "under `assumptions: field`, how far nets and sprays fall short of the huts, and vary between places (ten trials)",
    "survival of a contact with a standard net (hut trials)",
    "the growth of the trait's spread with its mean (Hobbs & Hastings 2025)",
)
ASSUMED = (
    "Exposure to a product is in proportion to the share of people who use it.",
    "A product selects less as it decays.",
    "A PBO net selects by survival with PBO, and resistance to PBO itself does not evolve.",
    "A net with two actives, or a net in a sprayed house, selects as a mixture.",
    "Resistance to an active other than the pyrethroid lowers its kill in proportion to field mortality.",
    "All species evolve as one population, and fewer mosquitoes do not evolve more slowly.",
)
# What the reader must hear if none of these parameters was set.
_DEFAULTS = (
    (("exposure_scaling",), "The pace of evolution (exposure_scaling) is not fitted to this place."),
    (("resistance", "pyrethroid.resistance"), "No resistance was given, so the mosquitoes start fully susceptible."),
    (("prevalence", "eir"), "Neither prevalence nor eir was given, so the level of malaria is a default."),
    (("earlier_coverage",), "Nobody is taken to have a net before year 0; if they do, set earlier_coverage."),
    (("willingness_to_pay",), "The willingness to pay is a placeholder; set willingness_to_pay to your own."),
)


def basis(experiment: Mapping[str, Any], usual_model: str, on_inputs: list[str]) -> Table:
    """`experiment` is the resolved document, and under "set_otherwise" the parameters that it does not list."""
    is_sampled = _is_set_otherwise(experiment, "net_model")
    used = "as in the table of samples" if is_sampled else _listed(net_models(experiment, usual_model))
    notes = [
        f"Net model: {used}. It matters more than most parameters, so try another `net_model` too.",
        *on_inputs,
        f"From data: {'; '.join(FROM_DATA)}.",
        f"Assumed: {' '.join(ASSUMED)}",
    ]
    notes += [note for names, note in _DEFAULTS if not any(_is_set(experiment, name) for name in names)]
    return Table("What this rests on", (), (), notes)


def price_list(experiment: Mapping[str, Any], prices: Mapping[str, Price]) -> Table:
    rows, unconfirmed = [], {}
    for name, entry in prices.items():
        parameter = f"{name}.price"
        if _is_varied(experiment, parameter):
            rows.append([name, "varies", "", "this experiment"])
        elif parameter in experiment["parameters"]:
            rows.append([name, f"{experiment['parameters'][parameter]:,.2f}", "", "this experiment"])
        else:
            mark = " (unconfirmed)" if entry.unconfirmed else ""
            rows.append([name, f"{entry.price:,.2f}{mark}", str(entry.price_year or ""), entry.source])
            unconfirmed[name] = entry.unconfirmed
    notes = ["Prices are not adjusted for inflation; set your own under `costs`."]
    for doubt in dict.fromkeys(filter(None, unconfirmed.values())):
        notes.append(f"Unconfirmed ({_listed({name for name in unconfirmed if unconfirmed[name] == doubt})}): {doubt}.")
    return Table("Prices", ("item", "US$", "year", "source"), rows, notes)


def _listed(names: set[Any]) -> str:
    return ", ".join(sorted(names))


def _is_set_otherwise(experiment: Mapping[str, Any], name: str) -> bool:
    return name in experiment["set_otherwise"]


def _is_varied(experiment: Mapping[str, Any], name: str) -> bool:
    in_a_policy = any(name in policy["parameters"] for policy in experiment["policies"].values())
    return in_a_policy or name in experiment["grid"] or _is_set_otherwise(experiment, name)


def _is_set(experiment: Mapping[str, Any], name: str) -> bool:
    return name in experiment["parameters"] or _is_varied(experiment, name)
