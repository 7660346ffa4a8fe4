"""Messages that arrive as finished English, in another language.

The readers and the stories know nothing of languages. So a message of theirs is matched against known forms, and what
stood in its gaps is put into the translation. One that matches no form stays as it is.
"""

import re
import string
from functools import cache

from vrflows.report.figure_messages import AMOUNTS
from vrflows.report.locale import Locale
from vrflows.report.reader_messages import FORMS, PLACES, QUOTED_LISTS
from vrmodels.core.errors import InputError

_LONGEST = 1000  # characters, which bounds the time and the depth of a match
_NUMBERS = ("count", "all", "low", "high")
_PATTERNS = dict.fromkeys(_NUMBERS, r"-?\d[\d,.]*(?:e[-+]\d+)?%?") | {"line": r"\d+", "file": r"[^:]*\.\w+[^:]*"}
# Any other gap holds the user's own text, which is left alone.
_INNER = {"place": PLACES, "names": QUOTED_LISTS, "money": AMOUNTS}


def retold(text: str, locale: Locale) -> str:
    """The text in the reader's language, as far as it is known.

    Examples
    --------
    >>> retold("expected a number, found 'a lot'", Locale("fr"))
    'il faut un nombre, et non «\\xa0a lot\\xa0»'
    """
    whole = text if "{" in text else locale.gettext(text)
    return whole if whole != text else retold_among(text, FORMS, locale)


def retold_error(error: InputError, locale: Locale) -> str:
    where = str(InputError("", error.place, retold_among(error.source, PLACES, locale)))
    cause = retold(error.cause, locale)
    return locale.gettext("{place}: {cause}", place=where, cause=cause) if where else cause


def retold_among(text: str, forms: tuple[str, ...], locale: Locale) -> str:
    if locale.language == "en" or len(text) > _LONGEST:
        return text
    for form in forms:
        if found := _pattern(form).fullmatch(text):
            gaps = {name: _filled(name, value, locale) for name, value in found.groupdict().items()}
            return locale.gettext(form, **gaps)
    return text


def _filled(gap: str, value: str, locale: Locale) -> str:
    if gap in _NUMBERS:
        return locale.numerals(value)
    if gap == "message":
        return retold(value, locale)
    return retold_among(value, _INNER[gap], locale) if gap in _INNER else value


@cache
def _pattern(form: str) -> re.Pattern[str]:
    parts = (
        re.escape(literal) + (f"(?P<{gap}>{_PATTERNS.get(gap, '.+?')})" if gap else "")
        for literal, gap, _, _ in string.Formatter().parse(form)
    )
    return re.compile("".join(parts), re.DOTALL)
