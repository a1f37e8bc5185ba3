"""What a repair search finds: the edits that make wrong code better, and the lines where they are."""

from dataclasses import dataclass

from ..running.protocol import Place
from .listing import Change

# One edit can touch many lines, as when it is made at every copy of a formula. More would not be read.
_MOST_LINES = 3


@dataclass(frozen=True)
class Mend:
    """Small edits of a student's code, after which it passes every check, or more checks than before."""

    # How many edits, from 1 to 4.
    edits: int
    # The lines that they change, before and after. Only the staff may see these.
    changes: tuple[Change, ...]
    # For each check of the task, whether the edited code passes it. Empty if it passes them all.
    passed: tuple[bool, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether the edited code passes every check."""
        return all(self.passed)

    @property
    def places(self) -> list[Place]:
        """The faulty lines, as the student is shown them."""
        return list(dict.fromkeys(Place(c.file, c.line) for c in self.changes if c.is_faulty))[:_MOST_LINES]


@dataclass(frozen=True)
class SearchResult:
    """How the search for one task ended."""

    mend: Mend | None = None
    # True if the clock ended the search before its counts did. A faster machine might have found more.
    is_cut_short: bool = False
