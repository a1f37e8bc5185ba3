"""Every track and task."""

from functools import cache
from importlib import import_module

from .task import Task, Track

# Each is a module or package beside this file that defines TRACK.
TRACK_NAMES = ("core", "huffman", "baseline", "filtering")


@cache
def track_named(name: str) -> Track:
    return import_module(f"{__package__}.{name}").TRACK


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
