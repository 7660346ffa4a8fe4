"""The page around a screen: its title, the ways to the other screens and languages, and two columns."""

from collections.abc import Mapping
from typing import Any

import babel
import jinja2
import panel as pn
from bokeh.models import CustomJS

from vrflows.report.locale import Locale, languages
from vrflows.web.markup import render


def frame(
    title: str, form: Any, answer: Any, locale: Locale, screens: Mapping[str, str] | None = None, here: str = ""
) -> pn.Template:
    """`screens` has the title of each of the app's paths, and `here` is this screen's path."""
    names = {code: str(babel.Locale(code).get_display_name()).capitalize() for code in languages()}
    page = render("frame", locale, title=title, screens=screens or {}, here=here, languages=names)
    # Panel fills in the second template. The first goes in as data, so that no name in it is ever run as a template.
    parts = dict(
        zip(("start", "before_form", "before_answer", "before_end", "end"), page.split("<!---->"), strict=True)
    )
    template = pn.Template(jinja2.Template(_AROUND))
    template.add_variable("parts", parts)
    template.add_panel("form", form)
    template.add_panel("answer", answer)
    if document := pn.state.curdoc:
        document.js_on_event("connection_lost", CustomJS(code='document.getElementById("lost").hidden = false'))
    return template


_AROUND = """{% from macros import embed %}{{ parts.start }}{{ bokeh_css }}{{ bokeh_js }}
{{ parts.before_form }}{{ embed(roots.form) }}{{ parts.before_answer }}{{ embed(roots.answer) }}
{{ parts.before_end }}{{ plot_script }}{{ parts.end }}"""
