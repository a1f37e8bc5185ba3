"""Cuts the text of overrides.toml into its entries, so that each is parsed once however often it is read."""

import re
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

from .overrides import OVERRIDES_VERSION
from .toml_table import Table, table_of

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_BEFORE_A_HEADING = re.compile(r"""(?m)^(?=[ \t]*\[\[[ \t]*["']?\w+["']?[ \t]*\]\])""")


def pieces_of(text: str) -> list[str]:
    """What stands before the first entry, and then the text of each entry."""
    return _BEFORE_A_HEADING.split(text)


@lru_cache(maxsize=1 << 15)  # Enough for every entry of a large class.
def parsed_piece(piece: str) -> dict[str, Any] | None:
    """Such as {"task": [entry]}, or None if the piece is no TOML on its own. Do not change the result."""
    try:
        return tomllib.loads(piece)
    except tomllib.TOMLDecodeError:
        return None


def overrides_table(text: str, path: Path) -> Table:
    """The file's top table. Anything unusual is left to the ordinary parser, which also words the errors."""
    head, *pieces = pieces_of(text)
    parsed = [parsed_piece(piece) or {} for piece in pieces]
    if parsed_piece(head) != {"version": OVERRIDES_VERSION} or any(len(each) != 1 for each in parsed):
        return table_of(text, path, OVERRIDES_VERSION)
    entries: dict[str, list[Any]] = {}
    for each in parsed:
        for kind, found in each.items():
            entries.setdefault(kind, []).extend(found)
    return Table(entries, f"{path}: ")
