"""`jpeg.check(...)`: the self-tests in a cell of Jupyter or Colab."""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import invalidate_caches
from types import ModuleType
from typing import Any

from ..catalogue import Catalogue
from ..course import load_course
from ..errors import ROOT, UserError, is_student_file
from ..running.protocol import Place, Target
from ..running.session import Session, WorkerFault
from .cell_session import CellSession
from .choosing import UnknownTask, course_tasks, tasks_around, tasks_named
from .in_process import first_parameter, function_in, module_of
from .report import TaskReport
from .report_html import cell_html
from .runner import SelfTest


@dataclass(frozen=True, repr=False)
class CheckOutcome:
    """What `jpeg.check` returns. It is true if every task passed, and a notebook shows it with drawings."""

    reports: Sequence[TaskReport]
    remarks: Sequence[str] = ()

    def __bool__(self) -> bool:
        return all(report.passed for report in self.reports)

    def __repr__(self) -> str:
        return "\n".join([*(report.text() for report in self.reports), *self.remarks])

    def _repr_html_(self) -> str:
        return cell_html(self.reports, self.remarks)


def check(task: str | None = None, function: Callable[..., Any] | None = None) -> CheckOutcome:
    """Run the self-test of a task, and return a result that is true if it passes.

    Args:
        task: A task's id such as "dct.forward", the start of several ids, or None for all tasks.
        function: A function or class from a cell, to test in place of the one in the task's file.
            Without it, the file is tested as it is now saved.

    Raises:
        ValueError: If there is no such task.
        TypeError: If `function` cannot be called.
    """
    say = Catalogue(load_course().language)
    if not isinstance(task, str | None) or not (
        function is None or callable(getattr(function, "__func__", function))
    ):
        raise TypeError(say("notebook.usage", task=course_tasks()[0].exam.id))
    try:
        task_ids = tasks_named([] if task is None else [task])
    except UnknownTask as error:
        raise ValueError(error.message(say)) from None
    if function is None:
        return _check_files(task_ids, say)
    if task not in task_ids and len(task_ids) > 1:
        raise ValueError(say("notebook.one_task", tasks=", ".join(task_ids)))
    report = _check_function(task if task in task_ids else task_ids[0], function, say)
    return CheckOutcome([report], [say("notebook.not_saved", file=report.exam.target.file)])


def check_pasted_file(names: Mapping[str, Any]) -> None:
    """Test the tasks of a whole file that was pasted into a cell, and show the results there."""
    say, reports = Catalogue(load_course().language), []
    for task in course_tasks():
        defined = names.get(task.exam.target.name.partition(".")[0])
        if getattr(defined, "__module__", None) == names["__name__"]:
            reports.append(_check_function(task.exam.id, defined, say))  # type: ignore[arg-type]
    files = dict.fromkeys(report.exam.target.file for report in reports)
    display = getattr(sys.modules.get("IPython.display"), "display", print)
    display(CheckOutcome(reports, [say("notebook.not_saved", file=file) for file in files]))


def _check_files(task_ids: Sequence[str], say: Catalogue) -> CheckOutcome:
    test = SelfTest(tasks_around(task_ids), ROOT, say, follows_debugger=False)
    try:
        return CheckOutcome(test.reports(task_ids, with_lines=True, with_drawings=True), test.remarks())
    except WorkerFault:
        raise RuntimeError(say("selftest.no_worker")) from None


class _CellTest(SelfTest):
    """A self-test whose calls go to a function in this process."""

    def __init__(self, task_id: str, function: Callable[..., Any], say: Catalogue) -> None:
        self._cells = CellSession(function, load_course().cpu_seconds, say("notebook.cell"))
        (task,) = (task for task in tasks_around([task_id]) if task.exam.id == task_id)
        super().__init__([task], ROOT, say, follows_debugger=False)

    def _new_session(self, seconds: float) -> Session:
        return self._cells

    def _line_at(self, place: Place) -> str:
        return self._cells.cited_lines.get((place.file, place.line), "")


def _check_function(task_id: str, given: Callable[..., Any], say: Catalogue) -> TaskReport:
    (target,) = (task.exam.target for task in tasks_around([task_id]) if task.exam.id == task_id)
    with _files_as_they_are_now():
        try:
            function = _as_the_task(given, target)
        except UserError as error:
            raise TypeError(error.message(say)) from None
        (report,) = _CellTest(task_id, function, say).reports([task_id], with_lines=False, with_drawings=True)
    # The function is not the one in the file.
    return replace(report, heading=f"{task_id}  {report.word}  {say('notebook.cell')}")


@contextmanager
def _files_as_they_are_now() -> Iterator[None]:
    """Import the student's files anew inside the block, and then give the notebook its own modules back."""

    def take_out() -> dict[str, ModuleType]:
        files = {
            name: vars(module).get("__file__")
            for name, module in list(sys.modules.items())
            if type(module) is ModuleType
        }
        own = [
            name
            for name, file in files.items()
            if name != "__main__" and str(file).startswith(str(ROOT)) and is_student_file(str(file))
        ]
        return {name: sys.modules.pop(name) for name in own}

    earlier, wrote_bytecode = take_out(), sys.dont_write_bytecode
    # Cached bytecode can hide an edit that was made within the same second.
    sys.dont_write_bytecode = True
    invalidate_caches()
    try:
        yield
    finally:
        for name in take_out():
            package, _, last = name.rpartition(".")
            if package in sys.modules:
                vars(sys.modules[package]).pop(last, None)
                if name in earlier:
                    setattr(sys.modules[package], last, earlier[name])
        sys.modules.update(earlier)
        sys.dont_write_bytecode = wrote_bytecode


def _as_the_task(given: Any, target: Target) -> Callable[..., Any]:
    """Put a function, method or class from a cell in the place of `target`, and return what to call."""
    class_name, _, name = target.name.rpartition(".")
    is_class = inspect.isclass(given)
    if isinstance(given, classmethod | staticmethod):  # It was decorated outside a class.
        given = given.__func__
    receiver = "" if is_class else first_parameter(given)
    if not (target.call or is_class or receiver in ("self", "cls")):
        return given
    # Without a `call`, a whole class needs nothing of the file, which may well be broken.
    module = ModuleType("cell") if is_class and not target.call else module_of(target)
    if is_class or not class_name:
        setattr(module, class_name or name, given)
    else:
        as_method = {"self": given, "cls": classmethod(given)}.get(receiver, staticmethod(given))
        setattr(getattr(module, class_name), name, as_method)
    return function_in(module, replace(target, needs_instance=target.needs_instance or receiver == "self"))
