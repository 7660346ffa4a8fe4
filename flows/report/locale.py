"""A reader's language, number formats and currency.

Messages are whole English sentences or labels with named placeholders. A language is one gettext catalog,
`locales/LANGUAGE/LC_MESSAGES/vrmodels.po`, beside this file.
"""

import gettext
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel import lists, numbers

from vrmodels.core import parsing
from vrmodels.programme.wording import chance_text

CATALOGS = Path(__file__).with_name("locales")
_MOST_LISTED = 6


def languages() -> list[str]:
    return ["en", *sorted(path.parents[1].name for path in CATALOGS.glob("*/LC_MESSAGES/vrmodels.po"))]


def N_(message: str) -> str:
    """Marks a message for the catalogs where it is written down, and leaves it to be translated where it is used."""
    return message


def significant(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}") + 0.0


@dataclass(frozen=True)
class Locale:
    """How sentences and numbers are written.

    Attributes
    ----------
    currency, rate
        The name under which money is shown, and how much of it one US$ buys. All methods take US$.

    Examples
    --------
    >>> Locale().money(4_512_345), Locale(currency="XOF", rate=600).money(1234), Locale().rough(123_456)
    ('US$ 4.51 million', 'XOF 740,000', '120,000')
    """

    language: str = "en"
    currency: str = "US$"
    rate: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "language", parsing.choice(self.language, languages(), "language"))

    def gettext(self, message: str, /, **values: object) -> str:
        translated = _translations(self.language).gettext(message) if message else ""
        return translated.format(**values) if values else translated

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """`count` also fills the placeholder of that name."""
        return _translations(self.language).ngettext(singular, plural, count).format(count=self.number(count), **values)

    def number(self, value: float, decimals: int = 0) -> str:
        pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
        return numbers.format_decimal(round(float(value), decimals) + 0.0, pattern, locale=self.language)

    def figures(self, value: float, figures: int) -> str:
        """To so many significant figures, with decimals where those need them."""
        return numbers.format_decimal(significant(value, figures), "#,##0.######", locale=self.language)

    def numerals(self, english: str) -> str:
        """Numbers that are written already, with this language's marks."""
        marks = {",": numbers.get_group_symbol(self.language), ".": numbers.get_decimal_symbol(self.language)}
        marks["%"] = self.percent(0).removeprefix("0")
        return re.sub(r"(?<=\d)([,.](?=\d)|%)", lambda found: marks[found[0]], english)

    def rough(self, value: float, figures: int = 2) -> str:
        """A count of people or cases, no more exact than the model is."""
        return self._in_words(value if abs(value) >= 10**figures else round(value), figures)

    def how_many(self, value: float) -> str:
        """As `rough`, to stand before a noun. Only English can put "million" there without a further word."""
        return self.rough(value) if self.language == "en" or abs(value) < 100 else self.figures(value, 2)

    def percent(self, share: float) -> str:
        """Never 0% or 100% unless it is that."""
        shown = min(max(share, 0.01), 0.99) if 0 < share < 1 else share
        sign = "<" if 0 < share < 0.005 else ">" if 0.995 <= share < 1 else ""
        return sign + numbers.format_percent(round(float(shown), 2), locale=self.language)

    def chance(self, share: float, draws: int) -> str:
        return chance_text(share, draws, self.percent)

    def money(self, dollars: float, figures: int = 3) -> str:
        amount = dollars * self.rate
        text = self.number(amount, 2) if 0 < abs(amount) < 10 else self._in_words(amount, figures)
        return self.gettext("{currency} {amount}", currency=self.currency, amount=text)

    def rate_notes(self) -> list[str]:
        """Nothing, if money is shown in US$."""
        if self == Locale(self.language):
            return []
        message = self.gettext("Money is shown at {rate} {currency} to the US$.")
        return [message.format(rate=self.figures(self.rate, 6), currency=self.currency)]

    def listed(self, parts: Iterable[str], most: int = _MOST_LISTED) -> str:
        names = list(parts)
        if len(names) > most:
            names = [*names[: most - 1], self.ngettext("{count} other", "{count} others", len(names) - most + 1)]
        return lists.format_list(names, locale="en_GB" if self.language == "en" else self.language)

    def _in_words(self, value: float, figures: int) -> str:
        rounded = significant(value, figures)
        for size, singular, plural in _LARGE:
            if abs(rounded) >= size:
                message = _translations(self.language).ngettext(singular, plural, int(abs(rounded) / size))
                return message.format(number=self.figures(rounded / size, figures))
        return self.figures(rounded, figures)


def N_plural(singular: str, plural: str) -> tuple[str, str]:
    """As `N_`, for a message with a plural."""
    return singular, plural


_LARGE = (
    (1e9, *N_plural("{number} billion", "{number} billion")),
    (1e6, *N_plural("{number} million", "{number} million")),
)


@cache
def _translations(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (CATALOGS / language / "LC_MESSAGES" / "vrmodels.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source, locale=language))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


ENGLISH = Locale()
