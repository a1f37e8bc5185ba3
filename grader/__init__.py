"""Grades submissions, and publishes the handout. A track is written with `Check`, `Task` and `Track`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .released import keep_released_paths

if TYPE_CHECKING:
    from .course.task import Check, Task, Track, keeps
    from .kit.judging.exam import AnyOf

__all__ = ["AnyOf", "Check", "Task", "Track", "keeps"]

keep_released_paths()


def __getattr__(name: str) -> Any:
    # On demand, so that a command that needs no numpy starts without it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".kit.judging.exam" if name == "AnyOf" else ".course.task", __name__), name)
