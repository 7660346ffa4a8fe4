"""A catalog holds every message, and nothing else. The failures name what to add to it or take out."""

import string

import pytest
from babel.messages.pofile import read_po

from tests.flows.report.messages import messages
from vrflows.report.locale import CATALOGS, Locale, languages


def placeholders(text):
    return {name for _, name, *_ in string.Formatter().parse(text) if name}


@pytest.mark.parametrize("language", languages()[1:])
def test_a_catalog_is_whole(language):
    with (CATALOGS / language / "LC_MESSAGES" / "vrmodels.po").open("rb") as file:
        translated = {entry.id: entry.string for entry in read_po(file) if entry.id}
    assert set(translated) == set(messages())
    for message, translation in translated.items():
        pairs = [(message, translation)] if isinstance(message, str) else zip(message, translation, strict=True)
        for english, other in pairs:
            assert other and placeholders(other) == placeholders(english), english


def test_french_numbers():
    french = Locale("fr", "XOF", 600)
    assert [french.money(2500), french.number(1234.5, 1)] == ["1,5 million\u00a0XOF", "1\u202f234,5"]
    assert [french.rough(2e6), french.how_many(2.04e6)] == ["2 millions", "2\u202f000\u202f000"]
