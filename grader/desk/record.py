"""Adds entries to the text of overrides.toml and takes them out. Every other line stays as it is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import tomlkit
from tomlkit.items import AoT, Comment

from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, OVERRIDES_VERSION
from ..course.overrides_text import parsed_piece, pieces_of

_VERSION_LINE = re.compile(r"""(?m)^([ \t]*["']?version["']?[ \t]*=[ \t]*)\d+""")

Entry = Mapping[str, Any]
# A kind, such as "task", and an entry of that kind.
Decision = tuple[str, Entry]


@dataclass(frozen=True)
class EntryChange:
    """The entries that one step takes out of the file, and those that it puts in."""

    gone: Sequence[Decision] = ()
    added: Sequence[Decision] = ()

    def __add__(self, other: "EntryChange") -> "EntryChange":
        return EntryChange([*self.gone, *other.gone], [*self.added, *other.added])

    def __bool__(self) -> bool:
        return bool(self.gone or self.added)

    def reversed(self) -> "EntryChange":
        """The change that undoes this one."""
        return EntryChange(self.added, self.gone)


def changed(text: str, change: EntryChange) -> str:
    """The file's text after a change. It is cut at its headings, as parsing it whole would regroup it."""
    pieces = pieces_of(text)
    for kind, entry in change.gone:
        wanted = {kind: [entry]}
        index = next((i for i in reversed(range(len(pieces))) if parsed_piece(pieces[i]) == wanted), None)
        if index is None:
            raise InputError(
                f"That entry is not in {OVERRIDES_FILE} under a line [[{kind}]]. Change it by hand."
            )
        pieces[index] = _comments_of(pieces[index], kind)
    pieces[0], has_version = _VERSION_LINE.subn(rf"\g<1>{OVERRIDES_VERSION}", pieces[0], count=1)
    if not has_version:
        pieces[0] = f"version = {OVERRIDES_VERSION}\n\n{pieces[0]}"
    added = [_as_toml(kind, entry) for kind, entry in change.added]
    return "\n\n".join(["".join(pieces).rstrip(), *added]) + "\n"


def with_entry(text: str, kind: str, entry: Entry) -> str:
    """The text with one more entry at its end."""
    return changed(text, EntryChange(added=[(kind, entry)]))


def without_entry(text: str, kind: str, entry: Entry) -> str:
    """The text without one entry. The comments in it and under it stay."""
    return changed(text, EntryChange(gone=[(kind, entry)]))


def _comments_of(piece: str, kind: str) -> str:
    """The comments of one entry's text, each on its own line."""
    if "#" not in piece:
        return ""
    (table,) = cast(AoT, tomlkit.parse(piece).item(kind)).body
    items = [table, *(item for _, item in table.value.body)]
    comments = [
        item.trivia.comment for item in items if isinstance(item, Comment) or not item.as_string().isspace()
    ]
    kept = "".join(f"{comment}\n" for comment in comments if comment)
    return f"{kept}\n" if kept else ""


def _as_toml(kind: str, entry: Entry) -> str:
    """A table within the entry is written with dotted keys, so that a person can replace one line of it."""
    lines = [f"[[{kind}]]"]
    for key, value in entry.items():
        if isinstance(value, Mapping) and value:
            lines += [f"{key}.{_value(name)} = {_value(inner)}" for name, inner in value.items()]
        else:
            lines.append(f"{key} = {'{}' if value == {} else _value(value)}")
    return "\n".join(lines)


def _value(value: Any) -> str:
    # tomlkit writes the escape character as \e, which TOML 1.0 does not know.
    return re.sub(r"\\(.)", lambda m: r"\u001b" if m[1] == "e" else m[0], tomlkit.item(value).as_string())
