"""Cases under each schedule of nets and sprays, and what resistance adds to them."""

import math
from collections.abc import Sequence
from typing import cast

import xarray as xr

from vrflows.report import comparisons, findings, sweeps
from vrflows.report.canvas import Scale
from vrflows.report.curves import along_axis
from vrflows.report.page import Figure
from vrflows.report.phrases import quoted
from vrflows.report.slices import is_numeric
from vrflows.report.stories.generic import overview, scrutiny
from vrflows.report.stories.nets import net_model
from vrflows.report.stories.trial import against_surveys
from vrflows.report.study import Measure, Story, Study, axis_label, capital
from vrmodels.analysis import number_text, share_text
from vrmodels.transmission.model import Transmission
from vrmodels.transmission.outputs import OUTPUTS
from vrmodels.transmission.summary import compared_years, harmed_years, span_text, start_apart

_UNIT = "per 1000 people a year"
_CASES = f"cases {_UNIT}"
_MOST_MARKS = 30
_MOST_ASKED_FOR = 3
DIFFERENT_PLACES = (
    "The policies start from different intensities of transmission, as a trial's arms do, so none is called the best. "
    "Set prevalence_policy to compare them in one place."
)
_CALIBRATED_APART = (
    "Each level of resistance is fitted to the same prevalence, so the levels describe different places, and the gap "
    "between them is not the harm that resistance does. To see that, let it arrive later, with resistance_year."
)


def tell(study: Study) -> Story:
    model = cast(Transmission, study.model)
    years, one_place = compared_years(study.results, model.schedules), is_one_place(study, "policy")
    praise = f"gives the fewest cases in {span_text(years)}"
    cases = Measure(_mean_cases(study, years), "number of cases", _UNIT, False if one_place else None, praise=praise)
    harm = _harm_of_resistance(study, years)
    if cases.compares:
        story = _averted(study, cases) + harm
    else:
        first, *rest = findings.verdict(study, cases)
        sentences = [f"{first.removesuffix('.')}, in {span_text(years)}.", *rest]
        if not one_place:
            sentences.append(DIFFERENT_PLACES)
        plain = Story(sentences, overview(study, cases, "resistance"))
        story = harm + plain if harm.figures else plain + harm
    dates = sorted({campaign.year for name in study.policies for campaign in model.schedules[name].campaigns})
    story = (
        against_surveys(study, model.observed)
        + story
        + Story(model.cautions_on(study.results), over_time(study, dates))
    )
    return story + scrutiny(study, cases, "resistance") + Story([net_model(study)])


def is_one_place(study: Study, dim: str) -> bool:
    return not start_apart(study.results["starting_eir"], along=dim)


def _mean_cases(study: Study, years: range) -> xr.DataArray:
    cases = _by_time(study.results["clinical_incidence"])
    return cases.sel(time=slice(years.start, years.stop)).mean("time", skipna=False)


def _by_time(values: xr.DataArray) -> xr.DataArray:
    """Each period's mean stands at its middle, in years."""
    period, count = ("month", 12) if "month" in values.dims else ("year", 1)
    return values.rename({period: "time"}).assign_coords(time=(values[period].values + 0.5) / count)


def _averted(study: Study, cases: Measure) -> Story:
    baseline, best = next(iter(cases.spreads)), cases.ranking[0]
    rival = baseline if best != baseline else cases.ranking[1]
    fewer = cases.values.sel(policy=rival, drop=True) - cases.values.sel(policy=[best])
    mean = cases.overall["mean"]
    fall = share_text(1 - mean.sel(policy=best).item() / (mean.sel(policy=rival).item() or math.nan))
    pooled = "Over all runs together, that" if study.scenarios * study.samples > 1 else "That"
    sentence = f"Against {quoted(rival)}, {quoted(best)} averts {findings.by_scenario(study, fewer, _CASES)}."
    sentence += f" {pooled} is {fall} of the cases."
    if study.samples > 1:
        sentence += " Figures with brackets are medians, with the middle 95% of the samples."
    averted = (cases.values.sel(policy=baseline, drop=True) - cases.values).drop_sel(policy=baseline)
    note = f"Counted against {quoted(baseline)}. "
    figures = sweeps.across_grid(study, Measure(averted, "cases averted", _UNIT), "resistance", note)
    if not figures:
        figures = [*overview(study, cases), comparisons.against_first(study, cases)]
    elif not figures[0].ramp:
        figures += overview(study, cases, "resistance")
    sizes = [] if study.grid else findings.levels(study, cases)[:1]
    return Story([findings.headline(study, cases), sentence, *sizes, *findings.margin(study, cases)], figures)


def _harm_of_resistance(study: Study, compared: range) -> Story:
    """Under the first policy, from the arrival of resistance until the policies part, against the grid's least."""
    if "resistance" not in study.grid or not is_numeric(study.results["resistance"]):
        return Story()
    if not is_one_place(study, "resistance"):
        return Story([_CALIBRATED_APART])
    years = harmed_years(study.experiment, compared)
    cases = _mean_cases(study, years).isel(policy=[0])
    least, most = cases["resistance"].values.min(), cases["resistance"].values.max()
    extra = cases - cases.sel(resistance=least, drop=True)
    added, size = Measure(extra, "extra cases", _UNIT), findings.by_scenario(study, extra.sel(resistance=most), _CASES)
    rise = f"a rise in resistance from {share_text(least)} to {share_text(most)}"
    sentences = [f"Under {quoted(study.policies[0])}, in {span_text(years)}, {rise} adds {size}."] if size else []
    note = f"In {span_text(years)}, against a resistance of {number_text(least)}. "
    return Story(sentences, sweeps.across_grid(study, added, "resistance", note) if len(study.policies) == 1 else [])


def over_time(study: Study, dates: Sequence[float] = ()) -> list[Figure]:
    """Cases and prevalence, then the first few outputs that are stored only on request."""
    stored = [name for name in OUTPUTS if name in study.results and not name.endswith("_end")]
    asked = [name for name in stored if not OUTPUTS[name].default][:_MOST_ASKED_FOR]
    usual = [name for name in ("clinical_incidence", "prevalence_2_10") if name in stored]
    monthly = ["eir"] if "eir" in stored and "month" in study.results.dims else []
    return [_in_time(study, name, dates) for name in usual + monthly + asked]


def _in_time(study: Study, output: str, dates: Sequence[float]) -> Figure:
    stored = study.results[output]
    values, period = _by_time(stored), "month" if "month" in stored.dims else "year"
    end = values.sizes["time"] / (12 if period == "month" else 1)
    dates = [date for date in dates if 0 <= date < end]
    x = Scale("Time (years)", (-0.02 * end, end), marks=dates if len(dates) <= _MOST_MARKS else ())
    unit = stored.attrs["units"]
    y = Scale(axis_label("cases" if unit == _UNIT else "EIR", unit))
    if unit == "1":
        values, y = 100 * values, Scale(f"{'Prevalence' if 'prevalence' in output else 'Share of people'} (%)")
    note = f"The mean of each {period}, drawn at its middle."
    if x.marks:
        note += " Dotted lines mark campaigns."
    title = f"{capital(stored.attrs['long_name'])} over time"
    return along_axis(study, values, "time", title, x, y, note, panels=4 if study.scenarios > 6 else 6)
