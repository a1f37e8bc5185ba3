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
class MendedLine:
    """One line of the edit after which a task passes every check. For the staff alone."""

    file: str
    line: int
    before: str
    after: str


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
    # The faulty lines that the student is shown, as "file:line".
    lines: tuple[str, ...] = ()
    mend: tuple[MendedLine, ...] = ()
    # Equal for equal edits, such as "BinOp: * -> /", whatever the names round them. Empty without a mend.
    mend_kind: str = ""
    # Equal for two submissions that give the same wrong answers. Empty for a stub or a right task.
    wrong_outputs: str = ""
    # False where `mistake` explains only a part of the failure.
    is_whole_mistake: bool = True


@dataclass(frozen=True)
class CodeResult:
    tasks: tuple[TaskResult, ...]
    # For the student; they cost nothing.
    remarks: tuple[str, ...] = ()
    flags: tuple[Flag, ...] = ()
    # A small picture that their codec encoded and decoded, as a base64 PNG.
    preview_png: str | None = None
    # False after a time-out on a starved machine: the next run tries again.
    is_final: bool = True

    @property
    def score(self) -> float:
        return round(sum(task.score for task in self.tasks), 2)

    @property
    def max_score(self) -> float:
        return round(sum(task.max_score for task in self.tasks), 2)
