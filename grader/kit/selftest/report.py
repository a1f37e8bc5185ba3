"""What the self-tests found out about a task, and the labels under which it is printed.

A track may give a task a label, and a file a heading, among its messages.
"""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..catalogue import all_messages
from ..console import coloured, screen_rows
from ..drawings.model import Drawing
from ..judging.exam import Case, Exam
from ..judging.findings import Trial

_LEAST_ROWS = 24
_COLOURS = {"passed": "green", "failed": "red", "unwritten": "yellow", "waiting": "yellow"}


@dataclass(eq=False)
class TaskReport:
    """The result of one task's self-test, in the student's language."""

    exam: Exam
    # "passed", "failed", "unwritten", or "waiting" for a stage that fails.
    state: str
    # The word or phrase that stands for the state, such as "FAILED!".
    word: str
    # The task's id, the word, and where its function is.
    heading: str
    lines: list[str] = field(default_factory=list)
    # The public input that the lines show, or else the smallest one that fails.
    example: Trial | None = None
    drawings: tuple[Drawing, ...] = ()
    waits_for: list[str] = field(default_factory=list)
    # The task's first public input. A task may have none, if all of its checks are hidden.
    first_case: Case | None = None
    # Where the fault may be, such as the line at which a small edit mends it. These come before `lines`.
    pointer: list[str] = field(default_factory=list)
    # Ever shorter forms of `lines`, for a small terminal.
    shorter_lines: list[list[str]] = field(default_factory=list)

    @property
    def case_to_run(self) -> Case | None:
        """The input on which to debug the task: one that fails, or else the first."""
        return self.example.case if self.example else self.first_case

    @property
    def hangs(self) -> bool:
        """Whether the example runs into a loop that does not end."""
        return self.example is not None and self.example.outcome.kind in ("timeout", "memory")

    @property
    def passed(self) -> bool:
        """Whether the task passed every check."""
        return self.state == "passed"

    @property
    def coloured_word(self) -> str:
        """The word, in colour if the output is a terminal."""
        return coloured(self.word, _COLOURS[self.state])

    def text(self) -> str:
        """Return the heading and all the lines under it."""
        return "\n  ".join([self.heading, *self.pointer, *self.lines])

    def on_one_screen(self) -> str:
        """Return the text for a terminal, with its word in colour, and shortened if it would not fit."""
        rows = max(shutil.get_terminal_size().lines, _LEAST_ROWS)
        for lines in (self.lines, *self.shorter_lines):
            if screen_rows([self.heading, *self.pointer, *lines]) < rows:
                break
        heading = self.heading.replace(f"  {self.word}  ", f"  {self.coloured_word}  ", 1)
        return "\n  ".join([heading, *self.pointer, *lines])


def _own(key: str, otherwise: str) -> str:
    return all_messages().get(key, {}).get("en", otherwise)


def by_heading(exams: Iterable[Exam]) -> dict[str, list[Exam]]:
    """Group the tasks by their file's heading. Tasks with a label of their own come first."""
    sections: dict[str, list[Exam]] = {}
    for exam in exams:
        sections.setdefault(f"[{_own(f'heading.{exam.target.file}', exam.target.file)}]", []).append(exam)
    return {
        title: sorted(part, key=lambda exam: f"label.{exam.id}" not in all_messages())
        for title, part in sections.items()
    }


def label(exam: Exam) -> str:
    """Return the start of the task's line in the self-tests."""
    return f"{_own(f'label.{exam.id}', exam.id)} test..."
