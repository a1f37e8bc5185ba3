"""The self-tests for pytest, one test a task. Run `pytest` in the assignment's folder.

Each verdict is that of `python -m jpeg`. The test then runs one example in pytest's own process, so that
`-s` shows its prints, `breakpoint()` stops, and `--pdb` opens at the line that crashed.
"""

import pytest

from ..catalogue import Catalogue
from ..course import load_course
from ..errors import ROOT, UserError
from .choosing import course_tasks
from .debug import stop_lines
from .in_process import run_example
from .report import TaskReport
from .runner import SelfTest
from .watchdog import TookTooLong

_SAY = Catalogue(load_course().language)


@pytest.fixture(scope="module")
def reports(request: pytest.FixtureRequest) -> dict[str, TaskReport]:
    """The reports of the tasks that were selected, from one run of the self-tests."""
    ours = [item for item in request.session.items if getattr(item, "function", None) is test_task]
    task_ids = [item.callspec.params["task"] for item in ours]  # type: ignore[attr-defined]
    test = SelfTest(course_tasks(), ROOT, _SAY, follows_debugger=False)
    return {report.exam.id: report for report in test.reports(task_ids, with_lines=True, with_drawings=False)}


@pytest.mark.parametrize("task", [task.exam.id for task in course_tasks()])
def test_task(task: str, reports: dict[str, TaskReport], request: pytest.FixtureRequest) -> None:
    report = reports[task]
    case, text = report.case_to_run, report.text()
    # Without -s, pytest would collect and show everything that an endless loop prints.
    if case is not None and not (report.hangs and request.config.getoption("capture") != "no"):
        try:
            # These names are for the student to look at under --pdb.
            arguments, expected = case.arguments, case.expected  # noqa: F841
            got = run_example(report, case).value  # noqa: F841
        except TookTooLong as stop:
            text = "\n".join([report.heading, *stop_lines(stop, _SAY)])
        except (UserError, NotImplementedError):
            pass  # The report says it better.
        except (Exception, SystemExit):
            # The grader forgives some things that Python does not, such as an error outside functions.
            if not report.passed:
                request.node.add_report_section("call", "self-test", text)
                __tracebackhide__ = True
                raise
    if not report.passed:
        pytest.fail(text, pytrace=False)
