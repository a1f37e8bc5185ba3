"""Grades the one submission of a Gradescope run. What it prints, only the staff sees."""

import argparse
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from ...batch.atomic import write_atomically
from ...batch.cache import Cache
from ...batch.examiner import Examiner, Job
from ...course.course import Course, load_course
from ...course.overrides import OVERRIDES_FILE, load_overrides
from ...course.sources import solved_files
from ...intake.submission import Source, Submission
from ...kit.console import as_text
from ...marking.assigning import assign
from ...marking.examined import Examined
from ...marking.marker import make_mark
from ...output.results_json import RESULTS_FILE, encoded, results_of
from .bundle import COURSE_FILE
from .metadata import read_metadata


def grade_submission(root: Path) -> int:
    started = time.monotonic()
    course = _course_in(root)
    metadata = read_metadata(root / "submission_metadata.json")
    if metadata.due:
        course = replace(course, deadlines=replace(course.deadlines, due=metadata.due, sections={}))
    submission = Submission(
        "submission",
        "submission",
        None,
        metadata.student_id,
        lms_ids=metadata.names,
        submitted_at=metadata.submitted_at,
    )
    overrides, _ = assign(load_overrides(root / "source" / OVERRIDES_FILE, course), [submission])
    # An uploaded zip arrives unpacked, so its name is not known.
    examined = replace(_examine(root / "submission", course), archive_name=None)
    mark = make_mark(submission, examined, course, overrides.get(submission.key, ()))
    results = {**results_of(mark, course), "execution_time": round(time.monotonic() - started)}
    write_atomically(root / "results" / RESULTS_FILE, encoded(results))

    print(f"Status: {mark.status}. Total: {mark.total}.")
    if metadata.submitted_at is None:
        print("The metadata has no time, so the submission is not late.")
    for flag in mark.flags:
        print(as_text(f"Needs a person: {flag.code}: {flag.detail}"))
    _print_state(examined)
    return 1 if mark.total is None else 0


def check_image(root: Path) -> int:
    """The reference must get full marks in the image that was just built."""
    course = _course_in(root)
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


def _examine(folder: Path, course: Course) -> Examined:
    with (
        tempfile.TemporaryDirectory() as name,
        Examiner(course, Path(name), Cache(Path(name), course)) as examine,
    ):
        return examine(Job("submission", Source(folder)))


def _print_state(examined: Examined) -> None:
    if examined.protections_off:
        print(f"Protections that are off: {'; '.join(examined.protections_off)}.")
    if examined.cause:
        print(as_text(examined.traceback or examined.cause))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="usually /autograder")
    parser.add_argument("--check", action="store_true", help="grade the reference instead")
    arguments = parser.parse_args()
    sys.exit((check_image if arguments.check else grade_submission)(arguments.root.resolve()))
