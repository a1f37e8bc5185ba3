"""Grades the one submission of a Gradescope run. What it prints, only the staff sees.

results.json is written twice: as soon as every task has its verdict, and again after the search for faulty
lines. So a run that has to stop early still leaves a mark.
"""

import argparse
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from ...batch.atomic import write_atomically
from ...batch.cache import Cache
from ...batch.class_marks import mark_alone
from ...batch.examiner import Job, JobRunner
from ...course.catalog import own_folders
from ...course.course import Course, load_course
from ...course.overrides import OVERRIDES_FILE, load_overrides
from ...course.requirements import require_libraries
from ...course.sources import solved_files
from ...examine.engine import CodeGrader
from ...examine.results import CodeResult
from ...intake.submission import Source, Submission
from ...kit.console import as_text
from ...marking.examined import Examined
from ...marking.mark import Mark
from ...output.results_json import RESULTS_FILE, encoded, results_of
from .budget import budget_for, last_moment
from .bundle import COURSE_FILE
from .metadata import read_metadata

_SECONDS_TO_FINISH = 10
_Grade = Callable[[CodeGrader, Mapping[str, bytes], Examined], CodeResult]


class _Run:
    """One upload, from its metadata to results.json."""

    def __init__(self, root: Path) -> None:
        self._root, self._started = root, time.monotonic()
        course = _course_in(root)
        self._metadata = metadata = read_metadata(root / "submission_metadata.json")
        if metadata.due:
            course = replace(course, deadlines=replace(course.deadlines, due=metadata.due, sections={}))
        self._course = course
        self._overrides = load_overrides(root / "source" / OVERRIDES_FILE, course)
        self._submission = Submission(
            "submission",
            "submission",
            None,
            metadata.student_id,
            lms_ids=metadata.names,
            submitted_at=metadata.submitted_at,
        )
        self._files: Mapping[str, bytes] | None = None
        # Ends the process before Gradescope would, once there is a mark to keep.
        self._stopper: threading.Timer | None = None

    def _write_results(self, examined: Examined) -> Mark:
        # An uploaded zip arrives unpacked, so its name is not known.
        examined = replace(examined, archive_name=None)
        mark = mark_alone(self._submission, examined, self._course, self._overrides, self._files)
        results = results_of(mark, replace(self._course, by_hand={}), with_drawings=True)
        results["execution_time"] = round(time.monotonic() - self._started)
        write_atomically(self._root / "results" / RESULTS_FILE, encoded(results))
        return mark

    def _print_summary(self, mark: Mark) -> None:
        print(f"Status: {mark.status}. Total: {mark.total}.")
        if self._metadata.submitted_at is None:
            print("The metadata has no time, so the submission is not late.")
        for flag in mark.flags:
            print(as_text(f"Needs a person: {flag.code}: {flag.detail}"))

    def _stop_with(self, mark: Mark) -> None:
        print("The time is up, so the first results stand.")
        self._print_summary(mark)
        sys.stdout.flush()
        os._exit(0)

    def _cancel_stopper(self) -> None:
        if self._stopper:
            self._stopper.cancel()

    def _grade_code(self, grader: CodeGrader, files: Mapping[str, bytes], examined: Examined) -> CodeResult:
        def on_verdicts(result: CodeResult) -> None:
            self._cancel_stopper()
            mark = self._write_results(replace(examined, code=result))
            # The budget's work has ended by then. If the verdicts came late, finishing takes a few seconds.
            seconds = max(last_moment(self._course, self._started) - time.monotonic(), _SECONDS_TO_FINISH)
            self._stopper = threading.Timer(seconds, self._stop_with, [mark])
            self._stopper.start()

        self._files = files
        return grader.grade(files, budget_for(self._course, self._started), on_verdicts)

    def finish(self) -> int:
        """Grades the upload, and returns the exit status."""
        try:
            examined = _examine(self._root / "submission", self._course, self._grade_code)
        finally:
            self._cancel_stopper()
        mark = self._write_results(examined)
        self._print_summary(mark)
        _print_state(examined)
        return 1 if mark.total is None else 0


def grade_submission(root: Path) -> int:
    """Grades the upload in a folder laid out as /autograder is. Returns 1 if there is no score."""
    return _Run(root).finish()


def check_image(root: Path) -> int:
    """Grades the reference in the image that was just built. Returns 1 unless it gets full marks."""
    course = _course_in(root)
    require_libraries(own_folders(course.code.tracks))
    # A course may ban what the reference uses.
    course = replace(course, code=replace(course.code, bans={}))
    with tempfile.TemporaryDirectory() as name:
        for file, data in solved_files(course.code.tracks).items():
            write_atomically(Path(name, file), data)
        examined = _examine(Path(name), course)
    _print_state(examined)
    tasks = examined.code.tasks if examined.code else ()
    failed = [task.feedback for task in tasks if task.score < task.max_score]
    print("\n".join(failed) or f"The reference passes {len(tasks)} tasks.")
    return 0 if tasks and not failed else 1


def _course_in(root: Path) -> Course:
    path = root / "source" / COURSE_FILE
    return load_course(path if path.exists() else None)


def _examine(folder: Path, course: Course, grade: _Grade | None = None) -> Examined:
    with (
        tempfile.TemporaryDirectory() as name,
        JobRunner(course, Path(name), Cache(Path(name), course), grade) as examine,
    ):
        return examine(Job("submission", Source(folder)))


def _print_state(examined: Examined) -> None:
    if examined.protections_off:
        print(f"Protections that are off: {'; '.join(examined.protections_off)}.")
    if examined.cause:
        print(as_text(examined.traceback or examined.cause))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Grades the one submission of a Gradescope run.")
    parser.add_argument("root", type=Path, help="usually /autograder")
    parser.add_argument("--check", action="store_true", help="grade the reference instead")
    arguments = parser.parse_args()
    sys.exit((check_image if arguments.check else grade_submission)(arguments.root.resolve()))
