import pytest

from tests.flows.report.stores import SAMPLED, stored
from vrflows.report import charts
from vrflows.report.canvas import Scale
from vrflows.report.compose import report_page
from vrflows.report.dashes import with_dashes
from vrflows.report.figure_files import marks_of
from vrflows.report.page import Figure
from vrflows.report.style import GREY, Key, keys

POLICIES = list(keys("abcdefghijklm").values())


def dashed(kind, legend):
    plot = charts.plot([kind(key, [1, 2], [row, 3]) for row, key in enumerate(legend)], Scale(), Scale())
    return with_dashes(Figure("", "", [("", plot)], legend), POLICIES)


def curves_of(figure):
    return [(mark.label, mark.style) for _, plot in figure.panels for mark in marks_of(plot) if mark.kind == "curve"]


def test_a_policy_keeps_its_dash_whichever_others_are_drawn():
    figure = dashed(charts.Line, [POLICIES[2], POLICIES[0], POLICIES[12], Key("frontier", GREY)])
    expected = [("c", "dotted"), ("a", "solid"), ("m", "dashed"), ("frontier", "solid")]
    assert curves_of(figure) == [(key.name, key.dash) for key in figure.legend] == expected


def test_the_legend_of_points_shows_no_dash():
    assert dashed(charts.Dots, POLICIES[:3]).legend == POLICIES[:3]


@pytest.mark.slow
def test_no_curves_of_a_report_differ_by_colour_alone(tmp_path):
    page = report_page(stored(SAMPLED, tmp_path))
    drawn = {curve for section in page.sections for figure in section.figures for curve in curves_of(figure)}
    assert drawn == {("sequence", "solid"), ("rotation", "dashed"), ("mixture", "dotted")}
