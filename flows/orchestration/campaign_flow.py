"""A campaign as a Prefect flow that can be deployed, with a subflow for each experiment, and its schedule."""

import os
import re
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
from prefect import flow
from prefect.client.schemas.schedules import CronSchedule
from prefect.runtime import flow_run
from prefect.types.entrypoint import EntrypointType

from vrflows.engine.workers import Compute
from vrflows.orchestration.campaigns import load_campaign, run_campaign
from vrflows.orchestration.server import ConfiguredServer
from vrflows.orchestration.watcher import Watcher
from vrmodels.core.errors import InputError

_SERVED = "VR_SERVING_PROCESS"  # tells the runs of a schedule which process started them


@flow(name="vr-campaign", persist_result=False)
def campaign_flow(
    file: str,
    out: str | None = None,
    dated: bool = False,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: str | None = None,
) -> None:
    """Run the experiments of a campaign file. The file is read afresh each time."""
    if serving := os.environ.get(_SERVED):
        threading.Thread(target=_end_with, args=(psutil.Process(int(serving)),), daemon=True).start()
    compute = Compute(workers, scheduler, Path(cluster) if cluster else None)
    due = flow_run.scheduled_start_time if dated else None
    watcher = Watcher()
    watcher.watch(str(flow_run.id))
    try:
        with ConfiguredServer().in_use():
            run_campaign(load_campaign(Path(file), out), compute, due, overwrite)
    finally:
        watcher.dismiss()  # Prefect records every ending but a kill


def check_cron(cron: str) -> None:
    try:
        CronSchedule(cron=cron)
    except ValueError:
        raise InputError(f"'{cron}' is not a cron schedule; '0 2 * * 1' means Mondays at 02:00") from None


def serve_campaign(name: str, cron: str, parameters: dict) -> None:
    """One run at a time, by this process's own limit: a limit on the server would outlast a killed run by minutes."""
    os.environ[_SERVED] = str(os.getpid())
    campaign_flow.serve(
        re.sub(r"[^\w-]+", "-", name),
        cron=cron,
        parameters=parameters,
        limit=1,
        entrypoint_type=EntrypointType.MODULE_PATH,
        pause_on_shutdown=False,
        print_starting_message=False,
    )


def _end_with(serving: psutil.Process) -> None:
    """Prefect leaves a scheduled run going when the process that serves the schedule is killed."""
    with suppress(psutil.NoSuchProcess):
        while serving.is_running() and serving.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
