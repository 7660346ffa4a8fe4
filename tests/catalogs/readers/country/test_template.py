from dataclasses import replace

import openpyxl
import pytest

from vrcatalogs.readers.country.reading import read_country
from vrcatalogs.readers.country.template import write_template
from vrflows.report.locale import Locale, languages
from vrmodels import InputError


@pytest.fixture
def template(tmp_path):
    write_template(path := tmp_path / "country.xlsx")
    return path


def filled_in(path, row):
    book = openpyxl.load_workbook(path)
    book["districts"].append(row)
    book.save(path)
    return read_country(path)


def test_the_guides_own_example_is_understood_in_every_column(template):
    guide = openpyxl.load_workbook(template)["guide"]
    country = filled_in(template, [example for name, _, example in guide.iter_rows(2, values_only=True) if name])
    unread = {reading.header for reading in country.column_readings if not reading.meaning}
    assert unread == {"net use (%)", "last spray"}  # which the example leaves empty
    assert country.warnings == []
    assert country.districts[0].parameters["resistance"] == 0.65
    assert country.districts[0].current_practice["slots"][0] == {"products": ["pbo_net"]}


@pytest.mark.parametrize("language", languages()[1:])
def test_a_template_in_another_language_reads_back_to_the_same_plan(tmp_path, language):
    def read_back(translate, turn):
        """The guide's example, with a value in every column, and with each drop-down list at this turn."""
        write_template(path := tmp_path / "country.xlsx", translate)
        book = openpyxl.load_workbook(path)
        row = [example for name, _, example in book["guide"].iter_rows(2, values_only=True) if name]
        row = [2025 if at == 22 else 70 if cell is None else cell for at, cell in enumerate(row)]
        for at, check in enumerate(book["districts"].data_validations.dataValidation):
            if check.type == "list":
                choices = check.formula1.strip('"').split(",")
                row[at] = choices[turn % len(choices)]
        country = filled_in(path, row)
        assert all(reading.meaning for reading in country.column_readings)
        return [reading.header for reading in country.column_readings], replace(country.districts[0], columns={})

    for turn in range(4):
        (english, expected), (other, district) = (read_back(each, turn) for each in (str, Locale(language).gettext))
        assert district == expected and english != other


def test_the_three_needed_columns_are_enough(template):
    (district,) = filled_in(template, ["A", None, 5000, 30]).districts
    assert (district.parameters["population"], district.parameters["prevalence"]) == (5000, 0.3)


def test_an_empty_template_says_so(template):
    with pytest.raises(InputError, match="no rows of data"):
        read_country(template)


def test_a_slip_in_an_optional_column_stops_the_reader(template):
    with pytest.raises(InputError, match="row 2, column 'survey date': expected a year or a date"):
        filled_in(template, ["A", None, 5000, 30, None, None, "last autumn"])
