"""The currency in which the screens and their files show money."""

from collections.abc import Awaitable, Callable

import panel as pn

from vrflows.report.locale import Locale
from vrflows.web import widgets
from vrflows.web.app.workspace import Workspace

_LONGEST_NAME = 12


def currency_fields(workspace: Workspace, locale: Locale, redraw: Callable[[], Awaitable[None]]) -> pn.Card:
    _, settings = locale.gettext, workspace.recall("settings")

    async def change(**changes: object) -> None:
        workspace.keep("settings", **changes)
        await redraw()

    name = pn.widgets.TextInput(
        name=_("Currency, such as XOF"),
        value=settings.get("currency", ""),
        max_length=_LONGEST_NAME,
        **widgets.styled(),
    )
    widgets.on_change(name, lambda written: change(currency=written.strip()[:_LONGEST_NAME]))
    rate = widgets.NumberField(
        _("How much of it one US$ buys"),
        settings.get("rate"),
        lambda value: change(rate=value),
        locale,
        limits=(1e-6, 1e9),
        may_be_empty=True,
    )
    note = widgets.caption(_("Give both to see results in that currency. Prices and budgets are entered in US$."))
    return widgets.folded(_("Local currency"), name, rate.layout, note)
