"""Fit the mechanisms of the field to trials, and score each trial when it is left out."""

import argparse
from pathlib import Path

from vrcatalogs.files import user_path
from vrflows.cli.commands.shared import add_compute_arguments, compute_from, saying_how_to_go_on
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, at

_FEWEST_TRIALS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="the trials, as seven tables")
    parser.add_argument("--out", required=True, metavar="FOLDER", help="for the stores, the draws and the scores")
    parser.add_argument(
        "--sweep", default="1024", metavar="N", help="parameter sets that every arm runs at (%(default)s)"
    )
    parser.add_argument("--prior", default="16384", metavar="N", help="draws of the prior to weigh (%(default)s)")
    parser.add_argument("--places", default="200", metavar="N", help="new places behind each interval (%(default)s)")
    add_compute_arguments(parser)


def execute(arguments: argparse.Namespace) -> int:
    from vrcatalogs.readers.tables.writing import write_csv
    from vrcatalogs.readers.trials import read_trials
    from vrflows.report.terminal import show
    from vrflows.studies.trials import scores
    from vrflows.studies.trials.fitting import Sizes, fit_trials, write_columns
    from vrmodels.trials.emulator import FEWEST_RUNS

    sizes = {}
    for name, limits in (("sweep", (FEWEST_RUNS, 100_000)), ("prior", (256, 2**20)), ("places", (10, 100_000))):
        with at(f"--{name}"):
            sizes[name] = parsing.whole_number(getattr(arguments, name), *limits)
    trials, out = read_trials(user_path(arguments.folder)), Path(user_path(arguments.out)).absolute()
    if len(trials) < _FEWEST_TRIALS:
        raise InputError(f"leaving one trial out needs at least {_FEWEST_TRIALS}", source=arguments.folder)
    with saying_how_to_go_on():
        fit = fit_trials(trials, out, compute_from(arguments), Sizes(**sizes))
    write_columns(out / "draws.csv", fit.draws)
    for name, score in (("surveys", scores.surveys), ("comparisons", scores.comparisons), ("ratios", scores.ratios)):
        frame = score(fit.left_out).round(3)
        write_csv(out / f"{name}.csv", [list(frame), *frame.astype(object).where(frame.notna(), None).values.tolist()])
    for table in scores.tables(fit):
        show(table)
    print(f"\nDraws and scores: {out}")
    return 0
