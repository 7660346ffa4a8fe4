"""Choosing districts: by name, by region, or by a condition on any column, such as `prevalence >= 30%`."""

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vrcatalogs.readers.country.records import Cell, District
from vrcatalogs.readers.tables.columns import key_without_unit
from vrcatalogs.readers.tables.text import name_key
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, unknown

_ORDERS = {">=": operator.ge, "≥": operator.ge, "<=": operator.le, "≤": operator.le, ">": operator.gt, "<": operator.lt}
# The column is as long as it can be, since a header such as "Pop <5" may hold a sign itself.
_CONDITION = re.compile(r"(?P<column>.*[^<>=!\s])\s*(?P<sign>>=|<=|!=|==|[≥≤<>=])\s*(?P<value>[^<>=]+)", re.DOTALL)
_LONGEST = 2000
_FORM = "a column, one of > >= < <= = != and a value, such as `prevalence >= 30%` or `region = North, East`"


@dataclass(frozen=True)
class Selection:
    text: str  # as the user wrote it
    holds: np.ndarray  # by district
    lacking: int = 0  # districts that have no value in a column that it needs; it does not hold there
    reads_slide_prevalence: bool = False  # which is lower than what was entered for a rapid test


def select(raw: Any, districts: Sequence[District]) -> Selection:
    """The districts that meet a condition, or all of a list of them."""
    parts = [_condition(parsing.name(each), districts) for each in parsing.items(raw)]
    holds = np.logical_and.reduce([part.holds for part in parts])
    text, lacking = "; ".join(part.text for part in parts), max(part.lacking for part in parts)
    return Selection(text, holds, lacking, any(part.reads_slide_prevalence for part in parts))


def is_condition(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_CONDITION.fullmatch(text))


class Names:
    """Finds districts and regions whatever the case, accents and punctuation; nothing else is guessed."""

    def __init__(self, districts: Sequence[District]) -> None:
        self._districts = districts
        self._exact = {district.name: row for row, district in enumerate(districts)}
        self._by_key: dict[str, list[int]] = {}
        for row, district in enumerate(districts):
            self._by_key.setdefault(name_key(district.name), []).append(row)

    def district(self, name: str) -> int:
        if name in self._exact:
            return self._exact[name]
        if len(rows := self._by_key.get(name_key(name), [])) != 1:
            raise InputError(unknown("district", name, self._exact))
        return rows[0]

    def district_or_region(self, name: str) -> list[int]:
        in_region = [row for row, each in enumerate(self._districts) if name_key(each.region) == name_key(name) != ""]
        if in_region and name_key(name) in self._by_key and in_region != self._by_key[name_key(name)]:
            raise InputError(f"'{name}' is a district and a region; write `district = {name}` or `region = {name}`")
        return in_region or [self.district(name)]


def _condition(text: str, districts: Sequence[District]) -> Selection:
    if len(text) > _LONGEST or not (found := _CONDITION.fullmatch(text)):
        raise InputError(f"expected {_FORM}; found {parsing.describe(text)}")
    column, sign, value = found["column"].strip(), found["sign"], found["value"].strip()
    cells, is_ours = _cells(column, districts, prefer_ours=value.endswith("%"))
    known = [cell for cell in cells if cell is not None]
    if all(not isinstance(cell, str) for cell in known):
        numbers = np.array(cells, np.float64)
        wanted = [
            _threshold(each, column, numbers, is_ours) for each in ([value] if sign in _ORDERS else value.split(", "))
        ]
        holds = _ORDERS[sign](numbers, wanted[0]) if sign in _ORDERS else np.isin(numbers, wanted)
    elif sign in _ORDERS:
        example = next(cell for cell in known if isinstance(cell, str))
        raise InputError(f"the column '{column}' holds text such as '{example}', so it takes only = or !=")
    else:
        holds = _among(cells, value, column)
    has_value = np.array([cell is not None for cell in cells])
    by_slide = is_ours and key_without_unit(column) == "prevalence"
    return Selection(text, (~holds if sign == "!=" else holds) & has_value, len(cells) - len(known), by_slide)


def _cells(column: str, districts: Sequence[District], prefer_ours: bool) -> tuple[list[Cell], bool]:
    """The column by district, and whether it is one of ours, in which shares are fractions."""
    theirs = [district.columns for district in districts]
    ours = [{"district": each.name, "region": each.region or None} | each.facts for each in districts]
    for key_of in (str, name_key, key_without_unit):
        for rows in (ours, theirs) if prefer_ours else (theirs, ours):
            headers = dict.fromkeys(header for row in rows for header in row)
            if matching := [header for header in headers if key_of(header) == key_of(column)]:
                if len(matching) > 1:
                    raise InputError(f"'{column}' could be '{matching[0]}' or '{matching[1]}'; write it exactly")
                return [row.get(matching[0]) for row in rows], rows is ours
    raise InputError(unknown("column", column, {header: None for row in (*theirs, *ours) for header in row}))


def _threshold(text: str, column: str, numbers: np.ndarray, is_ours: bool) -> float:
    """The value in the column's own unit. A slip between percent and fraction would silently choose all or none."""
    value, largest = parsing.number(text, share=True), np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    if text.endswith("%"):
        is_in_percent = not is_ours and ("%" in column or largest > 1)
        return parsing.number(text.removesuffix("%")) if is_in_percent else value
    if value > 1 >= largest > 0 and not np.isin(numbers[np.isfinite(numbers)], (0, 1)).all():
        raise InputError(f"the column '{column}' holds fractions; for a percentage write {text}%")
    if 0 < value < 1 < np.nanmin(numbers, initial=np.inf) and largest <= 100:
        raise InputError(f"every value of '{column}' is above 1; if it holds percentages, write {100 * value:g}%")
    return value


def _among(cells: list[Cell], listed: str, column: str) -> np.ndarray:
    keys = [name_key(cell if isinstance(cell, str) else f"{cell:g}") if cell is not None else None for cell in cells]
    wanted = [listed] if name_key(listed) in keys else [each.strip() for each in listed.split(",")]
    for each in wanted:
        if name_key(each) not in keys:
            raise InputError(unknown(f"value of '{column}'", each, {str(cell): None for cell in cells if cell}))
    wanted_keys = set(map(name_key, wanted))
    return np.array([key in wanted_keys for key in keys])
