"""Unused columns whose names are a slip away from one that the plan lacks. They are proposed, and never taken."""

import difflib
import re
from collections.abc import Collection, Sequence

from vrcatalogs.readers.country.facts import ALIASES, FACTS
from vrcatalogs.readers.country.sources import Source
from vrcatalogs.readers.tables.columns import key_without_unit
from vrcatalogs.readers.tables.text import name_key

_ALIKE = 0.85  # one wrong letter in seven, or two swapped


def misspelt_columns(sources: Sequence[Source], stated: Collection[str]) -> dict[str, str]:
    """By each fact that no table gives and the plan has not `stated`, the header that may have been meant for it."""
    given = {*stated, *(name for source in sources for name in source.facts)}
    given |= {"mortality"} if "resistance" in given else set()
    spellings = {name_key(alias): name for name in FACTS for alias in (name, *ALIASES[name])}
    found: dict[str, str] = {}
    for source in sources:
        settled = {name_key(header) for header in (*source.headers.values(), *source.entry.columns)}
        for header in source.table.headers:
            key = key_without_unit(header)
            if name_key(header) in settled or key in spellings or not source.table.has_values(header):
                continue
            for alike in difflib.get_close_matches(key, spellings, n=1, cutoff=_ALIKE):
                if spellings[alike] not in given and re.findall(r"\d", key) == re.findall(r"\d", alike):
                    found.setdefault(spellings[alike], header)
    return found


def proposal(name: str, header: str) -> str:
    return f"The column '{header}' is not used; did you mean '{name}'? If so, rename it or say what it holds."
