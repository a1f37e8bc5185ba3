"""What Canvas, Moodle, Blackboard and Gradescope add to the names in a download."""

import re
from dataclasses import dataclass
from datetime import datetime

from .names import stem, student_numbers

_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>[0-9]+)_assignsubmission_(?:file|onlinetext)_?(?P<original>.*)")
_BLACKBOARD = re.compile(
    r"(?P<prefix>.+?)_(?:attempt|시도|확인)_(?P<time>[0-9]{4}(?:-[0-9]{2}){5})(?:_(?P<original>.+)|\.txt)?"
)
_CANVAS = re.compile(
    r"(?P<name>[^\[\]]*?)(?P<late>_LATE|_late)?_(?P<id>[1-9][0-9]*)_(?P<file>[1-9][0-9]+)_(?P<original>.+)"
)
_GRADESCOPE = re.compile(r"submission_(?P<id>[0-9]+)")
_DATE_OR_WEEK = re.compile(r"[0-9]{1,2}|(20)?[2-4][0-9](0[1-9]|1[0-2])[0-3][0-9]")


@dataclass(frozen=True)
class Upload:
    """What the LMS vouches for."""

    lms: str
    # The same for all of a student's uploads. Never a student number, though it may look like one.
    account: str
    # The name that the student gave; "" for a folder or receipt of the LMS's own.
    original: str = ""
    name: str = ""
    # What their login or e-mail may be, the likeliest last.
    logins: tuple[str, ...] = ()
    student_id: str = ""
    time: datetime | None = None
    # Grows with each upload.
    serial: int = 0
    late: bool = False
    is_group: bool = False


def parse_upload(name: str, is_folder: bool) -> Upload | None:
    if match := _MOODLE.fullmatch(name):
        return Upload("Moodle", match["id"], match["original"], match["name"])
    if match := _BLACKBOARD.fullmatch(name):
        return _blackboard(match)
    if is_folder and (match := _GRADESCOPE.fullmatch(name)):
        return Upload("Gradescope", match["id"], serial=int(match["id"]))
    return _canvas(name)


def own_name(name: str, is_folder: bool = False) -> str:
    """`name` without what an LMS added."""
    upload = parse_upload(name, is_folder)
    return upload.original if upload else name


def _blackboard(match: re.Match[str]) -> Upload | None:
    try:
        time = datetime.strptime(match["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    # Both the assignment's title and the login may hold underscores, so every split is a candidate.
    parts = match["prefix"].split("_")
    logins = tuple("_".join(parts[start:]) for start in range(min(1, len(parts) - 1), len(parts)))
    number = next(iter(student_numbers(parts[-1])), "")
    return Upload("Blackboard", match["prefix"], match["original"] or "", "", logins, number, time)


def _canvas(name: str) -> Upload | None:
    match = _CANVAS.fullmatch(name)
    if not match or student_numbers(match["name"]):
        return None
    # A student's own `name_202012345_12_hw.zip` or `name_20250606_202012345_hw.zip` has the same shape.
    if not match["late"] and not student_numbers(match["original"]):
        ids = (match["id"], match["file"])
        if any(re.fullmatch("20[0-9]{7}", a) and _DATE_OR_WEEK.fullmatch(b) for a, b in (ids, ids[::-1])):
            return None
    title = stem(match["original"])
    original = re.sub(r"-[0-9]{1,2}$", "", title) + match["original"][len(title) :]
    late = bool(match["late"])
    return Upload("Canvas", match["id"], original, match["name"], serial=int(match["file"]), late=late)
