import ast
import re
import string
from pathlib import Path

import pytest

import vrcatalogs
import vrflows
import vrmodels
from vrcatalogs.readers.country.reading import EXAMPLE, TEN_DISTRICTS, read_country
from vrflows.experiment.country import read_places
from vrflows.report import reader_messages
from vrflows.report.locale import ENGLISH, Locale
from vrflows.report.retelling import retold, retold_error
from vrmodels import InputError

FRENCH = Locale("fr")
HEADER = "district;population;prevalence (%)\n"
# Where the code puts a message together from parts, so that no one string of it has these words.
JOINS = (
    "Skipped 1 line above the; lines above the; name says percent; also on row; no district of the; no region of the; "
    "Survival at a; single site lies from; tube tests at; bioassays of the; plan runs from; which runs from; "
    "expected a column; Survival on average lies from"
)


@pytest.mark.parametrize(
    ("text", "french"),
    [
        (
            HEADER + "A;1000;{line} none\n",
            "ligne 2, colonne « prevalence (%) » : il faut un nombre, et non « {line} none »",
        ),
        (HEADER + "A;1000;130,5\n", "130,5 est hors limites : il faut une valeur de 0 à 1"),
        (HEADER + "none;1000;30\nB;500;\n", "ligne 3 : B : il manque « prevalence »"),
        (HEADER + "A;1000;30\nB;70;20\na;500;20\n", "« a » figure aussi à la ligne 2"),
        (HEADER + "A;1000;0,3\nB;70;0,2\n", "son nom indique des pourcentages"),
        (HEADER, "aucune ligne de données"),
        ("district;population;prevalance\nA;1000;30\n", "s’agit-il de « prevalence » ?"),
        ("district;Nb;prevalence\nA;1000;30\n", "il n’y a pas de colonne « population » parmi 'district', 'Nb'"),
    ],
)
def test_a_readers_error_is_told_in_french_with_the_users_own_text(tmp_path, text, french):
    (path := tmp_path / "t.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_country(path)
    assert french in retold_error(caught.value, FRENCH).replace("\xa0", " ")
    assert retold_error(caught.value, ENGLISH) == str(caught.value)


@pytest.mark.parametrize("path", [EXAMPLE, TEN_DISTRICTS])
def test_all_that_is_said_of_the_examples_is_told_in_french(path):
    country = read_places(path)
    said = [*country.notes, *country.warnings, *(each.used for each in country.defaults)]
    bare = [re.sub(r"^\S+\.\w+: ", "", each) for each in said]
    assert [each for each in bare if retold(each, FRENCH) == each] == []


def test_a_message_of_no_known_form_stays_as_it_is():
    assert retold("something {new} of 1,000.5", FRENCH) == "something {new} of 1,000.5"


def test_each_form_is_still_worded_as_the_code_words_it():
    """A message that is reworded would otherwise fall back into English unnoticed."""
    files = (file for package in (vrcatalogs, vrflows, vrmodels) for file in Path(package.__path__[0]).rglob("*.py"))
    trees = (ast.parse(file.read_bytes()) for file in files if file != Path(reader_messages.__file__))
    texts = (node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant))
    source = "\n".join(text for text in texts if isinstance(text, str))
    for form in reader_messages.FORMS:
        literals = (literal for literal, *_ in string.Formatter().parse(form))
        clauses = [clause.split() for literal in literals for clause in re.split(r"[;:.,?()']", literal)]
        triples = [" ".join(words[at : at + 3]) for words in clauses for at in range(len(words) - 2)]
        assert [triple for triple in triples if triple not in source and triple not in JOINS] == [], form
