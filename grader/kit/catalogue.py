"""Every message that a student reads, in English and Korean, from messages/*.json."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from .course import load_course
from .given import given_paths

LANGUAGES = ("en", "ko")
# A message is found by its key and then its language. It is a template for `str.format`.
Messages = dict[str, dict[str, str]]


@cache
def read_messages(paths: tuple[Path, ...]) -> Messages:
    """Merge message files. A later file wins. The result is shared, so do not change it."""
    messages: Messages = {}
    for path in paths:
        messages.update(json.loads(path.read_text(encoding="utf-8")))
    return messages


@cache
def all_messages() -> Messages:
    """The messages of the kit, of the built-in tracks and of the handout's own course."""
    return read_messages(tuple(given_paths("messages/*.json"))) | load_course().messages


@dataclass(frozen=True)
class Catalogue:
    """Gives messages in one language: `say = Catalogue("ko")`, then `say("some.key", name=value)`."""

    language: str = "en"
    # Further messages, such as those of an instructor's own track. A handout has them in its course.json.
    own: Messages = field(default_factory=dict, compare=False)

    def __contains__(self, key: str) -> bool:
        return key in self.own or key in all_messages()

    def __call__(self, key: str, /, **values: object) -> str:
        return (self.own.get(key) or all_messages()[key])[self.language].format(**values)

    def question(self, task_id: str, mistake_id: str, /, **values: object) -> str:
        """What a student who made that mistake is asked."""
        of_task = f"mistake.{task_id}/{mistake_id}"
        return self(of_task if of_task in self else f"mistake.{mistake_id}", **values)
