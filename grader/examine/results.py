"""What running a submission's code found."""

from dataclasses import dataclass

from ..intake.flags import Flag


@dataclass(frozen=True)
class CheckResult:
    title: str
    passed: bool


@dataclass(frozen=True)
class Citation:
    """A line that the feedback points to, or the whole function that starts there."""

    file: str
    line: int
    code: str


@dataclass(frozen=True)
class TaskResult:
    id: str
    score: float
    max_score: float
    # passed, wrong, unwritten, missing, syntax, error, shortcut, timeout, ...: see Outcome.kind.
    status: str
    # In the course's language. Its first line is "id  score/max  file:line  function".
    feedback: str
    checks: tuple[CheckResult, ...] = ()
    mistake: str | None = None  # The message "mistake.<id>" describes it.
    citations: tuple[Citation, ...] = ()


@dataclass(frozen=True)
class CodeResult:
    tasks: tuple[TaskResult, ...]
    # For the student; they cost nothing.
    remarks: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()
    # A small picture that their codec encoded and decoded, as a base64 PNG.
    preview_png: str | None = None

    @property
    def score(self) -> float:
        return round(sum(task.score for task in self.tasks), 2)

    @property
    def max_score(self) -> float:
        return round(sum(task.max_score for task in self.tasks), 2)
