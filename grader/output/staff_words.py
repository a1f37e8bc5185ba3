"""The words of staff pages, and the titles that they show in place of ids.

These words are not in the kit's messages, because students get the kit.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from ..course.overrides import Override
from ..kit.catalogue import Catalogue, all_messages, read_messages
from ..marking.mark import Seen
from .translation import in_language

_STAFF_FILE = Path(__file__).with_name("staff_words.json")
_FIELD = re.compile(r"(?<!\{)\{[^{}]*\}(?!\})")
# A whole id or path, without the full stop that may follow it. A Korean particle is not part of it.
_WORD = re.compile(r"[\w./\\-]*\w", re.ASCII)


@dataclass(frozen=True)
class StaffWords(Catalogue):
    """A catalogue that also holds the staff's words, and those in the files `more`."""

    more: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "own", read_messages((_STAFF_FILE, *self.more)) | self.own)

    def name(self, family: str, code: str) -> str:
        """The title of a flag, status, rule or kind of entry. One without a title shows its code as words."""
        # A rule such as "report_part.reflections" has the title of "report_part".
        key = f"{family}.{code.partition('.')[0]}"
        return self(key) if key in self else code.replace("_", " ").capitalize()

    def mistake(self, task_id: str, mistake_id: str) -> str:
        """The title of a named mistake: the first sentence of what its student is told."""
        # The message for a part of the failure does not claim that everything else is right.
        for key in (f"mistake.{task_id}/{mistake_id}", f"mistake.{mistake_id}.part", f"mistake.{mistake_id}"):
            if texts := self.own.get(key) or all_messages().get(key):
                # A field stands for one student's values, which a title cannot have.
                text = _FIELD.sub("…", texts[self.language]).format()
                return re.split(r"(?<!\.)\.(?: |$)", text)[0]
        return mistake_id

    def translated(self, english: str) -> str:
        """A sentence that the grader wrote in English, such as the detail of a flag, in this language."""
        return in_language(english, self.language)

    def with_titles(self, text: str) -> str:
        """`text`, with the title of each task in place of its id."""

        def title(word: re.Match[str]) -> str:
            key = f"task.{word[0]}"
            return self(key) if key in self else word[0]

        return _WORD.sub(title, text)

    def detail(self, english: str) -> str:
        """The detail of a flag, in this language and with titles."""
        return self.with_titles(self.translated(english))

    def seen(self, work: Seen, decision: Override) -> str:
        """The work that a decision is about, in a few words."""
        summary = self.translated(work.summary[self.language])
        # A line of the student's code is quoted as it is, even if a name in it is also a task's id.
        return summary if decision.line else self.with_titles(summary)
