"""A task as data: inputs with their answers. It holds no code that could work an answer out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..running.protocol import Ban, Target

Comparison = Callable[[Any, Any, tuple], bool]


@dataclass(frozen=True)
class AnyOf:
    """Several answers that are all right. The first is the one shown."""

    options: tuple


@dataclass(frozen=True)
class Case:
    arguments: tuple
    expected: Any
    size: int | None = None
    # Asked only of a submission that has shown this habit in an earlier task.
    habit: str | None = None


@dataclass(frozen=True)
class CaseGroup:
    """One check: its share of the task is earned if every case is right. `title` is a message key."""

    title: str
    weight: int
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Habit:
    """One of two right ways to do a task, which decides what another task's inputs can be."""

    name: str
    case: Case
    comparison: Comparison


@dataclass(frozen=True)
class Exam:
    id: str
    target: Target
    comparison: Comparison
    groups: tuple[CaseGroup, ...]
    # Tasks that this one may call, and for which stand-ins exist.
    stages: tuple[str, ...] = ()
    bans: tuple[Ban, ...] = ()
    habits: tuple[Habit, ...] = ()


@dataclass(frozen=True)
class Lesson:
    """Inputs that a student may see, smallest first, and what each named mistake gives on the first few."""

    cases: tuple[Case, ...]
    # None stands where the mistaken code would raise.
    mistakes: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)


def options_of(expected: Any) -> tuple:
    return expected.options if isinstance(expected, AnyOf) else (expected,)


def agrees(comparison: Comparison, got: Any, expected: Any, arguments: tuple) -> bool:
    for option in options_of(expected):
        try:
            with np.errstate(all="ignore"):
                if comparison(got, option, arguments):
                    return True
        except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError):
            continue  # An answer of the wrong form is a wrong answer.
    return False
