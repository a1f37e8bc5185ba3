"""`jpeg-grader grade`."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ..batch.finished import Inputs
from ..batch.pool import usable_cores
from ..course.course import load_course
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE
from ..intake.finding import find_submissions
from ..intake.roster import read_roster
from ..kit.console import as_text
from ..output.grades_csv import GRADES_FILE
from ..output.out_folder import FAULT_FILE
from ..output.terminal import summary
from .class_run import ClassResult, grade_class


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a submission, or a folder or zip of many")
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    add("--config", type=Path, metavar="FILE", help="the course file (default: core track, no deductions)")
    add("--roster", type=Path, metavar="FILE", help="the class list, as CSV or xlsx")
    add("--jobs", type=int, metavar="N", help="how many to grade at once (default: one for each core)")
    add("--seed", type=int, metavar="N", help="replaces the course file's seed")


def run(arguments: argparse.Namespace) -> int:
    course = load_course(arguments.config)
    for option, least in (("jobs", 1), ("seed", 0)):
        if (value := getattr(arguments, option)) is not None and value < least:
            raise InputError(f"--{option} must be at least {least}, not {value}.")
    if arguments.seed is not None:
        course = replace(course, code=replace(course.code, seed=arguments.seed))
    for folder in course.earlier:
        if not folder.exists():
            raise InputError(f"{arguments.config}: copying.earlier names {folder}, which does not exist.")
    out = arguments.out.resolve()
    if out.exists() and not out.is_dir():
        raise InputError(f"--out {arguments.out} is a file. Name a folder.")
    paths = [Path(os.path.abspath(path)) for path in arguments.paths]
    for path in paths:
        if out == path.resolve():
            raise InputError(f"--out {arguments.out} is the folder being graded. Choose another folder.")

    roster = read_roster(arguments.roster) if arguments.roster else None
    ignore = [out, *course.earlier, *filter(None, (arguments.config, arguments.roster))]
    intake = find_submissions(paths, roster, course.attempt, ignore)
    if not any(submission.source for submission in intake.submissions):
        where = ", ".join(map(str, arguments.paths))
        raise InputError("\n  ".join([f"No submission was found in {where}.", *intake.notices[:10]]))
    config, roster_file = (path and path.absolute() for path in (arguments.config, arguments.roster))
    inputs = Inputs(tuple(paths), config, roster_file, arguments.seed)
    with _kill_stops_as_ctrl_c():
        result = grade_class(
            intake.submissions,
            course,
            out,
            arguments.jobs or usable_cores(),
            intake.notices,
            roster or (),
            inputs,
        )

    print(summary(result.marks, result.notices, course.code.language))
    _print_where(result, arguments.out)
    failures = list(result.failures)
    if unmarked := sum(mark.total is None for mark in result.marks):
        failures.append(
            f"The grader failed on {unmarked} submission(s). They have no mark, and the next run tries them "
            f"again. Any traceback is in {FAULT_FILE} in the student's folder."
        )
    sys.stdout.flush()
    for failure in failures:
        print(f"jpeg-grader: {as_text(failure)}", file=sys.stderr)
    return 1 if failures else 0


def _print_where(result: ClassResult, out: Path) -> None:
    print()
    if result.reused:
        print(f"{result.reused} unchanged since the last run, and not graded again.")
    for title, name in (("Review", "index.html"), ("Marks", GRADES_FILE), ("Your decisions", OVERRIDES_FILE)):
        print(as_text(f"{title + ':':<16}{out / name}"))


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
