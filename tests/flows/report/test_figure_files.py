import csv
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr

from tests.flows.report.stores import AWKWARD, stored
from vrflows.cli import execute
from vrflows.report import bars, charts, maps
from vrflows.report.canvas import Scale
from vrflows.report.figure_files import marks_of, write_figures
from vrflows.report.page import Figure, Page, Section
from vrflows.report.style import Key

KEY = Key("=$a$ <b>", "#0072B2")


def saved(plot, folder):
    svg, pdf, table = write_figures(
        Page("", sections=[Section("", figures=[Figure("T", "", [("", plot)], [KEY])])]), folder
    )
    assert pdf.read_bytes().startswith(b"%PDF")
    assert KEY.name in ElementTree.parse(svg).getroot().itertext()
    return list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))


def vertices(rows, kind):
    return [(float(row["x"]), float(row["y"])) for row in rows if row["kind"] == kind]


def test_the_data_are_those_that_were_drawn(tmp_path):
    marks = [charts.Line(KEY, [1, 2], [5, 7], low=[4, 6], high=[6, 9]), charts.Dots(KEY, [1.5], [8.25])]
    rows = saved(charts.plot(marks, Scale("Year"), Scale("Cases", log=True)), tmp_path)
    assert (vertices(rows, "curve"), vertices(rows, "point")) == ([(1, 5), (2, 7)], [(1.5, 8.25)])
    assert set(vertices(rows, "band")) == {(1, 4), (2, 6), (2, 9), (1, 6)}
    assert {(row["series"], row["x_axis"], row["y_axis"]) for row in rows} == {(f"'{KEY.name}", "Year", "Cases")}


def test_intervals_and_bars_keep_the_names_of_their_rows(tmp_path):
    rows = saved(bars.intervals([bars.Interval("north", KEY, low=1, middle=2, high=4, tip="")], Scale()), tmp_path)
    assert [(row["x"], row["y_name"]) for row in rows] == [("1.0", "north"), ("4.0", "north"), ("2.0", "north")]
    rows = saved(bars.shares([("south", [(KEY, 0.3)])], ""), tmp_path)
    assert [(row["x"], row["y_name"]) for row in rows] == [("0.0", "south"), ("30.0", "south")]


def test_a_name_on_several_lines_is_saved_whole_on_one(tmp_path):
    name = "how many mosquitoes a\nnew pyrethroid net keeps\nout of a house"
    rows = saved(bars.intervals([bars.Interval(name, KEY, low=1, middle=2, high=4, tip="")], Scale()), tmp_path)
    assert {row["y_name"] for row in rows} == {name.replace("\n", " ")}


def test_each_cell_keeps_its_colour():
    like = xr.DataArray(np.zeros((2, 2)), {"b": [1, 2], "a": [1, 2]})
    colours = np.array([["#333333", "#111111"], ["#222222", "#111111"]])
    drawn = list(marks_of(maps.cells(like, colours, colours, 200)))
    assert sorted(mark.colour for mark in drawn) == sorted(colours.ravel())
    assert all(mark.colour == mark.label == colours[int(*mark.y), int(*mark.x)] for mark in drawn)


def test_each_cell_is_saved_with_its_inputs(tmp_path):
    like = xr.DataArray(np.zeros((2, 12)), {"b": [5, 7], "a": np.arange(12) * 0.25})
    rows = saved(maps.cells(like, np.full(like.shape, "#111111"), np.full(like.shape, ""), 200), tmp_path)
    assert {(float(row["x_name"]), row["y_name"]) for row in rows} == {(a, b) for a in like.a.values for b in "57"}


@pytest.mark.slow
def test_every_figure_of_a_report_is_saved(tmp_path):
    page, folder = tmp_path / "report.html", tmp_path / "figures"
    assert execute(["report", str(stored(AWKWARD, tmp_path)), "--out", str(page), "--figures", str(folder)]) == 0
    counts = {len(list(folder.glob(f"*.{suffix}"))) for suffix in ("svg", "pdf", "csv")}
    assert counts == {page.read_text().count("<figure>")} != {0}
