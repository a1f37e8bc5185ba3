"""A graded class as its folder keeps it: enough to mark it again without the download or any student code."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from ..copying import Pair, find_pairs
from ..course.course import Course, Outline
from ..course.errors import InputError
from ..intake.submission import Student, Submission
from ..kit.catalogue import Messages
from ..marking.examined import Examined
from . import first_release
from .atomic import write_atomically
from .cache import CachedSources, Store
from .lock import RECORD_FOLDER
from .records import restored, to_json

# Release 1.0 wrote no record; its folders are version 1. Version 2 lacks the course's outline.
RECORD_VERSION = 3
CLASS_RECORD = f"{RECORD_FOLDER}/class.json"
_INPUTS_RECORD = f"{RECORD_FOLDER}/inputs.json"


@dataclass(frozen=True)
class Inputs:
    """What `grade` was given."""

    paths: tuple[Path, ...] = ()
    config: Path | None = None
    roster: Path | None = None
    seed: int | None = None


@dataclass(frozen=True)
class Finished:
    """A class as `grade` left it, before any decision."""

    out: Path
    # As it was when the class was graded.
    course: Course
    submissions: tuple[Submission, ...]
    # By the submission's key.
    examined: Mapping[str, Examined]
    pairs: tuple[Pair, ...] = ()
    # Those that no decision changes.
    notices: tuple[str, ...] = ()
    roster: tuple[Student, ...] = ()
    inputs: Inputs = field(default_factory=Inputs)
    # To be said before all else: graded work that this run would have taken away.
    warnings: tuple[str, ...] = ()
    # The release that graded it. It is empty for 1.0 and 1.1.
    graded_by: str = ""

    def files_of(self, key: str) -> dict[str, str]:
        """A student's Python files as they were graded, by their path in the submission."""
        return self.files_at(self.examined[key].files_digest)

    def files_at(self, files_digest: str) -> dict[str, str]:
        """The Python files of any hand-in that this folder has graded. Empty if the cache lacks them."""
        files = Store(self.out).sources(files_digest) or {}
        return {name: data.decode() for name, data in files.items()}

    def report_at(self, report_digest: str) -> Path | None:
        """The cache's copy of any report that this folder has read. Its name has no extension."""
        return path if (path := Store(self.out).report_path(report_digest)).is_file() else None

    def report_of(self, key: str) -> Path | None:
        """The copy of a student's present report, in their folder."""
        name = self.examined[key].report_file
        return path if name and (path := self.out / key / name).is_file() else None


def load_finished(out: Path) -> Finished:
    """The class in the folder `out`, whichever release graded it. Raises InputError if there is none."""
    out = out.resolve()
    if finished := _load(Finished, out, CLASS_RECORD) or _migrated(out):
        examined = {key: _with_report_digest(out, key, found) for key, found in finished.examined.items()}
        return replace(finished, out=out, course=_outlined(finished), examined=examined)
    raise InputError(f"{out} holds no graded class. Name the folder that `jpeg-grader grade --out` wrote.")


def last_finished(out: Path, fresh: bool = False) -> Finished | None:
    """The class that a new run replaces, if any. A damaged record stops the run, unless it is `fresh`."""
    try:
        return load_finished(out)
    except InputError:
        if (out / CLASS_RECORD).exists() and not fresh:
            raise
        return None


def _outlined(finished: Finished) -> Course:
    """The course with its outline. For an earlier release's class, the points are read from the results."""
    course = finished.course
    code = next((each.code for each in finished.examined.values() if each.code), None)
    if course.outline or code is None:
        return course if course.outline else course.outlined()
    wording: Messages = {}
    with suppress(InputError):  # The track is gone. Each result's feedback holds its wording anyway.
        wording = course.code.catalogue().own
    return replace(course, outline=Outline({task.id: task.max_score for task in code.tasks}, wording))


def _with_report_digest(out: Path, key: str, examined: Examined) -> Examined:
    """Release 1.0 kept a report only in the student's folder, and no digest of it."""
    if examined.report_file and not examined.report_digest:
        with suppress(OSError):
            data = (out / key / examined.report_file).read_bytes()
            return replace(examined, report_digest=Store(out).store_report(data))
    return examined


def _migrated(out: Path) -> Finished | None:
    """A folder of release 1.0. Its record is written at once, as its pages are about to be rewritten."""
    if not (read := first_release.read_first_release(out)):
        return None
    course, students = read
    examined = {each.key: _with_report_digest(out, each.key, found) for each, found in students}
    digests = {key: found.files_digest for key, found in examined.items() if found.files_digest}
    pairs = find_pairs(CachedSources(Store(out), digests), {}, course.code.tracks)
    # A flag that no pair explains, as for an earlier year, stays as it was written.
    for key in {key for pair in pairs if pair.flagged for key in (pair.first, pair.second)}:
        flags = tuple(flag for flag in examined[key].flags if flag.code != "similar_code")
        examined[key] = replace(examined[key], flags=flags)
    submissions = tuple(submission for submission, _ in students)
    finished = Finished(out, course, submissions, examined, tuple(pairs), (first_release.NOTICE,))
    if not (out / CLASS_RECORD).exists():
        with suppress(OSError):  # A folder that is read-only can still be read.
            save_finished(finished)
    return finished


def save_finished(finished: Finished) -> None:
    """Writes the record of the class. The caller holds the folder."""
    _save(replace(finished, course=_outlined(finished)), finished.out, CLASS_RECORD)


def remembered_inputs(out: Path) -> Inputs | None:
    """What the last run was given, whether or not it finished."""
    return _load(Inputs, out, _INPUTS_RECORD)


def remember_inputs(out: Path, inputs: Inputs) -> None:
    """Stores what `grade` was given, so that the next run needs only --out."""
    _save(inputs, out, _INPUTS_RECORD)


def _save(value: object, out: Path, name: str) -> None:
    write_atomically(out / name, to_json({"version": RECORD_VERSION, "written_in": out, "record": value}))


def _load(kind: type, out: Path, name: str) -> Any:
    @cache
    def present_place(path: str) -> Path:
        """Where the folder was moved along with its inputs, they are found in their new place."""
        if stored["written_in"] != str(out):
            with suppress(ValueError):  # On another drive.
                moved = Path(os.path.normpath(out / os.path.relpath(path, stored["written_in"])))
                return moved if moved.exists() else Path(path)
        return Path(path)

    try:
        stored = json.loads((out / name).read_bytes())
        if (version := stored["version"]) <= RECORD_VERSION:
            if kind is Finished:  # A track of one's own is named by its folder.
                tracks = stored["record"]["course"]["code"]["tracks"]
                tracks[:] = [str(present_place(name)) if os.path.isabs(name) else name for name in tracks]
            return restored(kind, stored["record"], present_place)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(
            f"{out / name} is damaged ({error}). Run `jpeg-grader grade` with every PATH and --fresh."
        ) from None
    raise InputError(
        f"{out / name} has version {version}, but this grader reads up to {RECORD_VERSION}. Update it."
    )
