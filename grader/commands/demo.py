"""`jpeg-grader demo`: grades a generated class, and runs the reference on a photograph."""

import argparse
import subprocess
import sys
from pathlib import Path

from ..cli import main
from ..course.sources import REFERENCE
from ..demo.demo_class import COURSE, roster_text, write_class
from .typed import typed_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    parser.add_argument(
        "--out", type=Path, default=Path("demo-output"), metavar="DIR", help="default: demo-output"
    )


def run(arguments: argparse.Namespace) -> int:
    """Generates the class, grades it, and says what to open."""
    submissions, results, experiment = (
        arguments.out / name for name in ("submissions", "results", "experiment")
    )
    write_class(submissions)
    course, roster = arguments.out / "course.toml", arguments.out / "roster.csv"
    course.write_text(COURSE, encoding="utf-8")
    roster.write_text(roster_text(), encoding="utf-8")
    print("Grading a generated class of twelve.\n", flush=True)
    options = [f"--out={results}", f"--config={course}", f"--roster={roster}"]
    status = main(["grade", str(submissions.resolve()), *options])
    print("\nRunning the reference on a photograph.\n", flush=True)
    command = [sys.executable, "-B", str(REFERENCE / "main.py"), f"--out={experiment}", "--no-show"]
    status = subprocess.run(command, check=False).returncode or status
    if status == 0:
        print(f"\nOpen the results: {(results / 'index.html').resolve()}")
        print(f"Open the figure:  {(experiment / 'comparison.png').resolve()}")
        print(f"Review the class: jpeg-grader review {typed_path(results)}")
    return status
