"""`jpeg-grader gradebook`: fills one column of the gradebook that the LMS exported."""

import argparse
import math
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.cache import CACHE_FOLDER
from ..batch.finished import CLASS_RECORD
from ..course.errors import InputError
from ..kit.console import as_text
from ..output.gradebook import fill_gradebook
from ..output.gradebook_files import is_workbook
from ..output.grades_csv import GRADES_FILE
from ..output.out_folder import SPARE_GRADES_FILE
from .marking_again import marked_again


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's options."""
    add = parser.add_argument
    add("export", type=Path, metavar="EXPORT", help="the gradebook as the LMS exported it (CSV or Excel)")
    add("--grades", type=Path, required=True, metavar="DIR", help="the folder that `grade --out` wrote")
    add("--column", required=True, metavar="NAME", help="the heading of the column to fill")
    add(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="the file to import; end it in .csv to turn a workbook into CSV",
    )
    add("--out-of", type=float, metavar="POINTS", help="scale the totals so that full marks are POINTS")
    add("--zero-ungraded", action="store_true", help="write 0 for missing and unreadable submissions")


def run(arguments: argparse.Namespace) -> int:
    """Marks the class under its present decisions, and writes a filled copy of the export."""
    export, out = arguments.export, arguments.out
    if arguments.out_of is not None and not 0 < arguments.out_of < math.inf:
        raise InputError(f"--out-of must be a positive number; it is {arguments.out_of:g}.")
    grades = arguments.grades if arguments.grades.is_file() else _present_grades(arguments.grades)
    result = fill_gradebook(
        export, grades, arguments.column, arguments.out_of, arguments.zero_ungraded, suffix=out.suffix
    )
    if out.is_dir() or (out.exists() and any(map(out.samefile, (export, grades)))):
        raise InputError(f'--out must name a new file, not a folder or one of the inputs; it is "{out}".')
    if is_workbook(result.data) and out.suffix.lower() != ".xlsx":
        raise InputError(f'"{out}" must end in .csv, which every LMS imports, or in .xlsx.')
    if not is_workbook(result.data) and out.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f'The output is CSV, as the export is, so "{out}" must not end in {out.suffix}.')
    write_atomically(out, result.data)
    print(as_text(f"Wrote {out}: filled {result.filled} of {result.students} students."))
    for heading, entries in result.notes.items():
        print(as_text("\n  ".join([f"\n{heading}:", *entries])))
    return 0


def _present_grades(folder: Path) -> Path:
    """The folder's marks, under its overrides.toml as that is now."""
    if not ((folder / CLASS_RECORD).is_file() or (folder / CACHE_FOLDER).is_dir()):
        return folder / GRADES_FILE  # Only the table was copied here, so there is nothing to mark again.
    with marked_again(folder):
        spare = folder / SPARE_GRADES_FILE  # It holds the new marks while Excel has grades.csv locked.
        return (
            spare if spare.is_file() and not _is_newer(folder / GRADES_FILE, spare) else folder / GRADES_FILE
        )


def _is_newer(path: Path, other: Path) -> bool:
    return path.stat().st_mtime_ns > other.stat().st_mtime_ns
