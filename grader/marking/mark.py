"""The one record of a student's result, which every output renders."""

from dataclasses import dataclass

from ..intake.submission import Submission
from ..results import CodeResult, Flag


@dataclass(frozen=True)
class Deduction:
    rule: str
    points: float
    reason: str  # In the course's language.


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

    @property
    def deduction(self) -> float:
        return round(sum(deduction.points for deduction in self.deductions), 2)
