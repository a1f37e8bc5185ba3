"""Turns what a page sends into an entry of overrides.toml."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from ..batch.finished import Finished
from ..course.errors import InputError
from ..course.overrides import KINDS
from ..course.times import parse_time
from ..kit.console import as_text
from .record import Decision

_NUMBER_FIELDS = ("score", "total", "points", "deduct", "add", "out_of")
_NUMBER = re.compile(r"[-+]?(\d{1,6}[.,]?\d*|\.\d+)")
# A comment quotes its line of code. A longer line is cut.
_LONGEST_QUOTE = 160


class Mistyped(InputError):
    """Something that the TA typed cannot be used. The desk shows the word `key` in the course's language."""

    def __init__(self, key: str, typed: str = "") -> None:
        super().__init__(f"{key}: {typed}")
        self.key, self.typed = key, typed


def decision_from(sent: Mapping[str, Any], finished: Finished) -> Decision:
    """Read one entry that a page sent. A page names students by position, because names may be hidden."""
    kind = sent["kind"]
    if kind not in KINDS:
        raise KeyError(kind)
    keys = keys_of(sent.get("who", ()), finished)
    entry: dict[str, Any] = {}
    if len(keys) == 1:
        entry["student"] = keys[0]
    elif keys:
        entry["students"] = keys
    entry |= typed_fields({key: value for key, value in sent.items() if key not in ("kind", "who")})
    if kind == "deduct" and "points" in entry:
        entry["points"] = abs(entry["points"])  # "Deduct 10" and "deduct -10" mean the same.
    if "line" in entry:
        entry["code"] = quoted_line(entry["line"], finished.files_of(keys[0]))
    return kind, entry


def keys_of(who: Sequence[int], finished: Finished) -> list[str]:
    """The keys of the students at these positions."""
    return [finished.submissions[number].key for number in who]


def typed_fields(sent: Mapping[str, Any]) -> dict[str, Any]:
    """Read a form's fields, and leave out the empty ones.

    A form has the two fields `deduct` and `add`, so that nobody has to guess a sign. They become `points`.
    """
    fields = {key: _typed(key, value) for key, value in sent.items() if not _is_blank(value)}
    deduct, add = fields.pop("deduct", 0), fields.pop("add", 0)
    if deduct and add:
        raise Mistyped("trouble.both_signs")
    if add < 0:
        raise Mistyped("trouble.negative_bonus")
    if deduct or add:
        fields["points"] = add - abs(deduct)
    return fields


def quoted_line(place: str, files: Mapping[str, str]) -> str:
    """The code at `place`, which has the form "file:line"."""
    file, _, number = place.rpartition(":")
    lines = files[file].split("\n") if file in files else []
    if not (number.isdecimal() and 0 < int(number) <= len(lines)):
        raise Mistyped("trouble.no_line", place)
    return _cleaned(lines[int(number) - 1])[:_LONGEST_QUOTE]


def _is_blank(value: Any) -> bool:
    return isinstance(value, str) and not value.strip()


def _cleaned(text: str) -> str:
    """The text as it will be read back from the file. Undo finds an entry by comparing the two."""
    return as_text(unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\r", "")).strip()


def _typed(key: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = _cleaned(value)
    if key in _NUMBER_FIELDS:
        return _number(text)
    if key == "due":
        # A date alone means its last minute. The file's reader refuses what is no time at all.
        return parse_time(text) or parse_time(f"{text} 23:59") or text
    return text


def _number(text: str) -> float:
    # An input method may give full-width digits, or a minus sign that is not ASCII.
    plain = unicodedata.normalize("NFKC", text).replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise Mistyped("trouble.not_a_number", text)
    number = float(plain.replace(",", "."))
    return int(number) if number.is_integer() else number
