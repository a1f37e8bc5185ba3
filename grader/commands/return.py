"""`jpeg-grader return`."""

import argparse
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.class_marks import mark_class
from ..batch.finished import load_finished
from ..batch.lock import holding
from ..course.errors import InputError
from ..kit.console import as_text
from ..output.class_outputs import write_outputs
from ..output.out_folder import UNFINISHED_FILE
from ..output.returning import feedback_upload


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `grade --out` wrote")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip", help="the zip to write")


def run(arguments: argparse.Namespace) -> int:
    out: Path = arguments.out
    if out.is_dir() or out.suffix.lower() != ".zip":
        raise InputError(f'--out must name a zip file, such as feedback.zip; it is "{out}".')
    finished = load_finished(arguments.folder)
    if out.exists() and any(
        each.source and each.source.path == out.resolve() for each in finished.submissions
    ):
        raise InputError(f"{out} holds submissions, and is left as it is. Name another file.")
    with holding(finished.out):
        marked = mark_class(finished)
        # So that grades.csv says what the students are told, also after an edit by hand.
        failures = write_outputs(finished, marked)
    failures += ["The last run did not finish, so these marks may be old."] * (
        finished.out / UNFINISHED_FILE
    ).exists()
    result = feedback_upload(marked.marks, finished.course)
    write_atomically(out, result.data)
    print(
        as_text(f"Wrote {out}: feedback for {result.count} of {len(marked.marks)} students.\n{result.where}")
    )
    for heading, entries in (result.notes | ({"Warning": failures} if failures else {})).items():
        print(as_text("\n  ".join([f"\n{heading}:", *(" ".join(entry.split()) for entry in entries)])))
    return 0
