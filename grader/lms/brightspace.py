"""Brightspace (D2L). Its source is not public: these forms are those that third-party scripts read."""

import re

from ..course.times import parse_time
from .forms import GROUP_NAME, Lms, Upload

# The date is in the site's language, and its time has no colon: "Jun 5, 2025 830 PM".
_ENTRY = re.compile(
    r"(?P<id>[0-9]+)-(?P<assignment>[0-9]+) - (?P<name>.+?) ?- "
    r"(?P<date>(?:(?! - ).)*?[0-9]{4}(?:(?! - ).)*?[0-9]{3,4}(?:(?! - )[^0-9])*)(?: - (?P<original>.+))?"
)


def _parse(entry: str, is_folder: bool) -> Upload | None:
    if not (found := _ENTRY.fullmatch(entry)):
        return None
    time = parse_time(re.sub(r"([0-9]{2}[^0-9]*)$", r":\1", found["date"]))
    name, is_group = found["name"], bool(GROUP_NAME.search(found["name"]))
    original = found["original"] or ""
    return Upload(
        "Brightspace", found["id"], original, name, time=time, is_group=is_group, attempt=found["date"]
    )


def _feedback_entry(upload: Upload, entry: str) -> str:
    return "" if upload.is_group else f"{entry.partition(' - ')[0]} - {upload.name}/feedback.html"


LMS = Lms(
    "Brightspace",
    _parse,
    has_every_attempt=True,
    has_user_ids=True,
    headings={"student_id": "orgdefinedid", "account": "brightspaceid d2lid"},
    decoration=r" points grade(?: <.*>)?$| ?<[^<>]*>$",
    points_in_heading=r"(?i)<[^<>]*maxpoints:(\d+(?:[.,]\d+)?)",
    feedback_entry=_feedback_entry,
    where_to_upload='In Brightspace, open the assignment\'s submissions and choose "Add Feedback Files". '
    "They arrive as drafts: publish them.",
)
