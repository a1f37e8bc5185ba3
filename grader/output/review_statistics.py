"""What the review page says of the class as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from string import Formatter

from ..examine.results import TaskResult
from ..kit.catalogue import Catalogue, all_messages
from ..marking.mark import Mark
from .staff_words import StaffWords

_BANDS = 10
_MOST_MISTAKES = 15
_UNNAMED = ("unwritten", "missing", "syntax", "error", "shortcut", "timeout", "wrong")


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    count: int


@dataclass(frozen=True)
class TaskSummary:
    id: str
    mean: float
    max_score: float
    full: int  # Students with all its points,
    graded: int  # out of these.


@dataclass(frozen=True)
class Mistake:
    task: str
    id: str
    description: str
    students: tuple[int, ...]  # Positions in the list of marks.


def totals_of(marks: Sequence[Mark]) -> list[float]:
    return [mark.total for mark in marks if mark.total is not None and mark.status == "graded"]


def distribution(marks: Sequence[Mark]) -> list[Band]:
    """The last band includes full marks, and anything that a TA gave above them."""
    top = max((mark.max_score for mark in marks), default=0) or 1
    counts = [0] * _BANDS
    for total in totals_of(marks):
        counts[max(0, min(int(round(total * _BANDS / top, 6)), _BANDS - 1))] += 1
    return [Band(top * i / _BANDS, top * (i + 1) / _BANDS, count) for i, count in enumerate(counts)]


def task_summaries(marks: Sequence[Mark]) -> list[TaskSummary]:
    results: dict[str, list[TaskResult]] = {}
    for mark in marks:
        for task in mark.code.tasks if mark.code else ():
            results.setdefault(task.id, []).append(task)
    return [
        TaskSummary(
            task_id,
            fmean(task.score for task in tasks),
            tasks[0].max_score,
            sum(task.score >= task.max_score for task in tasks),
            len(tasks),
        )
        for task_id, tasks in results.items()
    ]


def commonest_mistakes(marks: Sequence[Mark], language: str = "en") -> list[Mistake]:
    """Named mistakes first, as a lecture can answer those; then the other ways in which points were lost."""
    say = StaffWords(language)
    named: dict[tuple[str, str], list[int]] = {}
    unnamed: dict[str, list[tuple[str, int]]] = {}
    for student, mark in enumerate(marks):
        for task in mark.code.tasks if mark.code else ():
            if task.score < task.max_score and task.mistake:
                named.setdefault((task.id, task.mistake), []).append(student)
            elif task.score < task.max_score and task.status in _UNNAMED:
                unnamed.setdefault(task.status, []).append((task.id, student))
    mistakes = [
        Mistake(task, name, description_of(name, language), tuple(who)) for (task, name), who in named.items()
    ]
    others = []
    for status, cases in unnamed.items():
        tasks, students = (tuple(dict.fromkeys(column)) for column in zip(*cases, strict=True))
        where = ", ".join(tasks) if len(tasks) <= 2 else say("staff.task_count", count=len(tasks))
        others.append(Mistake(where, status, say(f"failure.{status}"), students))
    return _commonest_first(mistakes)[:_MOST_MISTAKES] + _commonest_first(others)


def _commonest_first(mistakes: list[Mistake]) -> list[Mistake]:
    return sorted(mistakes, key=lambda mistake: (-len(mistake.students), mistake.task, mistake.id))


def description_of(mistake: str, language: str) -> str:
    """Nothing where the message needs one student's values."""
    key = f"mistake.{mistake}"
    template = all_messages().get(key, {}).get(language)
    if template is None or any(field is not None for _, field, _, _ in Formatter().parse(template)):
        return ""
    return Catalogue(language)(key)
