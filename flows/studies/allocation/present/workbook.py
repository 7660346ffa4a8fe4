"""An answer as a workbook to attach to a funding request."""

import re
import textwrap
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import Cell as ExcelCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from vrflows.report.locale import Locale, significant
from vrflows.studies.allocation.answer import Answer
from vrflows.studies.allocation.present import basis, findings, tables
from vrflows.studies.allocation.present.cautions import cautions
from vrflows.studies.allocation.present.sheets import Cell, Column, Sheet
from vrmodels import __version__

_FORMATS = {
    "count": "#,##0",
    "modelled": "#,##0",
    "money": "#,##0",
    "price": "#,##0.00",
    "ratio": "#,##0.0",
    "share": "0%",
    "chance": "0%",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER_WIDTH, _WIDEST, _PROSE_WIDTH = 14, 60, 120  # characters
_PADDING = 4  # characters, for an indent, bold type or the button of a filter
_LINE_HEIGHT = 15  # points
_MOST_OPTION_ROWS = 5000  # more take seconds to write, and are better had as CSV
_LONGEST_FOOTER = 240  # characters; Excel refuses more than 255
_bold = partial(Font, name="Calibri", size=11, bold=True)
_HEAD_FONT, _HEAD_FILL = _bold(color="FFFFFF"), PatternFill("solid", fgColor="30343B")


def write_workbook(answer: Answer, path: Path, locale: Locale) -> None:
    _, inputs = locale.gettext, answer.inputs
    book = Workbook()
    book.remove(book.active)
    book.properties.creator, book.properties.title = f"vrmodels {__version__}", _clean(findings.title(answer, locale))

    summary = Tab(book, _("Summary"), locale)
    summary.tables_ahead(sheets := [tables.comparison(answer, locale), tables.by_policy(answer, locale)])
    made_up = [_("These districts are made up.")] if inputs.country.is_made_up else []
    summary.prose(findings.title(answer, locale), [*made_up, *findings.findings(answer, locale), *locale.rate_notes()])
    summary.prose(_("Before you rely on it"), cautions(answer, locale))
    summary.tables(sheets)
    Tab(book, _("Plan"), locale).listing(tables.by_district(answer, locale, in_full=True))
    Tab(book, _("Next million"), locale).tables([tables.upgrades(answer, locale)])
    Tab(book, _("By year"), locale).tables([tables.money_by_year(answer, locale), tables.units_by_year(answer, locale)])
    Tab(book, _("Quantities"), locale).listing(tables.quantities(answer, locale))
    Tab(book, _("Resistance"), locale).tables([tables.resistance(answer, locale)])
    if len(inputs.districts) * len(inputs.offered) <= _MOST_OPTION_ROWS:
        Tab(book, _("Options"), locale).listing(tables.options_of(answer, range(len(inputs.districts)), locale))

    rests_on = Tab(book, _("Assumptions"), locale)
    rests_on.tables_ahead(sheets := [basis.prices(answer, locale), basis.defaults(answer, locale)])
    rests_on.prose(_("What this rests on"), [*basis.terms(answer, locale), *basis.assumptions(answer, locale)])
    rests_on.tables(sheets)
    rests_on.prose(
        _("The model"), [*basis.of_the_model(answer, locale), _("Made with vrmodels {version}.", version=__version__)]
    )
    rests_on.prose(_("How the files were read"), basis.of_the_files(answer, locale))
    book.save(path)


class Tab:
    """One sheet, written from the top down, and set up to print one page wide."""

    def __init__(self, book: Workbook, name: str, locale: Locale) -> None:
        self._sheet, self._locale = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", name)[:31]), locale
        self._row, self._widths = 1, list[float]()
        self._sheet.sheet_view.showGridLines = False
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        setup = self._sheet.page_setup
        setup.orientation, setup.fitToHeight, setup.paperSize = "landscape", 0, self._sheet.PAPERSIZE_A4

    def tables_ahead(self, sheets: Sequence[Sheet]) -> None:
        """Widen the columns for these tables, so that prose knows how many lines it takes."""
        for sheet in sheets:
            for index, column in enumerate(sheet.columns):
                longest = max((self._length(row[index], column) for row in sheet.rows), default=0)
                width = min(max(longest + _PADDING, _NUMBER_WIDTH), _WIDEST)
                self._widths[index : index + 1] = [max([width, *self._widths[index : index + 1]])]
                self._sheet.column_dimensions[get_column_letter(index + 1)].width = self._widths[index]

    def tables(self, sheets: Sequence[Sheet]) -> None:
        self.tables_ahead(sheets)
        for sheet in sheets:
            if sheet.rows or sheet.notes:
                self._heading(sheet.title)
                self._grid(sheet)
                self.prose("", sheet.notes)

    def listing(self, sheet: Sheet) -> None:
        """A table from the first row on, with filters, so that it can be sorted and read by other programs."""
        self.tables_ahead([sheet])
        self._grid(sheet)
        self._sheet.sheet_view.showGridLines = True
        self._sheet.freeze_panes, self._sheet.print_title_rows = "B2", "1:1"
        self._sheet.auto_filter.ref = f"A1:{get_column_letter(len(sheet.columns))}{self._row - 1}"
        footers = accumulate(_clean(note).replace("&", "&&") + " " for note in sheet.notes)
        self._sheet.oddFooter.left.text = max((each for each in footers if len(each) <= _LONGEST_FOOTER), default=None)

    def prose(self, title: str, sentences: Sequence[str]) -> None:
        if title and sentences:
            self._heading(title)
        columns = next(
            (n for n in range(1, len(self._widths)) if sum(self._widths[:n]) >= _PROSE_WIDTH), len(self._widths)
        )
        for sentence in sentences:
            self._put(1, sentence).alignment = Alignment(wrap_text=True, vertical="top")
            self._sheet.merge_cells(start_row=self._row, end_row=self._row, start_column=1, end_column=columns)
            self._end_row(_lines(sentence, sum(self._widths[:columns])))
        self._row += 1

    def _heading(self, title: str) -> None:
        self._put(1, title).font = _bold(size=15 if self._row == 1 else 12)
        self._row += 1

    def _grid(self, sheet: Sheet) -> None:
        alignments = [
            Alignment("left", "top", wrap_text=True, indent=min(index, 1))
            if column.kind == "text"
            else Alignment("right", "top", wrap_text=True)
            for index, column in enumerate(sheet.columns)
        ]
        for cell in self._put_row([column.label for column in sheet.columns], alignments):
            cell.font, cell.fill = _HEAD_FONT, _HEAD_FILL
        for row in sheet.rows:
            cells = self._put_row(list(map(self._rounded, row, sheet.columns)), alignments)
            for cell, column in zip(cells, sheet.columns, strict=True):
                if column.kind in _FORMATS:
                    cell.number_format = _FORMATS[column.kind]
                if sheet.has_total and row is sheet.rows[-1]:
                    cell.font = _bold()

    def _put_row(self, values: Sequence[Cell], alignments: Sequence[Alignment]) -> list[ExcelCell]:
        cells = [self._put(number, value) for number, value in enumerate(values, start=1)]
        for cell, alignment in zip(cells, alignments, strict=True):
            cell.alignment = alignment
        texts = ((value, width) for value, width in zip(values, self._widths, strict=False) if isinstance(value, str))
        self._end_row(max((_lines(text, width) for text, width in texts), default=1))
        return cells

    def _end_row(self, lines: int) -> None:
        """The height is stated, since not every spreadsheet fits a row to its wrapped text."""
        self._sheet.row_dimensions[self._row].height = _LINE_HEIGHT * lines + 1
        self._row += 1

    def _length(self, value: Cell, column: Column) -> int:
        """A number that is wider than its column would be shown as ###."""
        shown = self._rounded(value, column)
        return len(shown or "") if shown is None or isinstance(shown, str) else len(f"{shown:,.0f}")

    def _rounded(self, value: Cell, column: Column) -> Cell:
        """Money and quantities keep all their figures, so that they add up."""
        if value is None or isinstance(value, str):
            return value
        shown = float(value) * (self._locale.rate if column.kind in ("money", "price", "ratio") else 1)
        decimals = 0 if column.kind == "count" else 4
        return significant(shown, 3) if column.kind in ("modelled", "ratio") else round(shown, decimals)

    def _put(self, column: int, value: Cell) -> ExcelCell:
        cell = self._sheet.cell(self._row, column, _clean(value) or None if isinstance(value, str) else value)
        if isinstance(cell.value, str):
            cell.data_type = "s"  # else "=A1" would become a formula
        return cell


def _lines(text: str, width: float) -> int:
    room = int(width) - 2
    return 1 if len(text) <= room else len(textwrap.wrap(text, room))


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub("?", text)
