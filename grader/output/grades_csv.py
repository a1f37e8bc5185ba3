"""grades.csv: a row a student, for Excel in any language."""

import csv
import io
import re
from collections.abc import Sequence
from functools import lru_cache

from ..course.points import shown
from ..kit.console import as_text
from ..marking.mark import Mark

GRADES_FILE = "grades.csv"
GRADES_VERSION = 1
_FIRST = (
    "student_id",
    "name",
    "section",
    "submission",
    "status",
    "code_score",
    "deduction",
    "total",
    "flags",
)
_LAST = ("max_score", "folder", "lms_ids", "notes", "set_by", "version", "bonus", "group")
# Where Excel splits at semicolons, a cell may also begin after one.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")


def grades_csv(marks: Sequence[Mark], task_ids: Sequence[str]) -> bytes:
    """The file's bytes. After the tasks comes a column for each part that a person marks."""
    part_ids = [part.id for part in marks[0].parts] if marks else []
    task_ids = [task_id for task_id in task_ids if task_id not in part_ids]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow((*_FIRST, *task_ids, *map(_inert, part_ids), *_LAST))
    writer.writerows([_inert(cell) for cell in _row(mark, task_ids)] for mark in marks)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Korean Excel reads CP949.


def _row(mark: Mark, task_ids: Sequence[str]) -> list[str]:
    student = mark.submission
    scores = {task.id: shown(task.score) for task in mark.code.tasks} if mark.code else {}
    ungraded = "" if mark.status == "grader_error" else "0"
    return [
        student.student_id,
        student.name,
        student.section,
        student.label,
        mark.status,
        shown(mark.code.score) if mark.code else ungraded,
        shown(mark.deduction),
        "" if mark.total is None else shown(mark.total),
        " ".join(dict.fromkeys(flag.code for flag in mark.flags)),
        *(scores.get(task_id, ungraded) for task_id in task_ids),
        *("" if part.score is None else shown(part.score) for part in mark.parts),
        shown(mark.max_score),
        student.key,
        " ".join(student.lms_ids),
        " | ".join((*mark.decisions, *mark.notes)),
        " ".join(mark.set_by),
        str(GRADES_VERSION),
        shown(mark.bonus),
        student.group,
    ]


@lru_cache(maxsize=1 << 14)  # The desk writes the whole table for each decision, and few cells change.
def _inert(cell: str) -> str:
    """One line of text that no spreadsheet takes for a formula."""
    return _FORMULA_START.sub(r"\1'", re.sub(r"[\t\n]", " ", as_text(cell)))
