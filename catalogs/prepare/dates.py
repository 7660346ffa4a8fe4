"""A programme's `dates`: when its plan starts, and when prevalence and resistance were measured."""

import re
from datetime import date
from typing import Any, NamedTuple

from vrcatalogs.prepare import Document
from vrcatalogs.prepare.stated import asks_for_paper, section_setting
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, at

_EARLIEST, _LATEST = 1980, 2200
_OLDEST_BIOASSAYS = 50  # years
_OLD = 3  # years, from which the age of the bioassays is worth a warning


class When(NamedTuple):
    """In calendar years. A whole year lasts 1; a month or a day is taken as a moment."""

    middle: float
    length: float = 0.0


def with_dates(document: Document) -> Document:
    """Set `prevalence_year` and `resistance_age` from the calendar, and leave under `dates` what was used."""
    with at("dates"):
        given = parsing.mapping(document.get("dates") or {}, ("start", "survey", "bioassays", "notes"))
        if "notes" in given:  # it was prepared before
            return document
        with at("start"):
            start = parsing.whole_number(given.get("start", date.today().year), _EARLIEST, _LATEST)
        parameters: dict[str, float] = {}
        notes: list[str] = []
        if "survey" in given:
            with at("survey"):
                parameters |= _of_survey(parse_when(given["survey"]), start)
                if parameters["prevalence_year"] > 0 and not section_setting(document, "prevalence_policy"):
                    remedy = "or name the policy that it was taken under as `prevalence_policy`"
                    raise InputError(f"the survey must end before the plan starts in {start}; check both, {remedy}")
                if section_setting(document, "eir") and not section_setting(document, "prevalence"):
                    notes.append("The date of the survey has no effect, because `eir` is given and no prevalence.")
        with at("bioassays"):
            tested = parse_when(given["bioassays"]).middle if "bioassays" in given else _year_of_tests(document)
            if tested is not None and ("bioassays" in given or not section_setting(document, "resistance_age")):
                parameters, on_age = _with_age(parameters, start - tested, document, is_asked="bioassays" in given)
                notes += on_age
        if not parameters and not notes:
            return document
        for name in parameters:
            if section := section_setting(document, name):
                raise InputError(f"these dates give `{name}`, which is also set in '{section}'; keep one of the two")
    if "start" not in given:
        notes.append(f"Year 0 is taken to be {start}, this year; to fix it, give `dates: {{start: YEAR}}`.")
    record = {"start": start, "notes": notes} if parameters else {"notes": notes}
    return {**document, "parameters": document["parameters"] | parameters, "dates": record}


def parse_when(raw: Any) -> When:
    """A year, a month such as 2024-08, or a day."""
    found = re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?", str(raw).strip())
    if not found or not _EARLIEST <= int(found[1]) <= _LATEST or not 1 <= int(found[2] or 1) <= 12:
        raise InputError(f"expected a year such as 2024, or a month such as 2024-08, found {parsing.describe(raw)}")
    year, month, day = found.groups()
    if month is None:
        return When(int(year) + 0.5, length=1.0)
    return When(int(year) + (int(month) - 1 + (0.5 if day is None else min(int(day), 31) / 31)) / 12)


def _of_survey(survey: When, start: int) -> dict[str, float]:
    """A survey that is dated only by its year gives the mean of that year."""
    parameters = {"prevalence_year": round(survey.middle + survey.length / 2 - start, 4)}
    return parameters | {"prevalence_window": survey.length} if survey.length else parameters


def _year_of_tests(document: Document) -> float | None:
    """The middle of the years that a file of bioassays gave for the pyrethroid, or else for its first active."""
    starts = sorted(document.get("bioassays", {}).get("starts", ()), key=lambda each: each["parameter"] != "resistance")
    return sum(starts[0]["years"]) / len(starts[0]["years"]) + 0.5 if starts and starts[0]["years"] else None


def _with_age(
    parameters: dict[str, float], age: float, document: Document, is_asked: bool
) -> tuple[dict[str, float], list[str]]:
    if age < -1:
        return parameters, ["The bioassays are dated after year 0, and are taken to hold at year 0; check both dates."]
    age = round(min(max(age, 0), _OLDEST_BIOASSAYS), 1)
    if age == 0:
        return parameters, []
    old = f"The bioassays are about {age:g} years old at year 0"
    doubt = " Forecasts of resistance err by about 20 points, so new tests would be worth more." if age >= _OLD else ""
    if asks_for_paper(document) and not is_asked:
        return parameters, [f"{old}, and are used as they are.{doubt}"]
    note = f"{old}, so resistance is carried forward over that time under the earlier nets, if any are given.{doubt}"
    return parameters | {"resistance_age": age}, [note]
