"""A self-contained page of sentences, tables and figures. All text is escaped, so users' names stay text."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from bokeh.core.types import ID
from bokeh.embed import json_item
from bokeh.models import Plot
from bokeh.util.paths import static_path
from jinja2.utils import htmlsafe_json_dumps

from vrcatalogs.files import replacing
from vrflows.report.style import PATTERNS, Key, Ramp
from vrmodels import __version__
from vrmodels.core.declaration import Table

_MOST_PLOT_BYTES = 6_500_000  # with the plotting library and the text, a page stays under 10 MB


@dataclass(frozen=True)
class Figure:
    title: str
    caption: str
    panels: Sequence[tuple[str, Plot]]  # each plot under its heading, which may be empty
    legend: Sequence[Key] = ()
    ramp: Ramp | None = None


@dataclass(frozen=True)
class Section:
    title: str
    paragraphs: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    items: Sequence[str] = ()
    verbatim: str = ""


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str = ""
    warnings: Sequence[str] = ()
    findings: Sequence[str] = ()  # the first is the headline
    sections: Sequence[Section] = field(default_factory=list)


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.globals["patterns"] = PATTERNS
    return environment


def page_html(page: Page) -> str:
    items: list[Any] = []
    room, sections = _MOST_PLOT_BYTES, []
    for section in page.sections:
        kept, notes = [], []
        for figure in section.figures:
            drawn = [json_item(plot, ID(f"plot-{plot.id}")) for _, plot in figure.panels]
            if (size := len(_script_data(drawn))) > room:
                notes.append(f"Left out, to keep this file small enough to mail: {figure.title}.")
                continue
            room -= size
            items += drawn
            kept.append(figure)
        sections.append(replace(section, figures=kept, paragraphs=[*section.paragraphs, *notes]))
    library = (static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8") if items else ""
    shown = {"page": replace(page, sections=sections), "plots": _script_data(items), "library": library}
    return templates().get_template("page.html.j2").render(shown, version=__version__)


def _script_data(items: list[Any]) -> str:
    """JSON in which no name can end its script element."""
    return htmlsafe_json_dumps(items, separators=(",", ":"))


def write_page(page: Page, out: Path) -> None:
    with replacing(out) as temporary:
        temporary.write_text(page_html(page), encoding="utf-8", errors="replace")
