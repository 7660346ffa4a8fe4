"""How long a command goes on after its store is finished, when Prefect's server was killed during the work."""

import tempfile
import time
from pathlib import Path

from benchmarks.figures import Figure
from tests.flows.processes import Started, prefect_process
from tests.flows.studies.search.searches import small
from tests.flows.sweeps import experiment, saved

_LONGEST = 900


def measure() -> list[Figure]:
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        slow = {"heritability": 0.3, "cycles": 6, "trait_sd_slope": 0.2}
        files = {
            "run": saved(folder / "sweep.yaml", experiment(n=3000, parameters=slow)),
            "campaign": saved(folder / "campaign.yaml", {"experiments": ["sweep.yaml"]}),
            "search": saved(folder / "search.yaml", small()),
        }
        for command, file in files.items():
            with prefect_process(folder / "prefect") as (api, server):
                alive = _lingering(command, file, folder / f"{command}-alive", api)
                killed = _lingering(command, file, folder / f"{command}-killed", api, server)
            figures.append(
                Figure(f"`vr {command}`: from its store's last file to its end", killed, "s", "alive", alive)
            )
    return figures


def _lingering(command: str, file: Path, store: Path, api: str, doomed: Started | None = None) -> float:
    with Started("vr", command, file, "--out", store, env={"PREFECT_API_URL": api}) as running:
        running.wait_until(store.exists)
        if doomed:
            doomed.kill_all()
        if running.process.wait(_LONGEST):
            raise RuntimeError(running.output)
        ended = time.time()
        if doomed and "the Prefect server stopped answering" not in running.output:
            raise RuntimeError(f"the command did not notice the server's end:\n{running.output}")
    return ended - max(path.stat().st_mtime for path in store.rglob("*") if path.is_file())
