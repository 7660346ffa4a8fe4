"""What a mock cannot show: signatures, rights, TLS, and the habits of a real server."""

import os

import pytest
import xarray as xr

from tests.flows.processes import finished
from tests.flows.seaweed import WEED, seaweed_server
from tests.flows.slow_link import SlowLink
from tests.flows.sweeps import contents, experiment, marked_blocks
from vrflows import compute, open_results, run
from vrflows.store import connection
from vrflows.store.bucket import Bucket
from vrflows.store.location import StorageError, locate
from vrflows.store.results import IncompleteWarning


@pytest.fixture(scope="module")
def seaweed(tmp_path_factory):
    if not WEED:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("SeaweedFS's `weed` is not on the PATH")
    with seaweed_server(tmp_path_factory.mktemp("seaweed")) as server:
        yield server


@pytest.fixture(autouse=True)
def as_owner(seaweed, monkeypatch):
    for name, value in seaweed.env.items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def quick_to_give_up(monkeypatch):
    monkeypatch.setitem(connection.RETRIES, "max_retries", 0)


def become_a_stranger(monkeypatch):
    for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
        monkeypatch.delenv(name)


def test_a_run_is_written_mended_and_replaced(vr, vr_run):
    address = "s3://results/données 100%/run"
    assert vr_run(experiment(), address, "--block-size", 90).status == 0
    locate(address).delete(["lifespan/0.0.1"])
    assert "lifespan/0.0.1 is deleted" in vr("status", address).out
    assert "Computed 90 runs" in vr_run(experiment(), address).out
    xr.testing.assert_equal(open_results(address), compute(experiment()))
    locate(address).put("_vr/done/2.json", b"{")
    assert vr("status", address, "--verify").status == 1
    assert "Computed 90 runs" in vr_run(experiment(), address).out
    assert vr_run(experiment(n=2), address, "--overwrite").status == 0
    xr.testing.assert_equal(open_results(address), compute(experiment(n=2)))


def test_a_finished_store_is_checked_by_a_listing_and_not_block_by_block(vr_run, monkeypatch):
    document = experiment(insecticides=["pyréthrine #1", "B"], grid={"pyréthrine #1.dose": [0.5, 1]})
    assert vr_run(document, "s3://results/listed", "--block-size", 60).status == 0
    locate("s3://results/listed").put("notes.txt", b"mine")
    fetched, get = [], Bucket.get
    monkeypatch.setattr(Bucket, "get", lambda bucket, key: fetched.append(key) or get(bucket, key))
    results = open_results("s3://results/listed")
    assert fetched == ["_vr/manifest.json", "_vr/finished.json", ".zmetadata"]
    xr.testing.assert_equal(results, compute(document))


def test_the_compose_files_server_takes_several_buckets(seaweed):
    for bucket in ("second", "third"):
        seaweed.client().create_bucket(Bucket=bucket)
        locate(f"s3://{bucket}/x").put("large", data := os.urandom(200_000))
        assert locate(f"s3://{bucket}/x").get("large") == data


def test_a_prefix_that_was_emptied_is_taken_for_empty(vr, original):
    location = locate("s3://results/emptied")
    location.put("notes/old/plan.txt", b"mine")
    assert "other files (such as 'notes')" in vr("copy", original, location.address).err
    location.delete(["notes/old/plan.txt"])
    assert location.children() == ["notes"]
    assert vr("copy", original, location.address).status == 0


def test_a_private_authority_is_trusted_once_it_is_named(
    seaweed, vr, original, monkeypatch, tmp_path, quick_to_give_up
):
    server = f"https://127.0.0.1:{seaweed.tls_port}"
    monkeypatch.setenv("AWS_ENDPOINT_URL", server)
    assert "certificate is not trusted" in vr("copy", original, "s3://public/tls").err
    for bundle, cause in (tmp_path / "absent.pem", "No such file"), (original / ".zattrs", "it holds no certificate"):
        monkeypatch.setenv("AWS_CA_BUNDLE", str(bundle))
        assert f"{bundle} of the AWS settings is not usable: {cause}" in vr("status", "s3://public/tls").err
    monkeypatch.setenv("AWS_CA_BUNDLE", str(seaweed.authority))
    assert vr("copy", original, "s3://public/tls").status == 0
    xr.testing.assert_equal(open_results("s3://public/tls"), compute(experiment()))
    status, output = finished("vr", "status", f"{server}/public/tls", env={"SSL_CERT_FILE": str(seaweed.authority)})
    assert status == 0, output


@pytest.mark.parametrize("reader", ["without keys", "with another server's keys", "over http"])
def test_a_bucket_that_grants_only_get_object_is_read(seaweed, vr, original, monkeypatch, tmp_path, reader):
    address = "s3://public/shared"
    assert vr("copy", original, address).status == 0
    become_a_stranger(monkeypatch)
    if reader == "with another server's keys":
        monkeypatch.setenv("AWS_ACCESS_KEY_ID", "AKIAOFANOTHERSERVER0")
        monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "another-secret")
    if reader == "over http":
        address = f"http://127.0.0.1:{seaweed.port}/public/shared"
    assert "allows no listing" in vr("status", address).out
    assert "every checksum matches" in vr("status", address, "--verify").out
    assert vr("export", address, "--out", tmp_path / "all.csv").status == 0
    assert vr("copy", address, tmp_path / "copy").status == 0
    assert contents(tmp_path / "copy") == contents(original)
    xr.testing.assert_equal(open_results(address), compute(experiment()))


def test_a_stranger_is_told_of_lost_files_and_cannot_write(vr, original, monkeypatch):
    for name, lost in ("lost", ["lifespan/0.0.1"]), ("unfinished", ["_vr/finished.json", "_vr/done/1.json"]):
        vr("copy", original, f"s3://public/{name}")
        locate(f"s3://public/{name}").delete(lost)
    vr("copy", original, "s3://results/private")
    become_a_stranger(monkeypatch)
    with pytest.raises(StorageError, match=r"lifespan/0\.0\.1 .* is damaged or missing"):
        open_results("s3://public/lost").load()
    with pytest.warns(IncompleteWarning, match="90 of 360 runs are missing"):
        open_results("s3://public/unfinished")
    assert "check the credentials" in vr("status", "s3://results/private").err
    assert "check the credentials" in vr("copy", original, "s3://public/new").err


def test_a_copy_that_is_cut_halfway_sends_only_the_rest(seaweed, vr, tmp_path, monkeypatch, quick_to_give_up):
    source, target = tmp_path / "source", "s3://results/cut"
    run(experiment(n=48, outputs=["mean_score"]), source, direct=True, block_size=54, progress=False)
    size = sum(map(len, contents(source).values()))
    with SlowLink(seaweed.port, 100e6, cut_after=size // 2) as link, monkeypatch.context() as through_it:
        through_it.setenv("AWS_ENDPOINT_URL", link.endpoint)
        assert "the server does not answer" in vr("copy", source, target).err
    arrived, sent, put = marked_blocks(target), [], Bucket.put
    assert 1 <= arrived <= 4
    monkeypatch.setattr(Bucket, "put", lambda bucket, key, data: sent.append(key) or put(bucket, key, data))
    assert vr("copy", source, target).status == 0
    assert sum(key.startswith("mean_score/") for key in sent) == 8 - arrived
    assert "every checksum matches" in vr("status", target, "--verify").out
