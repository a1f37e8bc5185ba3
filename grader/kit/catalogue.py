"""Every message that a student reads, in English and Korean, from messages/*.json."""

import json
from dataclasses import dataclass, field
from functools import cache

from .course import load_course
from .given import given_paths

LANGUAGES = ("en", "ko")
# Key, then language, then a `str.format` template.
Messages = dict[str, dict[str, str]]


@cache
def all_messages() -> Messages:
    messages: Messages = {}
    for path in given_paths("messages/*.json"):
        messages.update(json.loads(path.read_text(encoding="utf-8")))
    return messages | load_course().messages


@dataclass(frozen=True)
class Catalogue:
    """`say = Catalogue("ko")`, then `say("some.key", name=value)`."""

    language: str = "en"
    # Of a course's own tracks. A handout has them in its course.json.
    own: Messages = field(default_factory=dict, compare=False)

    def __contains__(self, key: str) -> bool:
        return key in self.own or key in all_messages()

    def __call__(self, key: str, /, **values: object) -> str:
        return (self.own.get(key) or all_messages()[key])[self.language].format(**values)

    def question(self, task_id: str, mistake_id: str, /, **values: object) -> str:
        """What a student who made that mistake is asked."""
        of_task = f"mistake.{task_id}/{mistake_id}"
        return self(of_task if of_task in self else f"mistake.{mistake_id}", **values)
