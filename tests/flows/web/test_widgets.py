import pytest

from vrflows.report.locale import Locale
from vrflows.web import uploads
from vrflows.web.widgets import NumberField, parse_number
from vrmodels import InputError


@pytest.mark.parametrize(
    ("language", "written", "value"),
    [
        ("en", "1,000,000", 1e6),
        ("en", " 2.5% ", 2.5),
        ("en", ".5", 0.5),
        ("fr", "1\u202f000,25", 1000.25),
        ("fr", "2.5", 2.5),
    ],
)
def test_numbers_are_read_as_the_language_writes_them(language, written, value):
    assert parse_number(written, Locale(language)) == value


@pytest.mark.parametrize(
    ("language", "written"),
    [("en", "2,5"), ("en", "0,500"), ("en", ""), ("en", "-"), ("en", "nan"), ("fr", "1.500"), ("fr", "1,000,000")],
)
def test_a_number_in_doubt_is_refused(language, written):
    with pytest.raises(InputError):
        parse_number(written, Locale(language))


@pytest.mark.parametrize(
    ("language", "settings", "slip", "query", "plain", "value"),
    [
        ("fr", {"limits": (100, 2e9)}, "250,000", "250\u202f000", "250 000", 250_000),
        ("en", {"limits": (0, 1e12)}, "250.000", "250 or 250,000", "250,000", 250_000),
        ("fr", {"limits": (0, 1e9)}, "655,957", "655\u202f957", "655,9570", 655.957),
        ("fr", {"limits": (0.1, 90), "is_percentage": True}, "0,35", "écrivez 35", "0,35 %", 0.35),
    ],
)
def test_a_likely_slip_is_queried_until_it_is_written_plainly(language, settings, slip, query, plain, value):
    accepted = []
    field = NumberField("", None, accepted.append, Locale(language), **settings)
    field.input.value = slip
    assert query in field.problem.message and not accepted
    field.input.value = plain
    assert accepted == [value] and not field.problem.message


@pytest.mark.parametrize(
    "name", ["../up.csv", "/tmp/x/abs.csv", "..\\up.csv", "~/home.csv", "a\0b.csv", "x" * 999 + ".csv"]
)
def test_an_upload_stays_in_its_folder(name, tmp_path):
    uploads.save(uploads.checked({name: b"a"}, uploads.TABLES, Locale()), tmp_path / "inner")
    assert [path.parent for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / "inner"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [({"a.py": b""}, "must end in"), ({"..": b""}, "must end in"), ({"a/b.csv": b"", "b.csv": b""}, "same name")],
)
def test_uploads_that_are_refused(files, cause):
    with pytest.raises(InputError, match=cause):
        uploads.checked(files, uploads.TABLES, Locale())


def test_the_limit_is_on_all_files_together():
    half = bytes(uploads.MOST_BYTES // 2 + 1)
    with pytest.raises(InputError, match="50 MB"):
        uploads.checked({"a.csv": half, "b.csv": half}, uploads.TABLES, Locale())
