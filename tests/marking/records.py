"""Records for the tests that run no student code."""

from dataclasses import replace

from grader.course.settings import CodeSettings
from grader.examine.results import CodeResult, TaskResult
from grader.intake.submission import Source, Submission
from grader.marking.examined import Examined


def code_result(settings=None, **lost):
    """Full marks, but for the scores given as dct_forward=6."""
    settings = settings or CodeSettings()
    tasks = []
    for task in settings.tasks:
        most = settings.points_of(task)
        score = lost.get(task.id.replace(".", "_"), most)
        status, mistake = ("passed", None) if score == most else ("wrong", "dct.fixed_quarter")
        feedback = f"{task.id}  {score:g}/{most:g}  {task.file}:1  {task.function}"
        tasks.append(TaskResult(task.id, score, most, status, feedback, mistake=mistake))
    return CodeResult(tuple(tasks))


def graded(**lost):
    return Examined("graded", code=code_result(**lost))


def student(key="202500001", **fields):
    return Submission(key, f"{key}.zip", Source(None), **{"student_id": key, **fields})


def with_task(examined, task_id, **fields):
    tasks = tuple(replace(task, **fields) if task.id == task_id else task for task in examined.code.tasks)
    return replace(examined, code=replace(examined.code, tasks=tasks))
