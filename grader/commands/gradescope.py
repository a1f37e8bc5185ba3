"""`jpeg-grader gradescope`."""

import argparse
import math
from pathlib import Path

from ..batch.atomic import write_atomically
from ..course.course import load_course
from ..course.errors import InputError
from ..kit.console import as_text
from ..publish.gradescope.bundle import bundle

# Gradescope's default container.
_MINUTES, _CPUS, _MEMORY_MB = 10, 0.5, 768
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

    settings = load_course(arguments.config).code
    minutes = math.ceil(len(settings.tasks) * settings.limits.cpu_seconds / _CPUS / 60) + 1
    if minutes > _MINUTES:
        print(f"Code that hangs in every task takes about {minutes} minutes: raise Gradescope's time-out.")
    if (memory := settings.limits.memory_mb + _OWN_MEMORY_MB) > _MEMORY_MB:
        print(f"A run may take about {memory} MB: choose a container larger than Gradescope's default.")
    return 0
