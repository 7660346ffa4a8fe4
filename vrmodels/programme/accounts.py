"""What the deliveries cost, and what the cases cost in health and money."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from vrmodels.core.values import Values
from vrmodels.economics.burden import Health, LifeTable, discount_factors, health
from vrmodels.nets.medicines import Drug, Vaccine
from vrmodels.nets.products import Net, Product, Spray
from vrmodels.programme.calendars import follow_up_years
from vrmodels.programme.monitoring import spending_on_tests
from vrmodels.programme.policy import Policy
from vrmodels.transmission.burden import Burden
from vrmodels.transmission.resistance import path_points
from vrmodels.transmission.schedule import Schedule
from vrmodels.transmission.seasons import DAYS_A_YEAR
from vrmodels.transmission.sharing import once


def accounts(
    policy: Policy,
    values: Values,
    schedules: Sequence[Schedule],
    products: Mapping[str, Product],
    burden: Burden,
    life_table: LifeTable | None,
) -> dict[str, np.ndarray]:
    """The outputs that count money or health, by run."""
    bought = _purchases(values, schedules, products)
    duration = int(values.get("duration"))
    on_tests = spending_on_tests(policy, values, products)
    bought["spending"] += on_tests
    bought["programme_cost"] += (on_tests * discount_factors(values, duration)).sum(axis=1)
    within = _health(values, burden, life_table, range(duration))
    later = _health(values, burden, life_table, range(duration, duration + follow_up_years(values)))
    return bought | {
        "cases": within.cases,
        "deaths": within.deaths,
        "dalys": within.dalys,
        "cost": bought["programme_cost"] + _cost_of_care(values, within),
        "later_cases": later.cases,
        "later_deaths": later.deaths,
        "later_dalys": later.dalys,
        "later_cost": _cost_of_care(values, later),
    }


def units_a_person(product: Product, values: Values) -> np.ndarray:
    """The units of its kind that one delivery to everybody eligible takes, for each person of the population."""
    mean_age = values.numbers("mean_age")
    match product:
        case Net():
            return (1 + values.numbers("net_buffer")) / values.numbers("people_per_net")
        case Spray():
            return np.ones(values.size)
        case Drug():
            return np.exp(-product.youngest / mean_age) - np.exp(-product.oldest / mean_age)
        case Vaccine():
            coming_of_age_a_year = np.exp(-product.first_dose_age / DAYS_A_YEAR / mean_age) / mean_age
            return coming_of_age_a_year * (product.doses + product.booster_coverage)


def _purchases(values: Values, schedules: Sequence[Schedule], products: Mapping[str, Product]) -> dict[str, np.ndarray]:
    years = int(values.get("duration"))
    served = cache(lambda schedule: _people_served(schedule, products, years))
    reached = np.array([served(schedule) for schedule in schedules])  # (run, product, year)
    for_everybody, prices, delivered_prices = once(_price_list, values, tuple(products.values()))
    units = reached * (for_everybody * values.numbers("population")[:, None])[:, :, None]
    discounted_units = (units * discount_factors(values, years)[:, None]).sum(axis=2)
    spending = units * delivered_prices[:, :, None]
    return {
        "programme_cost": (discounted_units * delivered_prices).sum(axis=1),
        "spending": spending.sum(axis=1),
        "spending_by_product": spending.swapaxes(1, 2),
        "delivered": reached.swapaxes(1, 2),
        "units": units.swapaxes(1, 2),
        "units_bought": discounted_units,
        "purchase_cost": discounted_units * prices,
    }


def _price_list(values: Values, products: Sequence[Product]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Units a person, a unit's price, and its price with delivery, each shaped (run, product)."""
    units = np.column_stack([units_a_person(product, values) for product in products])
    # A product without a price is one that this policy does not buy.
    prices = np.column_stack([values.numbers(f"{product.name}.price", fallback=0.0) for product in products])
    return units, prices, prices + np.column_stack([_delivery_price(product, values) for product in products])


def _delivery_price(product: Product, values: Values) -> np.ndarray:
    service = product.kind.delivery_price
    return values.numbers(f"{service}.price") if service else np.zeros(values.size)


def _people_served(schedule: Schedule, products: Mapping[str, Product], years: int) -> np.ndarray:
    """The share of those eligible who get each product in each year, summed over its rounds.

    What came before year 0, and the background, are paid for already.
    """
    names, starts = list(products), np.arange(years)
    served = np.zeros((len(names), years))
    for campaign in schedule.campaigns:
        if campaign.is_paid and 0 <= campaign.year < years:
            served[names.index(campaign.product), int(campaign.year)] += campaign.coverage
    for supply in schedule.supplies:
        if supply.is_paid and supply.coverage:
            running = np.clip(np.minimum(supply.end, starts + 1) - np.maximum(supply.start, starts), 0, 1)
            times_a_year = 1.0 if isinstance(products[supply.product], Vaccine) else supply.rate
            served[names.index(supply.product)] += supply.coverage * times_a_year * running
    return served


def _health(values: Values, burden: Burden, life_table: LifeTable | None, years: range) -> Health:
    periods_a_year = 12 if values.get("period") == "month" else 1

    def by_year(by_period: np.ndarray) -> np.ndarray:
        yearly = by_period.reshape(values.size, -1, periods_a_year, len(burden.band_ages)).mean(axis=2)
        return yearly[:, years.start : years.stop]

    clinical, severe = by_year(burden.clinical_by_band), by_year(burden.severe_by_band)
    treated = _treated_by_year(values, years)
    return health(values, clinical, severe, burden.band_ages, life_table, treated=treated, first_year=years.start)


def _treated_by_year(values: Values, years: range) -> np.ndarray | None:
    """Where treatment changes over time, its mean in each year, shaped (run, year)."""
    if not isinstance(path := values.get("treated"), Mapping):
        return None
    months = np.array(years)[:, None] + (np.arange(12) + 0.5) / 12
    return np.broadcast_to(np.interp(months, *path_points(path)).mean(axis=1), (values.size, len(years)))


def _cost_of_care(values: Values, lost: Health) -> np.ndarray:
    treatments = lost.treatments * values.numbers("clinical_case.price")
    return treatments + lost.admissions * values.numbers("severe_case.price")
