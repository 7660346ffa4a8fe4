"""Reading a programme's results: what was stated, what a policy chose, and what it leaves behind."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from vrmodels.core.declaration import Parameter
from vrmodels.nets.products import Product
from vrmodels.programme.caveats import FIELD_IS_NOT_DRAWN, Choice
from vrmodels.transmission.schedule import parse_schedule
from vrmodels.transmission.stated import StatedInputs

if TYPE_CHECKING:
    import xarray as xr

LATER = ("later_cases", "later_dalys", "later_cost")


def with_follow_up(results: xr.Dataset) -> xr.Dataset:
    """The results with the years of follow-up counted in `cost` and `dalys`, as a ranking needs them.

    Older stores have no such years, and are given zeros for them.
    """
    results = results.assign({name: 0 * results["cases"] for name in LATER if name not in results})
    return results.assign({name: results[name] + results[f"later_{name}"] for name in ("cost", "dalys")})


class Stated(StatedInputs):
    def __init__(self, results: xr.Dataset, declared: Mapping[str, Parameter], products: Mapping[str, Product]) -> None:
        super().__init__(results, declared)
        self._products = products

    def choice(self, policy: str) -> Choice:
        bought = self._results["units_bought"].sel(policy=policy)
        is_bought = (bought > 0).any([dim for dim in bought.dims if dim != "product"]).values
        backgrounds = [
            parse_schedule(raw, self._products) for raw in self.values("background", policy) if isinstance(raw, Mapping)
        ]
        start = "pyrethroid.resistance" if self.is_set("pyrethroid.resistance", policy) else "resistance"
        return Choice(
            products=[self._products[str(name)] for name in bought["product"].values[is_bought]],
            in_background=[self._products[name] for each in backgrounds for name in each.products],
            resistance=float(np.median(self.values(start, policy))),
            under_field_assumptions=set(self.values("assumptions", policy)) == {"field"},
            has_survey_date=self.is_set("prevalence_year", policy) or not self.is_set("prevalence", policy),
            is_seasonal=self.values("seasonality", policy) != ["perennial"],
            prevalence=float(np.nanmedian([each or 0 for each in self.values("prevalence", policy)])),
        )

    def on_the_ranges(self, policy: str) -> list[str]:
        """How far the ranges of a sample can be trusted."""
        if self.draws_the_field():
            return self.on_the_field_draws(policy)
        return [FIELD_IS_NOT_DRAWN] if "field" in self.values("assumptions", policy) else []

    def follow_up(self, policy: str) -> str:
        """The years of follow-up in words; empty if there are none."""
        years = max(each or 0 for each in self.values("follow_up", policy))
        nets = " or ".join(map(str, dict.fromkeys(self.values("follow_up_net", policy))))
        return f"{years} further year{'' if years == 1 else 's'} in which all policies give {nets}" if years else ""
