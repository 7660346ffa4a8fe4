"""A country as the app keeps it: the uploaded files, and beside them a plan file that `vr allocate` also reads."""

import copy
import re
import shutil
import threading
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from vrcatalogs.entries import experiment_files
from vrcatalogs.files import replacing
from vrcatalogs.readers.country.confirmed import read_rulings
from vrcatalogs.readers.country.plan import parse_plan, path_in
from vrcatalogs.readers.country.reading import EXAMPLE, is_plan_file
from vrflows.experiment.country import DECISION_KEYS
from vrflows.experiment.yaml_file import read_yaml
from vrflows.report.locale import N_, Locale
from vrflows.studies.allocation.inputs import USUAL_EXPERIMENT, Inputs, load_inputs
from vrflows.studies.allocation.keys import parse_allowances
from vrflows.web import uploads
from vrmodels.core import parsing
from vrmodels.core.errors import InputError

PLAN_FILE = "plan.yaml"
_MAPS = (".geojson", ".json", ".zip", ".gpkg", ".shp")
SUFFIXES = (*uploads.TABLES, *_MAPS, ".dbf", ".shx", ".prj", ".cpg", ".yaml", ".yml")
ROLES = {
    "districts": N_("The list of districts"),
    "table": N_("A further table"),
    "bioassays": N_("Bioassays"),
    "boundaries": N_("Boundaries"),
    "": N_("Other"),
}
_OF_BIOASSAYS = re.compile(r"bio.?(assay|essai)|suscept|sensibilit", re.IGNORECASE)
_OF_THE_DISTRICTS = ("pin", "own_plan")  # keys that name districts
_WRITING = threading.Lock()  # tabs share the files, and Windows cannot replace or remove one that is being read


class CountryPlan:
    """`content` is that of the plan file. Each file that it names is a mapping with the key `file`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.content: dict[str, Any] = {"tables": []}

    def open(self) -> None:
        """The work that was kept, or else the example."""
        if not (self.folder / PLAN_FILE).is_file():
            # Not `copytree`: its copy of a read-only installation could not be changed or removed.
            uploads.save({each.name: each.read_bytes() for each in EXAMPLE.parent.glob("*.*")}, self.folder)
        self.content = self._read(self.folder / PLAN_FILE)

    def start_again(self) -> None:
        """From the example. What was there is set aside, under a new name."""
        with _WRITING:
            if self.is_example:
                shutil.rmtree(self.folder)
            else:
                names = (self.folder.with_name(f"{self.folder.name}-{number}") for number in range(1, 10**6))
                self.folder.rename(next(name for name in names if not name.exists()))
        self.open()

    @property
    def is_example(self) -> bool:
        examples = list(EXAMPLE.parent.iterdir())
        return self.content.get("made_up") is True and all(
            any(each.name == name and each.read_bytes() == (self.folder / name).read_bytes() for each in examples)
            for name in self.files()
        )

    def set(self, key: str, value: Any) -> None:
        """An empty value takes the key away."""
        if value or (value == 0 and value is not False):
            self.content[key] = value
        else:
            self.content.pop(key, None)
        self.save()

    def save(self) -> None:
        with _WRITING:
            self._write(self.content)

    def load(self) -> Inputs:
        with _WRITING:
            self._write(copy.deepcopy(self.content))
            return load_inputs(self.folder / PLAN_FILE, confined=True)

    def terms(self) -> dict[str, Any]:
        """Changes that bring any earlier reading's keys up to date."""
        return {key: copy.deepcopy(self.content.get(key)) for key in DECISION_KEYS}

    def files(self) -> dict[str, str]:
        """The role of each file in the folder."""
        names = sorted(path.name for path in self.folder.iterdir() if path.is_file() and path.name[0] != ".")
        roles = {entry["file"]: "table" if row else "districts" for row, entry in enumerate(self.content["tables"])}
        roles |= {self.content[key]["file"]: key for key in ("bioassays", "boundaries") if key in self.content}
        known = {name: role for name, role in roles.items() if name in names}
        return known | {name: "" for name in names if name not in roles and name != PLAN_FILE}

    def unused_yaml(self) -> list[str]:
        """The YAML files that are neither a plan, nor the experiment that the plan names."""
        names = (name for name in self.files() if is_plan_file(Path(name)) and name != self.content.get("experiment"))
        with suppress(InputError):  # one that was put into the folder by hand may be unreadable
            return [name for name in names if not _has_tables(self.folder / name, name)]
        return []

    def add(self, files: Mapping[str, bytes], locale: Locale) -> None:
        """`files` are checked. They replace the example, and join a country of the user's own."""
        spellings = {name.casefold(): name for name in (*(() if self.is_example else self.files()), PLAN_FILE)}
        files = {spellings.get(name.casefold(), name): content for name, content in files.items()}  # as on Windows
        plan = self._plan_among(files)
        files = {name: content for name, content in files.items() if name != PLAN_FILE}
        if len({*self.files(), *files}) > uploads.MOST_FILES:
            raise InputError(locale.gettext("A country may have at most {count} files.", count=uploads.MOST_FILES))
        if self.is_example:
            with _WRITING:
                shutil.rmtree(self.folder)
                self.folder.mkdir()
            self.content = {"tables": []}
        known = self.files()
        with _WRITING:
            uploads.save(files, self.folder)
        if plan:
            self.content = plan
        else:
            # Of several tables, that of the districts is likeliest to say so in its name.
            for name in sorted(files.keys() - known.keys(), key=lambda name: ("district" not in name.lower(), name)):
                self.give_role(name, _likely_role(name))
        self.save()

    def give_role(self, name: str, role: str) -> None:
        if name not in self.files() or role not in ROLES:
            return
        tables, before = self.content["tables"], self.files()[name]
        entry = next((each for each in tables if each["file"] == name), {"file": name})
        tables[:] = [each for each in tables if each["file"] != name]
        self.content.pop(before, None)
        if role in ("districts", "table"):
            tables.insert(0 if role == "districts" else len(tables), entry)
        elif role:
            self.content[role] = {"file": name}
        if "districts" in (role, before):
            self.content = {key: value for key, value in self.content.items() if key not in _OF_THE_DISTRICTS}
        self.save()

    def remove(self, name: str) -> None:
        if name in self.files():
            self.give_role(name, "")
            with _WRITING:
                (self.folder / name).unlink()

    def entries(self) -> list[dict[str, Any]]:
        """Those whose columns can be corrected."""
        return [*self.content["tables"], *filter(None, [self.content.get("boundaries")])]

    def name_column(self, entry: int, header: str, meaning: str) -> None:
        """An empty meaning leaves the column to the reader again."""
        section = self.entries()[entry]
        others = {
            theirs: ours
            for theirs, ours in (section.get("columns") or {}).items()
            if theirs != header and (ours != meaning or ours == "ignore")
        }
        section["columns"] = others | {header: meaning} if meaning else others
        self.save()

    def rule_on_name(self, written: str, meant: str | None) -> None:
        """With `meant` None, the name is none of the plan's places."""
        names = self.content.get("names") or {}
        if not isinstance(names, Mapping):
            names = {each.written: each.match or None for each in read_rulings(path_in(self.folder, names, True))}
        self.set("names", {**names, written: meant})

    @property
    def budget(self) -> float | None:
        try:
            return sum(cycle.amount for cycle in parse_allowances(self.content.get("budget")))
        except InputError:
            return None

    def set_budget(self, total: float | None) -> None:
        """Grant cycles keep their shares; if they have nothing, they get the same for each year."""
        cycles, before = self.cycles, self.budget
        if cycles and before and total is not None:
            self.set("budget", {years: round(amount * total / before, 2) for years, amount in cycles.items()})
        else:
            self.set("budget", total)
            self.set_cycles(list(cycles))

    @property
    def cycles(self) -> dict[str, float]:
        """US$ by each grant cycle's years; empty if one budget serves all years."""
        try:
            found = parse_allowances(self.content.get("budget"))
        except InputError:
            return {}
        return {_span(each.years): each.amount for each in found if each.years}

    def set_cycles(self, spans: Sequence[str]) -> None:
        """The budget is spread evenly over their years. Without any, it serves all years."""
        total = self.budget or 0
        if not spans:
            return self.set("budget", self.budget)
        cycles = [each.years for each in parse_allowances(dict.fromkeys(spans, 0)) if each.years]
        return self.set(
            "budget", {_span(years): round(total * len(years) / sum(map(len, cycles)), 2) for years in cycles}
        )

    @property
    def prices(self) -> dict[str, Any] | None:
        """Those that differ from the catalog's. None if they are set in an experiment that is not the app's."""
        experiment = self.content.get("experiment") or {}
        costs = experiment.get("costs", {}) if isinstance(experiment, Mapping) else None
        return costs if isinstance(costs, dict) and all(type(each) in (int, float) for each in costs.values()) else None

    def set_prices(self, prices: Mapping[str, float]) -> None:
        experiment = self.content.get("experiment") or read_yaml(experiment_files()[USUAL_EXPERIMENT]).content
        self.set("experiment", {**experiment, "costs": {**experiment.get("costs", {}), **prices}})

    def write_bundle(self, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
            bundle.writestr(PLAN_FILE, _as_yaml(self.content))
            for name in self.files():
                bundle.write(self.folder / name, name)

    def _plan_among(self, files: Mapping[str, bytes]) -> dict[str, Any] | None:
        """It is read before anything is replaced, so that a bad one loses nothing."""
        for name in sorted((name for name in files if is_plan_file(Path(name))), key=lambda name: name != PLAN_FILE):
            draft = self.folder / f".{name}"
            draft.write_bytes(files[name])
            try:
                if name == PLAN_FILE or _has_tables(draft, name):
                    return self._read(draft, name)
            finally:
                draft.unlink()
        return None

    def _read(self, path: Path, label: str = PLAN_FILE) -> dict[str, Any]:
        file = read_yaml(path, label)
        with file.locating_errors():
            content = {key: value for key, value in parsing.mapping(file.content).items() if value is not None}
            if content.get("tables") != []:
                parse_plan(content, self.folder, DECISION_KEYS, confined=True)
        tables = content["tables"] if isinstance(content["tables"], list) else [content["tables"]]
        single = {key: _spelled_out(content[key]) for key in ("bioassays", "boundaries") if key in content}
        return content | single | {"tables": [_spelled_out(each) for each in tables]}

    def _write(self, content: Mapping[str, Any]) -> None:
        with replacing(self.folder / PLAN_FILE) as temporary:
            temporary.write_text(_as_yaml(content), encoding="utf-8")


def _has_tables(path: Path, label: str) -> bool:
    content = read_yaml(path, label).content
    return isinstance(content, Mapping) and "tables" in content


def _span(years: range) -> str:
    return f"{years[0]}-{years[-1]}"


def _as_yaml(content: Mapping[str, Any]) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True)


def _spelled_out(entry: Any) -> dict[str, Any]:
    return dict(entry) if isinstance(entry, Mapping) else {"file": entry}


def _likely_role(name: str) -> str:
    suffix = Path(name).suffix.lower()
    if suffix in uploads.TABLES:
        return "bioassays" if _OF_BIOASSAYS.search(name) else "table"
    return "boundaries" if suffix in _MAPS else ""
