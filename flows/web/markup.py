"""The web pages' templates and styles. All text is escaped, so users' names stay text."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2

from vrflows.report.district_maps import swatch
from vrflows.report.locale import Locale
from vrflows.report.retelling import retold

_HERE = Path(__file__).parent


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader([_HERE / "templates", _HERE / "static", _HERE.parent / "report" / "templates"])
    return jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )


def render(name: str, locale: Locale, /, **values: Any) -> str:
    template = _templates().get_template(f"{name}.html.j2")
    return template.render(
        _=locale.gettext, locale=locale, swatch=swatch, retold=partial(retold, locale=locale), **values
    )


@cache
def stylesheet() -> str:
    """Each of Panel's components keeps the page's styles out, and so is given them itself."""
    return "\n".join(_templates().get_template(name).render() for name in ("page.css", "app.css"))


def static_text(name: str) -> str:
    return (_HERE / "static" / name).read_text(encoding="utf-8")
