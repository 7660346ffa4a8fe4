"""Choose the policy for each district that averts most within a budget."""

from __future__ import annotations

import argparse
import itertools
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vrcatalogs.files import replacing, user_path
from vrflows.cli.commands import shared
from vrmodels.core import parsing
from vrmodels.core.errors import InputError, at

if TYPE_CHECKING:
    from vrcatalogs.readers.country.records import NameMatch
    from vrflows.report.locale import Locale
    from vrflows.studies.allocation.answer import Answer
    from vrflows.studies.allocation.inputs import Inputs

_FILES = {
    "out": ((".csv", ".xlsx"), "write the plan: a row a district, or a workbook with the whole answer"),
    "report": ((".html",), "write the answer and its maps as one page"),
    "curve": ((".csv",), "write what the best plan averts at 21 budgets"),
    "options": ((".csv",), "write the cost and cases of every policy in every district"),
}
# Each of these is also a key of a plan file, which the flag overrules.
_ONCE = {
    "objective": ("WHAT", "what to avert: cases (the default), deaths or dalys"),
    "years": ("N", "the years that the plan covers (those of the grant cycles, or else the experiment's duration)"),
    "experiment": ("EXPERIMENT", "the policies, prices and other parameters (district-policies)"),
    "draws": ("N", "draws of what is uncertain, for ranges and chances; 50 are enough (central values)"),
    "own_plan": ("FILE", "a table of district and policy, to score beside the best plan"),
}
_REPEATED = {
    "budget": ("[YEARS=]USD", "for all years, such as 4.5M; or once for each grant cycle, such as 2027-2029=4.5M"),
    "choose": ("MEDICINE", "smc, rtss or r21: let the budget pay for it and choose where; else it goes on as today"),
    "eligible": ("WHAT:CONDITION", "where a product, kind or policy may go: 'smc: seasonal_share >= 60%%'"),
    "keep_spraying": ("WHERE", "a district, a region, a condition, or `current` for those sprayed today"),
    "supply": ("PRODUCT[:YEARS]=N", "the most that can be had: pyrrole_net=2M"),
    "pin": ("DISTRICT=POLICY", "a choice that is made already"),
    "national": ("WHAT=N", "scale current practice to this many cases, or deaths, a year: cases=8.1M"),
}
_SWITCHES = {
    "keep_nets": "no district that has nets today goes without",
    "plan_years_only": "choose without counting what an option leaves behind after the plan",
    "accept_nearest": "plan even where the model cannot reach a district's prevalence",
}
_PROPOSALS = "names-to-confirm"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "districts", nargs="?", metavar="DISTRICTS", help="a CSV or Excel table, a plan file, or `example`"
    )
    parser.add_argument("--template", type=Path, metavar="FILE.xlsx", help="write a workbook to fill in, and stop")
    for name, (metavar, meaning) in _REPEATED.items():
        parser.add_argument(_flag(name), action="append", metavar=metavar, help=meaning)
    for name, (metavar, meaning) in _ONCE.items():
        parser.add_argument(_flag(name), metavar=metavar, help=meaning)
    for name, meaning in _SWITCHES.items():
        parser.add_argument(_flag(name), action="store_const", const=True, help=meaning)
    parser.add_argument("--start-year", metavar="YEAR", help="the plan's first calendar year")
    parser.add_argument("--boundaries", type=Path, metavar="FILE", help="GeoJSON, a shapefile or a GeoPackage")
    parser.add_argument("--names", type=Path, metavar="FILE", help="the table of names that you have confirmed")
    parser.add_argument("--sheet", help="the sheet of a workbook, if it is not found")
    parser.add_argument(
        "--column", action="append", default=[], metavar="THEIRS=OURS", help="what a column holds: 'Hab.=population'"
    )
    parser.add_argument(
        "--keep", action="append", default=[], metavar="DISTRICT", help="a real district that looks like a total"
    )
    parser.add_argument("--store", metavar="STORE", help="keep the model's runs here, so that a new budget needs none")
    parser.add_argument("--overwrite", action="store_true", help="replace the store that is there")
    shared.add_compute_arguments(parser)
    for name, (suffixes, meaning) in _FILES.items():
        parser.add_argument(f"--{name}", type=Path, metavar=f"FILE{'|'.join(suffixes)}", help=meaning)
    parser.add_argument("--language", default="en", help="of the answer or the template (%(default)s)")
    parser.add_argument("--currency", metavar="NAME=RATE", help="show money so, at this rate to the US$: XOF=600")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.template:
        return _write_template(arguments)
    if arguments.districts is None:
        raise InputError("name a table of districts or a plan file; or try `example`, or --template FILE.xlsx")
    from vrflows.report.terminal import show
    from vrflows.studies.allocation.answer import decide
    from vrflows.studies.allocation.decision import parse_decision
    from vrflows.studies.allocation.options import run_options
    from vrflows.studies.allocation.present.terminal import terminal_tables

    compute, locale, keys = shared.compute_from(arguments), _locale(arguments), _keys(arguments)
    with ExitStack() as stack, _naming_flags(keys):
        inputs = _inputs(arguments, keys)
        decision = parse_decision(inputs)
        read = [*inputs.country.files, *filter(None, [decision.own_plan_file])]
        files = {name: stack.enter_context(replacing(file)) for name, file in _outputs(arguments, read).items()}
        with shared.saying_how_to_go_on(arguments.overwrite) if arguments.store else nullcontext():
            options = run_options(inputs, arguments.store, compute, overwrite=arguments.overwrite, show_progress=True)
        with solver_silenced():
            answer = decide(options, decision)
            _write(answer, files, locale)
            tables = list(terminal_tables(answer, locale))
    for table in tables:
        show(table)
    if inputs.country.proposals:
        print(f"\n{_proposed(inputs.country.proposals, arguments)}")
    return 0


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


@contextmanager
def _naming_flags(keys: dict[str, Any]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.source or not error.place or error.place[0] not in keys:
            raise
        key, *inner = error.place
        raise InputError(error.cause, (" ".join([_flag(str(key)), *map(str, inner)]),)) from None


def _keys(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that are given, as a plan file would hold them."""
    keys = {name: value for name in (*_REPEATED, *_ONCE, *_SWITCHES) if (value := getattr(arguments, name)) is not None}
    if "budget" in keys:
        keys["budget"] = (
            dict(_pairs(keys, "budget")) if any("=" in each for each in keys["budget"]) else keys["budget"][-1]
        )
    if "choose" in keys:
        keys["choose"] = [name for each in keys["choose"] for name in each.split(",") if name != "none"]
    keys |= {name: dict(_pairs(keys, name)) for name in ("pin", "national") if name in keys}
    eligible: dict[str, list[str]] = {}
    for subject, condition in _pairs(keys, "eligible", ":"):
        keys["eligible"] = eligible
        eligible.setdefault(subject, []).append(condition)
    supply: dict[str, Any] = {}
    for subject, amount in _pairs(keys, "supply"):
        product, _, years = subject.partition(":")
        if product in supply and not (years and isinstance(supply[product], dict)):
            raise InputError(f"give {product} one amount, or one for each span of years", ("--supply",))
        keys["supply"] = supply
        supply[product] = supply.get(product, {}) | {years: amount} if years else amount
    return keys


def _pairs(keys: dict[str, Any], name: str, mark: str = "=") -> list[tuple[str, str]]:
    pairs = []
    for text in keys.get(name, ()):
        left, _, right = text.rpartition(mark) if mark == "=" else text.partition(mark)
        if not left.strip() or not right.strip():
            raise InputError(
                f"expected {_REPEATED[name][0].replace('[YEARS=]', 'YEARS=')}, found '{text}'", (_flag(name),)
            )
        pairs.append((left.strip(), right.strip()))
    if mark == "=" and len(dict(pairs)) < len(pairs):
        raise InputError("one of these is given twice", (_flag(name),))
    return pairs


def _locale(arguments: argparse.Namespace) -> Locale:
    from vrflows.report.locale import Locale

    with at("--currency"):
        currency, _, rate = (arguments.currency or "US$=1").rpartition("=")
        if not currency.strip():
            raise InputError("expected a name and how much of it one US$ buys, such as XOF=600")
        to_the_dollar = parsing.number(rate, 1e-6, 1e9)
    with at("--language"):
        return Locale(arguments.language, currency.strip(), to_the_dollar)


def _inputs(arguments: argparse.Namespace, keys: dict[str, Any]) -> Inputs:
    from vrcatalogs.readers.country.plan import parse_calendar_year
    from vrcatalogs.readers.country.reading import locate
    from vrcatalogs.readers.country.records import UnconfirmedNames
    from vrflows.studies.allocation.inputs import load_inputs

    with at("--start-year"):
        start_year = arguments.start_year and parse_calendar_year(arguments.start_year)
    reading = {
        "columns": shared.column_mapping(arguments.column),
        "sheet": arguments.sheet,
        "keep": arguments.keep,
        "boundaries": arguments.boundaries and user_path(arguments.boundaries),
        "names": arguments.names and user_path(arguments.names),
    }
    try:
        return load_inputs(locate(arguments.districts), keys, start_year=start_year, **reading)
    except UnconfirmedNames as error:
        raise InputError(f"{error.cause}. {_proposed(error.proposals, arguments)}", error.place, error.source) from None


def _proposed(proposals: Sequence[NameMatch], arguments: argparse.Namespace) -> str:
    """Write the names to confirm, never over a table in which the user may have begun, and say where they are."""
    from vrcatalogs.readers.country.confirmed import write_proposals

    path = Path(f"{_PROPOSALS}.csv")
    try:
        with replacing(draft := path.with_name(f".{_PROPOSALS}-{os.getpid()}.csv")) as temporary:
            write_proposals(temporary, proposals)
    except InputError as error:
        return f"The names to confirm could not be listed: {error}"
    for number in itertools.count(2):
        if not path.exists() or (path.is_file() and path.read_bytes() == draft.read_bytes()):
            break
        path = Path(f"{_PROPOSALS}-{number}.csv")
    draft.replace(path)
    how = f"add its rows to {arguments.names}" if arguments.names else f"give it as --names {path}, or under `names`"
    return f"{path} lists the names to confirm: put yes or no under `confirmed`, and {how}."


def _write_template(arguments: argparse.Namespace) -> int:
    from vrcatalogs.readers.country.template import write_template

    path, locale = user_path(arguments.template), _locale(arguments)
    with at("--template"):
        if arguments.districts:
            raise InputError("this writes an empty workbook; leave out the districts")
        if path.suffix.lower() != ".xlsx":
            raise InputError("the name must end in .xlsx")
        if path.exists():
            raise InputError(f"{path} is there already, and may be filled in; name another file")
    with replacing(path) as temporary:
        write_template(temporary, locale.gettext)
    print(f"Wrote {path}. Fill it in, and then: vr allocate {path} --budget 5M")
    return 0


def _outputs(arguments: argparse.Namespace, read: Sequence[Path]) -> dict[str, Path]:
    files = {name: user_path(file) for name in _FILES if (file := getattr(arguments, name))}
    for name, file in files.items():
        suffixes, _ = _FILES[name]
        if file.suffix.lower() not in suffixes:
            raise InputError(f"the name must end in {' or '.join(suffixes)}", (f"--{name}",))
        if file.exists() and any(each.exists() and file.samefile(each) for each in read):
            raise InputError("this is the table of districts, or another input; name another file", (f"--{name}",))
    if len({file.resolve() for file in files.values()}) < len(files):
        raise InputError("two of the outputs have the same name")
    return files


@contextmanager
def solver_silenced() -> Iterator[None]:
    """HiGHS prints debugging lines from C, whatever its options say."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def _write(answer: Answer, files: dict[str, Path], locale: Locale) -> None:
    from vrflows.studies.allocation.present.files import write_curve, write_options, write_plan

    for name, path in files.items():
        if name == "report":
            from vrflows.studies.allocation.present.page import write_page

            write_page(answer, path, locale)
        elif path.suffix.lower() == ".xlsx":
            from vrflows.studies.allocation.present.workbook import write_workbook

            write_workbook(answer, path, locale)
        else:
            {"out": write_plan, "curve": write_curve, "options": write_options}[name](answer, path)
