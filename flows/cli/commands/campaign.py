import argparse
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from vrflows.cli.commands import shared
from vrmodels import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a YAML file that lists experiments")
    parser.add_argument("--out", metavar="PLACE", help="the folder or prefix for the stores, in place of the file's")
    shared.add_compute_arguments(parser)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--overwrite", action="store_true", help="replace those stores whose experiment has changed")
    mode.add_argument("--dated", action="store_true", help="finish the latest stores, then start new, dated ones")
    mode.add_argument("--cron", metavar="SCHEDULE", help="keep running, and do as --dated on this schedule (UTC)")


def execute(arguments: argparse.Namespace) -> int:
    from vrflows.orchestration.campaigns import load_campaign, run_campaign

    compute, campaign = shared.compute_from(arguments), load_campaign(arguments.file, arguments.out)
    parameters = {
        "file": str(arguments.file.resolve()),
        "out": campaign.out if arguments.out else None,
        "dated": arguments.dated or arguments.cron is not None,
        "overwrite": arguments.overwrite,
        "workers": compute.workers,
        "scheduler": compute.scheduler,
        "cluster": str(compute.cluster.resolve()) if compute.cluster else None,
    }
    if arguments.cron is not None:
        _serve(campaign.name, arguments, parameters)
        return 0
    with shared.saying_how_to_go_on():
        due = datetime.now(UTC) if arguments.dated else None
        work = partial(run_campaign, campaign, compute, due, arguments.overwrite)
        if compute.direct:
            work()
        else:
            _run_as_flow(campaign.name, parameters, work)
    return 0


def _run_as_flow(name: str, parameters: dict[str, Any], work: Callable[[], None]) -> None:
    from vrflows.orchestration.server import starting_server

    server = starting_server()
    from vrflows.orchestration.recording import Recording

    with server.in_use():
        Recording("vr-campaign", name, parameters, has_page=not server.is_embedded).run(work)


def _serve(name: str, arguments: argparse.Namespace, parameters: dict[str, Any]) -> None:
    from vrflows.orchestration.campaign_flow import check_cron, serve_campaign
    from vrflows.orchestration.server import ConfiguredServer, configured_url

    check_cron(arguments.cron)
    if arguments.direct or not configured_url():
        raise InputError(
            "a schedule needs a Prefect server: run `prefect server start`, set PREFECT_API_URL, and omit --direct"
        )
    with ConfiguredServer().in_use():
        print(f"Running {name} on the schedule '{arguments.cron}' (UTC). Ctrl-C stops it.", flush=True)
        serve_campaign(name, arguments.cron, parameters)
