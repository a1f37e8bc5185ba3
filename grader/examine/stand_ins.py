"""Answers a submission's call of a stage with that stage's solution, so that one mistake costs points once.

The solution runs here, in the grader, on arguments that the submission chose. They are untrusted.
"""

import inspect
import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from operator import attrgetter
from types import FrameType, FunctionType
from typing import Any

import numpy as np

from ..course.catalog import task_named
from ..course.solution_runs import as_in_a_submission
from ..course.task import Task
from ..kit.running.members import function_behind
from ..kit.running.object_graph import ObjectGraph
from ..kit.running.plain import MAX_VALUES
from .exams import examples_of, target_of

# The largest size or count, and the most values. For the built-in tracks they are far above any graded input,
# and low enough that no call can fill the grader's memory. A course's own track may work on photographs.
_BUILT_IN_LIMITS = (1024, 100_000)
_OWN_LIMITS = (4096, MAX_VALUES)
# A student's wrong code can make objects on which the solution never ends, such as a circular linked list.
# This many lines take about a second.
_MOST_LINES = 3_000_000


class _CannotStandIn(BaseException):
    """Ends the solution, whatever errors it catches."""


def _count(value: Any) -> int:
    if isinstance(value, list | tuple):
        # As if each item were as long as the longest, which is what extending with zeros makes of them.
        return len(value) * max(map(_count, value), default=0) + 1
    return len(value) if isinstance(value, str | bytes | dict) else int(np.size(value))


def answer_as_stand_in(task_id: str, arguments: tuple, tracks: tuple[str, ...] = ()) -> Any:
    """Raises ValueError, with a reason for the student, if a right solution could not take the arguments."""
    task = task_named(task_id, tracks)
    try:
        with np.errstate(all="ignore"), as_in_a_submission(task.solution), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about a student's arguments, and of no use to a TA.
            if target_of(task).has_effects:
                asking, name, written = arguments
                return _answer_with_effects(task, task_named(asking, tracks), name, written)
            return task.solution(*_checked(task, arguments))
    except Exception as error:
        raise ValueError(str(error).partition("\n")[0]) from error


def _refuse_huge_sizes(task: Task, arguments: tuple, largest_size: int) -> None:
    sizes = [np.max(np.abs(arguments[index])) for index in task.size_arguments if index < len(arguments)]
    if max(sizes, default=0) > largest_size:
        raise ValueError("they are far too large")


def _checked(task: Task, arguments: tuple) -> list:
    """The arguments, as arrays where the solution expects arrays."""
    is_built_in = task.solution.__module__.startswith("reference.")
    largest_size, most_values = _BUILT_IN_LIMITS if is_built_in else _OWN_LIMITS
    _refuse_huge_sizes(task, arguments, largest_size)
    if sum(map(_count, arguments)) > most_values:
        raise ValueError("they are far too large")
    given = list(arguments)
    for index, (argument, model) in enumerate(zip(arguments, examples_of(task)[-1].arguments, strict=False)):
        if isinstance(model, np.ndarray):
            given[index] = np.asarray(argument)
            is_too_long = is_built_in and max(given[index].shape, default=0) > largest_size
            if given[index].dtype.kind not in "biufc" or is_too_long:
                raise ValueError(f"argument {index + 1} is not an array of numbers of a usual size")
    return given


def _function_named(task: Task, name: str) -> Any:
    """The plain function behind one of the task's names. A method takes its object as an argument."""
    member = function_behind(attrgetter(name)(task.module))
    return inspect.unwrap(getattr(member, "__func__", member))


def _fitted(function: Any, args: tuple, kwargs: dict) -> tuple:
    """The arguments, for a student who gave the function more or fewer parameters than the solution has.

    Further ones are dropped. A missing one is taken from the object's attribute of that name.
    """
    code = function.__code__
    if kwargs or code.co_flags & inspect.CO_VARARGS:
        return args
    required = code.co_varnames[: code.co_argcount - len(function.__defaults__ or ())]
    state = getattr(args[0], "__dict__", {}) if args else {}
    missing = required[len(args) :]
    if missing and all(name in state for name in missing):
        return *args, *(state[name] for name in missing)
    return args[: code.co_argcount]


def _answer_with_effects(stage: Task, asking: Task, name: str, written: tuple) -> tuple | None:
    """Runs one function of the stage on the student's objects; see kit/running/object_graph.py.

    Returns the changed objects, with the value, the printed text and the type of any error. None says that
    the solution cannot work on these objects, so the student's own function has to run.
    """
    if name not in (stage.function, *stage.parts):
        raise ValueError("it is no part of that task")
    package = stage.module.__name__.partition(".reference.")[0] + ".reference."
    graph = ObjectGraph(
        lambda module: sys.modules.get(module) if module.startswith(package) else None, package
    )
    args, kwargs = graph.read(written)
    if name == stage.function:
        _refuse_huge_sizes(stage, args[1:] if stage.needs_instance else args, _OWN_LIMITS[0])
    function, printed = _function_named(stage, name), io.StringIO()
    args = _fitted(function, args, kwargs)
    try:
        with _watched(stage, asking, package), redirect_stdout(printed):
            try:
                value, error_type = function(*args, **kwargs), None
            except (AttributeError, TypeError):
                return None
            except Exception as error:
                value, error_type = error.args, _known_type(error, package)
            return graph.write((value, printed.getvalue(), error_type))
    except _CannotStandIn:
        return None


def _known_type(error: Exception, package: str) -> type:
    """The error's class, or its nearest base class that a student's code has too."""
    return next(kind for kind in type(error).__mro__ if kind.__module__.startswith(("builtins", package)))


@contextmanager
def _watched(stage: Task, asking: Task, package: str) -> Iterator[None]:
    """Ends the solution if it does not end by itself, or if it would do the asking task's own work."""
    names = {asking.function, *asking.parts}
    if asking.file == stage.file:
        names -= {stage.function, *stage.parts}
    functions = [_function_named(asking, name) for name in names]
    forbidden = {function.__code__ for function in functions if isinstance(function, FunctionType)}
    lines_left = _MOST_LINES

    def on_line(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines_left
        lines_left -= 1
        if lines_left < 0:
            raise _CannotStandIn
        return on_line

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        if not str(frame.f_globals.get("__name__")).startswith(package):
            return None
        if frame.f_code in forbidden:
            raise _CannotStandIn
        return on_line

    earlier = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(earlier)
