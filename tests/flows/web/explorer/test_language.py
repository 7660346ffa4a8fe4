import re

import pytest
from bokeh import models

from tests.flows.report.stores import shrunk, stored
from vrflows.report.locale import Locale
from vrflows.store.store import open_store
from vrflows.web.explorer.app import Explorer
from vrflows.web.explorer.language import figure_in, table_in
from vrflows.web.explorer.selection import Selection, story_of_selection

pytestmark = pytest.mark.slow
FRENCH = Locale("fr", "XOF", 600)


def axes_of(figure):
    return [axis for _, plot in figure.panels for axis in (*plot.xaxis, *plot.yaxis)]


def words_of(figure):
    labels = [axis.axis_label.text for axis in axes_of(figure) if axis.axis_label]
    return {figure.title, *re.split(r"(?<=\.) ", figure.caption), *labels, *(key.name for key in figure.legend)}


def test_all_words_of_the_examples_figures_and_tables_are_told_in_french(tmp_path):
    experiment = shrunk("programme-example")
    experiment["parameters"]["duration"] = 2
    study = Selection.of_store(open_store(stored(experiment, tmp_path)), FRENCH).study()
    story = story_of_selection(study)
    english = set().union(*map(words_of, story.figures))
    figures = [figure_in(FRENCH, figure) for figure in story.figures]
    french = set().union(*map(words_of, figures))
    assert english & french == set(study.policies)
    assert "Surcoût (millions de XOF)" in french or "Surcoût (milliers de XOF)" in french
    assert not any(
        isinstance(axis.formatter, models.NumeralTickFormatter) for each in figures for axis in axes_of(each)
    )
    regrets = table_in(FRENCH, story.tables[0])
    assert regrets.title == "Ce que coûte un mauvais choix (millions de XOF)"
    assert not {*regrets.header, *regrets.notes} & {*story.tables[0].header, *story.tables[0].notes}
    assert not re.search(r"\d\.\d|\d%", " ".join(cell for row in regrets.rows for cell in row))


def test_a_countrys_store_is_ranked_in_french_on_its_totals(tmp_path):
    (tmp_path / "districts.csv").write_text("district,population,prevalence (%)\nA,1000,20\nB,2500,30\n")
    experiment = {"model": "programme", "districts": str(tmp_path / "districts.csv")}
    experiment |= {"policies": ["none", "pbo_nets"], "parameters": {"duration": 2, "precision": "fast"}}
    explorer = Explorer(Selection.of_store(open_store(stored(experiment, tmp_path)), FRENCH))
    ranking = " ".join(explorer.shown.objects[2].object.split())
    assert "Totaux pour 3 500 personnes" in ranking and "appliquée dans tous les districts (2)" in ranking
