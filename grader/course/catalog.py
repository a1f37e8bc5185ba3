"""Every track and task."""

from functools import cache
from importlib import import_module
from pathlib import Path

from .task import Task, Track

# Each is a folder of grader/tracks whose track.py defines TRACK.
TRACKS = Path(__file__).resolve().parents[1] / "tracks"
TRACK_NAMES = ("core", "huffman", "baseline", "filtering")


@cache
def track_named(name: str) -> Track:
    return import_module(f"grader.tracks.{name}.track").TRACK


def tasks_of(tracks: tuple[str, ...]) -> list[Task]:
    """In the order of grading: a task comes after its stages."""
    return [task for name in TRACK_NAMES if name in tracks for task in track_named(name).tasks]


@cache
def task_named(task_id: str) -> Task:
    for name in TRACK_NAMES:
        for task in track_named(name).tasks:
            if task.id == task_id:
                return task
    raise KeyError(task_id)


def supplied_tasks(tracks: tuple[str, ...]) -> list[Task]:
    """The tasks that `tracks` build on but do not set. The handout holds their solutions."""
    set_ids = {task.id for task in tasks_of(tracks)}
    waiting = [need for name in tracks for need in track_named(name).needs]
    found: dict[str, Task] = {}
    while waiting:
        task = task_named(waiting.pop(0))
        if task.id not in set_ids and task.id not in found:
            found[task.id] = task
            waiting += task.stages
    return sorted(found.values(), key=lambda task: (task.file, task.id))
