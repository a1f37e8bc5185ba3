"""`jpeg-grader return`: builds the one upload that gives each student their feedback."""

import argparse
from pathlib import Path

from ..batch.atomic import write_atomically
from ..course.errors import InputError
from ..kit.console import as_text
from ..output.returned import moves_since_return, send_feedback
from ..output.returning import Returned
from ..output.terminal import moves_block
from .marking_again import marked_again


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder that `grade --out` wrote")
    add("--out", type=Path, required=True, metavar="FILE.zip", help="the zip to write")
    add("--changed", action="store_true", help="only those whose feedback differs from what was returned")


def run(arguments: argparse.Namespace) -> int:
    """Writes the zip, and says whom it does not reach."""
    out: Path = arguments.out
    only_changed = getattr(arguments, "changed", False)
    if out.is_dir() or out.suffix.lower() != ".zip":
        raise InputError(f'--out must name a zip file, such as feedback.zip; it is "{out}".')

    def write(upload: Returned) -> None:
        write_atomically(out, upload.data)

    with marked_again(arguments.folder) as (finished, marked):
        if out.exists() and any(
            each.source and each.source.path == out.resolve() for each in finished.submissions
        ):
            raise InputError(f"{out} holds submissions, and is left as it is. Name another file.")
        moves = moves_since_return(finished, marked) if only_changed else []
        result = send_feedback(finished, marked, only_changed, write)
    print(as_text(f"Wrote {out}: feedback for {result.count} of {len(marked.marks)} students."))
    if moves is None:
        print("This folder has no record of an earlier return, so the zip is for everyone.")
    if result.count or not only_changed:
        print(as_text(result.where))
    else:
        print(
            "No feedback that it can carry has changed since the last return, so there is nothing to upload."
        )
    if sent := [move for move in moves or () if move.key in result.sent]:
        print(as_text("\n".join(["", *moves_block(sent, "Changed since the last return")])))
    for heading, entries in result.notes.items():
        print(as_text("\n  ".join([f"\n{heading}:", *(" ".join(entry.split()) for entry in entries)])))
    return 0
