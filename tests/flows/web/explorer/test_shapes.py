from vrflows.report import charts
from vrflows.report.canvas import Scale
from vrflows.report.dashes import with_dashes
from vrflows.report.page import Figure
from vrflows.report.style import keys
from vrflows.web.explorer.shapes import told_apart


def test_series_differ_in_dash_and_shape_as_their_legend_says():
    legend = list(keys("ab").values())
    marks = [kind(key, [1, 2], [row, 3]) for kind in (charts.Line, charts.Dots) for row, key in enumerate(legend)]
    plot = charts.plot(marks, Scale(), Scale())
    figure = told_apart(with_dashes(Figure("", "", [("", plot)], legend), legend))
    curves, points = plot.renderers
    assert [(key.name, key.dash) for key in figure.legend] == [("● a", "solid"), ("■ b", "dashed")]
    assert curves.data_source.data[curves.glyph.line_dash.field] == [[], [9, 4]]
    assert points.data_source.data[points.glyph.marker.field] == ["circle", "circle", "square", "square"]
