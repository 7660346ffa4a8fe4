"""Which policy is the best value for money, and what it does to cases and resistance."""

from dataclasses import replace
from typing import cast

import numpy as np

from vrflows.report import comparisons, drivers, findings, sweeps
from vrflows.report.bars import calendar
from vrflows.report.canvas import Scale
from vrflows.report.curves import along_axis
from vrflows.report.economics import acceptability_curves, plane
from vrflows.report.page import Figure
from vrflows.report.phrases import counted, quoted
from vrflows.report.slices import facets
from vrflows.report.stories.generic import scrutiny
from vrflows.report.stories.genetics import under_both
from vrflows.report.stories.nets import net_model
from vrflows.report.stories.transmission import DIFFERENT_PLACES, is_one_place, over_time
from vrflows.report.study import MOST_DRAWN_POLICIES, Measure, Story, Study
from vrmodels import analysis
from vrmodels.analysis import number_text, share_text
from vrmodels.analysis.runs import some_runs
from vrmodels.economics import frontier
from vrmodels.economics.decision import chance_of_being_best, paired
from vrmodels.programme.caveats import CASES_ARE_HIGH, REBOUND_IS_UNTESTED, caveats
from vrmodels.programme.model import Programme
from vrmodels.programme.reading import with_follow_up
from vrmodels.programme.summary import RECALIBRATED
from vrmodels.programme.unknowns import most_worth_measuring
from vrmodels.programme.wording import chance_text, rough
from vrmodels.resistance.parameters import GENERATIONS_A_YEAR

_MOST_SAMPLES = 20_000


def tell(study: Study) -> Story:
    story = _of_all_runs(study)
    if "assumptions" in study.grid:
        story.findings = _under_each_assumption(study)
    return story


def _under_each_assumption(study: Study) -> list[str]:
    """A mean of the two would be true of neither. What holds under both is said once, at the end."""
    field, paper = (
        _of_all_runs(replace(study, results=study.results.sel(assumptions=[name]))).findings
        for name in ("field", "paper")
    )
    return [
        *(f"With “field” assumptions: {finding}" for finding in field if finding not in paper),
        *(f"With “paper” assumptions: {finding}" for finding in paper if finding not in field),
        *(finding for finding in field if finding in paper),
    ]


def _of_all_runs(study: Study) -> Story:
    study = replace(study, results=with_follow_up(study.results))
    results = study.results
    (willingness,) = study.settings_of("willingness_to_pay")
    benefit = -(willingness * results["dalys"] + results["cost"])
    baseline = next((name for name, found in analysis.spreads(benefit).items() if found.runs), study.policies[0])
    worth = f"{study.currency} {number_text(willingness * study.rate)}"
    praise = f"is the best value for money at {worth} for each healthy year gained (DALY averted)"
    extra = study.rate * (benefit - benefit.sel(policy=baseline, drop=True))
    scale, size = (1e6, "million") if abs(extra).max() >= 1e6 else (1e3, "thousand")
    gain = Measure(extra / scale, "net benefit", f"{size} {study.currency}", higher_is_better=True, praise=praise)
    courses = [*over_time(study), *_resistance_over_time(study), *_deliveries(study)]
    one_place = is_one_place(study, "policy")
    if not gain.compares or not one_place:
        cases = findings.verdict(study, Measure(results["cases"], "number of cases", ""))
        sentences = [*cases, *cast(Programme, study.model).stated(results).on_the_prevalence(), net_model(study)]
        return Story(sentences if one_place else [DIFFERENT_PLACES, *sentences], courses)
    figures = [plane(study, gain.drawn["policy"].values.tolist(), baseline, willingness)]
    if study.samples > 1:
        figures.append(acceptability_curves(study, list(gain.spreads), willingness))
    figures += sweeps.across_grid(study, gain, note=f"Against {quoted(baseline)}. ") or [
        comparisons.against_first(study, gain)
    ]
    story = Story(_findings(study, gain, baseline), figures + courses) + under_both(study, gain)
    unknown = _most_worth_measuring(study, gain, scale / study.rate)
    checks = scrutiny(study, gain)
    if unknown:  # it says in plain words what the inputs' correlations would
        checks.findings = [*unknown, *drivers.turning_points(study, gain).findings]
    return story + checks + Story([net_model(study)])


def _findings(study: Study, gain: Measure, baseline: str) -> list[str]:
    best, stated = gain.ranking[0], cast(Programme, study.model).stated(study.results)
    rival = baseline if best != baseline else gain.ranking[1]
    sentences = [f"{findings.headline(study, gain)} {_effects(study, gain, best, rival)}"]
    if doubts := caveats(stated.choice(best)):
        sentences.append(" ".join(doubts))
    sentences += _chances(study, gain)
    if study.samples > 1:
        sentences[-1] = " ".join([sentences[-1], *stated.on_the_ranges(best)])
    sentences += stated.on_the_prevalence()
    if follow_up := stated.follow_up(best):
        later = study.results[["later_cases", "later_cost"]].sel(policy=[rival, best])
        cases, cost = (analysis.differences(later[name], rival)[best] for name in ("later_cases", "later_cost"))
        sentences.append(
            f"The ranking also counts what each policy leaves behind, over {follow_up}. In those years {quoted(best)} "
            f"has {_cases(study, cases)} than {quoted(rival)}, and costs {_money(study, cost.mean)}."
        )
        if (without := _best_within_the_horizon(study, gain)) != best:
            sentences[-1] += f" Without those years, {quoted(without)} would be best. {REBOUND_IS_UNTESTED}"
    sentences.append(f"{_other_budgets(study, gain)} {CASES_ARE_HIGH}")
    if "resistance" in study.grid and not is_one_place(study, "resistance"):
        sentences.append(RECALIBRATED)
    return sentences


def _best_within_the_horizon(study: Study, gain: Measure) -> str:
    results, (willingness,) = study.results, study.settings_of("willingness_to_pay")
    loss = willingness * (results["dalys"] - results["later_dalys"]) + results["cost"] - results["later_cost"]
    spreads = analysis.spreads(loss.where(gain.values.notnull().all("policy")))
    return min(gain.ranking, key=lambda policy: spreads[policy].mean)


def _effects(study: Study, gain: Measure, best: str, rival: str) -> str:
    pair = study.results[["cases", "deaths", "cost", "later_cost"]].sel(policy=[rival, best])
    pair = pair.assign(cost=pair["cost"] - pair["later_cost"]).where(gain.values.notnull().all("policy"))
    cases, deaths, cost = (analysis.differences(pair[name], rival)[best] for name in ("cases", "deaths", "cost"))
    (years,), populations = study.settings_of("duration"), study.settings_of("population")
    among = f" among {number_text(populations[0])} people" if len(populations) == 1 else ""
    leads = "leads on average" if cases.runs > 1 else "leads"
    return (
        f"Against {quoted(rival)}, over {counted(years, 'year')}{among}, it {leads} to {_cases(study, cases)} and "
        f"{_change(deaths.mean, 'fewer')} deaths, and costs {_money(study, cost.mean)}, treatment included."
    )


def _cases(study: Study, difference: analysis.Spread) -> str:
    low, high = sorted(np.copysign(1, difference.mean) * np.array([difference.low, difference.high]))
    spread = f" ({rough(low)} to {rough(high)} in 95% of the runs)" if study.samples > 1 else ""
    return f"{_change(difference.mean, 'fewer')} cases{spread}"


def _money(study: Study, dollars: float) -> str:
    return f"{study.currency} {_change(dollars * study.rate, 'less')}"


def _change(value: float, less: str) -> str:
    return f"{rough(abs(value))} {less if value < 0 else 'more'}"


def _chances(study: Study, gain: Measure) -> list[str]:
    if study.samples == 1:
        return findings.margin(study, gain)
    chance = dict(zip(gain.spreads, chance_of_being_best(*paired(some_runs(gain.values).values)), strict=True))
    best, *others = gain.ranking
    rival = max(others, key=chance.__getitem__)
    of_best = chance_text(chance[best], study.samples)
    sentence = f"Across {findings.runs_text(study)}, {quoted(best)} has a chance of {of_best} to be the best"
    if chance[rival]:
        return [f"{sentence}, against {share_text(chance[rival])} for {quoted(rival)}."]
    return [f"{sentence}. That counts only the unknowns that were drawn, and not what the model leaves out."]


def _most_worth_measuring(study: Study, gain: Measure, dollars: float) -> list[str]:
    """Of a single scenario only: a grid's cells are different decisions. `dollars` is the unit of the gain."""
    if study.grid:
        return []
    drawn = gain.values.isel(sample=slice(_MOST_SAMPLES)).dropna("sample")
    benefit = dollars * drawn.values.reshape(len(gain.spreads), -1)
    return most_worth_measuring(benefit, list(gain.spreads), drawn.coords.to_dataset())


def _other_budgets(study: Study, gain: Measure) -> str:
    names = list(gain.spreads)
    cost, dalys = (analysis.winner_map(study.results[name].sel(policy=names))["mean"] for name in ("cost", "dalys"))
    front = frontier(cost.values, dalys.values)
    steps = {front.icer[policy]: policy for policy in front.order[::-1] if np.isfinite(front.icer[policy])}
    cheapest = quoted(names[front.order[0]])
    if not steps:
        return f"On average {cheapest} costs least and averts most DALYs, so it is the choice whatever one is worth."
    later = "; ".join(
        f"from {study.currency} {rough(price * study.rate)}, {quoted(names[steps[price]])}" for price in sorted(steps)
    )
    return f"The choice depends on what a DALY averted is worth. If that is little, it is {cheapest}; {later}."


def _resistance_over_time(study: Study) -> list[Figure]:
    if "bioassay_survival" not in study.results:
        return []
    mortality = 100 * (1 - study.results["bioassay_survival"].sel(site="treated"))
    mortality = mortality.assign_coords(generation=(mortality["generation"] - 1) / GENERATIONS_A_YEAR)
    x, y = Scale("Time (years)"), Scale("Bioassay mortality (%)", (0, 102), guides=[90])
    note = "Lower mortality is more resistance. Below the dashed line at 90%, the WHO counts resistance as confirmed."
    return [along_axis(study, mortality, "generation", "How resistance answers each policy", x, y, note)]


def _deliveries(study: Study) -> list[Figure]:
    """A row for each policy and product, so that a rule's switch shows as one row fading and the next filling."""
    if "delivered" not in study.results:
        return []
    delivered = study.results["delivered"].isel(policy=slice(MOST_DRAWN_POLICIES))
    split = facets(delivered, study.results.attrs["grid"], 1)
    mean = analysis.means(delivered.isel(split.panels[0][1]), ("policy", "product", "year"))
    rows = [
        (f"{key.name}: {product}", key, shares)
        for key, by_product in zip(study.legend(mean), mean.values, strict=True)
        for product, shares in zip(mean["product"].values, by_product, strict=True)
        if np.any(shares > 0)
    ]
    caption = "A bar's height is the share of people given the product in that year; a full row is everyone."
    if study.samples > 1:
        caption += " It is a mean over the samples, in which a rule may switch at different times."
    return [Figure("What each policy hands out", caption + split.note, [("", calendar(rows))])] if rows else []
