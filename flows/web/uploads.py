"""Files that come from a browser. Their names cannot lead out of the folder that they are put in."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path

from vrcatalogs.files import replacing
from vrflows.report.locale import Locale
from vrmodels.core.errors import InputError

MOST_MEGABYTES, MOST_FILES = 50, 50
MOST_BYTES = MOST_MEGABYTES * 10**6
TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_LONGEST_STEM = 60
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows these are no files


def safe_name(name: str) -> str:
    """The last part of a name, without what a file system or a shell could read as more than a name.

    Examples
    --------
    >>> safe_name("../../Données 2025.CSV"), safe_name("C:/x/.~a<b>.csv")
    ('Données 2025.CSV', 'a_b_.csv')
    """
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    path = Path(re.sub(r"[^\w .,()+-]", "_", last).lstrip("._ -") or "file")
    stem = path.stem[:_LONGEST_STEM]
    return f"{'file ' if _DEVICES.fullmatch(stem) else ''}{stem}{path.suffix}"


def too_large(locale: Locale) -> str:
    return locale.gettext("At most {size} MB can be sent at once.", size=MOST_MEGABYTES)


def checked(files: Mapping[str, bytes], suffixes: Collection[str], locale: Locale) -> dict[str, bytes]:
    """The files under their safe names, if all are within the limits."""
    _ = locale.gettext
    if sum(map(len, files.values())) > MOST_BYTES:
        raise InputError(too_large(locale))
    named = {safe_name(name): content for name, content in files.items()}
    if len({name.casefold() for name in named}) < len(files):  # Windows and macOS ignore case
        raise InputError(_("Two of these files have the same name."))
    for name in named:
        if Path(name).suffix.lower() not in suffixes:
            raise InputError(_("{file}: the name must end in one of {endings}.", file=name, endings=" ".join(suffixes)))
    return named


def save(files: Mapping[str, bytes], folder: Path) -> None:
    """`files` come from `checked`."""
    for name, content in files.items():
        with replacing(folder / name) as temporary:
            temporary.write_bytes(content)
