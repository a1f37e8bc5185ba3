"""The words of staff pages. They are no part of the kit, which students get."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..kit.catalogue import Catalogue

_FILES = (Path(__file__).with_name("staff_words.json"),)


@cache
def _words(files: tuple[Path, ...]) -> dict[str, dict[str, str]]:
    return {key: texts for path in files for key, texts in json.loads(path.read_bytes()).items()}


@dataclass(frozen=True)
class StaffWords(Catalogue):
    """Says the kit's messages too."""

    more: tuple[Path, ...] = ()

    def __call__(self, key: str, /, **values: object) -> str:
        texts = _words(_FILES + self.more).get(key)
        return texts[self.language].format(**values) if texts else super().__call__(key, **values)

    def name(self, family: str, code: str) -> str:
        """What a flag, status or kind of entry is called. One without a name shows its code."""
        key = f"{family}.{code}"
        return self(key) if key in _words(_FILES + self.more) else code.replace("_", " ").capitalize()

    def translated(self, english: str) -> str:
        """For a sentence that the terminal prints too."""
        found = (
            texts[self.language] for texts in _words(_FILES + self.more).values() if texts["en"] == english
        )
        return next(found, english)
