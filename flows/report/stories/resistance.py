"""How long each policy lasts, and how resistance grows under it."""

import math

import numpy as np
import xarray as xr

from vrflows.report import comparisons, findings, sweeps
from vrflows.report.canvas import Scale
from vrflows.report.charts import Dots, Line, fitted, plot
from vrflows.report.curves import along_axis
from vrflows.report.page import Figure
from vrflows.report.phrases import listed, quoted
from vrflows.report.slices import facets
from vrflows.report.stories.generic import overview, scrutiny
from vrflows.report.stories.genetics import under_both
from vrflows.report.study import MOST_DRAWN_POLICIES, Measure, Story, Study, axis_label
from vrmodels.analysis import number_text, share_text
from vrmodels.resistance.major_genes.parameters import MAJOR_GENES, POLYGENIC
from vrmodels.resistance.parameters import GENERATIONS_A_YEAR

_SAMPLES_TO_CHOOSE_FROM = 1000
_CELLS_TO_JUDGE_BY = 5  # along each axis of the grid
_ONLY_UNDER = {"allele_frequency": MAJOR_GENES, "mean_score": POLYGENIC}
_THRESHOLD_ON = {"bioassay_survival": "survival", "allele_frequency": "frequency"}
_MEASURES_OF_RESISTANCE = (
    ("bioassay_survival", 100, "bioassay survival", "%"),
    ("allele_frequency", 100, "frequency of the resistant allele", "%"),
    ("mean_score", 1, "resistance score", ""),
)


def tell(study: Study) -> Story:
    results = study.results
    years, censored = results["lifespan"] / GENERATIONS_A_YEAR, results["failed"] == 0
    lifespan = Measure(years, "lifespan", "years", True, censored, "lasts longest")
    if all(spread.censored_share == 1 for spread in lifespan.spreads.values()):
        return _without_failures(study, lifespan)
    figures = [comparisons.still_working(study, lifespan)] if study.samples > 1 else []
    figures += overview(study, lifespan) + _trajectories(study) + _cohort_figures(study)
    sentences = [*findings.verdict(study, lifespan), *under_both(study, lifespan).findings, _meaning(lifespan)]
    return Story(sentences, figures) + scrutiny(study, lifespan)


def _meaning(lifespan: Measure) -> str:
    sentence = "A policy's lifespan ends when resistance leaves it no insecticide to deploy."
    if not lifespan.is_cut_off:
        return sentence
    sentence += " “Over” means that it was still working at the horizon, where the run stopped"
    best, worst = lifespan.ranking[0], lifespan.ranking[-1]
    shares = [
        f"{share_text(lifespan.spreads[name].censored_share)} with {quoted(name)}"
        for name in dict.fromkeys([best, worst])
    ]
    if lifespan.spreads[best].runs > 1:
        sentence += f". The share of such runs is {listed(shares)}"
    return f"{sentence}."


def _without_failures(study: Study, lifespan: Measure) -> Story:
    """Lifespans then say nothing, so policies are judged by what else was stored."""
    if "survivors" in study.results:
        return _survivors(study) + Story(figures=_trajectories(study))
    path, horizons = _resistance(study.results), study.settings_of("generations")
    if path is None or len(horizons) > 1:
        advice = "Run more generations, or add bioassay_survival to the outputs to compare the resistance reached."
        return Story([*findings.verdict(study, lifespan), advice], overview(study, lifespan) + _trajectories(study))
    mean = path.mean("insecticide", skipna=False)
    name, unit = path.attrs["name"], path.attrs["units"]
    final = Measure(
        mean.isel(generation=-1, drop=True), f"final {name}", unit, False, praise="leaves the least resistance"
    )
    years = number_text(horizons[0] / GENERATIONS_A_YEAR)
    why = (
        f"No policy fails within {years} years, so they are judged by the resistance then, averaged over insecticides."
    )
    story = Story([*findings.verdict(study, final), why]) + under_both(study, final)
    if study.samples == 1:
        story.figures += _trajectories(study) + ([comparisons.side_by_side(study, final)] if final.spreads else [])
    else:
        mean = mean.assign_coords(generation=mean["generation"] / GENERATIONS_A_YEAR)
        x, y = Scale("Time (years)"), Scale(axis_label(name, unit))
        story.figures.append(along_axis(study, mean, "generation", "How resistance grows", x, y))
    story.figures += [comparisons.against_first(study, final)] if final.compares else []
    return story + scrutiny(study, final)


def _resistance(results: xr.Dataset) -> xr.DataArray | None:
    """In the treated site, by the first measure that was stored and that every kind of genetics here has."""
    kinds = set(Study(results).settings_of("genetics"))
    for output, scale, name, unit in _MEASURES_OF_RESISTANCE:
        if output in results and kinds <= {_ONLY_UNDER.get(output, kind) for kind in kinds}:
            treated = scale * results[output].sel(site="treated", drop=True)
            return treated.assign_attrs(name=name, units=unit, output=output)
    return None


def _trajectories(study: Study) -> list[Figure]:
    """One run, not a median: a median over the policies still working would hide the failures."""
    run = study.results.isel(sample=_typical_sample(study), policy=slice(MOST_DRAWN_POLICIES))
    values = _resistance(run)
    if values is None:
        return []
    thresholds = _thresholds(run, values.attrs["output"])
    y = Scale(axis_label(values.attrs["name"], values.attrs["units"]), guides=thresholds)
    caption = "Resistance in the treated site."
    if "deployed" in run:
        caption += " Lines are thick while the insecticide is deployed."
    if (run["failed"] == 1).any():
        caption += " A dot marks a policy's failure."
    if thresholds:
        caption += " Dashed lines are the thresholds for withdrawal (upper) and return."
    if study.samples > 1:
        caption += f" This is one typical run: sample {run['sample'].item()}, whose lifespans are in the middle."
    split = facets(values, ["insecticide", *study.results.attrs["grid"]], 12)
    panels = [
        (heading, _marks(study, run.isel(at, missing_dims="ignore"), values.isel(at))) for heading, at in split.panels
    ]
    y, x = fitted(y, [mark for _, marks in panels for mark in marks]), Scale("Time (years)", _drawn_years(panels))
    plots = [(heading, plot(marks, x, y, min(300, sweeps.panel_height(len(panels))))) for heading, marks in panels]
    return [Figure("How resistance grows", caption + split.note, plots, study.legend(values))]


def _typical_sample(study: Study) -> int:
    """Among the runs in which some policy fails, if there are any, since the others show little."""
    first = study.results[["lifespan", "failed"]].isel(sample=slice(_SAMPLES_TO_CHOOSE_FROM))
    first = first.isel({dim: slice(0, None, math.ceil(first.sizes[dim] / _CELLS_TO_JUDGE_BY)) for dim in study.grid})
    mean = first.mean([dim for dim in first.dims if dim != "sample"]).compute()
    lifespans = mean["lifespan"].values
    (candidates,) = np.nonzero(mean["failed"].values > 0 if (mean["failed"] > 0).any() else np.isfinite(lifespans))
    return int(candidates[np.argsort(lifespans[candidates])[len(candidates) // 2]]) if len(candidates) else 0


def _thresholds(run: xr.Dataset, output: str) -> list[float]:
    """None if they are of another measure than the output drawn, or differ between the panels or policies."""
    if Study(run).settings_of("threshold_on") != [_THRESHOLD_ON.get(output)]:
        return []
    found = [Study(run).settings_of(name) for name in ("withdrawal_threshold", "return_threshold")]
    return [100 * only for (only,) in found] if all(len(values) == 1 for values in found) else []


def _marks(study: Study, run: xr.Dataset, values: xr.DataArray) -> list[Line | Dots]:
    years = values["generation"].values / GENERATIONS_A_YEAR
    marks: list[Line | Dots] = []
    for place, (key, path) in enumerate(zip(study.legend(values), values.values, strict=True)):
        own = run.isel(policy=place)
        marks.append(Line(key, years, path, width=1 if "deployed" in run else 2))
        if "deployed" in run:
            marks.append(Line(key, years, np.where(own["deployed"] == 1, path, np.nan), width=3))
        if own["failed"] == 1:
            last = int(own["lifespan"]) - 1
            marks.append(Dots(key, years[last], path[last], 10))
    return marks


def _drawn_years(panels: list[tuple[str, list[Line | Dots]]]) -> tuple[float, float]:
    drawn = [np.asarray(mark.x)[np.isfinite(mark.y)] for _, marks in panels for mark in marks]
    return 0, 1.02 * float(np.concatenate(drawn).max(initial=1))


def _survivors(study: Study) -> Story:
    """An experiment that stops before anything can fail is about one generation's females."""
    layers = study.results["survivors"].isel(cycle=slice(1, None)).mean("insecticide", skipna=False)
    batches = layers.sum("cycle", min_count=1)
    measure = Measure(batches, "egg output", "batches a female", False, praise="kills the most mosquitoes")
    return Story(findings.verdict(study, measure), _cohort_figures(study) + overview(study, measure))


def _cohort_figures(study: Study) -> list[Figure]:
    results, figures = study.results, []
    if "survivors" in results:
        layers = 100 * results["survivors"].mean("insecticide", skipna=False)
        x, y = Scale("Gonotrophic cycle (0 is hatching)"), Scale("Females that lay (% of hatched)")
        figures.append(along_axis(study, layers, "cycle", "Females that survive each cycle", x, y, panels=9))
    if "score_density" in results:
        density = results["score_density"].isel(insecticide=0, cycle=slice(3))
        x, y = Scale("Resistance score"), Scale("Females (share for each unit of score)")
        note = f"The score for resistance to {density['insecticide'].item()}; cycle 0 is hatching."
        figures.append(along_axis(study, density, "score", "Resistance among the survivors", x, y, note, panels=3))
    return figures
