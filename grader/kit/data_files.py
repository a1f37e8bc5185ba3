"""Which files beside the code belong to a submission: one rule for `pack` and for the grader."""

import re
import zlib
from collections.abc import Mapping
from posixpath import splitext

# Room for a student's own tables and pictures, while a whole class still fits in a laptop's cache.
# Given data may be larger, since the grader has its own copy.
MOST_DATA_BYTES = 8_000_000
MOST_DATA_FILES = 100
_NEVER = (".py", ".ipynb", ".pyc", ".zip", ".pdf", ".hwp", ".hwpx", ".doc", ".docx")


class Mentions:
    """The file names that some code mentions. Letter case is ignored, as it is on Windows and macOS."""

    def __init__(self, source: str) -> None:
        folded = source.casefold()
        self._words = set(re.split(r"""[/\\'"]""", folded))
        # As in f"table{n}.dat", "*.dat" or name + ".dat".
        self._suffixes = set(re.findall(r"""(?:(?:[}*]|%\d*[ds])[\w-]*|['"])(\.\w+)['"]""", folded))

    def names(self, name: str) -> bool:
        """Whether the code has this file or folder name in a string."""
        return name.casefold() in self._words

    def rank(self, path: str) -> int | None:
        """Return 0 for a file that is named, 1 or 2 if only its suffix or folder is, and else None."""
        *folders, name = path.casefold().split("/")
        if name.endswith(_NEVER):
            return None
        if name in self._words:
            return 0
        is_in_named_folder = bool(folders) and folders[-1] != "jpeg" and folders[-1] in self._words
        if splitext(name)[1] in self._suffixes:
            return 1
        return 2 if is_in_named_folder else None


def checksum(data: bytes) -> int:
    """Return a number by which `pack` sees that a given file is unchanged. No mark relies on it."""
    return zlib.crc32(data)


def fitting(sizes: Mapping[str, int], ranks: Mapping[str, int]) -> list[str]:
    """Choose among the ranked files until the room is used up: the lowest rank first, then the smallest."""
    chosen, room = list[str](), MOST_DATA_BYTES
    for path in sorted(ranks, key=lambda path: (ranks[path], sizes[path], path)):
        if sizes[path] <= room and len(chosen) < MOST_DATA_FILES:
            chosen.append(path)
            room -= sizes[path]
    return chosen
