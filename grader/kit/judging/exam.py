"""A task as data: inputs with their answers. It holds no code that could work an answer out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..running.plain import MAX_VALUES, answer_lines, pack, unpack, values_in
from ..running.protocol import Ban, Load, Outcome, Target

# Of right answers that are remembered for one case.
_MOST_KEPT_BYTES = 100_000
# From this many values on, a case is like a photograph, and the handout holds only a few of its kind.
_LARGE = 100_000
# `(got, expected, arguments)`: whether the answer `got` is right.
Comparison = Callable[[Any, Any, tuple], bool]
# `(got, expected, arguments)`: a track's own pictures of a failing example.
Draw = Callable[[Any, Any, Any], Any]


@dataclass(frozen=True)
class AnyOf:
    """Several answers that are all right. A task's `accepted` returns it.

    Args:
        options: The right answers. The first is the one that students are shown.
    """

    options: tuple


def _bulk(value: Any) -> int:
    if isinstance(value, list | tuple):
        return sum(map(_bulk, value))
    return len(value) if isinstance(value, str | bytes | dict) else int(np.size(value))


@dataclass(frozen=True)
class Case:
    """One input with its right answer. A track makes one only for a `Habit`.

    Args:
        arguments: The arguments of the call, as a tuple.
        expected: The right answer, or an `AnyOf`.
        size: The block size of the call, as the task's `size_of` gives it.
        habit: The name of a `Habit`. The case is then asked only of a submission that has shown it.
    """

    arguments: tuple
    expected: Any
    size: int | None = None
    habit: str | None = None

    @cached_property
    def bulk(self) -> int:
        """Roughly how many values the input has."""
        return sum(map(_bulk, self.arguments))

    @cached_property
    def values(self) -> int:
        """How many values the input and its answer hold together."""
        return values_in(self.arguments) + values_in(options_of(self.expected)[0])

    @property
    def is_large(self) -> bool:
        """Whether the input or its answer is of the size of a photograph."""
        return self.values >= _LARGE

    @property
    def bulk_with_answer(self) -> int:
        """The larger of the two: a small input may have a large answer."""
        return max(self.bulk, Case(options_of(self.expected)[:1], None).bulk)

    @cached_property
    def request(self) -> bytes:
        """The arguments as they are sent to a worker."""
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
    """One of two right ways to do a task, which decides what another task's inputs can be.

    For example, an encoder may or may not mark the end of a full block. A decoder is then given such a list
    only if the student's own encoder makes one. See a check's `habit_inputs`.

    Args:
        name: The name by which `habit_inputs` refers to it.
        case: An input, with the answer of code that has this habit.
        comparison: Decides whether the student's answer to `case` shows the habit.
    """

    name: str
    case: Case
    comparison: Comparison


@dataclass(frozen=True)
class Exam:
    """All that is needed to judge one task: what to call, on which inputs, and what is right."""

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
    # Whether right code may change its arguments, so that doing so deserves no remark.
    may_change_arguments: bool = False

    @cached_property
    def load(self) -> Load:
        """The size of its cases, which decides how much a worker may send and use."""
        values = [case.values for group in self.groups for case in group.cases]
        return Load(max(values, default=0), sum(values))

    def accepts(self, outcome: Outcome, case: Case) -> bool:
        """Whether the call ended with a right answer."""
        if outcome.sent in case.accepted:
            return True
        is_right = outcome.kind == "value" and agrees(
            self.comparison, outcome.value, case.expected, case.arguments
        )
        if is_right and outcome.sent and sum(map(len, case.accepted)) + len(outcome.sent) < _MOST_KEPT_BYTES:
            case.accepted[outcome.sent] = outcome
        return is_right

    def is_banned(self, library_name: str) -> bool:
        """Whether the task may not use this library function."""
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
        """The first cases, on which the mistakes' answers are known."""
        return self.cases[: len(self.cases) - sum(map(len, self.checks))]

    @classmethod
    def of(
        cls, examples: tuple[Case, ...], public: Exam, mistakes: Mapping[str, tuple[Any, ...]]
    ) -> "Lesson":
        """The examples, followed by the cases of the exam that students may see."""
        checks = tuple(group.cases for group in public.groups)
        return cls((*examples, *(case for cases in checks for case in cases)), mistakes, checks)


def options_of(expected: Any) -> tuple:
    """All the right answers, whether there is one or an AnyOf."""
    return expected.options if isinstance(expected, AnyOf) else (expected,)


def as_plain(answer: Any) -> Any:
    """In the form in which a student's answer arrives: a Counter as a dict, a deque as a list."""
    if isinstance(answer, AnyOf):
        return AnyOf(tuple(map(as_plain, answer.options)))
    if type(answer) is np.ndarray and answer.dtype.kind in "biufc" and answer.size <= MAX_VALUES:
        return answer.copy()  # The same, and much quicker for a photograph.
    return unpack(b"\n".join(answer_lines(answer)))


def agrees(comparison: Comparison, got: Any, expected: Any, arguments: tuple) -> bool:
    """Whether the comparison accepts `got` for any of the right answers."""
    for option in options_of(expected):
        try:
            with np.errstate(all="ignore"):
                if comparison(got, option, arguments):
                    return True
        except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError):
            continue  # An answer of the wrong form is a wrong answer.
    return False
