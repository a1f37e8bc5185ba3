"""Turns what a page sends into an entry of overrides.toml."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from ..batch.finished import Finished
from ..course.errors import InputError
from ..course.overrides import KINDS
from ..course.times import parse_time
from ..kit.console import as_text
from .state import Decision

_NUMBERS = ("score", "total", "points")


def _typed(key: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # As the file's reader would leave it.
    text = as_text(unicodedata.normalize("NFC", value).replace("\xa0", " ").replace("\r", "")).strip()
    if key in _NUMBERS:
        if not re.fullmatch(r"[-+]?(\d{1,6}[.,]?\d*|\.\d+)", text):
            raise InputError(f'"{text}" is not a number.')
        number = float(text.replace(",", "."))
        return int(number) if number.is_integer() else number
    return (parse_time(text) or parse_time(f"{text} 23:59") or text) if key == "due" else text


def decision_from(sent: Mapping[str, Any], finished: Finished) -> Decision:
    """A page names students by their position, since it may not know their names."""
    if sent["kind"] not in KINDS:
        raise KeyError(sent["kind"])
    keys = [finished.submissions[number].key for number in sent.get("who", ())]
    entry: dict[str, Any] = {"student": keys[0]} if len(keys) == 1 else {"students": keys} if keys else {}
    entry |= {
        key: _typed(key, value) for key, value in sent.items() if key not in ("kind", "who") and value != ""
    }
    if "line" in entry:
        file, _, number = entry["line"].rpartition(":")
        lines = finished.files_of(keys[0]).get(file, "").split("\n")
        if not (number.isdecimal() and 0 < int(number) <= len(lines) and any(lines)):
            raise InputError(f'There is no line "{entry["line"]}". Write it as folder/file.py:19.')
        entry["code"] = _typed("code", lines[int(number) - 1])[:160]
    return sent["kind"], entry
