"""The marks of a graded class under the TA's decisions. It runs no student code, and writes nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..course.overrides import OVERRIDES_FILE, Override, load_overrides
from ..marking.assigning import assign
from ..marking.mark import Mark
from ..marking.marker import make_mark, unused_checks, with_flags
from ..marking.report_flags import identical_reports
from ..marking.similarity_flags import flag_similar
from .finished import Finished


@dataclass(frozen=True)
class ClassMarks:
    # In the order of the submissions.
    marks: list[Mark]
    notices: list[str]
    # By the submission's key.
    overrides: Mapping[str, Sequence[Override]]


def mark_class(finished: Finished, overrides: Sequence[Override] | None = None) -> ClassMarks:
    """Without `overrides`, with those that the folder's file holds now."""
    course = finished.course
    if overrides is None:
        overrides = load_overrides(finished.out / OVERRIDES_FILE, course)
    assigned, unapplied = assign(overrides, finished.submissions)
    marks = [
        make_mark(submission, finished.examined[submission.key], course, assigned.get(submission.key, ()))
        for submission in finished.submissions
    ]
    same = identical_reports(finished.submissions, finished.examined)
    marks = [
        with_flags(mark, [same[key]], assigned.get(key, ())) if (key := mark.submission.key) in same else mark
        for mark in marks
    ]
    marks = flag_similar(marks, finished.pairs, assigned)
    return ClassMarks(marks, [*unused_checks(marks, assigned), *unapplied, *finished.notices], assigned)
