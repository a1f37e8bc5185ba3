"""Every message that a student reads, in English and Korean, from messages/*.json."""

import json
from dataclasses import dataclass
from functools import cache

from .given import given_paths

LANGUAGES = ("en", "ko")


@cache
def all_messages() -> dict[str, dict[str, str]]:
    """Key, then language, then a `str.format` template."""
    messages: dict[str, dict[str, str]] = {}
    for path in given_paths("messages/*.json"):
        messages.update(json.loads(path.read_text(encoding="utf-8")))
    return messages


@dataclass(frozen=True)
class Catalogue:
    """`say = Catalogue("ko")`, then `say("some.key", name=value)`."""

    language: str = "en"

    def __call__(self, key: str, /, **values: object) -> str:
        return all_messages()[key][self.language].format(**values)
