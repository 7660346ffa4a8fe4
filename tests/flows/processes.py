"""Real processes on loopback, for the tests and the benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

BIN = Path(sys.executable).parent


class Started:
    """A command in the background. Leaving the `with` ends it and whatever it started."""

    def __init__(self, program, *arguments, env=None, cwd=None):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [BIN / program, *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            env=os.environ | (env or {}),
            cwd=cwd,
            start_new_session=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill_all()
        self._log.close()

    @property
    def output(self):
        return Path(self._log.name).read_text()

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True) if self.process.poll() is None else []

    def kill_all(self):
        descendants = self.descendants()
        self.process.kill()
        for descendant in descendants:
            with suppress(psutil.NoSuchProcess):
                descendant.kill()
        self.process.wait()

    def wait_until(self, condition, seconds=180):
        """Fails at once, with the command's output, if it ends first."""
        wait_until(lambda: condition() or self.process.poll() is not None, seconds, lambda: self.output)
        assert condition(), self.output


def finished(program, *arguments, env=None, cwd=None):
    """The exit status and the output of a command."""
    with Started(program, *arguments, env=env, cwd=cwd) as command:
        return command.process.wait(400), command.output


def wait_until(condition, seconds=180, detail=str):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain\n{detail()}"
        time.sleep(0.02)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def answers(url):
    with suppress(OSError), urllib.request.urlopen(url, timeout=5):
        return True
    time.sleep(0.2)
    return False


@contextmanager
def prefect_server(home):
    with prefect_process(home) as (url, _):
        yield url


@contextmanager
def prefect_process(home):
    port = free_port()
    settings = {"PREFECT_HOME": str(home), "PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
    with Started(
        "prefect", "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui", env=settings
    ) as server:
        server.wait_until(lambda: answers(f"http://127.0.0.1:{port}/api/health"))
        yield f"http://127.0.0.1:{port}/api", server


@contextmanager
def dask_scheduler(env=None):
    port = free_port()
    options = "--host", "127.0.0.1", "--port", port, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with Started("dask", "scheduler", *options, env=env) as scheduler:
        scheduler.wait_until(lambda: "Scheduler at" in scheduler.output)
        yield f"tcp://127.0.0.1:{port}"


@contextmanager
def dask_worker(scheduler, env=None, cwd=None):
    options = (
        "--host",
        "127.0.0.1",
        "--nthreads",
        1,
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    )
    with Started("dask", "worker", scheduler, *options, env=env, cwd=cwd) as worker:
        worker.wait_until(lambda: "Registered to" in worker.output)
        yield worker
