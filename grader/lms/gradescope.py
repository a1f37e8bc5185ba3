"""Gradescope's export of submissions. It is not documented: this is the form that third-party scripts read.

Feedback gets there through the bundle.
"""

import re
from dataclasses import replace
from typing import Any

from ..course.times import parse_time
from .forms import Lms, Upload

METADATA = "submission_metadata.yml"


def _parse(entry: str, is_folder: bool) -> Upload | None:
    found = re.fullmatch("submission_([0-9]+)", entry) if is_folder else None
    return Upload("Gradescope", found[1], serial=int(found[1]), attempt=entry) if found else None


def one_document(metadata: bytes) -> bytes:
    """The metadata without the lines that end a YAML document, which may stand between its records."""
    return re.sub(rb"(?m)^(?:\.\.\.|---)[ \t]*\r?$", b"", metadata)


def submitters(upload: Upload, record: Any) -> list[Upload]:
    """`upload` once for each student whom its record in the metadata lists."""
    people = record.get(":submitters") if isinstance(record, dict) else None
    if not isinstance(people, list):
        return [upload]
    time = parse_time(_text(record, ":created_at"))
    return [
        replace(
            upload,
            account=_text(person, ":email") or _text(person, ":sid") or f"{upload.account}-{place}",
            name=_text(person, ":name"),
            logins=tuple(filter(None, [_text(person, ":email")])),
            student_id=_text(person, ":sid"),
            time=time,
            is_group=len(people) > 1,
        )
        for place, person in enumerate(people, 1)
        if isinstance(person, dict)
    ] or [upload]


def _text(record: dict[str, Any], key: str) -> str:
    value = record.get(key)
    return value.strip() if isinstance(value, str) and value not in ("~", "null") else ""


LMS = Lms("Gradescope", _parse, headings={"student_id": "sid", "submitted_at": "submissiontime"})
