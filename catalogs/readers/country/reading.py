"""From a table, or a plan file that names several, to a country."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrcatalogs.files import user_path
from vrcatalogs.readers.country.account import Account
from vrcatalogs.readers.country.bioassays import resistance_from_bioassays
from vrcatalogs.readers.country.boundaries import Areas, read_areas
from vrcatalogs.readers.country.cells import period_of
from vrcatalogs.readers.country.confirmed import read_rulings
from vrcatalogs.readers.country.districts import describe
from vrcatalogs.readers.country.facts import FACTS
from vrcatalogs.readers.country.gathering import Dossier, gather
from vrcatalogs.readers.country.joining import Join, join
from vrcatalogs.readers.country.misspelt import misspelt_columns, proposal
from vrcatalogs.readers.country.plan import Entry, Plan, parse_plan
from vrcatalogs.readers.country.records import Country, District, UnconfirmedNames
from vrcatalogs.readers.country.roster import read_roster
from vrcatalogs.readers.country.sources import Source, read_source
from vrcatalogs.readers.tables.columns import listed
from vrmodels.core.errors import InputError

_DATA = Path(__file__).parents[2] / "data"
EXAMPLE, TEN_DISTRICTS = _DATA / "example_country" / "plan.yaml", _DATA / "example_districts.csv"
_ANY_YEAR = 2000  # where nothing has a date, the start makes no difference


def locate(name: str) -> Path:
    """The user's file, or the made-up country for the name `example`."""
    path = user_path(name)
    return EXAMPLE if name == "example" and not path.is_file() else path


def is_plan_file(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def read_country(
    source: Path | Mapping[str, Any],
    folder: Path = Path(),
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    keep: Collection[str] = (),
    boundaries: Path | None = None,
    names: Path | None = None,
    start_year: int | None = None,
    chosen: Collection[str] = (),
    decision_keys: Collection[str] = (),
    confined: bool = False,
) -> Country:
    """Read a country's districts, each with the parameters of the model `programme`.

    Parameters
    ----------
    source : Path or mapping
        One table, or the content of a plan file.
    folder : Path
        Where the plan file lies.
    columns, sheet, keep
        For the first table: the user's {header: our name, or "ignore"}, the sheet of a workbook, and districts that
        are no totals whatever they look like.
    boundaries, start_year
        These take the place of the plan's.
    names : Path, optional
        A table of confirmed names, which adds to the plan's.
    chosen : collection of str
        Which of "chemoprevention" and "vaccine" the budget pays for. They then leave the background at year 0, and
        are part of current practice.
    decision_keys : collection of str
        Further keys that a plan file may have; they are handed back as they are.
    confined : bool
        Whether to refuse a plan that names a file outside `folder`.

    Returns
    -------
    Country

    Raises
    ------
    UnconfirmedNames
        If a table's rows can be joined only by names that the user has yet to confirm.
    """
    is_alone = isinstance(source, Path)
    if isinstance(source, Path):
        plan = Plan(tables=[Entry(path=source)], is_made_up=source == TEN_DISTRICTS)
    else:
        plan = parse_plan(source, folder, decision_keys, confined)
    first, *others = plan.tables
    first = replace(
        first, columns={**first.columns, **(columns or {})}, sheet=sheet or first.sheet, keep=(*first.keep, *keep)
    )
    plan = replace(plan, tables=[first, *others], start_year=start_year or plan.start_year)
    if boundaries:
        plan = replace(plan, boundaries=Entry(path=boundaries))
    return _read(plan, names, chosen, is_alone=is_alone, confined=confined)


def _read(plan: Plan, names: Path | None, chosen: Collection[str], is_alone: bool, confined: bool) -> Country:
    account = Account()
    first, *others = (read_source(entry, is_alone) for entry in plan.tables)
    misspelt = misspelt_columns([first, *others], plan.values)
    _require_columns([first, *others], plan, misspelt)
    account.warnings += [proposal(name, header) for name, header in misspelt.items()]
    roster, first_join = read_roster(first, [*read_rulings(plan.names), *read_rulings(names)])
    # The map comes first, because its regions help to place the doubtful names of tables that have none.
    areas = read_areas(plan.boundaries, roster, confined, account) if plan.boundaries else None
    joined = [(each, join(each.table, each.label, roster, each.headers, each.stated)) for each in others]
    _check_names(joined, account)
    dossiers = gather([(first, first_join), *joined], roster, plan.values, account)
    if plan.bioassays:
        resistance_from_bioassays(plan.bioassays, dossiers, roster, areas, account)
    start = plan.start_year or _year_after_the_facts(dossiers, account)
    districts = describe(dossiers, start or _ANY_YEAR, chosen, account)
    files = [entry.path for entry in (*plan.tables, plan.boundaries) if entry]
    files += [path for path in (plan.names, names, (plan.bioassays or {}).get("file")) if isinstance(path, Path)]
    return _country(plan, start, districts, areas, account, files)


def _require_columns(sources: Sequence[Source], plan: Plan, misspelt: Mapping[str, str]) -> None:
    first = sources[0].table
    for name in ("population", "prevalence"):
        if name not in plan.values and not any(name in source.facts for source in sources):
            if header := misspelt.get(name):
                holder = next(source.table for source in sources if header in source.table.headers)
                raise holder.error(f"there is no column '{name}'. {proposal(name, header)}")
            if len(sources) > 1:
                raise InputError(f"no table has a column '{name}'; name one with `columns: {{Its name: {name}}}`")
            hint = f"name one with --column 'Your Name={name}'"
            raise first.error(f"there is no column '{name}' among {listed(first.headers)}; {hint}")


def _check_names(joined: Sequence[tuple[Source, Join]], account: Account) -> None:
    doubtful = []
    for source, own in joined:
        account.name_matches += own.report
        doubtful += [match for match in own.report if match.status == "proposed"]
        if unmatched := [match.written for match in own.report if match.status == "unmatched"]:
            sentence = f"{source.label}: no {own.level} of the plan is {listed(unmatched, most=5)}."
            account.warnings.append(f"{sentence} Those rows are not used.")
    if doubtful:
        pairs = list(dict.fromkeys(f"'{match.written}' as '{match.match}'" for match in doubtful))
        more = f" and {len(pairs) - 3:,} more" if len(pairs) > 3 else ""
        cause = f"some names are not sure: {', '.join(pairs[:3])}{more}. Confirm or reject each under `names`"
        error = UnconfirmedNames(cause, source=listed(list(dict.fromkeys(match.file for match in doubtful))))
        error.proposals = tuple(match for match in account.name_matches if match.status == "proposed")
        raise error


def _year_after_the_facts(dossiers: Sequence[Dossier], account: Account) -> int | None:
    """Populations and resistance are often projected, so their years count only if nothing else has one."""
    past, projected = set[int](), set[int]()
    for dossier in dossiers:
        for name, series in dossier.facts.items():
            years = projected if name in ("population", "resistance") else past
            years.update(year for year in series if year)
            if FACTS[name].kind == "date":
                past.update(int(period_of(str(date))[0]) for date in series.values())
    if not (latest := max(past or projected, default=None)):
        return None
    for dossier in dossiers:
        account.default(dossier.name, "start_year", f"{latest + 1}, the year after the last that the files speak of")
    return latest + 1


def _country(
    plan: Plan, start: int | None, districts: list[District], areas: Areas | None, account: Account, files: list[Path]
) -> Country:
    outlines = areas.outlines() if areas else {}
    people = sum(district.parameters["population"] for district in districts)
    return Country(
        name=plan.name,
        is_made_up=plan.is_made_up,
        start_year=start,
        districts=[replace(district, outline=outlines.get(number, [])) for number, district in enumerate(districts)],
        defaults=account.defaults,
        column_readings=account.column_readings,
        name_matches=account.name_matches,
        notes=[f"The districts hold {people:,.0f} people.", *account.notes, *account.remarks(is_warning=False)],
        warnings=[*account.warnings, *account.remarks(is_warning=True)],
        region_outlines=areas.region_outlines([district.region for district in districts]) if areas else {},
        in_degrees=areas.in_degrees if areas else True,
        decision=dict(plan.decision),
        files=files,
    )
