"""Translates the English sentences that staff read: details of flags, causes, notices and errors.

It works like gettext, in that the English template is the key. But those sentences are stored in English,
with their values already filled in, so the template is found by matching the finished sentence.
"""

import json
from functools import cache
from pathlib import Path

_CATALOGUES = Path(__file__).with_name("translations")


def in_language(text: str, language: str) -> str:
    """`text` in `language`, or unchanged if no translation is known."""
    return _catalogue(language).get(text, text)


@cache
def _catalogue(language: str) -> dict[str, str]:
    path = _CATALOGUES / f"{language}.json"
    return json.loads(path.read_bytes()) if path.is_file() else {}
