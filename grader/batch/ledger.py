"""What a grading folder remembers about its decisions, since grading never rewrites overrides.toml."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from ..course.course import Course
from ..course.errors import InputError
from ..course.overrides import FULL_SCORE, OVERRIDES_FILE, OVERRIDES_VERSION, Override
from ..marking.former_groups import FormerGroup
from ..marking.mark import Seen
from ..marking.work import fact
from .atomic import write_atomically
from .lock import RECORD_FOLDER
from .records import restored, to_json

LEDGER_FILE = f"{RECORD_FOLDER}/decisions.json"
LEDGER_VERSION = 1
# What editors and our own atomic writes leave beside a file. Nobody takes these for their decisions.
_PASSING_SUFFIXES = ("~", "#", ".swp", ".swo", ".part", ".tmp")


@dataclass(frozen=True)
class Ledger:
    """Nothing is ever taken out of it, because an entry can come back: by undo, or from a backup."""

    # The work that each entry saw, by `note_id`.
    notes: Mapping[str, Seen] = field(default_factory=dict)
    # The most that each task, each part and FULL_SCORE has ever been worth.
    highest: Mapping[str, float] = field(default_factory=dict)
    # Those of them whose points have ever changed.
    repointed: frozenset[str] = frozenset()
    # Every entry that the file has held or `merge` has read, by `entry_id`. A merge does not take it again.
    held: frozenset[str] = frozenset()
    # By the key of a student who has handed in again: the `Work.sides` that have ever changed.
    resubmitted: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # By the student's key: the groups that they were in when an entry for that group reached them.
    former_groups: Mapping[str, tuple[FormerGroup, ...]] = field(default_factory=dict)
    # How many entries the file had when it was last copied into the record, and that copy's number.
    entries: int = 0
    copy_number: int = 1
    # True from when the file is found empty until it has text again.
    is_emptied: bool = False
    version: int = LEDGER_VERSION

    def with_notes(self, notes: Mapping[str, Seen], course: Course) -> "Ledger":
        """With further notes, and with the course's present points."""
        highest, repointed = dict(self.highest), set(self.repointed)
        for name, points in {**course.points, FULL_SCORE: course.max_score}.items():
            if highest.setdefault(name, points) != points:
                highest[name] = max(points, highest[name])
                repointed.add(name)
        return replace(self, notes={**self.notes, **notes}, highest=highest, repointed=frozenset(repointed))


def entry_id(override: Override, student: str) -> str:
    """Names exactly one entry for one student, with its reason, author and time."""
    said = {key: value for key, value in override.written.items() if key not in ("student", "students")}
    return fact(override.kind, student, sorted(map(str, {**said, "about": 0, "disputed": 0}.items())))


def entry_ids(overrides: Sequence[Override]) -> set[str]:
    """The `entry_id` of each entry, for each of its students."""
    return {entry_id(each, student) for each in overrides for student in each.students or [""]}


def load_ledger(out: Path) -> Ledger:
    """The folder's ledger. That of a new folder, or of an earlier release, is empty."""
    path = out / LEDGER_FILE
    try:
        ledger = _parsed(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return Ledger()
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(
            f"{path} is damaged ({error}). Restore it from a backup, or delete it: then every typed "
            "decision applies to the work as it is now."
        ) from None
    if ledger.version > LEDGER_VERSION:
        raise InputError(
            f"{path} has version {ledger.version}, but this grader reads up to {LEDGER_VERSION}. Update it."
        )
    return ledger


def save_ledger(out: Path, ledger: Ledger) -> None:
    """The caller holds the folder."""
    if ledger != load_ledger(out):
        write_atomically(out / LEDGER_FILE, to_json(ledger))


def with_copy_of_file(out: Path, ledger: Ledger, overrides: Sequence[Override]) -> Ledger:
    """Copies overrides.toml into the record, where it survives a failed sync. `overrides` are its entries."""
    data = _overrides_bytes(out)
    if not data:
        return replace(ledger, is_emptied=ledger.entries > 0)
    # If most entries are gone at once, they may be lost and not removed. Then their copy is left as it is.
    if ledger.is_emptied or len(overrides) < ledger.entries / 2:
        ledger = replace(ledger, copy_number=ledger.copy_number + 1, is_emptied=False)
    if overrides:
        write_atomically(_copy_path(out, ledger), (out / OVERRIDES_FILE).read_bytes())
    return replace(ledger, entries=len(overrides), held=ledger.held | entry_ids(overrides))


def emptied_file_warnings(out: Path, ledger: Ledger) -> list[str]:
    """A warning if overrides.toml is gone or holds no text at all. The grader never leaves it so."""
    path = out / OVERRIDES_FILE
    if _overrides_bytes(out):
        return []
    if ledger.entries:
        return [
            f"{path} is empty or gone, so none of the {ledger.entries} decision(s) that it held is applied. "
            f"To get them back, copy {_copy_path(out, ledger)} over it. If you meant this, write the line "
            f"`version = {OVERRIDES_VERSION}` into it."
        ]
    if path.exists():
        return [
            f"{path} is empty, so no decision is applied. If it held any, restore it from a backup. If not, "
            f"write the line `version = {OVERRIDES_VERSION}` into it."
        ]
    return []


def stray_copy_notices(out: Path, ledger: Ledger) -> list[str]:
    """A notice for each file such as "overrides (conflicted copy).toml" that has not been merged."""
    return [
        f"{path} looks like a copy of {OVERRIDES_FILE}, but is not read. Take its decisions in with "
        "`jpeg-grader merge`, or move it out of the folder."
        for path in sorted(out.glob("*[oO]verrides*"))
        if path.is_file()
        and not (path.name.endswith(_PASSING_SUFFIXES) or path.name.startswith("."))
        and not ((out / OVERRIDES_FILE).exists() and path.samefile(out / OVERRIDES_FILE))
        and file_id(path) not in ledger.held
    ]


def file_id(path: Path) -> str:
    """Names a whole file among the ledger's `held`, once it has been merged."""
    try:
        return fact(path.read_bytes())
    except OSError:  # A file that a sync program has locked still deserves its notice.
        return ""


def _overrides_bytes(out: Path) -> bytes:
    """The file's bytes, without a byte-order mark or white space at its ends. Empty if there is no file."""
    try:
        return (out / OVERRIDES_FILE).read_bytes().strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    except (FileNotFoundError, NotADirectoryError):
        return b""


def _copy_path(out: Path, ledger: Ledger) -> Path:
    return out / RECORD_FOLDER / f"overrides.{ledger.copy_number}.toml"


@lru_cache(maxsize=1)  # The desk reads the ledger for every decision, and it seldom changes.
def _parsed(data: bytes) -> Ledger:
    return restored(Ledger, json.loads(data))
