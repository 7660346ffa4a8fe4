import time

import pytest
from distributed import LocalCluster

from tests.flows.processes import wait_until
from vrflows.engine import batch


@pytest.fixture
def cluster():
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    scheduler = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, scheduler_kwargs=scheduler, **local) as each:
        yield each


def test_a_worker_that_comes_and_goes_between_two_looks_is_replaced(cluster, monkeypatch):
    monkeypatch.setattr(batch, "_GRACE_SECONDS", 0.05)
    said = []
    jobs = batch.Jobs(cluster, 1, said.append)
    jobs.submit()
    wait_until(lambda: cluster.scheduler_info["workers"])
    [first] = cluster.workers.values()
    cluster.sync(first.close)
    wait_until(lambda: not cluster.scheduler_info["workers"])

    jobs.replace_lost()
    time.sleep(0.1)
    jobs.replace_lost()

    assert said == ["A worker's job has ended; submitting another."]
    wait_until(lambda: cluster.scheduler_info["workers"])
    assert first not in cluster.workers.values()
