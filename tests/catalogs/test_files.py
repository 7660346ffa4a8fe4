from pathlib import Path

import pytest

from vrcatalogs import files
from vrflows.store.location import locate
from vrmodels import InputError


@pytest.fixture
def refusals(monkeypatch):
    """Each error put in this list meets one rename, as on Windows while another program has the file open."""
    waiting, replace = [], Path.replace

    def replace_unless_held(source, target):
        if waiting:
            raise waiting.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_unless_held)
    monkeypatch.setattr(files, "_PAUSES_WHILE_HELD", (0, 0))
    return waiting


def test_a_file_that_is_held_briefly_is_replaced(refusals, tmp_path):
    refusals += [PermissionError] * 2
    with files.replacing(tmp_path / "plan.csv") as temporary:
        temporary.write_text("new")
    assert (tmp_path / "plan.csv").read_text() == "new"

    refusals += [PermissionError] * 2
    locate(tmp_path / "store").put("chunk", b"new")
    assert locate(tmp_path / "store").get("chunk") == b"new"


def test_a_file_that_stays_open_is_named_and_kept(refusals, tmp_path):
    (path := tmp_path / "plan.xlsx").write_text("old")
    refusals += [PermissionError] * 3
    with pytest.raises(InputError, match=r"plan\.xlsx.*close it"), files.replacing(path) as temporary:
        temporary.write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
