"""How well each trial is predicted when it is left out. Prevalence and effects are in percent."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from vrflows.studies.trials.arms import evidence_of
from vrflows.studies.trials.fitting import KEPT_DRAWS, Fit, LeftOut
from vrmodels.core.declaration import Table
from vrmodels.trials.places import PRIORS, SPREAD
from vrmodels.trials.widening import INTERVAL


def surveys(left_out: Sequence[LeftOut]) -> pd.DataFrame:
    """A row for each survey. An effect is 100 (1 - arm / control), where the control was surveyed on that date."""
    frames = []
    for each in left_out:
        seen, evidence = each.trial.observations, evidence_of(each.trial)
        columns = {
            "observed": seen.prevalence.to_numpy(),
            "ours": each.prevalence[0],
            "imperial": seen.imperial.to_numpy(),
        }
        effects = {f"{name}_effect": evidence.effects(values) for name, values in columns.items()}
        frames.append(seen[["trial", "arm", "month"]].assign(**{n: 100 * v for n, v in columns.items()}, **effects))
    return pd.concat(frames, ignore_index=True)


def comparisons(left_out: Sequence[LeftOut], with_noise: bool = False) -> pd.DataFrame:
    """A row for each arm with a control: its mean effect over the surveys, and the middle 95% of new places.

    `with_noise` widens that by what surveys of a trial's arms add, which is no part of a policy's effect.
    """
    rows = []
    for each in left_out:
        evidence = evidence_of(each.trial)
        predicted = np.vstack([each.prevalence[0], each.surveyed]) if with_noise else each.prevalence
        observed, ours = evidence.mean_effects(evidence.prevalence), evidence.mean_effects(predicted)
        rows += [_beside(each, arm, float(observed[arm]), ours[arm]) for arm in observed]
    return pd.DataFrame(rows, columns=["trial", "arm", "observed", "ours", "low", "high", "held"])


def ratios(left_out: Sequence[LeftOut]) -> pd.DataFrame:
    """A row for each ratio of an arm's cases to its control's."""
    rows = [
        _beside(each, row.arm, row.rate_ratio, ours) | {"months": f"{row.month_from:g} to {row.month_to:g}"}
        for each in left_out
        for row, ours in zip(each.trial.incidence.itertuples(), each.ratios.T, strict=True)
    ]
    return pd.DataFrame(rows, columns=["trial", "arm", "months", "observed", "ours", "low", "high", "held"])


def tables(fit: Fit) -> Iterator[Table]:
    yield _fitted(fit)
    yield _errors(surveys(fit.left_out))
    compared = comparisons(fit.left_out)
    notes = [
        f"Of the model's intervals, {_holding(compared)}.",
        f"With the noise of the surveys added, {_holding(comparisons(fit.left_out, with_noise=True))}.",
    ]
    yield Table("Mean effects on prevalence (%), each trial left out", *_cells(compared, ".0f"), notes)
    yield Table("Cases in the arm over its control, each trial left out", *_cells(ratios(fit.left_out), ".2f"))


def _holding(compared: pd.DataFrame) -> str:
    width = (compared.high - compared.low).mean()
    held = compared.held.sum()
    return f"{held} of {len(compared)} hold the observed effect; their mean width is {width:.0f} points"


def _beside(each: LeftOut, arm: str, observed: float, ours: np.ndarray) -> dict[str, object]:
    at_centre, *in_places = ours
    low, high = np.quantile(in_places, INTERVAL)
    found = {"observed": observed, "ours": at_centre, "low": low, "high": high, "held": bool(low <= observed <= high)}
    return {"trial": each.trial.name, "arm": arm, **found}


def _fitted(fit: Fit) -> Table:
    draws, noise = fit.posterior.draws(KEPT_DRAWS), fit.posterior.mean_noise()
    rows = [
        [
            name,
            f"{prior.low:.2g} to {prior.high:.2g}",
            *(f"{q:.3g}" for q in np.quantile(draws[name], (0.5, *INTERVAL))),
        ]
        for name, prior in PRIORS.items()
    ]
    fewest = min(fit.posterior.effective_draws(without) for without in (None, *range(len(fit.left_out))))
    notes = [
        f"New places' spread is at least {fit.draws[SPREAD].min():.2g}, by which these trials' intervals score best.",
        f"Surveys miss by {noise.by_date:.2f} logits by date, and {noise.by_arm:.2f} by arm and again by survey.",
        f"The polynomial that stands in for the model errs by {fit.emulator.error.mean():.3f} on average, and by "
        f"{fit.emulator.error.max():.3f} at worst. Every fit rests on at least {fewest:,.0f} effective draws.",
    ]
    return Table("The fit to all trials", ("parameter", "prior", "median", "2.5%", "97.5%"), rows, notes)


def _errors(rows: pd.DataFrame) -> Table:
    def errors(label: str, part: pd.DataFrame) -> list[str]:
        cells = [label, str(len(part))]
        for suffix in ("", "_effect"):
            ours, theirs = ((part[name + suffix] - part["observed" + suffix]).abs() for name in ("ours", "imperial"))
            means = ours.mean(), ours[theirs.notna()].mean(), theirs.mean()
            cells += ["" if np.isnan(mean) else f"{mean:.1f}" for mean in means]
        return cells

    header = ("trial", "surveys", "prevalence", "matched", "Imperial", "effect", "matched", "Imperial")
    cells = [*(errors(str(name), part) for name, part in rows.groupby("trial", sort=False)), errors("all", rows)]
    note = "Matched: our error on just the surveys that the Imperial model predicted."
    return Table("Mean absolute error in points, each trial left out", header, cells, [note])


def _cells(frame: pd.DataFrame, form: str) -> tuple[list[str], list[list[str]]]:
    def text(value: object) -> str:
        return (
            ("yes" if value else "NO")
            if isinstance(value, bool)
            else format(value, form if isinstance(value, float) else "")
        )

    return list(frame.columns), [[text(value) for value in row] for row in frame.astype(object).values.tolist()]
