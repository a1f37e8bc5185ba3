"""A task as data: inputs with their answers. It holds no code that could work an answer out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..running.plain import pack, unpack
from ..running.protocol import Ban, Outcome, Target

_MOST_KEPT_BYTES = 100_000
# `(got, expected, arguments)`: whether the answer `got` is right.
Comparison = Callable[[Any, Any, tuple], bool]
# `(got, expected, arguments)`: a track's own pictures of a failing example.
Draw = Callable[[Any, Any, Any], Any]


@dataclass(frozen=True)
class AnyOf:
    """Several answers that are all right. The first is the one shown."""

    options: tuple


def _bulk(value: Any) -> int:
    if isinstance(value, list | tuple):
        return sum(map(_bulk, value))
    return len(value) if isinstance(value, str | bytes | dict) else int(np.size(value))


@dataclass(frozen=True)
class Case:
    arguments: tuple
    expected: Any
    size: int | None = None
    # Asked only of a submission that has shown this habit in an earlier task.
    habit: str | None = None

    @cached_property
    def bulk(self) -> int:
        """Roughly how many values the input has."""
        return sum(map(_bulk, self.arguments))

    @property
    def bulk_with_answer(self) -> int:
        """The larger of the two: a small input may have a large answer."""
        return max(self.bulk, Case(options_of(self.expected)[:1], None).bulk)

    @cached_property
    def request(self) -> bytes:
        return pack(self.arguments)

    @cached_property
    def accepted(self) -> dict[bytes, Outcome]:
        """A few right answers by their bytes. Most of a class sends the same, which then need no reading."""
        return {}


@dataclass(frozen=True)
class CaseGroup:
    """One check: its share of the task is earned if every case is right. `title` is a message key."""

    title: str
    weight: int
    cases: tuple[Case, ...]
    # Students never see its cases. Where an exam is drawn for them, it has none.
    is_hidden: bool = False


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
    # The deepest nesting of loops that is allowed; None for no limit.
    loops: int | None = None
    draw: Draw | None = None
    # Public inputs on which the code is run only for `draw`.
    draw_cases: tuple[Case, ...] = ()

    def accepts(self, outcome: Outcome, case: Case) -> bool:
        if outcome.sent in case.accepted:
            return True
        is_right = outcome.kind == "value" and agrees(
            self.comparison, outcome.value, case.expected, case.arguments
        )
        if is_right and outcome.sent and sum(map(len, case.accepted)) + len(outcome.sent) < _MOST_KEPT_BYTES:
            case.accepted[outcome.sent] = outcome
        return is_right

    def is_banned(self, library_name: str) -> bool:
        return any(ban.covers(library_name) for ban in self.bans)


@dataclass(frozen=True)
class Lesson:
    """Inputs that a student may see, and what each named mistake gives on the first few."""

    cases: tuple[Case, ...]
    # None stands where the mistaken code would raise.
    mistakes: Mapping[str, tuple[Any, ...]]
    # The last of `cases`, by the check that they are drawn from.
    checks: tuple[tuple[Case, ...], ...] = ()

    @property
    def examples(self) -> tuple[Case, ...]:
        return self.cases[: len(self.cases) - sum(map(len, self.checks))]

    @classmethod
    def of(
        cls, examples: tuple[Case, ...], public: Exam, mistakes: Mapping[str, tuple[Any, ...]]
    ) -> "Lesson":
        checks = tuple(group.cases for group in public.groups)
        return cls((*examples, *(case for cases in checks for case in cases)), mistakes, checks)


def options_of(expected: Any) -> tuple:
    return expected.options if isinstance(expected, AnyOf) else (expected,)


def as_plain(answer: Any) -> Any:
    """In the form in which a student's answer arrives: a Counter as a dict, a deque as a list."""
    return AnyOf(tuple(map(as_plain, answer.options))) if isinstance(answer, AnyOf) else unpack(pack(answer))


def agrees(comparison: Comparison, got: Any, expected: Any, arguments: tuple) -> bool:
    for option in options_of(expected):
        try:
            with np.errstate(all="ignore"):
                if comparison(got, option, arguments):
                    return True
        except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError):
            continue  # An answer of the wrong form is a wrong answer.
    return False
