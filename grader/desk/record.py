"""Adds entries to the text of overrides.toml and takes them out. Every other line stays as it is."""

import re
from collections.abc import Mapping
from typing import Any, cast

import tomlkit
from tomlkit.items import AoT, Comment

from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, OVERRIDES_VERSION

_HEADER = re.compile(r"""(?m)^(?=[ \t]*\[\[[ \t]*["']?\w+["']?[ \t]*\]\])""")

Entry = Mapping[str, Any]


def with_entry(text: str, kind: str, entry: Entry) -> str:
    text = re.sub(r"(?m)^(version *= *)1\b", rf"\g<1>{OVERRIDES_VERSION}", text, count=1)
    return f"{text.rstrip()}\n\n{tomlkit.dumps({kind: [dict(entry)]}).strip()}\n".lstrip()


def without_entry(text: str, kind: str, entry: Entry) -> str:
    """The comments in and under it stay. Parsing the file whole would regroup its entries."""
    pieces = _HEADER.split(text)
    for index, piece in reversed(list(enumerate(pieces))):
        if kind not in piece.partition("\n")[0]:
            continue
        try:
            (table,) = cast(AoT, tomlkit.parse(piece).item(kind)).body
        except (ValueError, LookupError):
            continue
        if table.unwrap() == entry:
            items = [table, *(item for _, item in table.value.body)]
            comments = (
                item.trivia.comment
                for item in items
                if isinstance(item, Comment) or not item.as_string().isspace()
            )
            kept = "".join(f"{comment}\n" for comment in comments if comment)
            return "".join([*pieces[:index], kept and f"{kept}\n", *pieces[index + 1 :]])
    raise InputError(f"That entry is not in {OVERRIDES_FILE} under a line [[{kind}]]. Change it by hand.")
