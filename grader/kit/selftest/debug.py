"""`python -m jpeg debug TASK` runs a task's smallest failing example in the student's own process.

The self-tests find the example first, in their worker. So the student's code runs here exactly once, and
every print and every stop at a breakpoint belongs to that one call.
"""

import argparse
import bdb
import linecache
import os
import pdb
import sys
import traceback
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from types import FrameType
from typing import Any, TextIO

from ..catalogue import Catalogue
from ..console import as_text, coloured, prepare_console, quiet_if_nobody_reads
from ..errors import ROOT, UserError, explain, is_student_file
from ..judging.exam import Case
from ..judging.example_text import answer_lines, input_lines
from ..judging.findings import Trial
from ..variables import variable_lines
from .choosing import course_tasks, tasks_around, tasks_named
from .in_process import run_example
from .report import TaskReport
from .runner import SelfTest
from .watchdog import TookTooLong

_LINES_FOR_THE_INPUT = 12
_MOST_CALLS = 6


def main(argv: Sequence[str]) -> int:
    """Run the example. Returns 0 if its answer is right, 1 if it is not, and 2 for a wrong command."""
    say = prepare_console()
    parser = argparse.ArgumentParser(prog="python -m jpeg debug", description=say("debug.help"))
    parser.add_argument("task", nargs="?", metavar="TASK", help=say("debug.help_task"))
    name = parser.parse_args(argv).task
    if name is None:
        print(say("debug.which", tasks=", ".join(task.exam.id for task in course_tasks())))
        return 2
    task_ids = tasks_named([name])
    task_ids = [name] if name in task_ids else task_ids
    test = SelfTest(tasks_around(task_ids), ROOT, say, follows_debugger=False)
    reports = test.reports(task_ids, with_lines=False, with_drawings=False)
    # A name such as "dct" stands for several tasks. The first one that fails is meant.
    report = min(reports, key=lambda each: (each.state != "failed", each.passed))
    # An editor, or the student, may have chosen another debugger.
    is_pdb = sys.breakpointhook is sys.__breakpointhook__ and "PYTHONBREAKPOINT" not in os.environ
    if report.exam.target.call and is_pdb:
        sys.breakpointhook = partial(_break_on, sys.stdout)
    is_right = False
    with quiet_if_nobody_reads():
        is_right = _debug(report, say)
    return 0 if is_right and report.passed else 1


def _break_on(terminal: TextIO, *arguments: Any, **options: Any) -> None:
    """`breakpoint()`, also while a task's `call` collects what is printed, and would swallow pdb's prompt."""
    debugger = pdb.Pdb(stdout=None if sys.stdout is terminal else terminal)
    debugger.set_trace(sys._getframe(1))


def _print(*lines: str) -> None:
    print(*map(as_text, lines), sep="\n", flush=True)


def _debug(report: TaskReport, say: Catalogue) -> bool:
    exam, case = report.exam, report.case_to_run
    if case is None:
        _print(say("debug.no_example", task=exam.id))
        return report.passed
    if report.waits_for:
        _print(say("debug.stage_fails", stages=", ".join(report.waits_for), first=report.waits_for[0]))
    start = "debug.failing" if report.example else "debug.passing" if report.passed else "debug.first"
    _print(say(start, task=exam.id, function=exam.target.name, file=exam.target.file))
    _print(*(f"  {line}" for line in input_lines(exam, case.arguments, _LINES_FOR_THE_INPUT, say)), "")
    is_right = _run(report, case, say)
    if is_right and not report.passed:
        _print("", say("debug.still_fails"), report.text())
    return is_right


def _run(report: TaskReport, case: Case, say: Catalogue) -> bool:
    exam = report.exam
    try:
        outcome = run_example(report, case)
    except bdb.BdbQuit:
        _print(say("error.interrupted"))
    except TookTooLong as stop:
        _print("", *stop_lines(stop, say))
    except (UserError, SyntaxError) as error:
        _print(explain(error, say))
    except BaseException as error:  # Also sys.exit() in the student's code, and Ctrl+C.
        _print("", *_crash_lines(error, say))
    else:
        trial = Trial(case, outcome, exam.accepts(outcome, case))
        word = (
            coloured(say("debug.right"), "green") if trial.is_right else coloured(say("debug.wrong"), "red")
        )
        print("", word, sep="\n")
        if not trial.is_right:
            _print(*(f"  {line}" for line in answer_lines(exam, trial, say)), say("debug.show", task=exam.id))
        return trial.is_right
    return False


def _call_lines(frame: FrameType, line: int) -> list[str]:
    path = Path(frame.f_code.co_filename).resolve()
    source = linecache.getline(frame.f_code.co_filename, line).strip()
    return [f"  {path.relative_to(ROOT).as_posix()}:{line}  {frame.f_code.co_name}", f"    {source}"]


def _indented_variables(variables: Sequence[str]) -> list[str]:
    return [f"      {variable}" for variable in variables]


def stop_lines(stop: TookTooLong, say: Catalogue) -> list[str]:
    """Return the lines that say where an endless loop was stopped, and what its variables were."""
    calls = [line for call in stop.calls[-_MOST_CALLS:] for line in _call_lines(*call)]
    return [say("debug.stopped", seconds=f"{stop.seconds:g}"), *calls, *_indented_variables(stop.variables)]


def _crash_lines(error: BaseException, say: Catalogue) -> list[str]:
    """The student's calls, outermost first, each with its variables; then the error."""
    calls = [
        call for call in traceback.walk_tb(error.__traceback__) if is_student_file(call[0].f_code.co_filename)
    ]
    # Of a recursion, only the deepest call at each line is shown.
    deepest = {(frame.f_code, line): (frame, line) for frame, line in calls}
    lines = [say("error.interrupted" if isinstance(error, KeyboardInterrupt) else "debug.crashed")]
    for frame, line in list(deepest.values())[-_MOST_CALLS:]:
        lines += _call_lines(frame, line)
        if frame.f_code.co_name != "<module>":
            lines += _indented_variables(variable_lines(frame))
    lines += "".join(traceback.format_exception_only(error)).rstrip()[:1000].split("\n")
    if isinstance(error, NotImplementedError):
        lines.append(say("outcome.unwritten"))
    return lines
