"""The Prefect server that a run reports to: the configured one, or else one of our own on 127.0.0.1."""

import atexit
import os
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

from vrflows.engine.children import start_module
from vrmodels.compiled.cache import cache_root

_SWITCHED_OFF = ("PREFECT_SERVER_ANALYTICS_ENABLED", "PREFECT_UI_ENABLED", "PREFECT_API_BLOCKS_REGISTER_ON_START")
_CHECK_SECONDS = 15

_answered: set[str | None] = set()


class PrefectServerError(RuntimeError):
    """No Prefect server can be used. The message says what to do about it."""


class ConfiguredServer:
    is_embedded = False

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Only the first use asks whether it answers: one that dies later must not stop a campaign."""
        if configured_url() not in _answered:
            self._check()
            _answered.add(configured_url())
        yield

    def _check(self) -> None:
        from prefect.client.orchestration import get_client
        from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

        with (
            temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 1}),
            get_client({"timeout": _CHECK_SECONDS}, sync_client=True) as client,
        ):
            error = client.api_healthcheck()
        if error is not None:
            _credentials, _, host = urlsplit(str(client.api_url)).netloc.rpartition("@")
            remedy = "start it, unset PREFECT_API_URL to use an embedded one, or add --direct"
            raise PrefectServerError(f"the Prefect server at {host} does not answer ({type(error).__name__}); {remedy}")


class EmbeddedServer:
    """It serves every run of this process, and keeps its records in the user's own Prefect database."""

    is_embedded = True

    def __init__(self) -> None:
        self.url = ""
        self._log: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 (open for as long as the server lives)
        self._scratch: tempfile.TemporaryDirectory | None = None
        self._process = self._launch({})
        atexit.register(self.stop)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        from prefect.settings import PREFECT_API_URL, temporary_settings

        self.url = self.url or self._await_url() or self._restart_on_scratch_database()
        bypassed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
        if "127.0.0.1" not in bypassed and bypassed != "*":  # a site's proxy cannot reach this machine's loopback
            os.environ["no_proxy"] = f"{bypassed},127.0.0.1".lstrip(",")
        with temporary_settings({PREFECT_API_URL: self.url}):
            yield

    def stop(self) -> None:
        self._process.kill()
        self._process.communicate()
        self._log.close()
        if self._scratch:
            self._scratch.cleanup()

    def _launch(self, settings: dict[str, str]) -> subprocess.Popen:
        # Ctrl-C is for the run, which still needs the server to record how it ended.
        settings = dict.fromkeys(_SWITCHED_OFF, "false") | settings
        return start_module("vrflows.orchestration.embedded", settings, stdout=subprocess.PIPE, stderr=self._log)

    def _await_url(self) -> str:
        for line in self._process.stdout or ():
            if line.startswith(b"port "):
                return f"http://127.0.0.1:{int(line.removeprefix(b'port '))}/api"
        return ""

    def _restart_on_scratch_database(self) -> str:
        """The user's database may be read-only, damaged or from a newer Prefect. No result depends on it."""
        self._process.communicate()
        self._scratch = tempfile.TemporaryDirectory(dir=cache_root(), ignore_cleanup_errors=True)
        database = f"sqlite+aiosqlite:///{Path(self._scratch.name, 'prefect.db').as_posix()}"
        self._process = self._launch(
            {"PREFECT_HOME": self._scratch.name, "PREFECT_SERVER_DATABASE_CONNECTION_URL": database}
        )
        if url := self._await_url():
            return url
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        raise PrefectServerError(f"the embedded Prefect server did not start ({''.join(last_words)}); add --direct")


_embedded: EmbeddedServer | None = None


def configured_url() -> str | None:
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


def refuses_connections() -> bool:
    """Whether the server in use has surely died, and is not merely slow."""
    from prefect.settings import PREFECT_API_URL

    url = urlsplit(PREFECT_API_URL.value() or "")
    try:
        socket.create_connection((url.hostname, url.port or (443 if url.scheme == "https" else 80)), timeout=1).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


def starting_server() -> ConfiguredServer | EmbeddedServer:
    """Returns without waiting; `in_use` waits until the server is ready."""
    global _embedded
    url = os.environ.get("PREFECT_API_URL") or configured_url()
    if url:  # inside a campaign, the setting may name our own server
        return _embedded if _embedded and _embedded.url == url else ConfiguredServer()
    if _embedded is None or not _embedded.is_alive:
        _embedded = EmbeddedServer()
    return _embedded
