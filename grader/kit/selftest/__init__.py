"""What a student runs at home: the self-tests, `show`, `debug`, `jpeg.check` and pytest.

`runner` tests the tasks and gives a report on each. The other modules present those reports.
"""

import gc
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from ..console import prepare_console, quiet_if_nobody_reads
from ..errors import ROOT
from ..running.session import WorkerFault
from .choosing import UnknownTask, tasks_around, tasks_named, tasks_where, usage
from .runner import SelfTest

__all__ = ["check_file", "check_names", "check_script", "failing_tasks", "run_selftests", "usage"]


def run_selftests(
    task_ids: Sequence[str] | None = None, root: Path | None = None, warnings: list[str] | None = None
) -> dict[str, bool]:
    """Test the tasks, print the results, and return for each whether it passed.

    Without `task_ids`, all of the course's tasks are tested. `root` is the student's folder. Warnings about
    code that will not work at the grader are printed, and also added to `warnings`.
    """
    say = prepare_console()
    task_ids = tasks_named([]) if task_ids is None else task_ids
    try:
        with quiet_if_nobody_reads():
            test = SelfTest(tasks_around(task_ids), (root or ROOT).resolve(), say)
            passed = test.run(task_ids)
            if warnings is not None:
                warnings.extend(test.warnings)
            return passed
    except WorkerFault:
        print(say("selftest.no_worker"), file=sys.stderr)
    except KeyboardInterrupt:
        print()
        raise SystemExit(130) from None
    return dict.fromkeys(task_ids, False)


def failing_tasks(names: Sequence[str]) -> list[str]:
    """Test the tasks with these names without printing, and return the ids of those that fail."""
    task_ids = tasks_named(names)
    test = SelfTest(tasks_around(task_ids), ROOT, prepare_console(), follows_debugger=False)
    reports = test.reports(task_ids, with_lines=False, with_drawings=False)
    return [report.exam.id for report in reports if report.state in ("failed", "unwritten")]


def _status(task_ids: Sequence[str]) -> int:
    # The modules and examples loaded by now stay until the end, so the garbage collector can skip them.
    gc.freeze()
    return 0 if all(run_selftests(task_ids).values()) else 1


def check_file(path: str) -> int:
    """Test the tasks of one file, and return the exit status."""
    file = Path(path).resolve()
    started_as = getattr(getattr(sys.modules["__main__"], "__spec__", None), "name", "")
    if started_as == "jpeg":
        # Inside the folder jpeg, `python -m jpeg ...` runs jpeg.py in place of the package.
        return import_module("jpeg.__main__").main(sys.argv[1:])
    if task_ids := tasks_where(lambda track, task: file == ROOT / task.exam.target.file):
        return _status(task_ids)
    print(prepare_console()("selftest.supplied", file=file.name))
    return 0


def check_script(names: Mapping[str, Any]) -> None:
    """Test a task file that was run as a script, or pasted into a notebook. `names` is its `globals()`."""
    if "__file__" in names:
        sys.exit(check_file(names["__file__"]))
    import_module(".notebook", __package__).check_pasted_file(names)


def check_names(names: Sequence[str]) -> int:
    """Test the tasks with these ids, id prefixes or track names, or else all. Returns the exit status.

    The commands `show` and `debug` start here too, so that they work with the `__main__.py` of an older
    handout, which passes on every word that it does not know.
    """
    try:
        if names and names[0] in ("show", "debug"):
            return import_module(f".{names[0]}", __package__).main(names[1:])
        return _status(tasks_named(names))
    except UnknownTask as error:
        print(error.message(prepare_console()))
        return 2
    except WorkerFault:
        print(prepare_console()("selftest.no_worker"), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print()
        return 130
