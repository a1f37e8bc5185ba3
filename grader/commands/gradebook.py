"""`jpeg-grader gradebook`."""

import argparse
import math
from pathlib import Path

from ..batch.atomic import write_atomically
from ..course.errors import InputError
from ..kit.console import as_text
from ..output.gradebook import fill_gradebook
from ..output.gradebook_files import is_workbook
from ..output.grades_csv import GRADES_FILE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("export", type=Path, metavar="EXPORT", help="the gradebook as the LMS exported it (CSV or Excel)")
    add("--grades", type=Path, required=True, metavar="DIR", help="the folder that `grade --out` wrote")
    add("--column", required=True, metavar="NAME", help="the heading of the column to fill")
    add("--out", type=Path, required=True, metavar="FILE", help="the file to write, and then to import")
    add("--out-of", type=float, metavar="POINTS", help="scale the totals so that full marks are POINTS")
    add("--zero-ungraded", action="store_true", help="write 0 for missing and unreadable submissions")


def run(arguments: argparse.Namespace) -> int:
    export, out = arguments.export, arguments.out
    grades = arguments.grades if arguments.grades.is_file() else arguments.grades / GRADES_FILE
    if arguments.out_of is not None and not 0 < arguments.out_of < math.inf:
        raise InputError(f"--out-of must be a positive number; it is {arguments.out_of:g}.")
    result = fill_gradebook(export, grades, arguments.column, arguments.out_of, arguments.zero_ungraded)
    if out.is_dir() or (out.exists() and any(map(out.samefile, (export, grades)))):
        raise InputError(f'--out must name a new file, not a folder or one of the inputs; it is "{out}".')
    if is_workbook(result.data) != (out.suffix.lower() == ".xlsx"):
        form, wanted = ("a workbook", "end") if is_workbook(result.data) else ("CSV", "not end")
        raise InputError(f'The output is {form}, as the export is, so "{out}" must {wanted} in .xlsx.')
    write_atomically(out, result.data)
    print(as_text(f"Wrote {out}: filled {result.filled} of {result.students} students."))
    for heading, entries in result.notes.items():
        print(as_text("\n  ".join([f"\n{heading}:", *entries])))
    return 0
