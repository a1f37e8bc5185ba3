"""Brings a graded folder up to date with its overrides.toml, for the commands that hand marks on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..batch.class_marks import ClassMarks, mark_class
from ..batch.finished import Finished, load_finished
from ..batch.ledger import load_ledger, stray_copy_notices
from ..batch.lock import holding
from ..kit.console import as_text
from ..output.class_outputs import write_outputs
from ..output.out_folder import UNFINISHED_FILE
from ..output.standings import last_standings, moved_totals
from ..output.terminal import moves_block, titled

# A review desk holds the folder while it writes a large class's pages, which takes a second or two.
SECONDS_TO_WAIT = 5


@contextmanager
def marked_again(folder: Path) -> Iterator[tuple[Finished, ClassMarks]]:
    """Holds the folder, and gives its class under the present decisions. No student code runs.

    It first rewrites the outputs, so that grades.csv says what the students are told.
    """
    out = load_finished(folder).out  # Before the lock, which would create a folder for a mistyped name.
    with holding(out, SECONDS_TO_WAIT):
        finished = load_finished(out)
        marked = mark_class(finished)
        write_and_report(finished, marked, stray_copy_notices(out, load_ledger(out)))
        yield finished, marked


def write_and_report(finished: Finished, marked: ClassMarks, notices: Sequence[str] = ()) -> None:
    """Writes every output, and prints the warnings and whose totals have moved."""
    moves = moved_totals(last_standings(finished), marked)
    warnings = [*marked.warnings, *write_outputs(finished, marked)]
    if (finished.out / UNFINISHED_FILE).exists():
        warnings.append("The last run did not finish, so these marks may be old.")
    for block in (titled("Warning", warnings), moves_block(moves), titled("Notices", notices)):
        if block:
            print(as_text("\n".join([*block, ""])))
