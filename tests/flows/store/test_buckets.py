import subprocess

import pytest
import xarray as xr

from tests.flows.processes import Started
from tests.flows.s3_server import KEY, SECRET, TOKEN
from tests.flows.sweeps import contents, experiment, marked_blocks, modification_times
from vrflows import compute, open_results, run
from vrflows.store.bucket import plain_cause
from vrflows.store.connection import connect
from vrflows.store.location import locate


def test_every_command_takes_an_s3_address(bucket, vr, vr_run, tmp_path):
    endings = [
        vr_run(experiment(), bucket, "--block-size", 90),
        vr("status", bucket, "--verify"),
        vr("export", bucket, "--out", tmp_path / "all.csv"),
        vr("report", bucket, "--out", tmp_path / "all.html"),
        vr("copy", bucket, tmp_path / "copy"),
    ]
    assert [ended.status for ended in endings] == [0] * 5
    xr.testing.assert_equal(open_results(bucket), compute(experiment()))
    written = repr(endings).encode() + b"".join(contents(tmp_path).values())
    assert not [secret for secret in (KEY, SECRET, TOKEN) if secret.encode() in written]


def test_a_bucket_is_verified_resumed_and_overwritten_like_a_folder(bucket, vr, vr_run):
    vr_run(experiment(), bucket, "--block-size", 90)
    location = locate(bucket)
    location.put("failed/0.0.1", bytes(len(location.get("failed/0.0.1"))))
    assert "failed/0.0.1 is damaged" in vr("status", bucket, "--verify").out
    assert "Computed 90 runs" in vr_run(experiment(), bucket).out
    assert vr_run(experiment(n=2), bucket).status == 2
    assert vr_run(experiment(n=2), bucket, "--overwrite").status == 0
    xr.testing.assert_equal(open_results(bucket), compute(experiment(n=2)))
    assert "not a vrmodels store" in vr_run(experiment(), "s3://results", "--overwrite").err


def test_a_profile_gives_the_credentials_and_the_endpoint(s3_server, monkeypatch, tmp_path, vr_run):
    keys = f"aws_access_key_id = {KEY}\naws_secret_access_key = {SECRET}"
    (tmp_path / "config").write_text(f"[profile team]\nendpoint_url = {s3_server.endpoint}\n{keys}\n")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_PROFILE", "team")
    assert vr_run(experiment(n=2), "s3://results/by-profile").status == 0


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("s3://absent/x", "no such bucket"),
        (f"s3://{KEY}:{SECRET}@results/x", "environment"),
        ("s4://results/x", "s3://"),
    ],
)
def test_a_bad_address_is_bad_input(bucket, vr_run, address, words):
    ended = vr_run(experiment(), address)
    assert ended.status == 2
    assert words in ended.err
    assert SECRET not in ended.err


def test_a_servers_refusal_is_passed_on_without_what_it_quotes():
    reply = f"status code: 403 Forbidden: <Error><Code>InvalidAccessKeyId</Code><AWSAccessKeyId>{KEY}</AWSAccessKeyId>"
    assert plain_cause(OSError(reply)) == "the server answered 403 Forbidden; check the credentials"


def test_a_copy_goes_on_where_it_stopped_and_refuses_damage(bucket, vr, vr_run, tmp_path):
    source, back = tmp_path / "source", tmp_path / "back"
    run(experiment(), source, direct=True, block_size=90)
    whole = contents(source)
    (source / "lifespan/0.0.1").unlink()
    assert "90 of 360 runs are missing" in vr("copy", source, bucket).out
    vr_run(experiment(), source)
    assert vr("copy", source, bucket).status == vr("copy", bucket, back).status == 0
    assert contents(back) == whole
    before = modification_times(back)
    assert (vr("copy", bucket, back).status, modification_times(back)) == (0, before)
    assert vr("copy", source, source, "--overwrite").status == vr("copy", source, source / "in").status == 2
    (source / "failed/0.0.2").write_bytes(bytes(len(whole[source.joinpath("failed/0.0.2").relative_to(source)])))
    assert "failed/0.0.2" in vr("copy", source, tmp_path / "third").err


@pytest.mark.parametrize("outlasts_the_retries", [False, True])
def test_a_stop_of_the_server_in_mid_run_loses_nothing(bucket, s3_server, long_sweep, vr, outlasts_the_retries):
    command = "run", long_sweep.file, "--out", bucket, "--direct", *long_sweep.options
    with Started("vr", *command) as running:
        running.wait_until(lambda: marked_blocks(bucket) >= 5)
        s3_server.stop()
        try:
            running.process.wait(300 if outlasts_the_retries else 1)
        except subprocess.TimeoutExpired:
            assert not outlasts_the_retries
        finally:
            s3_server.start()
        assert running.process.wait(300) == outlasts_the_retries, running.output
        assert ("the server does not answer" in running.output) == outlasts_the_retries
    left = (long_sweep.blocks - marked_blocks(bucket)) * long_sweep.block_runs
    assert (f"Computed {left:,} runs" if outlasts_the_retries else "Nothing to compute") in vr(*command).out
    xr.testing.assert_equal(open_results(bucket), long_sweep.expected)


def test_a_damaged_source_does_not_cost_the_copy_that_it_was_to_replace(vr, vr_run, tmp_path):
    for store in ("source", "copy"):
        vr_run(experiment(), tmp_path / store)
    chunk, before = tmp_path / "source" / "lifespan" / "0.0.0", contents(tmp_path / "copy")
    chunk.write_bytes(bytes(chunk.stat().st_size))
    assert vr("copy", tmp_path / "source", tmp_path / "copy", "--overwrite").status == 1
    assert contents(tmp_path / "copy") == before


def test_a_file_is_not_written_to_a_local_folder_named_s3(vr, vr_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vr_run(experiment(), "store")
    assert vr("export", "store", "--out", "s3://results/all.csv").status == 2
    assert not (tmp_path / "s3:").exists()


def test_a_profiles_services_give_the_endpoint(s3_server, monkeypatch, tmp_path):
    services = f"[services ours]\ns3 =\n  endpoint_url = {s3_server.endpoint}\n"
    (tmp_path / "config").write_text(f"[profile team]\nservices = ours\n{services}")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_PROFILE", "team")
    assert connect("s3", "results").endpoint == s3_server.endpoint
