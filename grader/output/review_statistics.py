"""Statistics of a whole class, for index.html and the desk."""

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
    """One bar of the histogram of totals."""

    low: float
    high: float
    count: int


@dataclass(frozen=True)
class TaskSummary:
    """How the class did in one task, or in one part that is marked by hand."""

    id: str
    mean: float
    max_score: float
    # How many students got all its points, and how many were graded.
    full: int
    graded: int
    # Only a part has its title here. A task's title is a message.
    title: str = ""


@dataclass(frozen=True)
class CommonLoss:
    """One way in which students lost points."""

    task: str
    id: str
    description: str
    students: tuple[int, ...]  # Positions in the list of marks.


def totals_of(marks: Sequence[Mark]) -> list[float]:
    """The totals of the students whose code was graded."""
    return [mark.total for mark in marks if mark.total is not None and mark.status == "graded"]


def distribution(marks: Sequence[Mark]) -> list[Band]:
    """The histogram of totals. Its last band includes full marks, and any bonus above them."""
    top = max((mark.max_score for mark in marks), default=0) or 1
    counts = [0] * _BANDS
    for total in totals_of(marks):
        counts[max(0, min(int(round(total * _BANDS / top, 6)), _BANDS - 1))] += 1
    return [Band(top * i / _BANDS, top * (i + 1) / _BANDS, count) for i, count in enumerate(counts)]


def task_summaries(marks: Sequence[Mark]) -> list[TaskSummary]:
    """A summary for each task, and then for each part. Parts that nobody has marked yet are not counted."""
    results: dict[str, list[TaskResult]] = {}
    for mark in marks:
        for task in mark.code.tasks if mark.code else ():
            results.setdefault(task.id, []).append(task)
    summaries = [
        _summary(task_id, [task.score for task in tasks], tasks[0].max_score)
        for task_id, tasks in results.items()
    ]
    handed_in = [mark for mark in marks if mark.status != "missing"]
    for parts in zip(*(mark.parts for mark in handed_in), strict=False):
        scores = [part.score for part in parts if part.score is not None]
        summaries.append(_summary(parts[0].id, scores, parts[0].max_score, parts[0].title))
    return summaries


def _summary(task_id: str, scores: list[float], max_score: float, title: str = "") -> TaskSummary:
    full = sum(score >= max_score for score in scores)
    return TaskSummary(task_id, fmean(scores) if scores else 0, max_score, full, len(scores), title)


def commonest_mistakes(marks: Sequence[Mark], language: str = "en") -> list[CommonLoss]:
    """Named mistakes come first, because a lecture can address them. Other ways to lose points follow."""
    say = StaffWords(language)
    named: dict[tuple[str, str], list[int]] = {}
    unnamed: dict[str, list[tuple[str, int]]] = {}
    for student, mark in enumerate(marks):
        for task in mark.code.tasks if mark.code else ():
            if task.score >= task.max_score:
                continue
            if task.mistake:
                for name in task.mistakes or (task.mistake,):
                    named.setdefault((task.id, name), []).append(student)
            elif task.status in _UNNAMED:
                unnamed.setdefault(task.status, []).append((task.id, student))
    mistakes = [
        CommonLoss(task, name, description_of(name, language), tuple(who))
        for (task, name), who in named.items()
    ]
    others = []
    for status, cases in unnamed.items():
        tasks, students = (tuple(dict.fromkeys(column)) for column in zip(*cases, strict=True))
        where = tasks[0] if len(tasks) == 1 else say("staff.task_count", count=len(tasks))
        others.append(CommonLoss(where, status, say(f"failure.{status}"), students))
    return _commonest_first(mistakes)[:_MOST_MISTAKES] + _commonest_first(others)


def _commonest_first(mistakes: list[CommonLoss]) -> list[CommonLoss]:
    return sorted(mistakes, key=lambda mistake: (-len(mistake.students), mistake.task, mistake.id))


def description_of(mistake: str, language: str) -> str:
    """What a student with this mistake is told. It is empty if the message needs one student's values."""
    key = f"mistake.{mistake}"
    template = all_messages().get(key, {}).get(language)
    if template is None or any(field is not None for _, field, _, _ in Formatter().parse(template)):
        return ""
    return Catalogue(language)(key)
