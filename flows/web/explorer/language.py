"""A story's figures and tables in the reader's language. Policies and inputs keep the experiment's names."""

import re
import textwrap
from dataclasses import replace

from bokeh import models

from vrflows.report.figure_messages import CAPTIONS, ROWS
from vrflows.report.locale import Locale
from vrflows.report.page import Figure
from vrflows.report.retelling import retold_among
from vrmodels.core.declaration import Table

_NUMBER = re.compile(r"[<>]? ?-?[\d,.]+%?")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_LONGEST_LINE = 40  # of an axis's label, so that it fits a phone
_TICK = "return tick.toLocaleString(language, {maximumSignificantDigits: 8})"


def figure_in(locale: Locale, figure: Figure) -> Figure:
    """Its plots are changed in place."""
    for _, plot in figure.panels:
        for axis in (*plot.xaxis, *plot.yaxis):
            _relabel(axis, locale)
    if ramp := figure.ramp:
        ticks = {at: locale.numerals(tick) for at, tick in ramp.ticks.items()}
        ramp = replace(ramp, label=_words(ramp.label, locale), ticks=ticks)
    return Figure(
        _words(figure.title, locale),
        _words(figure.caption, locale),
        [(locale.numerals(_words(heading, locale)), plot) for heading, plot in figure.panels],
        [replace(key, name=_words(key.name, locale)) for key in figure.legend],
        ramp,
    )


def table_in(locale: Locale, table: Table) -> Table:
    return Table(
        _words(table.title, locale),
        [_words(name, locale) for name in table.header],
        [[_cell(cell, locale) for cell in row] for row in table.rows],
        [_words(note, locale) for note in table.notes],
    )


def _relabel(axis: models.Axis, locale: Locale) -> None:
    if isinstance(label := axis.axis_label, models.PlainText):
        label.text = textwrap.fill(_words(label.text.replace("\n", " "), locale), _LONGEST_LINE)
    for tick in axis.major_label_overrides.values():
        if isinstance(tick, models.PlainText):
            tick.text = _cell(tick.text, locale)
    if isinstance(axis.formatter, models.NumeralTickFormatter):  # "1,000" would be read as one
        axis.formatter = models.CustomJSTickFormatter(args={"language": locale.language}, code=_TICK)


def _words(text: str, locale: Locale) -> str:
    return " ".join(retold_among(sentence, CAPTIONS, locale) for sentence in _SENTENCE_END.split(text))


def _cell(text: str, locale: Locale) -> str:
    return locale.numerals(text) if _NUMBER.fullmatch(text) else retold_among(text, ROWS, locale)
