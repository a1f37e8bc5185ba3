"""Builds the zip that a TA uploads to the LMS, to give each student their feedback.

A file goes into it only if it is certain who will read it. Everyone else is listed in the notes.
"""

import io
import zipfile
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ..course.course import Course
from ..intake.group_names import group_called
from ..intake.keys import safe_key
from ..intake.names import suffix
from ..intake.personal_names import names_disagree
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue
from ..lms import LMSS, Lms, Upload, parse_upload
from ..marking.mark import Mark
from .feedback import FEEDBACK_FILE, feedback_page
from .results_json import summary_of

# While one of these flags is open, the page may name another student than the one who would get it.
_DOUBTS = {"identity", "duplicate", "report_other_number"}
# The kinds of file that feedback can be written as.
_FORMS = (".html", ".zip", ".py", ".txt")
_BY_HAND = "Each file is named after its student. Send each one to that student alone."

_FAILED = "Left out: the grader failed on these"
_IN_DOUBT = "Left out until you settle whose work it is"
_OUT_OF_REACH = f"Out of this upload's reach: send each their own {FEEDBACK_FILE}"
_PRIVATE = (
    f"Their group gets one page, without what is theirs alone: also send each their own {FEEDBACK_FILE}"
)
_FLAGGED = "Included, but flags are still open"


@dataclass(frozen=True)
class Returned:
    """The zip, and what the TA should know about it."""

    data: bytes
    # How many students it reaches.
    count: int
    # Where in the LMS to upload it.
    where: str
    # A heading, and who falls under it.
    notes: dict[str, list[str]]
    # The keys of the students whom the zip reaches.
    sent: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Address:
    """One file of the zip, and everybody who will be able to read it."""

    # Empty if the upload cannot reach them.
    name: str
    readers: list[Mark]
    # Whether the LMS may show it to a whole group.
    is_for_group: bool = False


def feedback_upload(
    marks: Sequence[Mark],
    course: Course,
    with_files: bool = True,
    only: Collection[str] | None = None,
    shared: Mapping[str, Mark] | None = None,
) -> Returned:
    """The feedback for a class, in the form that the LMS of its download takes.

    `marks` is the whole class, and `only` the keys of those to send to, if not all. Without `with_files`
    the files are left empty, which is enough to tell who would be reached.

    `shared` has, by group, a mark made only of the decisions that all its members have. That mark is used
    for a file that the LMS shows to the whole group.
    """
    uploads = {mark.submission.key: upload for mark in marks if (upload := _own_upload(mark.submission))}
    uses = Counter(upload.lms for upload in uploads.values())
    lms = LMSS[uses.most_common(1)[0][0]] if uses else None
    files: dict[str, bytes] = {}
    notes: dict[str, list[str]] = defaultdict(list)
    sent: list[str] = []
    for address in _addresses(marks, uploads, lms):
        if only is not None and not any(mark.submission.key in only for mark in address.readers):
            continue
        page = _group_mark(address.readers, shared or {}) if address.is_for_group else address.readers[0]
        if any(mark.total is None for mark in address.readers):
            obstacle = _FAILED
        elif any(flag.code in _DOUBTS for mark in address.readers for flag in mark.flags):
            obstacle = _IN_DOUBT
        elif page is None or suffix(address.name) not in _FORMS or address.name in files:
            obstacle = _OUT_OF_REACH
        else:
            obstacle = ""
            files[address.name] = _content(address.name, page, course) if with_files else b""
            sent += [mark.submission.key for mark in address.readers]
        for mark in address.readers:
            if obstacle:
                notes[obstacle].append(_line_for(mark))
                continue
            if page and _as_read(mark) != _as_read(page):
                notes[_PRIVATE].append(_line_for(mark))
            if mark.needs_a_person:
                notes[_FLAGGED].append(_line_for(mark))
    return Returned(
        _zipped(files), len(sent), lms.where_to_upload if lms else _BY_HAND, dict(notes), tuple(sent)
    )


def _entry(student: Submission) -> str:
    # A grading folder of release 1.0 has the entry in the label alone.
    return student.lms_entry or student.label.rpartition("/")[2]


def _own_upload(student: Submission) -> Upload | None:
    """The upload to which feedback can be sent as an answer, if there is one."""
    upload = parse_upload(_entry(student), True)
    if not upload or not LMSS[upload.lms].feedback_entry:
        return None
    if not student.lms_entry and (student.group or upload.account not in student.lms_ids):
        return None
    if LMSS[upload.lms].posts_feedback_to_group:
        return upload
    is_named_after_group = student.group and not _is_members_name(upload, student)
    return None if upload.is_group or is_named_after_group else upload


def _is_members_name(upload: Upload, student: Submission) -> bool:
    """Whether the upload is under the student's own account, and not under their group's."""
    # A group's name may end in its section, as in "Team 1 (00)".
    titles = {student.group, student.group.rpartition(" (")[0]} - {""}
    is_group_name = any(group_called(upload.name, [title]) for title in titles)
    return not is_group_name and not names_disagree(upload.name, student.name)


def _addresses(marks: Sequence[Mark], uploads: Mapping[str, Upload], lms: Lms | None) -> list[_Address]:
    """One for each student, but one for all the members of a group if the LMS shows them the same file."""
    if lms is None or lms.feedback_entry is None:
        return [_Address(_personal_file(mark.submission), [mark]) for mark in marks]
    readers: dict[object, list[Mark]] = defaultdict(list)
    for mark in marks:
        student = mark.submission
        upload = uploads.get(student.key)
        if upload and upload.lms == lms.name and lms.posts_feedback_to_group and upload.serial:
            readers[upload.serial].append(mark)
        else:
            readers[student.key].append(mark)
    senders = [same[0].submission.key for same in readers.values()]
    accounts = Counter(uploads[key].account for key in senders if key in uploads)
    addresses = []
    for same in readers.values():
        student = same[0].submission
        upload = uploads.get(student.key)
        if not upload or upload.lms != lms.name or accounts[upload.account] > 1:
            addresses.append(_Address("", same))
            continue
        # If each member has an upload of their own, the LMS does not know them as a group.
        serials = {uploads[key].serial for key in (student.key, *student.teammates) if key in uploads}
        may_be_group = len(same) > 1 or upload.is_group or len(serials) <= len(student.teammates)
        is_for_group = lms.posts_feedback_to_group and may_be_group
        addresses.append(_Address(lms.feedback_entry(upload, _entry(student)), same, is_for_group))
    return addresses


def _personal_file(student: Submission) -> str:
    return safe_key(student.key if student.name in student.key else f"{student.key}_{student.name}") + ".html"


def _group_mark(members: Sequence[Mark], shared: Mapping[str, Mark]) -> Mark | None:
    """A mark that holds nothing about one member alone. None if there is no such mark."""
    group = members[0].submission.group
    if not group or any(member.submission.group != group for member in members):
        return None
    mark = shared.get(group)
    is_complete = len(members) > len(members[0].submission.teammates)
    if mark is None and is_complete and all(_as_read(each) == _as_read(members[0]) for each in members):
        mark = members[0]
    if mark is None:
        return None
    return replace(mark, submission=Submission(group, "", mark.submission.source))


def _as_read(mark: Mark) -> Mark:
    """What a student learns from the page of `mark`, apart from whose it is."""
    nobody = Submission("", "", None)
    return replace(
        mark,
        submission=nobody,
        cause="",
        flags=(),
        notes=(),
        decided=(),
        checked=(),
        settled=(),
        report_path=None,
        outdated=(),
        disagreements=(),
    )


def _line_for(mark: Mark) -> str:
    codes = dict.fromkeys(flag.code for flag in mark.flags)
    return f"{mark.submission.key} {mark.submission.name}  {' '.join(codes)}".strip()


def _content(entry: str, mark: Mark, course: Course) -> bytes:
    """The feedback in the form that the entry's name promises, since Canvas shows it under that name."""
    page = feedback_page(course.title, mark, course.code.language)
    if suffix(entry) == ".html":
        return page
    if suffix(entry) == ".zip":
        return _zipped({FEEDBACK_FILE: page})
    tasks = [task.feedback for task in mark.code.tasks] if mark.code else []
    lines = "\n".join([summary_of(mark, Catalogue(course.code.language)), "", *tasks]).split("\n")
    return "".join(f"# {line}\n" for line in lines).encode()


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
