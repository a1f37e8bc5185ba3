"""Calls the student's code in this very process, as plain Python.

`debug` and pytest use this so that prints and breakpoints work, and `jpeg.check` to test a cell's function.
"""

import copy
import inspect
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

from ..course import load_course
from ..errors import ROOT, UserError, is_student_file
from ..judging.exam import Case, as_plain
from ..running.calling import call_from
from ..running.layout import module_name
from ..running.old_numpy import supply_old_names
from ..running.plain import TooLarge
from ..running.protocol import Outcome, Target
from ..shadowing import shadowing_files
from .choosing import course_tasks
from .report import TaskReport
from .watchdog import time_limit

# Of the course's time limit. The worker has already waited for an example that hangs.
_SHARE_FOR_A_HANG = 0.3
# Prints and a debugger slow the code down. An example that ended in the worker gets this many limits here.
_ALLOWANCE_FOR_PRINTS = 6


def module_of(target: Target) -> ModuleType:
    """Import the student's file that holds `target`."""
    # As in plain Python, the student's folder comes first, unless a file in it would hide a library.
    if sys.path[0] != str(ROOT) and not shadowing_files(str(ROOT)):
        sys.path.insert(0, str(ROOT))
    elif str(ROOT) not in sys.path:
        sys.path.append(str(ROOT))
    name = module_name(target.file)
    if "." in name:
        import_module(
            name.rpartition(".")[0]
        )  # First, or a file named like its folder would hide the folder.
    # An editor's Run button finds the files beside a script, and so does the grader.
    if (folder := str((ROOT / target.file).parent)) not in sys.path:
        sys.path.append(folder)
    return import_module(name)


def function_in(module: ModuleType, target: Target) -> Callable[..., Any]:
    """Return what gives the student's answer, when it is called with the arguments of an input."""
    if target.call:
        return partial(call_from(target.call, tuple(task.exam.id for task in course_tasks())), module)
    class_name, _, name = target.name.rpartition(".")
    owner: Any = getattr(module, class_name, None) if class_name else module
    if owner is None or not hasattr(owner, name):
        raise UserError("outcome.missing", function=target.name, file=target.file)
    function = getattr(owner, name)
    if target.needs_instance:
        return lambda *arguments: getattr(owner(), name)(*arguments)
    if class_name and inspect.isfunction(function) and first_parameter(function) in ("self", "cls"):
        raise UserError("outcome.not_classmethod", function=target.name, file=target.file)
    return function


def first_parameter(function: Callable[..., Any]) -> str:
    """Return the name of a function's first parameter, or "" if it has none."""
    try:
        return next(iter(inspect.signature(function).parameters), "")
    except ValueError:  # Some built-in functions do not say.
        return ""


def call_here(
    function_of: Callable[[], Callable[..., Any]], arguments: tuple, limit: AbstractContextManager
) -> Outcome:
    """Call the function that `function_of` finds on a copy of `arguments`. Its errors are not caught.

    `limit` is a `time_limit`. It also covers the import of the student's file.
    """
    __tracebackhide__ = True  # pytest leaves this frame out.
    with limit:
        answer = function_of()(*copy.deepcopy(arguments))
    try:
        return Outcome("value", as_plain(answer))
    except TooLarge:
        raise UserError("outcome.too_large") from None


def run_example(report: TaskReport, case: Case) -> Outcome:
    """Call the task in the student's file on one input. Raises the code's own errors, or TookTooLong."""
    __tracebackhide__ = True
    target = report.exam.target
    supply_old_names()  # As in the worker, so that the example fails here in the same way.
    seconds = load_course().cpu_seconds * (_SHARE_FOR_A_HANG if report.hangs else _ALLOWANCE_FOR_PRINTS)
    limit = time_limit(seconds, is_student_file, is_impatient=report.hangs)
    return call_here(lambda: function_in(module_of(target), target), case.arguments, limit)
