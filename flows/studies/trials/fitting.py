"""The runs behind the fit: one sweep for all trials, and then each trial under the fit to the others."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from vrcatalogs.readers.tables.writing import write_csv
from vrcatalogs.readers.trials import Trial
from vrflows.engine.workers import Compute
from vrflows.orchestration.running import finish, prepare_sweep
from vrflows.store.results import read_dataset
from vrflows.studies.trials.arms import evidence_of, experiment_of, predictions, sprays_of
from vrmodels.core.errors import InputError
from vrmodels.trials import emulator, places, posterior
from vrmodels.trials.places import Columns
from vrmodels.trials.widening import widened

_SURVEYS_A_PLACE = 50
KEPT_DRAWS = 1000
_SEED = 1


@dataclass(frozen=True)
class Sizes:
    sweep: int  # parameter sets, at each of which every arm is run
    prior: int  # draws that are weighed
    places: int  # behind each interval


@dataclass(frozen=True)
class LeftOut:
    """A trial's predictions from the fit to the others. The first row is at its centre; the rest are new places."""

    trial: Trial
    prevalence: np.ndarray  # (run, survey)
    ratios: np.ndarray  # (run, ratio of cases)
    surveyed: np.ndarray  # as `prevalence`, with each new place many times over, and the noise of surveys added


@dataclass(frozen=True)
class Fit:
    posterior: posterior.Posterior
    draws: Columns  # from the fit to all trials, with the spread between places widened
    emulator: emulator.Emulator
    left_out: list[LeftOut]


def fit_trials(trials: Sequence[Trial], folder: Path, compute: Compute, sizes: Sizes) -> Fit:
    """Every run goes into a store below `folder`, so that the same call resumes."""
    design = emulator.design(sizes.sweep, _SEED)
    swept = [_predict(trial, design, folder / "sweep", compute) for trial in trials]
    stand_in = emulator.Emulator.through(design, np.hstack([posterior.outcomes_of(*each) for each in swept]))
    evidence = [evidence_of(trial) for trial in trials]
    fitted = posterior.fit(evidence, stand_in, sizes.prior, _SEED)
    left_out = []
    for index, trial in enumerate(trials):
        draws = widened(fitted.draws(KEPT_DRAWS, without=index), evidence, stand_in, _SEED, without=index)
        centre = {name: np.array([value]) for name, value in places.centre(draws).items()}
        at_centre = _predict(trial, centre, folder / "left-out" / "centre", compute)
        new = places.new_places(draws, sizes.places, _SEED, sprays_of(trial))
        in_places = _predict(trial, new, folder / "left-out" / "places", compute, published=["nets_2024"])
        prevalence, ratios = map(np.vstack, zip(at_centre, in_places, strict=True))
        repeated = np.repeat(prevalence[1:], _SURVEYS_A_PLACE, axis=0)
        surveyed = evidence[index].surveyed(repeated, fitted.mean_noise(without=index), _SEED)
        left_out.append(LeftOut(trial, prevalence, ratios, surveyed))
    return Fit(fitted, widened(fitted.draws(KEPT_DRAWS), evidence, stand_in, _SEED), stand_in, left_out)


def write_columns(path: Path, columns: Columns) -> None:
    """To five figures, so that the last bits of a matrix product do not stop a store from resuming."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = np.column_stack(list(columns.values()))
    write_csv(path, [list(columns), *([float(f"{value:.5g}") for value in row] for row in rows)])


def _predict(
    trial: Trial, runs: Columns, folder: Path, compute: Compute, published: Sequence[str] = ()
) -> tuple[np.ndarray, np.ndarray]:
    name = "".join(letter if letter.isalnum() else "_" for letter in trial.name)
    write_columns(folder / f"{name}.csv", runs)
    sample = {"table": str(folder / f"{name}.csv"), "published": list(published), "seed": _SEED}
    experiment = experiment_of(trial) | {"sample": sample}
    with warnings.catch_warnings(action="ignore"):  # a trial without sprays, say, leaves some of the columns unused
        outcome = finish(prepare_sweep(experiment, folder / name, overwrite=False, block_size=None), compute)
        prevalence, ratios = predictions(trial, read_dataset(outcome.store, outcome.state, with_dask=False))
    if not np.isfinite(prevalence).all():
        raise InputError(f"some runs of the trial '{trial.name}' failed: {'; '.join(outcome.state.failures)}")
    return prevalence, ratios
