"""A workbook for a user to fill in."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from vrcatalogs.readers.country.facts import FACTS, MONTHLY_RAIN
from vrcatalogs.readers.country.roster import MOST_DISTRICTS
from vrcatalogs.readers.country.sources import GUIDE_SHEET, TEMPLATE_SHEET
from vrcatalogs.readers.tables.writing import write_workbook

_REQUIRED = ("district", "population", "prevalence")
_LABELS = {"district": "its name, as on your map", "region": "the region or province that holds it"}
_RAIN = (0, 0, 5, 20, 70, 110, 190, 240, 150, 40, 5, 0)
_EXAMPLES: dict[str, Any] = {
    **{"district": "Lakeside", "region": "North", "population": 420000},
    **{"prevalence": 32.5, "prevalence_low": 26, "prevalence_high": 39},
    **{"survey_date": "2024-10", "survey_ages": "6-59 months", "survey_test": "rapid test", "treated": 45},
    **{"mortality": 35, "resistance_date": "2024", "gambiae": 60, "arabiensis": 25, "funestus": 15},
    **{"last_campaign": "2023-06", "net_type": "PBO", "surveyed_net_use": 52, "net_use": None},
    **{"spray_coverage": 85, "spray_product": "clothianidin", "spray_since": "2021", "last_spray": None},
    **{"smc_coverage": 80, "smc_rounds": 4, "smc_since": "2019", "r21_coverage": 60, "vaccine_since": "2025"},
    **dict(zip(MONTHLY_RAIN, _RAIN, strict=True)),
}
_CHOICES = {
    "ages": ("6-59 months", "2 to 10 years", "all ages"),
    "test": ("slide", "rapid test", "modelled"),
    "net": ("standard", "PBO", "pyrrole"),
    "spray": ("pirimiphos-methyl", "clothianidin", "bendiocarb", "pyrethroid"),
}
_ADVICE = (
    "Fill in the sheet 'districts', a row for each district. Only the three dark columns are needed.",
    "An empty cell takes the mean of the region or the country, or a default; the plan lists each that it used.",
    "You may add columns of your own, and use them in rules of eligibility.",
    "Then drop this file on the app's screen for a country, or run: vr allocate THIS_FILE.xlsx --budget 20M",
)


Translate = Callable[[str], str]


def write_template(path: Path, translate: Translate = str) -> None:
    """Write an .xlsx file with an empty table of districts, and a sheet that explains its columns.

    Each heading that `translate` gives must be an alias of its column, and each choice one that the reader knows.
    """
    import openpyxl
    from openpyxl.styles import Alignment
    from openpyxl.worksheet.properties import PageSetupProperties

    words = {name: translate(_EXAMPLES[name]) for name in _EXAMPLES if _kind(name) in _CHOICES}
    guide = [(translate(_header(name)), translate(_meaning(name)), each) for name, each in (_EXAMPLES | words).items()]
    titles = [translate(title) for title in ("column", "what it holds", "made-up example")]
    sheets: dict[str, Any] = {
        TEMPLATE_SHEET: [[header for header, _, _ in guide]],
        GUIDE_SHEET: [titles, *guide, (), *((None, translate(line)) for line in _ADVICE)],
    }
    write_workbook(path, sheets)
    book = openpyxl.load_workbook(path)
    for name, heading in zip(_EXAMPLES, book[TEMPLATE_SHEET][1], strict=True):
        _prepare_column(book[TEMPLATE_SHEET], heading, name, translate)
    book[TEMPLATE_SHEET].freeze_panes = "B2"
    book[GUIDE_SHEET].column_dimensions["B"].width = 105
    book[GUIDE_SHEET].sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    for cell in book[GUIDE_SHEET]["C"]:
        cell.alignment = Alignment(horizontal="left")
    book.save(path)


def _kind(name: str) -> str:
    return FACTS[name].kind if name in FACTS else "name"


def _header(name: str) -> str:
    unit = " (%)" if _kind(name) in ("share", "reach") else " (mm)" if name in MONTHLY_RAIN else ""
    return ("bioassay mortality" if name == "mortality" else name.replace("_", " ")) + unit


def _meaning(name: str) -> str:
    meaning = _LABELS.get(name) or FACTS[name].meaning
    return f"Needed: {meaning}" if name in _REQUIRED else meaning[0].upper() + meaning[1:]


def _prepare_column(sheet: Any, heading: Any, name: str, translate: Translate) -> None:
    """Colour the heading, and give the cells a hint and a check."""
    from openpyxl.styles import Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    is_required, kind, letter = name in _REQUIRED, _kind(name), heading.column_letter
    heading.fill = PatternFill("solid", fgColor="1F3864" if is_required else "D9E2F3")
    heading.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF" if is_required else "000000")
    sheet.column_dimensions[letter].width = max(len(heading.value) + 3, 14)
    if kind in ("date", "ages"):  # as text, or a spreadsheet would make a day of "2-10"
        sheet.column_dimensions[letter].number_format = "@"
    check = DataValidation(allow_blank=True, showInputMessage=True, prompt=translate(_meaning(name)))
    if kind in _CHOICES:
        check.type, check.formula1 = "list", f'"{",".join(map(translate, _CHOICES[kind]))}"'
    elif kind == "share":
        check.type, check.operator, check.formula1, check.formula2 = "decimal", "between", "0", "100"
        check.showErrorMessage, check.error = True, translate("Write a percentage from 0 to 100.")
    check.add(f"{letter}2:{letter}{MOST_DISTRICTS + 1}")
    sheet.add_data_validation(check)
