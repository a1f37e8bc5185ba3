"""Writes every output of a marked class. The caller holds the folder."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..batch.ledger import load_ledger, save_ledger, with_copy_of_file
from ..course.course import Course
from ..course.errors import InputError
from ..marking.examined import Examined
from ..marking.mark import Mark
from . import out_folder
from .feedback import write_feedback
from .grades_csv import grades_csv
from .results_json import write_results
from .review import write_review
from .standings import TOTALS_FILE, save_standings, standings_of


def write_outputs(
    finished: Finished,
    marked: ClassMarks,
    written: Sequence[Mark] = (),
    failures: Sequence[str] = (),
    with_review: bool = True,
) -> list[str]:
    """Writes each student's files, grades.csv and index.html. Returns `failures` and what else failed.

    A student whose mark is among `written` is not written again. Without `with_review`, what takes long in
    a large class is left for a later call: index.html, and the record of the totals.
    """
    out, course, failures = finished.out, finished.course, list(failures)
    with noting_failure(failures, "Writing the record of the decisions"):
        ledger = load_ledger(out).with_notes(marked.new_notes, course)
        save_ledger(out, with_copy_of_file(out, ledger, marked.entries) if with_review else ledger)
    before = {mark.submission.key: mark for mark in written}
    for mark in marked.marks:
        key = mark.submission.key
        if mark != before.get(key):
            with noting_failure(failures, f"Writing the results of {key}"):
                write_student(out, course, mark, finished.examined[key])
    failures += out_folder.write_grades(out, grades_csv(marked.marks, list(course.task_points)))
    if not with_review:
        return failures
    with noting_failure(failures, "Writing the record of the totals"):
        save_standings(out / TOTALS_FILE, standings_of(marked))
    with noting_failure(failures, "Writing index.html"):
        notices, language = [*failures, *marked.notices], course.code.language
        about = language, [*marked.warnings, *finished.warnings], marked.overrides
        write_review(
            out, course.title, marked.marks, finished.pairs, notices, *about, wording=course.catalogue().own
        )
    return failures


def write_student(out: Path, course: Course, mark: Mark, examined: Examined) -> None:
    """Writes one student's folder: results.json, feedback.html and the copy of their report."""
    folder = out / mark.submission.key
    write_results(folder, mark, course)
    write_feedback(folder, course.title, mark, course.code.language)
    out_folder.tidy_student_folder(folder, examined)


@contextmanager
def noting_failure(failures: list[str], what: str) -> Iterator[None]:
    """Adds any error of the block to `failures`, so that the other outputs are still written."""
    try:
        yield
    except InputError as error:
        failures.append(f"{what} failed: {error}")
    except Exception as error:
        failures.append(f"{what} failed: {type(error).__name__}: {error}")
