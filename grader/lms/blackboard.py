"""Blackboard. Its source is not public: these forms are those that third-party scripts read.

No way to upload feedback for a whole class is known.
"""

import re
from datetime import datetime
from itertools import pairwise

from .forms import STUDENT_NUMBER, Lms, Upload

# The word before the time is "attempt" in the site's language.
_ENTRY = re.compile(
    r"(?P<prefix>.+?)_(?P<word>[^\W\d_]+(?: [^\W\d_]+)?)_(?P<time>[0-9]{4}(?:-[0-9]{2}){5})"
    r"(?:_(?P<original>.+)|\.txt)?"
)


def _parse(entry: str, is_folder: bool) -> Upload | None:
    found = _ENTRY.fullmatch(entry)
    # There is a title and a login. A student's own `202012345_name_<time>.zip` has only one.
    if not found or ("_" not in found["prefix"] and found["word"] not in ("attempt", "시도", "확인")):
        return None
    try:
        time = datetime.strptime(found["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    # Both the assignment's title and the login may hold underscores, so every split is a candidate.
    parts = found["prefix"].split("_")
    logins = tuple("_".join(parts[start:]) for start in range(min(1, len(parts) - 1), len(parts)))
    number = next(iter(STUDENT_NUMBER.findall(parts[-1])), "")
    original = found["original"] or ""
    return Upload("Blackboard", found["prefix"], original, "", logins, number, time, attempt=found["time"])


def original_names(receipt: str) -> dict[str, str]:
    """By entry. A receipt has "Original filename: ..." above each "Filename: ...", in the site's language."""
    values = [re.split("[:：]", line, maxsplit=1)[-1].strip() for line in receipt.splitlines()]
    return {entry: own for own, entry in pairwise(values) if _parse(entry, False) and "." in own}


LMS = Lms(
    "Blackboard",
    _parse,
    has_every_attempt=True,
    headings={"alias": "username 사용자명 사용자이름"},
    decoration=r" ?\[[^\[\]]*\] ?\|\d+$| ?\|\d+$",
    points_in_heading=r"\[[^\[\]:]*: (?:up to )?(\d+(?:[.,]\d+)?)[^\[\]]*\] ?\|\d+$",
    placeholder=r"(?:needs grading|in progress|채점 필요|진행 중)(?: ?\(.*\))?",
)
