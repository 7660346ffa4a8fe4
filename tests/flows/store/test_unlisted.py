"""Stores behind a web server, and in a bucket that gives out files but will not list them."""

import shutil

import pytest
import xarray as xr

from tests.flows.sweeps import contents, experiment, marked_blocks
from tests.flows.web_server import web_server
from vrflows import compute, open_results, run
from vrflows.store.location import StorageError
from vrflows.store.results import IncompleteWarning

BUCKETS = ["s3://results/store", "gs://results/store", "az://results/store"]
IDENTITY = "/identity"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """Serves tmp_path, as every cloud and as the place where a machine asks for its own credentials."""
    with web_server(tmp_path) as server:
        for name in ("AWS_ENDPOINT_URL", "GOOGLE_BASE_URL", "AZURE_STORAGE_ENDPOINT"):
            monkeypatch.setenv(name, server.address)
        for name in ("GCE_METADATA_HOST", "GCE_METADATA_IP"):
            monkeypatch.setenv(name, server.address.removeprefix("http://") + IDENTITY)
        for name in ("AZURE_MSI_ENDPOINT", "IDENTITY_ENDPOINT"):
            monkeypatch.setenv(name, server.address + IDENTITY)
        monkeypatch.setenv("AZURE_STORAGE_ACCOUNT_NAME", "account")
        monkeypatch.setenv("HOME", str(tmp_path))  # where Google's sign-in is kept
        yield server


@pytest.fixture
def store(original, tmp_path):
    return shutil.copytree(original, tmp_path / "results" / "store")


@pytest.mark.parametrize("address", ["{}/results/store", *BUCKETS])
def test_a_finished_store_is_read_without_credentials(served, store, vr, tmp_path, address):
    address = address.format(served.address)
    xr.testing.assert_identical(open_results(address), open_results(store))
    assert vr("status", address).status == vr("export", address, "--out", tmp_path / "all.csv").status == 0
    assert vr("copy", address, tmp_path / "copy").status == 0
    assert contents(tmp_path / "copy") == contents(store)


@pytest.mark.slow
def test_a_thousand_blocks_open_in_a_few_requests_and_one_cell_is_read_alone(served, tmp_path, vr):
    document = experiment(n=10, grid={"cross_resistance": {"from": 0, "to": 0.3, "count": 100}}, outputs=["lifespan"])
    run(document, tmp_path / "results" / "store", direct=True, block_size=3, progress=False, workers=1)
    assert marked_blocks(tmp_path / "results" / "store") == 1000
    for address, requests in (f"{served.address}/results/store", 3), *((bucket, 4) for bucket in BUCKETS):
        served.asked.clear()
        results = open_results(address)
        assert len(served.asked) == requests, served.asked
    served.asked.clear()
    assert results.lifespan.isel(cross_resistance=7).notnull().values.all()
    assert len(served.asked) == 10
    served.asked.clear()
    assert "1,000 of 1,000 blocks" in vr("status", f"{served.address}/results/store").out
    assert len(served.asked) == 3


@pytest.mark.slow
def test_a_report_is_made_from_a_bucket_that_refuses_to_say_what_is_absent(served, store, vr, tmp_path):
    served.refusal = lambda request: not (tmp_path / request.path[1:]).is_file() and (403, {}, b"")
    assert vr("report", "s3://results/store", "--out", tmp_path / "page.html").status == 0
    assert "rotation" in (tmp_path / "page.html").read_text("utf-8")


def test_an_export_fetches_each_file_of_a_small_store_once(served, store, vr, tmp_path):
    assert vr("export", f"{served.address}/results/store", "--out", tmp_path / "all.parquet").status == 0
    assert len(served.asked) == len(set(served.asked))


def test_an_unfinished_or_damaged_store_is_known_for_one(served, store, vr):
    address = f"{served.address}/results/store"
    (store / "failed" / "0.0.1").unlink()
    assert "failed/0.0.1 is deleted" in vr("status", address, "--verify").out
    with pytest.raises(StorageError, match=r"failed/0\.0\.1 .* is damaged or missing"):
        open_results(address).load()
    for name in ("finished.json", "done/1.json"):
        (store / "_vr" / name).unlink()
    with pytest.warns(IncompleteWarning, match="90 of 360 runs are missing"):
        assert open_results(address).failed.isnull().sum() == 90


def test_what_verifying_found_is_known_to_a_reader_who_cannot_list(served, store, vr):
    (store / "failed" / "0.0.1").write_bytes(b"rubbish")
    vr("status", store, "--verify")
    assert "3 of 4 blocks" in vr("status", f"{served.address}/results/store").out


def test_a_lost_file_does_not_hold_back_the_rest_of_a_copy(served, store, vr, tmp_path):
    (store / "failed" / "0.0.0").unlink()
    assert "failed/0.0.0" in vr("copy", f"{served.address}/results/store", tmp_path / "copy").err
    assert marked_blocks(tmp_path / "copy") == 3


def test_a_web_address_is_not_written_to(served, store, vr, vr_run):
    assert "can only be read" in vr_run(experiment(), f"{served.address}/new").err
    assert "can only be read" in vr("copy", store, f"{served.address}/new").err
    assert "there is no store here" in vr("status", f"{served.address}/new").err


@pytest.mark.parametrize("address", BUCKETS[1:])
def test_the_machines_own_credentials_are_asked_for_only_after_a_refusal(served, store, vr, address):
    absent = 404, {}, b"<Error><Code>%s</Code></Error>" % (b"NoSuchKey" if "gs:" in address else b"BlobNotFound")
    served.refusal = lambda request: "search" in request.path and absent
    assert vr("status", address).status == 0
    open_results(address).load()
    assert not [path for path in served.asked if path.startswith(IDENTITY)]
    served.refusal = lambda request: (403, {}, b"")
    assert "check the credentials" in vr("status", address).err
    assert [path for path in served.asked if path.startswith(IDENTITY)]


def test_the_key_of_another_azure_account_does_not_bar_a_public_container(served, store, monkeypatch):
    monkeypatch.setenv("AZURE_STORAGE_ACCOUNT_KEY", "bWFkZXVw")
    served.refusal = lambda request: "Authorization" in request.headers and (403, {}, b"")
    xr.testing.assert_equal(open_results("az://results/store"), compute(experiment()))


def test_azures_faults_are_named(served, vr, monkeypatch):
    served.refusal = lambda request: (404, {}, b"<Error><Code>ContainerNotFound</Code></Error>")
    assert "there is no such container" in vr("status", "az://absent/store").err
    monkeypatch.delenv("AZURE_STORAGE_ACCOUNT_NAME")
    assert "AZURE_STORAGE_ACCOUNT_NAME" in vr("status", "az://absent/store").err


def test_a_bucket_in_another_region_is_followed_there(served, store, monkeypatch):
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.setenv(name, "made-up")
    moved = 301, {"x-amz-bucket-region": "af-south-1"}, b"<Error><Code>PermanentRedirect</Code></Error>"
    served.refusal = lambda request: "/af-south-1/" not in request.headers.get("Authorization", "") and moved
    xr.testing.assert_equal(open_results("s3://results/store"), compute(experiment()))
