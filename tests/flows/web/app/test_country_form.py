import io
from datetime import date
from pathlib import Path

import pytest
from babel.messages.extract import extract

from vrflows.report.locale import ENGLISH, Locale, languages
from vrflows.studies.allocation.present import cautions
from vrflows.web.app.country_form import cautions_on_the_start, naming_fields
from vrflows.web.app.country_screen import _rounded_up


@pytest.mark.parametrize("language", languages())
def test_no_caution_on_the_screen_advises_a_flag(language):
    locale = Locale(language)
    found = extract("python", io.BytesIO(Path(cautions.__file__).read_bytes()))
    advice = [message for _, message, *_ in found if "--" in message]
    assert len(advice) >= 5
    assert [each for each in advice if "--" in naming_fields(locale.gettext(each), locale)] == []


def test_only_a_first_year_that_is_past_is_queried():
    year = date.today().year
    assert cautions_on_the_start(year, ENGLISH) == cautions_on_the_start(None, ENGLISH) == []
    assert f"starts in {year - 1}, which is already past" in cautions_on_the_start(year - 1, ENGLISH)[0]


def test_the_first_budget_covers_current_practice():
    assert [_rounded_up(cost) for cost in (0, 2_100_000, 2_134_567.8, 99_001)] == [0, 2_100_000, 2_200_000, 100_000]
