"""Reads the TOML files that a TA types, and refuses a wrong key or value by name."""

import math
import re
import sys
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

from ..kit.source_text import unicode_encoding
from .errors import InputError
from .times import parse_deadline

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

# What an editor does to TOML, and the way out.
_HINTS = {
    "[\u2018\u2019\u201c\u201d]": 'Use straight quotes ("), not curly ones.',
    "[\u3000\u200b]": "The line holds a special space: type its spaces again.",
    r"\\": "Write a path with forward slashes, or between single quotes.",
    r"=\s*0\d": "Put a value that starts with 0 between quotes.",
}
# A time that TOML does not take as one, such as 2025-06-09 23:59 or 2025.6.9 오후 11:59.
_LOOSE_TIME = re.compile(r"(=\s*)(\d{4} ?[-./년] ?\d\d? ?[-./월] ?\d[^\"'#,}\n]*?)(?=\s*(?:[#,}]|$))")


def did_you_mean(word: str, known: Collection[str]) -> str:
    """A sentence that suggests the closest of `known`, or lists them all if none is close."""
    by_lower_case = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lower_case, n=1):
        return f'Did you mean "{by_lower_case[close[0]]}"?'
    return f"Choose from: {', '.join(known)}."


@dataclass(frozen=True)
class Table:
    """One TOML table. Each getter returns `default` for a key that is absent."""

    values: Mapping[str, Any]
    where: str  # The file, and the tables that this one is in.

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def refuse(self, key: str, problem: str) -> NoReturn:
        """Raises InputError with the place of `key`, followed by `problem`, such as "is empty."."""
        raise InputError(f"{self.where}{key} {problem}")

    def only(self, known: Collection[str], noun: str = "key") -> "Table":
        """Refuses any key that is not in `known`, and returns this table."""
        for key in self.values:
            if key not in known:
                self.refuse(key, f"is not a known {noun}. {did_you_mean(key, known)}")
        return self

    def table(self, key: str) -> "Table":
        """The table under `key`. It is empty if the key is absent."""
        return Table(self._typed(key, {}, dict, f"a table, such as [{key}]"), f"{self.where}{key}.")

    def flattened(self) -> "Table":
        """TOML reads an unquoted `dct.forward = 12` as a table; this makes it one key again."""
        flat: dict[str, Any] = {}
        for key, value in self.values.items():
            inner = self.table(key).flattened().values if isinstance(value, dict) else {"": value}
            for rest, leaf in inner.items():
                name = f"{key}.{rest}" if rest else key
                if name in flat:
                    self.refuse(name, "is given twice.")
                flat[name] = leaf
        return Table(flat, self.where)

    def switch(self, key: str, default: bool) -> bool:
        """A value that is true or false."""
        return self._typed(key, default, bool, "true or false")

    def number(self, key: str, default: float, least: float = 0, most: float = 1e6) -> float:
        """A number from `least` to `most`."""
        return self._within(key, self._typed(key, default, (int, float), "a number"), least, most)

    def whole(self, key: str, default: int, least: int = 0, most: float = math.inf) -> int:
        """A whole number from `least` to `most`."""
        return self._within(key, self._typed(key, default, int, "a whole number"), least, most)

    def text(self, key: str, default: str, choices: Collection[str] | None = None) -> str:
        """A text. With `choices`, it must be one of them, in any letter case."""
        return self._chosen(key, self._typed(key, default, str, "text between quotes"), choices)

    def texts(
        self, key: str, default: tuple[str, ...], choices: Collection[str] | None = None
    ) -> tuple[str, ...]:
        """A list of texts, each once. A single text counts as a list of one."""
        items = self._typed(key, default, (list, str), 'a list, such as ["a", "b"]')
        items = [items] if isinstance(items, str) else items
        if not all(isinstance(item, str) and item.strip() for item in items):
            self.refuse(key, f"must hold only text between quotes, not {items!r}.")
        return tuple(dict.fromkeys(self._chosen(key, item, choices) for item in items))

    def moment(self, key: str) -> datetime | None:
        """A date with a time, perhaps without a zone. A date alone means its last minute."""
        wanted = "a date and time, such as 2025-06-06 08:59:00"
        value = self._typed(key, None, (date, str), wanted)
        if isinstance(value, str):
            moment = parse_deadline(value)
            return moment or self.refuse(key, f"must be {wanted}, not {value!r}.")
        return (
            value if value is None or isinstance(value, datetime) else datetime.combine(value, time(23, 59))
        )

    def _typed(self, key: str, default: Any, kinds: Any, wanted: str) -> Any:
        if key not in self.values:
            return default
        value = self.values[key]
        if not isinstance(value, kinds) or (isinstance(value, bool) and kinds is not bool):
            self.refuse(key, f"must be {wanted}, not {repr(value) if isinstance(value, str) else value}.")
        return value

    def _within(self, key: str, value: Any, least: float, most: float) -> Any:
        if key in self.values and not least <= value <= most:
            bound = f"at most {most:.10g}" if value > most else f"at least {least:.10g}"
            self.refuse(key, f"must be {bound}, not {value}.")
        return value

    def _chosen(self, key: str, value: str, choices: Collection[str] | None) -> str:
        """The choice that `value` names, in the choice's own spelling. Letter case does not count."""
        value = value.strip()
        if choices is None or value in choices:
            return value
        alike = [choice for choice in choices if choice.casefold() == value.casefold()]
        if len(alike) != 1:
            self.refuse(key, f'cannot be "{value}". {did_you_mean(value, choices)}')
        return alike[0]


def _line_of(error: Exception) -> int | None:
    number = re.search(r"line (\d+)", str(error))
    return int(number[1]) - 1 if number else None


def _parsed(text: str, path: Path) -> tuple[str, dict[str, Any]]:
    lines = text.split("\n")
    while True:
        try:
            return "\n".join(lines), tomllib.loads("\n".join([*lines, ""]))
        except tomllib.TOMLDecodeError as error:
            index = _line_of(error)
            line = lines[index] if index is not None and index < len(lines) else ""
            if index is None or (quoted := _LOOSE_TIME.sub(r'\1"\2"', line)) == line:
                hint = next((hint for pattern, hint in _HINTS.items() if re.search(pattern, line)), "")
                message = f"{path} is not valid TOML: {error}\n  {line.strip()[:200]}\n{hint}"
                raise InputError(message.rstrip()) from None
            lines[index] = quoted


def toml_text(path: Path) -> str:
    """The file's text, as any TOML parser takes it."""
    return _parsed(read_typed_text(path), path)[0]


def read_toml(path: Path, newest_version: int) -> Table:
    """The file's top table. A file without `version` has version 1."""
    return table_of(read_typed_text(path), path, newest_version)


def table_of(text: str, path: Path, newest_version: int) -> Table:
    """As `read_toml`, for a text that is already read. `path` is only named in errors."""
    top = Table(_parsed(text, path)[1], f"{path}: ")
    version = top.whole("version", 1, least=1)
    if version > newest_version:
        top.refuse(
            "version", f"is {version}, but this grader reads up to {newest_version}. Update the grader."
        )
    return top


def read_typed_text(path: Path) -> str:
    """The text of a file, in whichever encoding an editor saved it."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    marked = unicode_encoding(data)
    line = 1
    for encoding in [marked] if marked else ["utf-8", "cp949"]:
        try:
            text = data.decode(encoding).replace("\u00a0", " ")  # Text pasted from a web page has these.
            return unicodedata.normalize("NFC", re.sub("\r+\n?", "\n", text))
        except UnicodeDecodeError as error:
            line = max(line, data.count(b"\n", 0, error.start) + 1)
    raise InputError(f"{path}: line {line} is not text in UTF-8, UTF-16 or CP949. Save the file as UTF-8.")
