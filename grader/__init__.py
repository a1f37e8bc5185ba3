"""Grades submissions, and publishes the handout.

A track imports all that it needs from here: `from grader import Check, Task, Track`. docs/interface.md
describes each name.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .released import keep_released_paths

if TYPE_CHECKING:
    from .course.drawing import joined as joined
    from .course.drawing import laid_out as laid_out
    from .course.drawing import nudged as nudged
    from .course.drawing import steady as steady
    from .course.mistakes import keeps as keeps
    from .course.task import Check as Check
    from .course.task import Inputs as Inputs
    from .course.task import Task as Task
    from .course.task import Track as Track
    from .kit.comparisons.arrays import FLOAT32_SLACK as FLOAT32_SLACK
    from .kit.comparisons.arrays import close as close
    from .kit.comparisons.arrays import close_or_whole as close_or_whole
    from .kit.comparisons.arrays import equal as equal
    from .kit.comparisons.arrays import rounded as rounded
    from .kit.comparisons.thresholds import PSNR as PSNR
    from .kit.comparisons.thresholds import Tolerance as Tolerance
    from .kit.comparisons.values import by_value as by_value
    from .kit.judging.exam import AnyOf as AnyOf
    from .kit.judging.exam import Case as Case
    from .kit.judging.exam import Comparison as Comparison
    from .kit.judging.exam import Habit as Habit
    from .kit.pictures import to_pixels as to_pixels

_NAMES_BY_MODULE = {
    "course.drawing": ("joined", "laid_out", "nudged", "steady"),
    "course.mistakes": ("keeps",),
    "course.task": ("Check", "Inputs", "Task", "Track"),
    "kit.comparisons.arrays": ("FLOAT32_SLACK", "close", "close_or_whole", "equal", "rounded"),
    "kit.comparisons.thresholds": ("PSNR", "Tolerance"),
    "kit.comparisons.values": ("by_value",),
    "kit.judging.exam": ("AnyOf", "Case", "Comparison", "Habit"),
    "kit.pictures": ("to_pixels",),
}
# The module that defines each exported name.
_HOMES = {name: f"{__name__}.{module}" for module, names in _NAMES_BY_MODULE.items() for name in names}
__all__ = sorted(_HOMES)

keep_released_paths()


def __getattr__(name: str) -> Any:
    # On demand, so that a command that needs no numpy starts without it.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
