"""`jpeg-grader demo`."""

import argparse
import subprocess
import sys
from pathlib import Path

from ..cli import main
from ..course.sources import REFERENCE
from ..demo.demo_class import write_class


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("demo-output"), metavar="DIR", help="default: demo-output"
    )


def run(arguments: argparse.Namespace) -> int:
    submissions, results, experiment = (
        arguments.out / name for name in ("submissions", "results", "experiment")
    )
    write_class(submissions)
    print(
        "Grading a generated class. Its endless loop takes one time limit, about 10 seconds.",
        "Most of the class are edits of one solution, so the copy check flags them too.\n",
        sep="\n",
        flush=True,
    )
    status = main(["grade", str(submissions.resolve()), f"--out={results}"])
    print("\nRunning the reference on a photograph.\n", flush=True)
    command = [sys.executable, "-B", str(REFERENCE / "main.py"), f"--out={experiment}", "--no-show"]
    status = subprocess.run(command, check=False).returncode or status
    if status == 0:
        print(f"\nOpen the results: {(results / 'index.html').resolve()}")
        print(f"Open the figure:  {(experiment / 'comparison.png').resolve()}")
    return status
