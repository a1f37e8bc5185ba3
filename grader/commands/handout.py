"""`jpeg-grader handout`: writes the zip for students."""

import argparse
import sys
from itertools import groupby
from pathlib import Path

from ..course.catalog import supplied_tasks
from ..course.course import load_course
from ..course.errors import InputError
from ..kit.console import as_text
from ..publish.handout import handout_zip


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip", help="the zip to write")
    parser.add_argument("--config", type=Path, metavar="FILE", help="the course file (default: the core)")


def run(arguments: argparse.Namespace) -> int:
    """Write the zip, and warn if it holds solved tasks that the course builds on."""
    out: Path = arguments.out
    if out.is_dir() or out.suffix.lower() != ".zip":
        raise InputError(f'--out must name a zip file, such as handout.zip; it is "{out}".')
    course = load_course(arguments.config)
    data = handout_zip(course)
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(data)
    code = course.code
    print(
        f"Wrote {as_text(str(out))}: {', '.join(code.track_names)}; {len(code.tasks)} tasks, "
        f"{course.max_score:g} points; docstrings and messages in language {code.language!r}."
    )
    if supplied := supplied_tasks(code.tracks):
        print("Warning: this handout reveals the solutions of tasks that it builds on:", file=sys.stderr)
        for file, tasks in groupby(supplied, lambda task: task.file):
            print(f"  {file}: {', '.join(task.id for task in tasks)}", file=sys.stderr)
        print("Give it out only after those tasks are due, or add their track to `tracks`.", file=sys.stderr)
    return 0
