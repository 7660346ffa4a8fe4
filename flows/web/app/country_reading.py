"""How a country's columns and names were read, also when the reader stopped halfway."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vrcatalogs.readers.country.facts import ALIASES, MONTHLY_RAIN
from vrcatalogs.readers.country.plan import Entry, parse_plan
from vrcatalogs.readers.country.records import ColumnReading, NameMatch, UnconfirmedNames
from vrcatalogs.readers.country.roster import read_roster
from vrcatalogs.readers.country.sources import MOST_ROWS, read_source, recognise
from vrcatalogs.readers.tables import read_table
from vrflows.experiment.country import DECISION_KEYS
from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.inputs import Inputs
from vrflows.web.app.country_plan import CountryPlan
from vrmodels.core.errors import InputError

MOST_SHOWN = 100  # columns of a file, or names
_MEANINGS = {
    "district": N_("District"),
    "region": N_("Region"),
    "population": N_("Population at risk"),
    "prevalence": N_("Prevalence"),
    "prevalence_low": N_("Prevalence, lower limit"),
    "prevalence_high": N_("Prevalence, upper limit"),
    "survey_size": N_("People tested in the survey"),
    "survey_date": N_("Date of the survey"),
    "survey_ages": N_("Ages in the survey"),
    "survey_test": N_("Test used in the survey"),
    "treated": N_("Cases treated effectively"),
    "mortality": N_("Bioassay mortality"),
    "resistance": N_("Bioassay survival"),
    "net_use": N_("Net use just after a campaign"),
    "mean_net_use": N_("Mean net use"),
    "surveyed_net_use": N_("Net use at the survey"),
    "last_campaign": N_("Date of the last campaign"),
    "net_type": N_("Type of the last nets"),
    "coverage": N_("Coverage of new campaigns"),
    "spray_coverage": N_("Spraying coverage"),
    "spray_product": N_("Product sprayed"),
    "smc_coverage": N_("SMC coverage"),
    "year": N_("Year"),
}
STATUSES = {
    "proposed": N_("To confirm"),
    "unmatched": N_("No match"),
    "confirmed": N_("Confirmed"),
    "rejected": N_("Left out"),
    "spelling": N_("Same but for spelling"),
}


class FileColumns(NamedTuple):
    entry: int  # among the plan's
    file: str
    columns: list[ColumnReading]
    stated: dict[str, str]


@dataclass
class Reading:
    """Has `inputs`, or else the `error` that stopped the reader. `places` are those that a name can be given to."""

    inputs: Inputs | None = None
    error: Exception | None = None
    files: list[FileColumns] = field(default_factory=list)
    names: list[NameMatch] = field(default_factory=list)
    places: list[str] = field(default_factory=list)


def meanings(locale: Locale) -> dict[str, str]:
    """The usual columns in words, and then the rest as the manual names them."""
    rest = sorted(ALIASES.keys() - _MEANINGS.keys() - set(MONTHLY_RAIN))
    in_words = {name: locale.gettext(label) for name, label in _MEANINGS.items()}
    return in_words | {name: name for name in (*rest, *MONTHLY_RAIN)}


def naming_lists(message: str) -> str:
    """With the screen's lists in place of a flag or a key of the plan file. Translations name them already."""
    hint = r"(name one|say which) with (--column '.*'|`columns: .*`)$"
    message = re.sub(hint, "choose it under “How the files were read”", message)
    return message.replace("reject each under `names`", "reject each under “Names”")


def read(plan: CountryPlan) -> Reading:
    try:
        inputs = plan.load()
    except Exception as error:
        return _as_far_as_possible(plan, error)
    country = inputs.country
    files = [
        _columns(number, entry, [each for each in country.column_readings if each.file.startswith(entry["file"])])
        for number, entry in enumerate(plan.entries())
    ]
    places = dict.fromkeys([*inputs.districts, *(each.region for each in country.districts if each.region)])
    return Reading(inputs=inputs, files=files, names=_doubtful_first(country.name_matches), places=list(places))


def _as_far_as_possible(plan: CountryPlan, error: Exception) -> Reading:
    reading = Reading(error=error)
    with suppress(InputError):
        tables = parse_plan({"tables": plan.content["tables"]}, plan.folder, DECISION_KEYS, confined=True).tables
        reading.files = [_columns(row, plan.entries()[row], _recognised(table)) for row, table in enumerate(tables)]
        if isinstance(error, UnconfirmedNames):
            reading.names = _doubtful_first(list(error.proposals))
            roster, _ = read_roster(read_source(tables[0], is_alone=False), [])
            reading.places = [*roster.districts.labels, *roster.regions.labels]
    # A wrong meaning may be what stopped the reader, so it must stay within reach.
    listed = {each.entry for each in reading.files}
    reading.files += [_columns(row, entry, []) for row, entry in enumerate(plan.entries()) if row not in listed]
    return reading


def _columns(number: int, entry: dict[str, Any], found: list[ColumnReading]) -> FileColumns:
    stated, file = dict(entry.get("columns") or {}), entry["file"]
    headers = {each.header for each in found}
    unseen = [ColumnReading(file=file, header=header, meaning="") for header in stated if header not in headers]
    return FileColumns(number, file, [*found, *unseen], stated)


def _recognised(entry: Entry) -> list[ColumnReading]:
    expected = [*ALIASES, *(alias for others in ALIASES.values() for alias in others)]
    try:
        table = read_table(entry.path, sheet=entry.sheet, expect=expected, max_rows=MOST_ROWS)
    except InputError:
        return []
    found: dict[str, str] = {}
    with suppress(InputError):
        found = {header: name for name, header in recognise(table, tuple(ALIASES), entry.columns).items()}
    return [ColumnReading(file=entry.path.name, header=each, meaning=found.get(each, "")) for each in table.headers]


def _doubtful_first(matches: list[NameMatch]) -> list[NameMatch]:
    return sorted(dict.fromkeys(matches), key=lambda match: list(STATUSES).index(match.status))
