"""How a task is declared: its inputs, comparison, points, bans and known mistakes, in one place."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial, update_wrapper
from typing import Any

import numpy as np

from ..kit.comparisons.values import by_value
from ..kit.judging.exam import Comparison, Habit
from ..kit.judging.examiner import Examiner

# Draws the argument tuples of some calls.
Inputs = Callable[[np.random.Generator], Iterable[tuple]]


def _declared_here() -> tuple[str, int]:
    frame = sys._getframe(2)  # Past the dataclass's __init__.
    return frame.f_code.co_filename, frame.f_lineno


def _where() -> Any:
    """The file and line of a declaration, for a message about it."""
    return field(default_factory=_declared_here, kw_only=True, repr=False, compare=False)


def _as_tuples(declared: object, *fields: str) -> None:
    """`("one")` lacks its comma, and a list or a generator is as good as a tuple."""
    for name in fields:
        value = getattr(declared, name)
        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        object.__setattr__(declared, name, (value,) if is_one else tuple(value))


@dataclass(frozen=True)
class Check:
    """A share of a task. With random inputs, neither a constant nor a table of answers earns it."""

    title: str  # Plain text; in a built-in track, the message "check.<title>".
    weight: int
    inputs: Inputs | Iterable[tuple]  # The tuples themselves are the same under every seed.
    # Further inputs, for submissions with the named habit.
    habit_inputs: Mapping[str, Inputs] = field(default_factory=dict)
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        if not callable(self.inputs):
            _as_tuples(self, "inputs")


@dataclass(frozen=True, eq=False)
class Task:
    id: str
    points: float
    # Within a submission, such as "tone.py", and "Class.method" or "function". By default, the solution's.
    file: str = ""
    function: str = ""
    solution: Callable[..., Any] = None  # type: ignore[assignment]
    comparison: Comparison = by_value
    checks: tuple[Check, ...] = ()
    # A few small inputs, smallest first, on which all named mistakes differ. Students see these.
    # By default they are drawn from the checks.
    examples: Inputs | Iterable[tuple] | None = None
    # Id to a function with that mistake. Its question is its docstring, or the message "mistake.<id>".
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    # Dotted patterns such as "skimage.exposure.*", or names from tracks/bans.py.
    bans: tuple[str, ...] = ()
    # Earlier tasks that this one may call. If they are wrong, their solutions stand in for them.
    stages: tuple[str, ...] = ()
    # Gives an AnyOf where the solution's answer is not the only right one.
    accepted: Callable[..., Any] | None = None
    # The block size of a call, for "right only at one size".
    size_of: Callable[..., int] | None = None
    # Positions of arguments that are sizes or counts: as a stand-in, the solution refuses huge ones.
    size_arguments: tuple[int, ...] = ()
    habits: tuple[Habit, ...] = ()
    script_receiver: str | None = None
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        _as_tuples(self, "checks", "bans", "stages")
        file, function = _place_of(self.solution)
        vars(self).update(file=self.file or file, function=self.function or function)
        if inspect.isfunction(self.solution) and [*inspect.signature(self.solution).parameters][:1] == [
            "self"
        ]:
            owner = inspect.unwrap(self.solution).__globals__[function.partition(".")[0]]
            vars(self).update(solution=getattr(owner(), self.solution.__name__))

    @property
    def needs_instance(self) -> bool:
        """Whether it is an ordinary method. That is called on an instance made without arguments."""
        return inspect.ismethod(self.solution) and not isinstance(self.solution.__self__, type)

    def share_of(self, mistake: str) -> float:
        return getattr(self.mistakes[mistake], "share", 0.0)


def _place_of(solution: Any) -> tuple[str, str]:
    module = sys.modules.get(getattr(solution, "__module__", ""))
    _, is_solved, name = f".{getattr(module, '__name__', '')}".partition(".reference.")
    file = name.replace(".", "/") + ("/__init__.py" if hasattr(module, "__path__") else ".py")
    return file if is_solved else "", getattr(solution, "__qualname__", "")


def keeps(share: float, mistaken: Callable[..., Any]) -> Callable[..., Any]:
    """A mistake that, under [credit], keeps this share of the points where it explains the whole failure."""
    declared = update_wrapper(partial(mistaken), mistaken)
    vars(declared)["share"] = share
    return declared


@dataclass(frozen=True)
class Track:
    """An assignment that can be set alone."""

    name: str
    tasks: tuple[Task, ...]
    # Given files of its own, beside those that its tasks name.
    given_files: tuple[str, ...] = ()
    # Tasks of other tracks that it builds on. A handout without their track supplies them solved.
    needs: tuple[str, ...] = ()
    # A small picture made with the submission's code, as a base64 PNG, for the review page.
    preview: Callable[[Examiner], str | None] | None = None
    # The picture that `preview` starts from, in the same form.
    preview_original: Callable[[], str] | None = None
    # As a task's, for all of its tasks.
    bans: tuple[str, ...] = ()
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        _as_tuples(self, "tasks", "given_files", "needs", "bans")
