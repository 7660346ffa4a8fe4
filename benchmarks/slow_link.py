"""`vr copy` of 34 MB to SeaweedFS through a link of 4 Mbit/s, which is cut halfway."""

import os
import tempfile
import time
from pathlib import Path

from benchmarks.figures import Figure
from tests.flows.processes import finished
from tests.flows.seaweed import WEED, seaweed_server
from tests.flows.slow_link import SlowLink
from tests.flows.sweeps import contents, experiment, marked_blocks
from vrflows import run
from vrflows.store.location import locate

_BITS_PER_SECOND = 4e6
_SAMPLES, _BLOCKS = 256, 16
_TARGET = "s3://results/copy"


def measure() -> list[Figure]:
    if not WEED:
        print("Skipped: SeaweedFS's `weed` is not on the PATH")
        return []
    with tempfile.TemporaryDirectory() as scratch, seaweed_server(Path(scratch)) as server:
        os.environ.update(server.env)
        source = Path(scratch, "source")
        document = experiment(n=_SAMPLES, outputs=["mean_score"])
        run(document, source, direct=True, block_size=9 * _SAMPLES // _BLOCKS, progress=False)
        files = contents(source)
        size = sum(map(len, files.values()))
        with SlowLink(server.port, _BITS_PER_SECOND, cut_after=size // 2) as link:
            _copy(source, link, expected_status=1)
            kept, link.cut_after = marked_blocks(_TARGET), float("inf")
            seconds = _copy(source, link, expected_status=0)
        equal = sum(locate(_TARGET).get(name.as_posix()) == data for name, data in files.items())
        blocks = marked_blocks(source)
    at_full_rate = 8 * size * (1 - kept / blocks) / _BITS_PER_SECOND
    return [
        Figure("kept when the link is cut halfway", kept, "blocks", "all", blocks),
        Figure("the rest, by the same command", seconds, "s", "at the link's rate", at_full_rate),
        Figure("through the link in all", link.carried / 1e6, "MB", "the store", size / 1e6),
        Figure("equal to the source", equal, "files", "all", len(files)),
    ]


def _copy(source: Path, link: SlowLink, expected_status: int) -> float:
    started = time.monotonic()
    status, output = finished("vr", "copy", source, _TARGET, env={"AWS_ENDPOINT_URL": link.endpoint})
    assert status == expected_status, output
    return time.monotonic() - started
