"""Brings a graded folder up to date with its overrides.toml, for the commands that hand marks on."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.class_marks import ClassMarks, mark_class
from ..batch.finished import Finished, load_finished
from ..batch.ledger import load_ledger, stray_copy_notices
from ..batch.lock import holding
from ..course.overrides import OVERRIDES_FILE
from ..intake.flags import listed
from ..kit.console import as_text
from ..output.class_outputs import write_outputs
from ..output.grades_csv import GRADES_FILE
from ..output.out_folder import SPARE_GRADES_FILE, UNFINISHED_FILE
from ..output.standings import Standing, last_standings, moved_totals, standings_in_grades_csv
from ..output.terminal import moves_block, titled

# A review desk holds the folder while it writes a large class's pages, which takes a second or two.
SECONDS_TO_WAIT = 5
# A warning lists this many students, and counts the rest.
_NAMED = 10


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
    before = last_standings(finished)
    moves = moved_totals(before, marked)
    warnings = [*marked.warnings, *_set_aside_edited_grades(finished, before, marked)]
    warnings += write_outputs(finished, marked)
    if (finished.out / UNFINISHED_FILE).exists():
        warnings.append("The last run did not finish, so these marks may be old.")
    for block in (titled("Warning", warnings), moves_block(moves), titled("Notices", notices)):
        if block:
            print(as_text("\n".join([*block, ""])))


def _set_aside_edited_grades(
    finished: Finished, before: Mapping[str, Standing], marked: ClassMarks
) -> list[str]:
    """Keeps a copy of grades.csv if a person has changed a total in it, and returns a warning about that."""
    in_table = standings_in_grades_csv(finished)
    edited = []
    for mark in marked.marks:
        key = mark.submission.key
        if key in in_table and key in before and in_table[key].total not in (before[key].total, mark.total):
            edited.append(key)
    if not edited or (finished.out / SPARE_GRADES_FILE).exists():  # With a spare, the table is only old.
        return []
    table, copy = finished.out / GRADES_FILE, finished.out / "grades.edited.csv"
    write_atomically(copy, table.read_bytes())
    return [
        f"The total of {listed(edited, _NAMED)} was changed by hand in {table}. That file is written anew, "
        f"and yours is now {copy}. To change a total, add a [[total]] entry to {OVERRIDES_FILE}."
    ]
