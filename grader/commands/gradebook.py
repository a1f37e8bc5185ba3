"""`jpeg-grader gradebook`: fills one column of the gradebook that the LMS exported."""

import argparse
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.cache import CACHE_FOLDER
from ..batch.class_marks import ClassMarks, mark_class
from ..batch.finished import CLASS_RECORD, load_finished
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE
from ..kit.console import as_text
from ..output.gradebook import fill_gradebook
from ..output.gradebook_files import is_workbook
from ..output.grades_csv import GRADES_FILE, grades_csv
from ..output.terminal import titled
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
    inputs = export, arguments.grades, arguments.grades / GRADES_FILE
    if out.is_dir() or (out.exists() and any(each.exists() and out.samefile(each) for each in inputs)):
        raise InputError(f'--out must name a new file, not a folder or one of the inputs; it is "{out}".')
    with _present_grades(arguments.grades) as grades:
        options = arguments.column, arguments.out_of, arguments.zero_ungraded
        result = fill_gradebook(export, grades, *options, suffix=out.suffix)
    if is_workbook(result.data) and out.suffix.lower() != ".xlsx":
        raise InputError(f'"{out}" must end in .csv, which every LMS imports, or in .xlsx.')
    if not is_workbook(result.data) and out.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f'The output is CSV, as the export is, so "{out}" must not end in {out.suffix}.')
    write_atomically(out, result.data)
    print(as_text(f"Wrote {out}: filled {result.filled} of {result.students} students."))
    for heading, entries in result.notes.items():
        print(as_text("\n  ".join([f"\n{heading}:", *entries])))
    return 0


@contextmanager
def _present_grades(given: Path) -> Iterator[Path]:
    """A table of the marks. For a graded folder, they follow its overrides.toml as that is now."""
    if given.is_file():
        decisions = given.with_name(OVERRIDES_FILE)
        if decisions.is_file() and decisions.stat().st_mtime > given.stat().st_mtime:
            warning = f"{decisions} has changed since {given} was written. To apply it, name the folder."
            print(as_text("\n".join([*titled("Warning", [warning]), ""])))
        yield given
    elif (given / CLASS_RECORD).is_file() or (given / CACHE_FOLDER).is_dir():
        # Not the folder's own grades.csv: Excel may have locked it, with the old marks in it.
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder, GRADES_FILE)
            table.write_bytes(grades_csv(_present_marks(given).marks, ()))
            yield table
    else:  # Only the table was copied here, so there is nothing to mark again.
        yield given / GRADES_FILE


def _present_marks(folder: Path) -> ClassMarks:
    try:
        with marked_again(folder) as (_, marked):
            return marked
    except OSError:  # The folder is read-only, as in an archive. Its marks can still be worked out.
        return mark_class(load_finished(folder))
