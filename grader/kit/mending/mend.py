"""What a repair search finds: the edits that make wrong code better, and the lines where they are."""

from dataclasses import dataclass, field

from ..judging.findings import Trial
from ..running.protocol import Place
from .listing import Change

# One edit can touch many lines, as when it is made at every copy of a formula. More would not be read.
_MOST_LINES = 3


@dataclass(frozen=True)
class Mend:
    """Small edits of a student's code, after which it does better.

    A whole mend passes every check. A partial one passes more checks than before, or the same checks with
    answers that are clearly nearer to the right ones.
    """

    # How many edits, from 1 to 4.
    edits: int
    # The lines that they change, before and after. Only the staff may see these.
    changes: tuple[Change, ...]
    # For each check of the task, whether the edited code passes it. Empty if it passes them all.
    passed: tuple[bool, ...] = ()
    # Of a partial mend: what the edited code does on the task's inputs.
    answers: tuple[Trial, ...] = field(default=(), compare=False, repr=False)
    # False if the edits help, but their lines are too uncertain to show to the student.
    is_shown: bool = True

    @property
    def is_whole(self) -> bool:
        """Whether the edited code passes every check."""
        return all(self.passed)

    @property
    def faulty(self) -> list[Change]:
        """One change for each faulty line."""
        by_line = {
            (change.file, change.line): change for change in reversed(self.changes) if change.is_faulty
        }
        return sorted(by_line.values())

    @property
    def shown(self) -> list[Change]:
        """The faulty lines that the student is shown: the first of each edit, and more if there is room."""
        if not self.is_shown:
            return []
        firsts = {edit: (c.file, c.line) for c in reversed(self.changes) if c.is_faulty for edit in c.edits}
        needed = set(firsts.values())
        ordered = sorted(self.faulty, key=lambda change: (change.file, change.line) not in needed)
        return sorted(ordered[: max(_MOST_LINES, len(needed))])

    @property
    def places(self) -> list[Place]:
        """The file and number of each line that is shown."""
        return [Place(change.file, change.line) for change in self.shown]


@dataclass(frozen=True)
class SearchResult:
    """How the search for one task ended."""

    mend: Mend | None = None
    # True if the clock ended the search before its counts did. A faster machine might have found more.
    is_cut_short: bool = False
