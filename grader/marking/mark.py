"""The one record of a student's result, which every output renders."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..course.overrides import Override
from ..course.points import clean
from ..examine.results import CodeResult
from ..intake.flags import Flag
from ..intake.submission import Submission

# The flags that the lateness of a hand-in can raise.
LATENESS = ("lms_late", "deadline_unknown", "time_unknown")
# The flags that reading the report and ticking its parts answers.
REPORT_READ = (
    "report_unchecked",
    "report_unreadable",
    "report_unsure",
    "report_part_missing",
    "report_short",
)


@dataclass(frozen=True)
class Deduction:
    """Points lost by a hand-in rule, by being late, or by a TA's entry (the rule "staff")."""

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
    item: str = ""  # The id of the rubric item that it gives.


@dataclass(frozen=True)
class PartResult:
    """The result of a part that a person marks."""

    id: str
    title: str
    # None until someone has marked it. It then counts as 0.
    score: float | None
    max_score: float
    reason: str = ""
    # Their points are already in `score`.
    comments: tuple[Comment, ...] = ()

    @property
    def items(self) -> tuple[str, ...]:
        """The ids of the rubric items that the student has."""
        return tuple(each.item for each in self.comments if each.item)


@dataclass(frozen=True)
class Seen:
    """The part of a hand-in that a decision is about, at one moment. See work.py."""

    facts: tuple[str, ...]
    # One line for the staff, by language.
    summary: Mapping[str, str] = field(default_factory=dict, hash=False)
    # What the task, the part or the whole course was worth.
    out_of: float | None = None
    # These name the code and the report in the cache.
    files_digest: str = ""
    report_digest: str = ""

    def covers(self, now: "Seen") -> bool:
        """Whether `now` holds nothing that was not seen here."""
        return set(now.facts) <= set(self.facts)


@dataclass(frozen=True)
class OutdatedDecision:
    """A decision that does not apply, because the work that it was about has changed."""

    decision: Override
    # The name by which the entry calls this student.
    student: str
    before: Seen
    now: Seen
    # The student's key.
    key: str

    @property
    def answers(self) -> tuple[str, ...]:
        """The flags and deductions that are open again, and that keeping the decision would settle."""
        decision = self.decision
        names = [decision.flag]
        if decision.kind in ("checked", "waive"):
            names.append(decision.subject)
        if decision.kind == "waive" and decision.subject == "late":
            names += LATENESS
        if decision.kind == "report":
            names += REPORT_READ
        return tuple(name for name in names if name)


@dataclass(frozen=True)
class Disagreement:
    """Two TAs decided the same thing differently. Ours applies until a person chooses."""

    ours: tuple[Override, ...]
    theirs: tuple[Override, ...]
    # The student's key. It is empty for a rubric item, or for an entry for a group.
    key: str = ""


@dataclass(frozen=True)
class Mark:
    """One student's result: the code's scores, with the deductions and the staff's decisions applied."""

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
    # The kinds of entry that apply to this student, such as "extension". An entry on a part is a "part".
    decided: tuple[str, ...] = ()
    # The flags, deductions and any status that an entry names as dealt with.
    checked: tuple[str, ...] = ()
    # Without those on a part, which that part holds.
    comments: tuple[Comment, ...] = ()
    # The flags that a decision has answered. They are not in `flags`.
    settled: tuple[Flag, ...] = ()
    # Whether the report has each part; None where that cannot be told.
    report_parts: tuple[tuple[str, bool | None], ...] = ()
    # The parts that a person marks.
    parts: tuple[PartResult, ...] = ()
    # These two are for the TA alone, and each comes with a flag.
    outdated: tuple[OutdatedDecision, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()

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
        """Whether anything about this mark is still open."""
        return bool(self.flags) or self.status_is_open

    @property
    def by_hand_score(self) -> float:
        """The sum of the parts that have been marked."""
        return clean(sum(part.score or 0 for part in self.parts))

    @property
    def deduction(self) -> float:
        """All the points that deductions and comments take off."""
        by_comments = sum(min(comment.points, 0) for comment in self.comments)
        return clean(sum(deduction.points for deduction in self.deductions) - by_comments)

    @property
    def bonus(self) -> float:
        """All the points that bonuses and comments add."""
        return clean(sum(max(comment.points, 0) for comment in self.comments))
