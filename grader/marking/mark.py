"""The one record of a student's result, which every output renders."""

from dataclasses import dataclass

from ..course.points import clean
from ..examine.results import CodeResult
from ..intake.flags import Flag
from ..intake.submission import Submission


@dataclass(frozen=True)
class Deduction:
    rule: str
    points: float
    reason: str  # In the course's language.


@dataclass(frozen=True)
class Comment:
    """From the staff to the student."""

    text: str
    points: float = 0  # Below 0 it deducts; above, it is a bonus.
    place: str = ""  # A task, or "file:line".
    code: str = ""  # That line's text.


@dataclass(frozen=True)
class Mark:
    submission: Submission
    # graded, missing, grader_error, or one of Contents.status.
    status: str
    cause: str
    # With the TA's task overrides applied. None if no code was graded.
    code: CodeResult | None
    max_score: float
    # None after a fault of the grader, which is never a student's zero.
    total: float | None
    deductions: tuple[Deduction, ...] = ()
    # The TA's recorded decisions with their reasons, for the student. They name nobody else.
    decisions: tuple[str, ...] = ()
    # For the TA alone. A mark with any needs a person.
    flags: tuple[Flag, ...] = ()
    # A copy of the report, relative to the output folder.
    report_path: str | None = None
    # Recorded decisions that are for the TA alone, as their reasons may name someone else.
    notes: tuple[str, ...] = ()
    # The kinds of entry that overrides.toml has for this student, such as "extension".
    decided: tuple[str, ...] = ()
    # The flags, deductions and any status that an entry names as dealt with.
    checked: tuple[str, ...] = ()
    comments: tuple[Comment, ...] = ()
    # The flags that a decision has answered. They are not in `flags`.
    settled: tuple[Flag, ...] = ()
    # Whether the report has each part; None where that cannot be told.
    report_parts: tuple[tuple[str, bool | None], ...] = ()

    @property
    def set_by(self) -> tuple[str, ...]:
        """The kinds of decision that set this mark. An extension, say, leaves a 0 provisional."""
        kinds = ("task", "total", "copying") if self.total is not None else ()
        return tuple(kind for kind in kinds if kind in self.decided)

    @property
    def status_is_open(self) -> bool:
        """The code was not graded, and nobody has dealt with that."""
        settled = self.status == "graded" or bool(self.set_by) or self.status in self.checked
        return self.total is None or not settled

    @property
    def needs_a_person(self) -> bool:
        return bool(self.flags) or self.status_is_open

    @property
    def deduction(self) -> float:
        by_comments = sum(min(comment.points, 0) for comment in self.comments)
        return clean(sum(deduction.points for deduction in self.deductions) - by_comments)

    @property
    def bonus(self) -> float:
        return clean(sum(max(comment.points, 0) for comment in self.comments))
