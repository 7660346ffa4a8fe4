"""Every message that a catalog must hold."""

import ast
import tempfile
from pathlib import Path

from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir

import vrflows.report
from vrcatalogs.entries import catalog
from vrcatalogs.readers.country.template import write_template
from vrflows.experiment.country import WHOLE_DISTRICT
from vrmodels.programme import caveats, unknowns
from vrmodels.programme.model import Programme
from vrmodels.transmission import stated
from vrmodels.transmission.assumptions import RANGES_ARE_NARROW, SPRAYING_MAY_DO_LESS


def messages():
    """A text, or a singular and a plural."""
    folder, methods = Path(vrflows.report.__file__).parents[1], [("**.py", "python"), ("**.html.j2", "jinja2")]
    found = extract_from_dir(folder, methods, keywords=DEFAULT_KEYWORDS | {"N_plural": (1, 2)})
    return list(dict.fromkeys([*(message for _, _, message, *_ in found), *_from_the_science()]))


def _from_the_science():
    """The science and the readers know nothing of languages, so their sentences are not marked."""
    for node in ast.walk(ast.parse(Path(caveats.__file__).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Yield) and isinstance(node.value, ast.Constant):
            yield node.value.value
    for strength, nets in (("conditionally", "PBO"), ("strongly", "standard")):
        yield (
            f"This goes against WHO's advice: where there is pyrethroid resistance it {strength} recommends "
            f"chlorfenapyr nets over {nets} nets."
        )
    of_the_template = []
    with tempfile.TemporaryDirectory() as folder:
        write_template(Path(folder) / "template.xlsx", lambda text: of_the_template.append(text) or text)
    yield from of_the_template
    yield from (*unknowns._PLAIN_NAMES.values(), *unknowns._OF_A_PRODUCT.values(), *unknowns.SENTENCES)
    yield from (SPRAYING_MAY_DO_LESS, stated.OLD_PREVALENCE, stated._UNTESTED_MIXTURE, caveats.FIELD_IS_NOT_DRAWN)
    yield from Programme.assumptions
    yield from (entry["unconfirmed"] for entry in catalog("costs").values() if "unconfirmed" in entry)
    yield from (WHOLE_DISTRICT, RANGES_ARE_NARROW, caveats.REBOUND_IS_UNTESTED, caveats.CASES_ARE_HIGH)
