"""Canvas, by instructure/canvas-lms.

Download: lib/content_zipper.rb and app/models/attachment.rb. Gradebook: lib/gradebook_exporter.rb.
Re-upload: `infer_comment_context_from_filename` in app/models/abstract_assignment.rb.

A group's hand-in is downloaded in one of two forms (`representatives`, in the same file). If its members
are graded one by one, each has an entry, and all have one attachment id. Otherwise there is one entry, with
the group's name and the id of one member. In both, an uploaded file is posted to every member.
"""

import re

from .forms import GROUP_NAME, STUDENT_NUMBER, Lms, Upload

_NAMED = re.compile(
    r"(?P<name>[^\[\]]*?)(?P<late>_LATE|_late)?_(?P<id>[1-9][0-9]*)_"
    r"(?:(?P<file>[1-9][0-9]+)_(?P<original>.+)|(?:text|link)\.html)"
)
_ANONYMOUS = re.compile(
    r"(?P<name>)(?P<late>LATE_)?(?P<id>anon_[0-9A-Za-z]{5})_(?P<file>[1-9][0-9]*)_(?P<original>.+)"
)
# A name that the user has had before gets one of these. The hand-in rules forgive it in a zip or report.
_REPEAT = re.compile(r"-(?:[1-7]|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?=\.(?:py|ipynb)$)")
_DATE_OR_WEEK = re.compile(r"[0-9]{1,2}|(20)?[2-4][0-9](0[1-9]|1[0-2])[0-3][0-9]")


def _is_students_own(name: str, ids: tuple[str, str], original: str) -> bool:
    """`name_202012345_12_hw.zip` and `202012345_12_2025_hw.zip` have the same shape."""
    if STUDENT_NUMBER.search(name):
        is_squeezed = re.fullmatch(r"\w+", name) and name == name.lower()
        return not is_squeezed or all(
            _DATE_OR_WEEK.fullmatch(i) or re.fullmatch("20[0-9]{2}", i) for i in ids
        )
    return not STUDENT_NUMBER.search(original) and any(
        re.fullmatch("20[0-9]{7}", one) and _DATE_OR_WEEK.fullmatch(other) for one, other in (ids, ids[::-1])
    )


def _parse(entry: str, is_folder: bool) -> Upload | None:
    if not (found := _ANONYMOUS.fullmatch(entry) or _NAMED.fullmatch(entry)):
        return None
    name, account, file, original = (found[part] or "" for part in ("name", "id", "file", "original"))
    if not found["late"] and _is_students_own(name, (account, file), original):
        return None
    original = _REPEAT.sub("", original) or "text.html"
    is_late, is_group = bool(found["late"]), bool(GROUP_NAME.search(name))
    return Upload("Canvas", account, original, name, serial=int(file or 0), late=is_late, is_group=is_group)


LMS = Lms(
    "Canvas",
    _parse,
    has_user_ids=True,
    headings={"student_id": "sisuserid", "alias": "sisloginid", "account": "canvasid canvasuserid"},
    decoration=r" \(\d+\)$",
    placeholder="n/a",
    # It finds the user and the attachment by their ids, and shows the file under the original's name.
    feedback_entry=lambda upload, entry: entry if upload.serial else "",
    where_to_upload='In Canvas, open the assignment and choose "Re-Upload Submissions". '
    "Each upload adds a comment, so upload it once.",
    posts_feedback_to_group=True,
)
