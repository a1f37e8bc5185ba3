"""The checks as pytest tests of the submission that the environment variable SUBMISSION names.

    SUBMISSION=hand-in.zip pytest --pyargs grader.checks -k dct_forward

COURSE may name a course file. They are variables, not options, because pytest would look for a conftest.py
in any folder on its command line. The code runs in the sandbox, as it does for `jpeg-grader grade`.
"""

import os
from collections.abc import Callable
from pathlib import Path

import pytest
from gradescope_utils.autograder_utils.decorators import number, tags, weight

from ...course.catalog import own_folders
from ...course.course import load_course
from ...course.requirements import require_libraries
from ...course.sources import files_to_fill
from ...course.task import Task
from ...examine.engine import CodeGrader
from ...examine.results import TaskResult
from ...intake.finding import find_submissions
from ...intake.reading import read_contents

SETTINGS = load_course(Path(os.environ["COURSE"]) if os.environ.get("COURSE") else None).code
require_libraries(own_folders(SETTINGS.tracks))

# The sandbox enforces the limits. This only ends a run that the grader itself has hung.
pytestmark = pytest.mark.timeout(10 * SETTINGS.limits.cpu_seconds * len(SETTINGS.tasks))


@pytest.fixture(scope="module")
def results() -> dict[str, TaskResult]:
    path = os.environ.get("SUBMISSION") or pytest.exit("Set SUBMISSION to a submission's folder or zip.", 4)
    files = files_to_fill(SETTINGS.tracks)
    intake = find_submissions([Path(path)], None, expected_files=files)
    sources = [found.source for found in intake.submissions if found.source]
    if len(sources) != 1:
        pytest.exit(f"SUBMISSION must name one submission, but holds {len(sources)}.", 4)
    contents = read_contents(sources[0], files, read_report=False)
    if contents.status != "ok":
        pytest.exit(f"Nothing to check: {contents.cause}", 1)
    with CodeGrader(SETTINGS) as grader:
        return {task.id: task for task in grader.grade(contents.files).tasks}


def _test_of(task: Task, index: int) -> Callable[[dict[str, TaskResult]], None]:
    @weight(SETTINGS.points_of(task) * task.checks[index].weight / sum(check.weight for check in task.checks))
    @number(f"{SETTINGS.tasks.index(task) + 1}.{index + 1}")
    @tags(task.id)
    def test(results: dict[str, TaskResult]) -> None:
        if not results[task.id].checks[index].passed:
            pytest.fail(results[task.id].feedback, pytrace=False)

    return test


globals().update(
    (f"test_{task.id}__{check.title}".replace(".", "_"), _test_of(task, index))
    for task in SETTINGS.tasks
    for index, check in enumerate(task.checks)
)
