"""`jpeg-grader gradescope`: writes the autograder bundle, and warns if the container may be too small."""

import argparse
from pathlib import Path

from ..batch.atomic import write_atomically
from ..course.course import load_course
from ..course.errors import InputError
from ..kit.console import as_text
from ..publish.gradescope.budget import minutes_needed
from ..publish.gradescope.bundle import bundle

# Gradescope's default container.
_MEMORY_MB = 768
_OWN_MEMORY_MB = 300  # Of the grader and the libraries, beside what student code may take.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="FILE.zip", help="the bundle to write")
    add("--config", type=Path, metavar="FILE", help="the course file (default: core track, no deductions)")
    add("--overrides", type=Path, metavar="FILE", help="recorded decisions to apply, as in overrides.toml")


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    if out.suffix.lower() != ".zip" or out.is_dir():
        raise InputError(f"--out {out} must name a .zip file.")
    write_atomically(out, bundle(arguments.config, arguments.overrides))
    print(
        as_text(
            f"Wrote {out}. It holds the solutions: upload it as the autograder, and give it to no student."
        )
    )

    course = load_course(arguments.config)
    if (minutes := minutes_needed(course)) > course.gradescope_minutes:
        print(
            f"Code that hangs in every task needs about {minutes} minutes, and a run may take "
            f"{course.gradescope_minutes:g}. Such a run is cut short, and flagged. To avoid that, raise "
            "Gradescope's time-out, and `minutes` under [gradescope] in the course file."
        )
    if (memory := course.code.limits.memory_mb + _OWN_MEMORY_MB) > _MEMORY_MB:
        print(f"A run may take about {memory} MB: choose a container larger than Gradescope's default.")
    return 0
