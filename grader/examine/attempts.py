"""Tells a real attempt at a task from a stub or a placeholder. Only a real attempt is worth a TA's time."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache

from ..course.catalog import tasks_of
from ..course.solutions import strip_solutions
from ..course.sources import marked_sources
from ..course.task import Task
from ..intake.completeness import written_functions
from ..kit.judging.changes import shows_work
from ..kit.judging.examiner import Verdict
from .code_digest import ReachedCode, reached_code

# A placeholder such as `return np.zeros((len(block), 8))` has fewer operations than this.
_FEWEST_OPERATIONS = 3
# Code that still ends in the stub's NotImplementedError needs more, since its author knows it is unfinished.
_FEWEST_IF_UNFINISHED = 8
# The course's own skeleton marks its gaps so, and has much given code round them.
_GAP = b"???"


@cache
def _in_skeleton(tracks: tuple[str, ...]) -> dict[str, ReachedCode]:
    files = {name: strip_solutions(source).encode() for name, source in marked_sources(tracks).items()}
    return reached_code(files, tasks_of(tracks))


def _has_misspelt_function(task: Task, tracks: tuple[str, ...], source: bytes) -> bool:
    others = written_functions(source) - {each.function for each in tasks_of(tracks)}
    return bool(get_close_matches(task.function, others, cutoff=0.85))


def is_real_attempt(
    task: Task, tracks: tuple[str, ...], files: Mapping[str, bytes], code: ReachedCode, verdict: Verdict
) -> bool:
    """Whether the student has tried to solve the task, judged by its answers and the size of its `code`."""
    source = files.get(task.file, b"")
    if verdict.status == "syntax" or shows_work(verdict.answers):
        return True
    if verdict.status == "missing":
        return _has_misspelt_function(task, tracks, source)
    added = code.operations - _in_skeleton(tracks)[task.id].operations
    if verdict.status == "unwritten":
        return added >= _FEWEST_IF_UNFINISHED and _GAP not in source
    return added >= _FEWEST_OPERATIONS or (added > 0 and verdict.changed_argument)
