"""Wrong answers that the grader could not explain, arranged for a person to score."""

from dataclasses import dataclass, field

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..examine.results import TaskResult
from ..marking.mark import Mark
from ..marking.settling import tasks_named

UNEXPLAINED = "unexplained"


@dataclass
class AlikeAnswers:
    """The students who gave the same unexplained answers in one task."""

    task: str
    # Each student's position among the marks, and their result before any decision.
    members: list[tuple[int, TaskResult]] = field(default_factory=list)
    # The positions of the members whom nobody has scored yet.
    waiting: list[int] = field(default_factory=list)

    @property
    def is_done(self) -> bool:
        return not self.waiting


def open_unexplained_tasks(mark: Mark) -> set[str]:
    """The student's unexplained tasks that still wait for a score."""
    return {task for flag in mark.flags if flag.code == UNEXPLAINED for task in tasks_named(flag, mark)}


def unexplained_answers(finished: Finished, marked: ClassMarks) -> list[AlikeAnswers]:
    """Task by task, and the largest set of alike answers first. Sets that are done keep their place."""
    alike: dict[tuple[str, object], AlikeAnswers] = {}
    for number, mark in enumerate(marked.marks):
        code = finished.examined[mark.submission.key].code
        for task in code.tasks if code else ():
            if not task.is_unexplained:
                continue
            # Code that gives no answer at all, such as an endless loop, is alike only if it is the same code.
            likeness = task.wrong_outputs or task.code_digest or number
            answers = alike.setdefault((task.id, likeness), AlikeAnswers(task.id))
            answers.members.append((number, task))
            if task.id in open_unexplained_tasks(mark):
                answers.waiting.append(number)
    task_order = list(finished.course.task_points)
    return sorted(alike.values(), key=lambda answers: (task_order.index(answers.task), -len(answers.members)))
