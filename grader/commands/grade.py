"""`jpeg-grader grade`: grades one submission or a class, and writes the results into a folder."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..batch.finished import CLASS_RECORD
from ..batch.pool import usable_cores
from ..course.catalog import own_folders
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE
from ..course.requirements import require_libraries
from ..course.sources import files_to_fill
from ..intake.finding import find_submissions
from ..kit.console import as_text, quiet_if_nobody_reads
from ..output.grades_csv import GRADES_FILE
from ..output.out_folder import FAULT_FILE
from ..output.terminal import summary
from .class_run import ClassResult, grade_class
from .grade_inputs import given_to
from .typed import typed_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="a submission, or a folder or zip of many (default: the last run's)",
    )
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    add("--config", type=Path, metavar="FILE", help="the course file (default: the last run's, or none)")
    add(
        "--roster",
        type=Path,
        metavar="FILE",
        help="the class list, as CSV or Excel (default: the last run's)",
    )
    add("--jobs", type=int, metavar="N", help="how many to grade at once (default: one for each core)")
    add("--seed", type=int, metavar="N", help="replaces the course file's seed")
    add("--fresh", action="store_true", help="run all the code again, and keep no earlier result")


def run(arguments: argparse.Namespace) -> int:
    """Checks what was given, finds the submissions, grades them and prints the summary."""
    for option, least in (("jobs", 1), ("seed", 0)):
        if (value := getattr(arguments, option)) is not None and value < least:
            raise InputError(f"--{option} must be at least {least}, not {value}.")
    out = arguments.out.resolve()
    if out.exists() and not out.is_dir():
        raise InputError(f"--out {arguments.out} is a file. Name a folder.")
    given = given_to(arguments, out)
    course, inputs, fresh = given.course, given.inputs, getattr(arguments, "fresh", False)
    require_libraries(own_folders(course.code.tracks))
    for folder in course.earlier:
        if not folder.exists():
            raise InputError(f"{inputs.config}: copying.earlier names {folder}, which does not exist.")
    if out in map(Path.resolve, inputs.paths):
        raise InputError(f"--out {arguments.out} is the folder being graded. Choose another folder.")

    # What was graded from a remembered PATH that is gone is kept.
    keeps = not (arguments.paths or fresh) and (out / CLASS_RECORD).exists()
    paths = [path for path in inputs.paths if path.exists() or not keeps]
    ignore = [out, *course.earlier, *filter(None, (inputs.config, inputs.roster))]
    intake = find_submissions(paths, given.roster, course.attempt, ignore, files_to_fill(course.code.tracks))
    if not (keeps or any(submission.source for submission in intake.submissions)):
        where = ", ".join(map(str, arguments.paths or paths))
        raise InputError("\n  ".join([f"No submission was found in {where}.", *intake.notices[:10]]))
    notices, processes = [*given.notices, *intake.notices], arguments.jobs or usable_cores()
    with _kill_stops_as_ctrl_c():
        result = grade_class(
            intake.submissions, course, out, processes, notices, given.roster or (), inputs, fresh
        )

    with quiet_if_nobody_reads():
        print(summary(result.marks, result.notices, course.code.language, result.warnings, result.moves))
        _print_where(result, arguments.out)
    failures = list(result.failures)
    if unmarked := sum(mark.total is None for mark in result.marks):
        failures.append(
            f"The grader failed on {unmarked} submission(s). They have no mark, and the next run tries them "
            f"again. Any traceback is in {FAULT_FILE} in the student's folder."
        )
    for failure in failures:
        print(f"jpeg-grader: {as_text(failure)}", file=sys.stderr)
    return 1 if failures else 0


def _print_where(result: ClassResult, out: Path) -> None:
    print()
    if result.reused:
        print(f"{result.reused} unchanged since the last run, and not graded again.")
    for title, name in (("Review", "index.html"), ("Marks", GRADES_FILE), ("Your decisions", OVERRIDES_FILE)):
        print(as_text(f"{title + ':':<16}{out / name}"))
    print(as_text(f"{'Review desk:':<16}jpeg-grader review {typed_path(out)}"))


@contextmanager
def _kill_stops_as_ctrl_c() -> Iterator[None]:
    """So that a plain `kill` also ends the sandbox and removes its scratch folders."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
