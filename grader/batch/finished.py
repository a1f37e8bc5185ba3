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
from ..course.course import Course
from ..course.errors import InputError
from ..intake.submission import Student, Submission
from ..marking.examined import Examined
from . import first_release
from .atomic import write_atomically
from .cache import CachedSources, Store
from .lock import RECORD_FOLDER
from .records import restored, to_json

# Release 1.0 wrote no record; its folders are version 1.
RECORD_VERSION = 2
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

    def files_of(self, key: str) -> dict[str, str]:
        """A student's Python files as they were graded, by their path in the submission."""
        files = Store(self.out).sources(self.examined[key].files_digest) or {}
        return {name: data.decode() for name, data in files.items()}

    def report_of(self, key: str) -> Path | None:
        name = self.examined[key].report_file
        return path if name and (path := self.out / key / name).is_file() else None


def load_finished(out: Path) -> Finished:
    out = out.resolve()
    if finished := _load(Finished, out, CLASS_RECORD) or _migrated(out):
        return replace(finished, out=out)
    raise InputError(f"{out} holds no graded class. Name the folder that `jpeg-grader grade --out` wrote.")


def last_finished(out: Path, fresh: bool = False) -> Finished | None:
    """For a new run, which a record that cannot be read stops only if it is not `fresh`."""
    try:
        return load_finished(out)
    except InputError:
        if (out / CLASS_RECORD).exists() and not fresh:
            raise
        return None


def _migrated(out: Path) -> Finished | None:
    """The record is written at once, as the pages that it is read from are about to be rewritten."""
    if not (read := first_release.read_first_release(out)):
        return None
    course, students = read
    examined = {submission.key: found for submission, found in students}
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
    _save(finished, finished.out, CLASS_RECORD)


def remembered_inputs(out: Path) -> Inputs | None:
    """Of the last run that began, whether or not it finished."""
    return _load(Inputs, out, _INPUTS_RECORD)


def remember_inputs(out: Path, inputs: Inputs) -> None:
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
