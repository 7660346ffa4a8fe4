"""The work folder, which holds all that was entered and all that was computed."""

import json
import shutil
import threading
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from vrcatalogs.files import replacing
from vrflows.report.locale import Locale, languages
from vrflows.web.app.runs import Runner
from vrmodels.core.errors import InputError


class Workspace:
    """One server's. Its runners outlive any visit, so a closed tab stops nothing."""

    def __init__(self, folder: Path, is_shared: bool = False) -> None:
        """If `is_shared`, visitors may be at other machines, and see nothing outside the folder."""
        self.folder, self.is_shared = folder.resolve(), is_shared
        self.place, self.country = self.folder / "place", self.folder / "country"
        self.scratch = self.folder / ".scratch"
        self._lock = FileLock(self.folder / ".lock")
        self._keeping = threading.RLock()  # Windows cannot replace a file that another thread is reading
        try:
            self.place.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
        except Timeout:
            raise InputError("another `vr app` works here; use that, or another folder", source=str(folder)) from None
        except OSError as error:
            raise InputError(f"cannot keep the work here: {error.strerror}", source=str(folder)) from None
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir(exist_ok=True)
        self.runners = {name: Runner(self.folder / "runs" / name) for name in ("place", "country", "example")}

    def recall(self, name: str) -> dict[str, Any]:
        """What was last kept under this name; nothing, if that cannot be read."""
        try:
            with self._keeping:
                kept = json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}
        return kept if isinstance(kept, dict) else {}

    def keep(self, name: str, **changes: Any) -> None:
        with self._keeping, replacing(self.folder / f"{name}.json") as temporary:
            temporary.write_text(json.dumps(self.recall(name) | changes, indent=1), encoding="utf-8")

    @property
    def locale(self) -> Locale:
        language = self.recall("settings").get("language")
        return self.locale_in(language if language in languages() else "en")

    def locale_in(self, language: str) -> Locale:
        settings = self.recall("settings")
        if settings.get("currency") and settings.get("rate"):
            return Locale(language, settings["currency"], settings["rate"])
        return Locale(language)
