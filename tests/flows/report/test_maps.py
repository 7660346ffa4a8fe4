from xml.etree import ElementTree

import numpy as np
import xarray as xr
from bokeh.models import GlyphRenderer

from vrflows.report import maps
from vrflows.report.district_maps import DistrictMap, Fill, Outlines


def test_each_cell_has_its_own_colour_and_tip():
    like = xr.DataArray(np.zeros((2, 3)), {"up": [0.1, 0.2], "across": [1, 2, 3]})
    colours = np.array([["#000001", "#000002", "#000003"], ["#000003", "#000001", "#000001"]])
    tips = np.array([["a", "b", "c"], ["d", "e", "f"]])
    [drawn] = maps.cells(like, colours, tips, height=300).select(GlyphRenderer)
    data, palette = drawn.data_source.data, drawn.glyph.fill_color.transform.palette
    cells = zip(data["x"], data["y"], data["zvalues"], data["tip"], strict=True)
    found = {tip: (round(y), round(x), palette[int(code)]) for x, y, code, tip in cells}
    assert found == {tips[place]: (*place, colours[place]) for place in np.ndindex(2, 3)}


def test_the_marked_district_is_outlined_over_its_neighbours():
    squares = {name: [[[(at, 0), (at + 1, 0), (at + 1, 1), (at, 1)]]] for at, name in enumerate("abc")}
    drawn = DistrictMap("", [Fill("#0072B2", (), "")] * 3, [])
    paths = ElementTree.fromstring(Outlines(squares, in_degrees=False).svg(drawn, marked=1)).findall(".//{*}path")
    assert (paths[1].get("data-district"), paths[-1].get("d"), paths[-1].get("fill")) == (
        "1",
        paths[1].get("d"),
        "none",
    )
