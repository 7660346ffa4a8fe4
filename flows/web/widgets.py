"""The parts from which the screens are made."""

import asyncio
import base64
import html
import inspect
import logging
import re
import tempfile
from collections.abc import Awaitable, Callable, Collection, Coroutine, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import param
from babel import numbers
from panel.custom import JSComponent

from vrflows.report.locale import N_, Locale
from vrflows.report.retelling import retold_error
from vrflows.studies.allocation.constraints import Impossible
from vrflows.web import uploads
from vrflows.web.markup import static_text, stylesheet
from vrmodels.core.errors import InputError

NO_ANSWER = N_("There is no answer until the input marked ⚠ is corrected.")
_LARGE = 1e6  # a field that goes so high is typed with marks between thousands
Action = Callable[[str, str], Coroutine[Any, Any, None]]  # is given the control's `data-subject` and its value


def styled(**more: Any) -> dict[str, Any]:
    return {"stylesheets": [stylesheet()], "sizing_mode": "stretch_width", "margin": (3, 0)} | more


def text(escaped: str = "") -> pn.pane.HTML:
    return pn.pane.HTML(str(escaped), disable_math=True, **styled(margin=0))


def heading(title: str) -> pn.pane.HTML:
    return text(f"<h2>{html.escape(title)}</h2>")


def caption(sentence: str) -> pn.pane.HTML:
    return text(f'<p class="caption">{html.escape(sentence)}</p>')


def column(*parts: Any) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_width", margin=0)


def folded(title: str, *parts: Any) -> pn.Card:
    inside = pn.Column(*parts, sizing_mode="stretch_width", margin=(4, 10))
    header = pn.pane.HTML(f"<b>{html.escape(title)}</b>", **styled(margin=(6, 0), styles={"text-align": "left"}))
    flat = {"box-shadow": "none", "outline": "1px solid #d5d8dd"}
    focus = ".card-header:focus-visible { outline: 3px solid #0b5394 !important; outline-offset: -3px; }"
    return pn.Card(inside, header=header, collapsed=True, **styled(margin=(5, 0), styles=flat, stylesheets=[focus]))


def button(label: str, action: Callable[[], Awaitable[None]], is_main: bool = False) -> pn.widgets.Button:
    async def clicked(event: object) -> None:
        await action()

    made = pn.widgets.Button(name=label, button_type="primary" if is_main else "default", **styled())
    made.on_click(clicked)
    return made


def on_change(widget: pn.widgets.Widget, action: Callable[[Any], Any]) -> Any:
    """The widget, which from now on gives each new value to `action`."""

    async def changed(event: Any) -> None:
        if inspect.isawaitable(outcome := action(event.new)):
            await outcome

    widget.param.watch(changed, "value")
    return widget


class Problem:
    """A place for a message, beside the field that it is about."""

    def __init__(self, locale: Locale, folder: Path | None = None) -> None:
        """Files in `folder` go by their names alone."""
        self.pane, self.message, self._locale, self._folder = text(), "", locale, folder

    def say(self, message: str) -> None:
        self.message = message
        self.pane.object = f'<p class="problem" role="alert">{html.escape(message)}</p>' if message else ""

    def tell(self, error: Exception) -> None:
        if isinstance(error, Impossible):
            message = error.text(self._locale)
        elif isinstance(error, InputError):
            message = retold_error(error, self._locale)
        elif isinstance(error, OSError):
            message = str(error)
        else:
            logging.getLogger(__name__).error("unexpected fault", exc_info=error)
            cause = f"{type(error).__name__}: {error}"
            message = self._locale.gettext("An unexpected fault: {cause}", cause=cause)
        self.say(re.sub(re.escape(str(self._folder)) + r"[/\\]", "", message) if self._folder else message)

    @contextmanager
    def catching(self) -> Iterator[None]:
        self.say("")
        try:
            yield
        except Exception as error:
            self.tell(error)


class Outdated:
    """Dims an answer while the next is computed, and says so in a corner of the window."""

    def __init__(self, answer: pn.viewable.Viewable, locale: Locale) -> None:
        self._answer, self._notice = answer, text()
        self._sentence = html.escape(locale.gettext("Computing. The dimmed answer is out of date."))
        self.layout = column(self._notice, answer)

    def mark(self) -> None:
        """The browser learns of it only when the caller next awaits something."""
        self._answer.styles = {"opacity": "0.4"}
        self._notice.object = f'<p class="outdated" role="status">{self._sentence}</p>'

    def clear(self) -> None:
        self._answer.styles, self._notice.object = {"opacity": "1"}, ""


class Live(JSComponent):
    """Escaped HTML whose controls, and whose maps' districts, call the `actions` that they name."""

    html = param.String()
    _esm = static_text("live.js")

    def __init__(self, actions: Mapping[str, Action] | None = None) -> None:
        super().__init__(**styled(margin=0))
        self._actions = actions or {}

    def _handle_msg(self, data: Any) -> None:
        if action := self._actions.get(data["action"]):
            pn.state.execute(partial(action, str(data["subject"]), str(data["value"])))


class Drop(JSComponent):
    """A box on which to drop files. `receive` gets them checked, by their safe names."""

    prompt, accept = param.String(), param.String()
    multiple = param.Boolean()
    most_bytes = param.Integer(default=uploads.MOST_BYTES)
    _esm = static_text("drop.js")

    def __init__(
        self,
        receive: Callable[[dict[str, bytes]], Awaitable[None]],
        suffixes: Collection[str],
        problem: Problem,
        locale: Locale,
        **settings: Any,
    ) -> None:
        super().__init__(accept=",".join(suffixes), **styled(**settings))
        self._receive, self._suffixes, self._problem, self._locale = receive, suffixes, problem, locale

    def _handle_msg(self, data: Any) -> None:
        pn.state.execute(partial(self._take, data))

    async def _take(self, data: Any) -> None:
        with self._problem.catching():
            if data.get("refused") == "size":
                raise InputError(uploads.too_large(self._locale))
            if data.get("refused"):
                raise InputError(self._locale.gettext("The browser could not read that. Choose files, not a folder."))
            files = {name: base64.b64decode(content) for name, content in data["files"]}
            await self._receive(uploads.checked(files, self._suffixes, self._locale))


def parse_number(written: str, locale: Locale) -> float:
    """A number as it is written in the reader's language. One that could be read in two ways is refused.

    Examples
    --------
    >>> parse_number("1,500.5", Locale("en")), parse_number("1 500,5 %", Locale("fr"))
    (1500.5, 1500.5)
    """
    bare = re.sub(r"\s", "", written).removesuffix("%")
    if numbers.get_decimal_symbol(locale.language) == ",":
        is_clear = re.fullmatch(r"(?![1-9]\d{0,2}\.\d{3}$)-?\d*[.,]?\d+", bare)  # 1.500 may be 1,5 or 1500
        plain = bare.replace(",", ".")
    else:
        is_clear = re.fullmatch(r"-?(?=[\d.])(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?", bare)
        plain = bare.replace(",", "")
    if not is_clear:
        raise InputError(locale.gettext("Write a number, such as {example}.", example=locale.number(1234.5, 1)))
    return float(plain)


def _refuse_foreign_thousands(written: str, locale: Locale) -> None:
    """250,000 in French, or 250.000 in English, is 250 by the rules but was hardly meant so."""
    if found := re.fullmatch(r"([1-9]\d{0,2})[.,](\d{3})", written.strip()):
        value, thousands = parse_number(written, locale), int(found[1] + found[2])
        if value != thousands:
            message = locale.gettext(
                "'{text}' may be {low} or {high}; write it without a thousands separator, or with a fourth decimal"
            )
            raise InputError(message.format(text=found[0], low=locale.figures(value, 6), high=locale.number(thousands)))


def _refuse_fraction(written: str, locale: Locale) -> None:
    if 0 < (value := parse_number(written, locale)) < 1 and "%" not in written:
        message = locale.gettext("This is a percentage. For {high}%, write {high}. If you mean {low}%, add the % sign.")
        raise InputError(message.format(low=locale.figures(value, 6), high=locale.figures(100 * value, 6)))


class NumberField:
    """A number within limits. What cannot be read stays in the field, with a message beneath it."""

    def __init__(
        self,
        label: str,
        value: float | None,
        accept: Callable[[float | None], Any],
        locale: Locale,
        *,
        limits: tuple[float, float],
        is_whole: bool = False,
        is_percentage: bool = False,
        may_be_empty: bool = False,
        refuse: Callable[[], object] = lambda: None,
    ) -> None:
        self._accept, self._refuse, self._locale = accept, refuse, locale
        self._limits, self._is_whole, self._may_be_empty = limits, is_whole, may_be_empty
        self._is_percentage = is_percentage
        self.problem = Problem(locale)
        self._shown = self._written(value)
        self.input = on_change(pn.widgets.TextInput(name=label, value=self._shown, **styled()), self._changed)
        self.layout = column(self.input, self.problem.pane)

    def show(self, value: float | None) -> None:
        """Without calling `accept`."""
        self.problem.say("")
        self.input.value = self._shown = self._written(value)

    def _written(self, value: float | None) -> str:
        if value is None:
            return ""
        pattern = "#,##0.######" if value >= 10_000 else "0.######"  # a year has no separator
        return numbers.format_decimal(value, pattern, locale=self._locale.language)

    def _changed(self, written: str) -> Any:
        if written == self._shown:
            return None
        self._shown = written
        with self.problem.catching():
            return self._accept(self._parsed(written))
        return self._refuse()

    def _parsed(self, written: str) -> float | None:
        if self._may_be_empty and not written.strip():
            return None
        _, value, (low, high) = self._locale.gettext, parse_number(written, self._locale), self._limits
        if high >= _LARGE:
            _refuse_foreign_thousands(written, self._locale)
        if self._is_percentage:
            _refuse_fraction(written, self._locale)
        if not low <= value <= high:
            raise InputError(_("This must be from {low} to {high}.", low=self._written(low), high=self._written(high)))
        if self._is_whole and not value.is_integer():
            raise InputError(_("This must be a whole number."))
        return int(value) if value.is_integer() else value


class Downloads:
    """Buttons that each write a file when they are pressed, away from the server's own thread."""

    def __init__(self, locale: Locale, scratch: Path | None) -> None:
        """Files are made in `scratch`, or else where the system keeps temporary ones."""
        self._problem, self._scratch = Problem(locale), scratch
        self._row = pn.FlexBox(sizing_mode="stretch_width", gap="0 8px", margin=0)
        self.layout = column(self._row, self._problem.pane)

    def add(self, label: str, file_name: str, write: Callable[[Path], object]) -> None:
        def content() -> str:
            with tempfile.TemporaryDirectory(dir=self._scratch, ignore_cleanup_errors=True) as folder:
                write(Path(folder) / file_name)
                return base64.b64encode((Path(folder) / file_name).read_bytes()).decode()

        async def fetch() -> dict[str, str]:
            with self._problem.catching():
                return {"name": file_name, "content": await asyncio.to_thread(content)}
            return {}

        self._row.append(DownloadButton(label, fetch))


class DownloadButton(JSComponent):
    label = param.String()
    _esm = static_text("download.js")

    def __init__(self, label: str, fetch: Callable[[], Awaitable[dict[str, str]]]) -> None:
        super().__init__(label=label, **styled(sizing_mode=None))
        self._fetch = fetch

    def _handle_msg(self, data: Any) -> None:
        pn.state.execute(self._reply)

    async def _reply(self) -> None:
        self._send_msg(await self._fetch())
