"""How a task is declared: its inputs, comparison, points, bans and known mistakes, in one place."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial, update_wrapper
from typing import Any

import numpy as np

from ..kit.judging.exam import Comparison, Habit
from ..kit.judging.examiner import Examiner

# Draws the argument tuples of some calls.
Inputs = Callable[[np.random.Generator], Iterable[tuple]]


@dataclass(frozen=True)
class Check:
    """A share of a task. Each has random inputs, so that neither a constant nor an echo earns it."""

    title: str  # The message key is "check.<title>".
    weight: int
    inputs: Inputs
    # Further inputs, for submissions with the named habit.
    habit_inputs: Mapping[str, Inputs] = field(default_factory=dict)


@dataclass(frozen=True)
class Task:
    id: str
    points: float
    file: str  # Within a submission, such as "jpeg/dct.py".
    function: str  # "Class.method" or "function".
    solution: Callable[..., Any]
    comparison: Comparison
    checks: tuple[Check, ...]
    # A few small inputs, smallest first, on which all named mistakes differ. Students see these.
    examples: Inputs
    # Id to a function with that mistake. Its question is the message "mistake.<id>".
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    # Names from bans.DEFAULT_BANS, beside those that hold in every task.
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

    def share_of(self, mistake: str) -> float:
        return getattr(self.mistakes[mistake], "share", 0.0)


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
