"""Which files beside the code belong to a submission: one rule for `pack` and for the grader."""

import re
from collections.abc import Mapping
from posixpath import splitext

MOST_DATA_BYTES = 8_000_000
MOST_DATA_FILES = 100
_NEVER = (".py", ".ipynb", ".pyc", ".zip", ".pdf", ".hwp", ".hwpx", ".doc", ".docx")


class Mentions:
    """What the texts of some code may name. Windows and macOS do not tell letter case apart."""

    def __init__(self, source: str) -> None:
        folded = source.casefold()
        self._words = set(re.split(r"""[/\\'"]""", folded))
        # As in f"table{n}.dat", "*.dat" or name + ".dat".
        self._suffixes = set(re.findall(r"""(?:(?:[}*]|%\d*[ds])[\w-]*|['"])(\.\w+)['"]""", folded))

    def names(self, name: str) -> bool:
        return name.casefold() in self._words

    def rank(self, path: str) -> int | None:
        """0 for a file that is named, more for one that may be meant, None for any other."""
        *folders, name = path.casefold().split("/")
        if name.endswith(_NEVER):
            return None
        if name in self._words:
            return 0
        is_in_named_folder = bool(folders) and folders[-1] != "jpeg" and folders[-1] in self._words
        return 1 if splitext(name)[1] in self._suffixes else 2 if is_in_named_folder else None


def fitting(sizes: Mapping[str, int], ranks: Mapping[str, int]) -> list[str]:
    """Those of `ranks` that there is room for, likeliest and smallest first."""
    chosen, room = list[str](), MOST_DATA_BYTES
    for path in sorted(ranks, key=lambda path: (ranks[path], sizes[path], path)):
        if sizes[path] <= room and len(chosen) < MOST_DATA_FILES:
            chosen.append(path)
            room -= sizes[path]
    return chosen
