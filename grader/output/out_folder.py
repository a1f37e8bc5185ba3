"""Keeps the output folder tidy, so that no file of an earlier run is taken for a new one."""

import filecmp
import shutil
import unicodedata
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.cache import Store
from ..course.errors import InputError
from ..intake.flags import listed
from ..intake.names import REPORTS
from ..intake.submission import Source, Submission
from ..marking.examined import Examined
from .grades_csv import GRADES_FILE
from .results_json import RESULTS_FILE, holds_our_results

# No student's key starts with a dot or ends as these files do.
OUTDATED_FOLDER = ".outdated"
UNFINISHED_FILE = "UNFINISHED.html"
SPARE_GRADES_FILE = "grades.new.csv"
FAULT_FILE = "grader-error.txt"
_PASSING_FILES = {FAULT_FILE, *(f"report{suffix}" for suffix in (*REPORTS, ".bin"))}
_UNFINISHED = b"The last run did not finish, so grades.csv and index.html are not up to date. Run it again.\n"


def refuse_overlap(out: Path, submissions: Sequence[Submission]) -> None:
    """Raises InputError if writing the results would change a submission."""
    written = {_folded(out / submission.key) for submission in submissions}
    for submission in submissions:
        for path in _paths_of(submission.source) if submission.source else ():
            if _folded(path) == _folded(out) or not written.isdisjoint(map(_folded, (path, *path.parents))):
                raise InputError(
                    f"--out {out} would write into the submission {path}. Choose another folder."
                )


def mark_unfinished(out: Path) -> None:
    """Leaves a file that says that the outputs may be old. `finish` removes it."""
    write_atomically(out / UNFINISHED_FILE, _UNFINISHED)


def begin(out: Path, submissions: Sequence[Submission], replaced: Sequence[str] = ()) -> list[str]:
    """Sets aside the results of students who are not in this run, and a copy of those `replaced`."""
    mark_unfinished(out)
    current = {_folded(out / submission.key) for submission in submissions}
    stale = [
        path for path in sorted(out.iterdir()) if _folded(path) not in current and holds_our_results(path)
    ]
    copied = [out / key for key in replaced if holds_our_results(out / key)]
    if not (stale or copied):
        return []
    aside = next(path for number in count(1) if not (path := out / OUTDATED_FOLDER / str(number)).exists())
    aside.mkdir(parents=True)
    if (out / GRADES_FILE).is_file():
        shutil.copyfile(out / GRADES_FILE, aside / "grades.outdated.csv")
    for folder in (*stale, *copied):
        # Not renamed: Windows refuses that while a report in it is open.
        shutil.copytree(folder, aside / folder.name, symlinks=True)
        (aside / folder.name / RESULTS_FILE).replace(aside / folder.name / "results.outdated.json")
    for folder in stale:
        shutil.rmtree(folder, ignore_errors=True)
    if not stale:
        return [f"The earlier results are now in {aside}."]
    names = listed([folder.name for folder in stale], 5)
    return [
        f"{len(stale)} of an earlier run are not in this one ({names}). Their results are now in {aside}."
    ]


def tidy_student_folder(folder: Path, examined: Examined) -> None:
    """Keeps a copy of their present report only, and a traceback only while the fault lasts."""
    if examined.traceback:
        write_atomically(folder / FAULT_FILE, examined.traceback.encode(errors="replace"))
    wanted = (examined.report_file, FAULT_FILE if examined.traceback else None)
    stored = Store(folder.parent).report_path(examined.report_digest)
    try:
        if examined.report_file and stored.is_file():
            copy = folder / examined.report_file
            if not (copy.is_file() and filecmp.cmp(stored, copy, shallow=False)):
                write_atomically(copy, stored.read_bytes())
        for path in folder.iterdir() if folder.is_dir() else ():
            if path.name in _PASSING_FILES and path.name not in wanted:
                path.unlink()
    except PermissionError:
        raise InputError(
            f"the report in {folder} is locked (open in a viewer?) and is still the earlier one. The mark is "
            "up to date. Close it and run the same command again; no code reruns."
        ) from None


def write_grades(out: Path, data: bytes) -> list[str]:
    """Writes grades.csv, or a spare file if Excel has locked it. Returns what went wrong."""
    try:
        write_atomically(out / GRADES_FILE, data)
    except PermissionError:
        write_atomically(out / SPARE_GRADES_FILE, data)
        return [
            f"{out / GRADES_FILE} is locked (open in Excel?) and still holds the earlier marks. The new ones "
            f"are in {SPARE_GRADES_FILE}. Close it and run the same command again; no code reruns."
        ]
    try:
        (out / SPARE_GRADES_FILE).unlink(missing_ok=True)
    except PermissionError:
        return [f"{out / SPARE_GRADES_FILE} is out of date, but locked. Close it, and use {GRADES_FILE}."]
    return []


def finish(out: Path) -> None:
    """Marks the run as complete."""
    (out / UNFINISHED_FILE).unlink(missing_ok=True)


def _paths_of(source: Source) -> list[Path]:
    own = [source.path / member for member in source.members] or [source.path]
    return [
        *(path.resolve() for path in own),
        *(path for other in source.beside for path in _paths_of(other)),
    ]


def _folded(path: Path) -> str:
    """Windows and macOS take names that differ in case or composition for the same."""
    return unicodedata.normalize("NFC", str(path)).casefold()
