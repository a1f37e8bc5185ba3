"""The results of running one submission's code. They are plain data, and are stored with the class."""

from dataclasses import dataclass

from ..intake.flags import Flag
from ..kit.drawings.model import Drawing


@dataclass(frozen=True)
class CheckResult:
    """Whether the code passed one check of a task. The title is in the course's language."""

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
    """One line of the edits that make a task pass more checks. Only the staff sees it."""

    file: str
    line: int
    before: str
    after: str


@dataclass(frozen=True)
class TaskResult:
    """The automatic score of one task, with its feedback and what the staff needs to review it."""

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
    # False where `mistakes` together explain only a part of the failure.
    is_whole_mistake: bool = True
    # Every mistake that the feedback names, up to three. `mistake` is the first of them.
    mistakes: tuple[str, ...] = ()
    # True for a real attempt that keeps under a fifth of its points, for no known reason. A person decides.
    is_unexplained: bool = False
    # Changes when the code that this task can reach changes. See code_digest.py.
    # It is empty in results of earlier releases.
    code_digest: str = ""
    # Pictures of the failing example, which is a public one.
    drawings: tuple[Drawing, ...] = ()


@dataclass(frozen=True)
class CodeResult:
    """All tasks of one submission, before deductions and the staff's decisions."""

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
        """The sum of the tasks' scores."""
        return round(sum(task.score for task in self.tasks), 2)

    @property
    def max_score(self) -> float:
        """The sum of the tasks' points."""
        return round(sum(task.max_score for task in self.tasks), 2)
