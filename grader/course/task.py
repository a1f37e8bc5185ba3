"""How a task is declared: its inputs, comparison, points, bans and known mistakes, in one place."""

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import numpy as np

from ..kit.comparisons.values import by_value
from ..kit.judging.exam import Comparison, Draw, Habit
from ..kit.judging.examiner import Examiner
from ..kit.running.members import function_behind
from .mistakes import keeps as keeps
from .solution_runs import as_in_a_submission

# A function that takes a random generator, and returns a tuple of arguments for each call.
Inputs = Callable[[np.random.Generator], Iterable[tuple]]


def _declared_here() -> tuple[str, int]:
    frame = sys._getframe(2)  # Past the dataclass's __init__.
    return frame.f_code.co_filename, frame.f_lineno


def _where() -> Any:
    """The file and line of a declaration, for a message about it."""
    return field(default_factory=_declared_here, kw_only=True, repr=False, compare=False)


def _as_tuples(declared: object, *fields: str) -> None:
    """Turns these fields into tuples. Authors also give a list, or `("one")` without its comma."""
    for name in fields:
        value = getattr(declared, name)
        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        object.__setattr__(declared, name, (value,) if is_one else tuple(value))


@dataclass(frozen=True)
class Check:
    """A share of a task. It is earned if the answer to every one of its inputs is right.

    Args:
        title: What the check tries, in words that students see. In a built-in track it names the message
            `check.<title>`.
        weight: Its share of the task's points, relative to the weights of the task's other checks.
        inputs: A list with a tuple of arguments for each call, or a function that draws such a list from a
            random generator. Drawn inputs differ between the self-tests and the grading. A list is the same
            in both, so students can see it unless the check is hidden.
        habit_inputs: Further inputs by the name of a `Habit`. They are used only for a submission that has
            shown this habit.
        hidden: If true, the inputs and their answers stay out of the handout, the self-tests and all
            feedback. Students see only the title, and whether the check passed.
    """

    title: str
    weight: int
    inputs: Inputs | Iterable[tuple]
    habit_inputs: Mapping[str, Inputs] = field(default_factory=dict)
    hidden: bool = False
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        if not callable(self.inputs):
            _as_tuples(self, "inputs")


@dataclass(frozen=True, eq=False)
class Task:
    """One piece of code that students write, and how it is checked.

    Args:
        id: Words and dots, such as "tone.gamma". Students and course files name the task by it.
        points: What the task is worth, unless the course file says otherwise.
        file: The task's file within a submission, such as "tone.py". By default it is the solution's.
        function: The name in that file, "function" or "Class.method". By default it is the solution's.
        solution: The function, method or class in the track's reference/ folder. Without `call`, it is called
            with the arguments of each input, and an ordinary method gets a new object made without arguments.
        comparison: A function `(got, expected, arguments)` that says whether an answer is right. It is copied
            into the handout, so it cannot use the solution.
        checks: The task's `Check`s.
        examples: A few small inputs that students see, smallest first, in the form of a check's `inputs`.
            By default they are taken from the checks that are not hidden.
        mistakes: Known mistakes by name. Each is a function that takes the arguments of an input, and returns
            the answer of code with that mistake. Its docstring is the hint; see `keeps` for its credit. In a
            built-in track the hint is the message `mistake.<name>`.
        bans: Library functions that the task may not use, as dotted patterns such as "skimage.exposure.*".
        stages: The ids of other tasks that this one may run. If one of them is wrong, its solution stands in
            for it, so that the mistake costs points once. Tasks that the solution or `call` runs are added.
        accepted: For a task with several right answers: a function that takes the arguments of an input, and
            returns an `AnyOf`.
        size_of: A function that takes the arguments of an input, and returns its block size. Feedback can
            then say that the code is right at one size only.
        size_arguments: The positions of arguments that are sizes or counts. When the solution stands in for a
            student's code, it refuses huge values there.
        habits: The `Habit`s that a right answer to this task may show.
        script_receiver: For submissions that did the task in their script block: the name of the function to
            which the script passes the answer. Only the built-in JPEG track can use it.
        call: A function `(module, *arguments)` that runs the task and returns plain data. `module` is the
            task's file: the student's when grading, and the reference's for the right answer. Use it for
            constructors, attributes, changed arguments, printed text and expected errors. It is copied into
            the handout, so it reaches the task's code only through `module`.
        draw: A function `(got, expected, arguments)` that returns further pictures of a failing example: a
            dict from a title to an array, a matplotlib figure, or None. It is copied into the handout, like a
            comparison.
        draw_inputs: Inputs on which the student's code is run only for `draw`, in the form of a check's
            `inputs`. If there are any, `draw` gets three lists, with an item for each input.
        loops: The deepest nesting of loops that is allowed. 0 bans loops, and None sets no limit.
        parts: Further functions in the task's file that belong to the task, named like `function`. Those
            that hold a solution marker with the task's id are added.
        observers: The ids of stages whose solutions stand in only where `call` itself uses them, and not
            where the student's code does. Later tasks that `call` uses are added.
    """

    id: str
    points: float
    file: str = ""
    function: str = ""
    solution: Callable[..., Any] = None  # type: ignore[assignment]
    comparison: Comparison = by_value
    checks: tuple[Check, ...] = ()
    examples: Inputs | Iterable[tuple] | None = None
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    bans: tuple[str, ...] = ()
    stages: tuple[str, ...] = ()
    accepted: Callable[..., Any] | None = None
    size_of: Callable[..., int] | None = None
    size_arguments: tuple[int, ...] = ()
    habits: tuple[Habit, ...] = ()
    script_receiver: str | None = None
    call: Callable[..., Any] | None = None
    draw: Draw | None = None
    draw_inputs: Inputs | Iterable[tuple] = ()
    loops: int | None = None
    parts: tuple[str, ...] = ()
    observers: tuple[str, ...] = ()
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        _as_tuples(self, "checks", "bans", "stages", "parts", "observers")
        for name in ("examples", "draw_inputs"):
            if getattr(self, name) is not None and not callable(getattr(self, name)):
                _as_tuples(self, name)
        # The class is frozen, so its own defaults are filled in through `object`.
        object.__setattr__(self, "solution", function_behind(self.solution))
        file, function = _place_of(self.solution)
        object.__setattr__(self, "file", self.file or file)
        object.__setattr__(self, "function", self.function or function)

    @property
    def module(self) -> ModuleType:
        """The solved file."""
        return sys.modules[self.solution.__module__]

    @property
    def needs_instance(self) -> bool:
        """Whether the solution is an ordinary method, as opposed to a function or a class method."""
        if inspect.ismethod(self.solution):
            return not isinstance(self.solution.__self__, type)
        class_name, _, name = getattr(self.solution, "__qualname__", "").rpartition(".")
        if not class_name.isidentifier():
            return False
        member = inspect.getattr_static(getattr(self.module, class_name, None), name, None)
        return member is not None and not isinstance(member, staticmethod | classmethod)

    def solve(self, *arguments: Any) -> Any:
        """The solution's answer to one input, got in the same way as a student's."""
        with as_in_a_submission(self.solution):
            if self.call:
                return self.call(self.module, *arguments)
            if self.needs_instance:
                class_name, _, name = self.solution.__qualname__.rpartition(".")
                return getattr(getattr(self.module, class_name)(), name)(*arguments)
            return self.solution(*arguments)

    def expected(self, *arguments: Any) -> Any:
        """The right answer to one input, or an AnyOf if the task accepts several."""
        with as_in_a_submission(self.solution):
            return (self.accepted or self.solve)(*arguments)

    def share_of(self, mistake: str) -> float:
        """The share of the points that the named mistake keeps, as `keeps` declared it."""
        return getattr(self.mistakes[mistake], "share", 0.0)


def _place_of(solution: Any) -> tuple[str, str]:
    """The solution's file within reference/, and its name there. Both are empty if they cannot be told."""
    module = sys.modules.get(getattr(solution, "__module__", ""))
    _, is_solved, name = f".{getattr(module, '__name__', '')}".partition(".reference.")
    file = name.replace(".", "/") + ("/__init__.py" if hasattr(module, "__path__") else ".py")
    return file if is_solved else "", getattr(solution, "__qualname__", "")


@dataclass(frozen=True)
class Track:
    """An assignment that can be set alone. A track's track.py holds it as `TRACK`.

    Args:
        name: One word, such as "week4".
        tasks: Its `Task`s, in the order in which students should do them.
        given_files: Files of reference/ that students get on purpose. Name a notebook or an archive here,
            or a module that only the solution uses. Other files need no mention.
        needs: The ids of other tracks' tasks that it builds on. A handout without those tracks supplies
            these tasks solved.
        preview: For a built-in track: a function that makes a small picture with the submission's code, as a
            base64 PNG, for the review page.
        preview_original: A function that returns the picture that `preview` starts from, in the same form.
        bans: Bans that hold for all of its tasks, in the form of a task's `bans`.
    """

    name: str
    tasks: tuple[Task, ...]
    given_files: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    preview: Callable[[Examiner], str | None] | None = None
    preview_original: Callable[[], str] | None = None
    bans: tuple[str, ...] = ()
    where: tuple[str, int] = _where()

    def __post_init__(self) -> None:
        _as_tuples(self, "tasks", "given_files", "needs", "bans")
