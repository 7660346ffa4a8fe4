"""How a folder copes with the ways of Windows and macOS, which are acted out here."""

from pathlib import Path

import pytest

from tests.flows.sweeps import experiment
from vrflows.store import folder
from vrflows.store.location import is_remote, locate
from vrmodels.core.errors import InputError


@pytest.mark.parametrize("action", ["replace", "read_bytes", "unlink"])
def test_a_file_that_is_briefly_open_elsewhere_is_waited_for(tmp_path, monkeypatch, action):
    location, usual = locate(tmp_path), getattr(Path, action)
    location.put("a/0", b"first")
    refusals = [PermissionError(13, "Access is denied")] * 3

    def unless_in_use(*arguments):
        if refusals:
            raise refusals.pop()
        return usual(*arguments)

    monkeypatch.setattr(Path, action, unless_in_use)
    location.put("a/0", b"second")
    assert location.get("a/0") == b"second"
    location.delete(["a/0"])
    assert (location.get("a/0"), refusals) == (None, [])


@pytest.mark.parametrize(
    ("system", "names", "words"),
    [("darwin", ["dose_A", "dose_a"], "only in case"), ("win32", ["a:b"], "'a:b'"), ("win32", ["Aux.x"], "'Aux.x'")],
)
def test_names_that_cannot_be_folders_are_refused(tmp_path, monkeypatch, system, names, words):
    monkeypatch.setattr(folder, "_SYSTEM", system)
    with pytest.raises(InputError, match=words):
        locate(tmp_path).require_names(names)


def test_what_a_system_leaves_on_a_drive_does_not_bar_a_store(tmp_path, vr_run):
    for name in ("._notes", ".Trashes", "System Volume Information", "$Recycle.Bin"):
        (tmp_path / "drive" / name).mkdir(parents=True)
    assert vr_run(experiment(n=2), tmp_path / "drive").status == 0


def test_a_drive_is_local_and_an_address_that_windows_has_turned_is_not():
    assert not any(map(is_remote, ["C:/results", r"C:\results", r"\\server\share"]))
    assert locate(r"s3:\results\a\b").address == "s3://results/a/b"
