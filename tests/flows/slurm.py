"""A SLURM cluster of one node on loopback. Its daemons need root."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.flows.processes import BIN, Started, free_port, wait_until

_PROGRAMS = {name: shutil.which(name, path="/usr/sbin:/usr/bin") for name in ("munged", "slurmctld", "slurmd")}
CAN_RUN = all(_PROGRAMS.values()) and os.geteuid() == 0
NEEDS = "needs Debian's slurmctld, slurmd, slurm-client and munge, and root"
_DRIVER = Path(__file__).parents[2] / "deploy" / "slurm-job.sh"


def _settings(folder):
    node = socket.gethostname().split(".")[0]
    return {
        "ClusterName": "test",
        "SlurmctldHost": f"{node}(127.0.0.1)",
        "SlurmctldPort": free_port(),
        "SlurmdPort": free_port(),
        "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
        "SlurmUser": "root",
        "AuthInfo": f"socket={folder}/munge.sock,cred_expire=5",  # a requeued job waits for this, by default 120 s
        "SchedulerParameters": "sched_interval=1,batch_sched_delay=0",
        "StateSaveLocation": folder,
        "SlurmdSpoolDir": folder,
        "SlurmctldPidFile": folder / "controller.pid",
        "SlurmdPidFile": folder / "node.pid",
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "SelectType": "select/cons_tres",
        "SlurmdParameters": "config_overrides",
        "ReturnToService": 2,
        "NodeName": f"{node} NodeAddr=127.0.0.1 CPUs=32 RealMemory=64000",
        "PartitionName": "compute Nodes=ALL Default=YES State=UP",
    }


def ask(env, *command):
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True).stdout.split()


def submit_driver(env, experiment, folder, *options):
    """Submits deploy/slurm-job.sh, and returns the job's number."""
    env = env | {"PATH": f"{BIN}:{os.environ['PATH']}"}
    options = "--parsable", f"--output={folder}/driver.log", *options
    [job] = ask(env, "sbatch", *options, _DRIVER, experiment, folder / "store")
    return job


def ending_of(env, job, seconds=180, detail=str):
    """Waits for the job's end. Returns its state, and how often it was requeued."""
    command = "squeue", "--noheader", f"--jobs={job}", "--states=COMPLETED,FAILED,TIMEOUT", "--Format=State,RestartCnt"
    wait_until(lambda: time.sleep(0.5) or ask(env, *command), seconds, detail)
    state, restarts = ask(env, *command)
    return state, int(restarts)


@contextmanager
def slurm_cluster(folder):
    """Yields the environment with which SLURM's commands reach it."""
    (folder / "slurm.conf").write_text("".join(f"{key}={value}\n" for key, value in _settings(folder).items()))
    env = {"SLURM_CONF": str(folder / "slurm.conf")}
    (folder / "munge.key").write_bytes(os.urandom(128))
    files = {"key-file": "munge.key", "socket": "munge.sock", "pid-file": "munge.pid", "seed-file": "seed"}
    with ExitStack() as daemons:
        options = [f"--{option}={folder / name}" for option, name in files.items()]
        munge = daemons.enter_context(Started(_PROGRAMS["munged"], "--force", "--foreground", *options))
        munge.wait_until((folder / "munge.sock").exists)
        for name in ("slurmctld", "slurmd"):
            daemons.enter_context(Started(_PROGRAMS[name], "-D", env=env))
        wait_until(lambda: ask(env, "sinfo", "--noheader", "--format=%T") == ["idle"])
        try:
            yield env
        finally:
            ask(env, "scancel", "--partition=compute")
            wait_until(lambda: not ask(env, "squeue", "--noheader"))


def cluster_file(folder, **changes):
    options = {
        "queue": "compute",
        "cores": 1,
        "processes": 1,
        "memory": "2GB",
        "log_directory": str(folder / "logs"),
        "scheduler_options": {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"},
        "worker_extra_args": ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
    }
    return {"class": "dask_jobqueue.SLURMCluster", "workers": 1, "options": options | changes}
