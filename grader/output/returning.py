"""The one upload that gives each student their feedback."""

import io
import zipfile
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from ..course.course import Course
from ..intake.keys import safe_key
from ..intake.names import suffix
from ..kit.catalogue import Catalogue
from ..lms import LMSS, Upload, parse_upload
from ..marking.mark import Mark
from .feedback import FEEDBACK_FILE, feedback_page
from .results_json import summary_of

# While one of these is open, the page may name another student than the one who would get it.
_DOUBTS = {"identity", "duplicate", "report_other_number"}
_FORMS = (".html", ".zip", ".py", ".txt")
_BY_HAND = "Each file is named after its student. Send each one to that student alone."


@dataclass(frozen=True)
class Returned:
    data: bytes
    count: int
    where: str
    # A heading, and who falls under it.
    notes: dict[str, list[str]]
    # The keys of the students whom the zip reaches.
    sent: tuple[str, ...] = ()


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _origin(mark: Mark) -> tuple[Upload | None, str]:
    # A folder of release 1.0 has the entry in the label alone.
    entry = mark.submission.lms_entry or mark.submission.label.rpartition("/")[2]
    upload = parse_upload(entry, True)
    is_known = upload and (mark.submission.lms_entry or upload.account in mark.submission.lms_ids)
    return upload if is_known else None, entry


def _content(entry: str, mark: Mark, course: Course) -> bytes:
    """In the form that the entry's name promises, since Canvas shows it under the original's name."""
    page = feedback_page(course.title, mark, course.code.language)
    if suffix(entry) in (".html", ".zip"):
        return page if suffix(entry) == ".html" else _zipped({FEEDBACK_FILE: page})
    tasks = [task.feedback for task in mark.code.tasks] if mark.code else []
    lines = "\n".join([summary_of(mark, Catalogue(course.code.language)), "", *tasks]).split("\n")
    return "".join(f"# {line}\n" for line in lines).encode()


def feedback_upload(
    marks: Sequence[Mark],
    course: Course,
    with_files: bool = True,
    only: Collection[str] | None = None,
    shared: Mapping[str, Mark] | None = None,
) -> Returned:
    """Without files, it only tells who would be reached."""
    origins = [_origin(mark) for mark in marks]
    uses = Counter(upload.lms for upload, _ in origins if upload and LMSS[upload.lms].feedback_entry)
    lms = LMSS[uses.most_common(1)[0][0]] if uses else None
    accounts = Counter((upload.lms, upload.account) for upload, _ in origins if upload)
    files: dict[str, bytes] = {}
    notes: dict[str, list[str]] = {}
    sent = []
    for mark, (upload, entry) in zip(marks, origins, strict=True):
        if only is not None and mark.submission.key not in only:
            continue
        student, codes = mark.submission, list(dict.fromkeys(flag.code for flag in mark.flags))
        name = (
            safe_key(student.key if student.name in student.key else f"{student.key}_{student.name}")
            + ".html"
        )
        if lms and lms.feedback_entry:
            is_alone = upload and upload.lms == lms.name and accounts[upload.lms, upload.account] == 1
            name = lms.feedback_entry(upload, entry) if upload and is_alone else ""
        if mark.total is None:
            heading = "Left out: the grader failed on these"
        elif _DOUBTS.intersection(codes):
            heading = "Left out until you settle whose work it is"
        elif suffix(name) not in _FORMS or name in files:
            heading = f"Out of this upload's reach: send each their own {FEEDBACK_FILE}"
        else:
            files[name] = _content(name, mark, course) if with_files else b""
            sent.append(student.key)
            heading = "Included, but flags are still open" if mark.needs_a_person else ""
        if heading:
            notes.setdefault(heading, []).append(f"{student.key} {student.name}  {' '.join(codes)}".strip())
    return Returned(_zipped(files), len(files), lms.where_to_upload if lms else _BY_HAND, notes, tuple(sent))
