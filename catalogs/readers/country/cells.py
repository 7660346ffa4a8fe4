"""Dates, ages, tests and products as people write them. Each is kept as text in one usual form."""

import datetime
import re
from collections.abc import Callable, Mapping
from typing import Any

from vrcatalogs.readers.country.facts import MONTHS, Fact
from vrcatalogs.readers.tables.text import name_key, vocabulary, words
from vrmodels.core import parsing
from vrmodels.core.errors import InputError

USUAL_REACH = 0.8  # where a table says only "yes"
YES, NO = vocabulary("yes y oui sim si true vrai x 1"), vocabulary("no n non nao false faux none 0")

_MONTH_STEMS = (
    *("jan", "feb|fev", "mar", "apr|avr|abr", "may|mai", "jun|juin", "jul|juil", "aug|aou|ago"),
    *("sep|set", "oct|out", "nov", "dec|dez"),
)
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_DATES = (
    rf"{_YEAR}(?:[.,]0+)?",
    rf"{_YEAR}[-/](?P<month>\d\d?)(?:[-/]\d\d?(?:[ T].*)?)?",
    rf"(?P<month>\d\d?)[-/.]{_YEAR}",
    rf"(?:\d\d?[- ])?(?P<month>[^\W\d]{{3,9}})[-., ]+{_YEAR}",
    rf"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]{_YEAR}",
)
_SPREADSHEET_DAY_0 = datetime.date(1899, 12, 30)
_AGE = r"(\d+(?:[.,]\d+)?) *([a-z]*)"
_OLDEST = 100
# The first that a cell names wins, so that "pyrethroid-PBO" is a PBO net.
_NETS = {
    "": "pyriproxyfen|ppf|royalguard",
    "pyrrole_net": "pyrrole|chlorfenapyr|cfp|ig2|g2$|dual|doubleprincipe",
    "pbo_net": "pbo|piperonyl|olysetplus|permanet3",
    "standard_net": "standard|pyrethr|piretr|^llin$|^itn$|^milda$|^std$|conventional",
}
_SPRAYS = {
    "clothianidin": "clothianidin|sumishield|fludora|2gard|klypson|neonicotino",
    "pirimiphos_methyl": "p[iy]rimi[pf]h?os|actellic|organophosph",
    "bendiocarb": "bendiocarb|ficam|carbamate|propoxur",
    "pyrethroid_spray": "pyrethr|methrin|cyhalothrin|^ddt$",
}
_TESTS = {"": "pcr", "rapid": "rdt|tdr|rapid", "slide": "slide|microscop|smear|goutte|^ge$|^lm$", "modelled": "model"}


def parse_month(text: str) -> int:
    """From 1 to 12, from a number or a name in English, French or Portuguese."""
    key = name_key(re.sub(r"[.,]0+$", "", text))
    for number, stems in enumerate(_MONTH_STEMS, start=1):
        if key.lstrip("0") == str(number) or re.match(stems, key):
            return number
    raise InputError(f"expected a month, such as 7 or {MONTHS[6]}, found '{text[:60]}'")


def parse_date(text: str) -> str:
    """A year, or a year and month.

    Examples
    --------
    >>> parse_date("2021.0"), parse_date("nov. 2021"), parse_date("25/11/2021")
    ('2021', '2021-11', '2021-11')
    """
    if re.fullmatch(r"[345]\d{4}", text):  # a spreadsheet's count of days, from 1982 to 2064
        return f"{_SPREADSHEET_DAY_0 + datetime.timedelta(int(text)):%Y-%m}"
    found = next((match.groupdict() for form in _DATES if (match := re.fullmatch(form, text))), None)
    if found is None:
        raise InputError(f"expected a year or a date, such as 2021 or 2021-11, found '{text[:60]}'")
    if "day" in found:
        smaller, larger = sorted((int(found["day"]), int(found["month"])))
        if smaller < larger <= len(MONTHS):
            raise InputError(f"'{text}' may have the day or the month first; write it as year and month, as in 2021-11")
        found["month"] = str(smaller)
    return f"{found['year']}-{parse_month(found['month']):02}" if "month" in found else found["year"]


def period_of(date: str) -> tuple[float, float]:
    """When a date from `parse_date` begins and ends, in calendar years."""
    year, _, month = date.partition("-")
    return (int(year) + (int(month) - 1) / 12, int(year) + int(month) / 12) if month else (int(year), int(year) + 1)


def parse_ages(text: str) -> str:
    """A range of ages in years. Months are completed ones, so 59 months runs to the fifth birthday.

    Examples
    --------
    >>> parse_ages("6-59 months"), parse_ages("under 5"), parse_ages("2 à 10 ans")
    ('0.5 to 5', '0.5 to 5', '2 to 10')
    """
    plain = text.casefold().replace("à", "a")
    if name_key(plain) in ("all", "allages", "tousages", "tous"):
        return f"0 to {_OLDEST}"
    if re.fullmatch(r"(u|under|<|moins de|menores de)[- ]*(5|five)s? *(y[a-z]*|an[a-z]*)?", plain):
        return "0.5 to 5"  # household surveys test no child under six months
    if found := re.fullmatch(rf"{_AGE} *(?:-|–|—| to | a ) *{_AGE}", plain):
        low, low_unit, high, high_unit = (part.replace(",", ".") for part in found.groups())
        youngest = float(low) / 12 if (low_unit or high_unit).startswith("m") else float(low)
        oldest = (float(high) + (float(high) % 12 == 11)) / 12 if high_unit.startswith("m") else float(high)
        if youngest < oldest <= _OLDEST and all(unit[:1] in "mya" for unit in (low_unit, high_unit)):
            if not high_unit and oldest == 59:
                raise InputError(f"are '{text}' months or years? Write which after the numbers")
            return f"{youngest:.4g} to {oldest:.4g}"
    raise InputError(f"expected ages such as '2 to 10' or '6-59 months', found '{text[:60]}'")


def ages_in(ages: str) -> list[float]:
    return [float(age) for age in ages.split(" to ")]


def said_in_header(header: str) -> dict[str, str]:
    """The ages and the test that the name of a column of prevalence gives away."""
    text, said = " ".join(words(header)), {}
    if re.search(r"\bu ?5\b|under ?(5|five)|\b6 59|moins de 5", text):
        said["survey_ages"] = "0.5 to 5"
    if re.search(r"\b(rdt|tdr|rapid)", text):
        said["survey_test"] = "rapid"
    elif re.search(r"\b(slide|microscop)", text):
        said["survey_test"] = "slide"
    return said


def _one_of(patterns: Mapping[str, str], what: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        named = [name for name, pattern in patterns.items() if re.search(pattern, name_key(text))]
        options = ", ".join(name.removesuffix("_net") for name in patterns if name)
        if not named or not named[0]:
            raise InputError(f"the model knows no {what} '{text[:60]}'; write one of {options}")
        if len({*named} - {"standard_net", "pyrethroid_spray"}) > 1:
            raise InputError(f"'{text[:60]}' names more than one {what}; write the main one")
        return named[0]

    return parse


TEXT_PARSERS: dict[str, Callable[[str], str]] = {
    "date": parse_date,
    "ages": parse_ages,
    "test": _one_of(_TESTS, "test"),
    "net": _one_of(_NETS, "net"),
    "spray": _one_of(_SPRAYS, "spray"),
}


def parse_value(fact: Fact, raw: Any) -> float | str:
    """One value, as a plan file gives it."""
    if fact.kind == "ages" and isinstance(raw, list):
        raw = " to ".join(map(parsing.name, raw))
    if fact.kind in TEXT_PARSERS:
        return TEXT_PARSERS[fact.kind](parsing.name(raw))
    if fact.kind == "reach" and isinstance(raw, bool | str) and str(raw).casefold() in YES | NO:
        return USUAL_REACH if str(raw).casefold() in YES else 0.0
    if fact.kind == "people":
        return parsing.number(raw, 1, 1e10)
    return parsing.number(raw, *fact.limits, share=fact.kind in ("share", "reach"))
