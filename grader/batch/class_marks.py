"""The marks of a graded class under the TA's decisions. It runs no student code, and writes nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..course.overrides import OVERRIDES_FILE, Override, load_overrides
from ..marking.assigning import assign
from ..marking.groups import applying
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


def mark_class(
    finished: Finished,
    overrides: Sequence[Override] | None = None,
    known: dict[str, tuple[list[Override], Mark]] | None = None,
) -> ClassMarks:
    """Without `overrides`, with those that the folder's file holds now.

    `known` keeps each student's mark from one call to the next, for as long as their decisions stay.
    """
    course, known = finished.course, {} if known is None else known
    if overrides is None:
        overrides = load_overrides(finished.out / OVERRIDES_FILE, course)
    assigned, unapplied = assign(overrides, finished.submissions)
    for submission in finished.submissions:
        examined = finished.examined[key := submission.key]
        own = applying(assigned.get(key, ()), examined.code)
        if key not in known or known[key][0] != own:
            known[key] = own, make_mark(submission, examined, course, own)
    marks = [known[submission.key][1] for submission in finished.submissions]
    same = identical_reports(finished.submissions, finished.examined)
    marks = [
        with_flags(mark, [same[key]], assigned.get(key, ())) if (key := mark.submission.key) in same else mark
        for mark in marks
    ]
    marks = flag_similar(marks, finished.pairs, assigned)
    return ClassMarks(marks, [*unused_checks(marks, assigned), *unapplied, *finished.notices], assigned)
