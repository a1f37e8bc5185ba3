"""Moodle, by moodle/moodle and the Korean pack in projectestac/moodle-langpacks.

Download: mod/assign/classes/downloader.php. Feedback: mod/assign/feedback/file/importziplib.php.
The id in a download is the participant's in this one assignment, or a group's. It is not the user's.

No feedback is uploaded for a group. Some releases of Moodle read the id in a feedback file's name as a
group's and others as a participant's, so either id could reach the wrong students.
"""

import re

from .forms import GROUP_NAME, Lms, Upload

_ENTRY = re.compile(r"(?P<name>.*)_(?P<id>[0-9]+)_assignsubmission_(?:file|onlinetext)_?(?P<original>.*)")


def _parse(entry: str, is_folder: bool) -> Upload | None:
    if not (found := _ENTRY.fullmatch(entry)):
        return None
    is_group = bool(GROUP_NAME.search(found["name"]))
    return Upload("Moodle", found["id"], found["original"], found["name"], is_group=is_group)


def _feedback_entry(upload: Upload, entry: str) -> str:
    name = re.sub(r"[_/\\]", " ", upload.name).lstrip(". ~") or "Participant"
    return "" if upload.is_group else f"{name}_{upload.account}_assignsubmission_file_/feedback.html"


LMS = Lms(
    "Moodle",
    _parse,
    headings={
        "student_id": "idnumber id번호",
        "name": "전체이름",
        "account": "identifier 식별자 participant participantid 참가자 참여자",
        "user": "moodleid moodleuserid",
        "submitted_at": "lastmodifiedsubmission 마지막수정됨제출 최종수정제출 최종수정일시제출",
    },
    decoration=r"^(?:assignment|과제): ?| ?\((?:real|실제|실수|실점수)\)$",
    points_headings=("maximum grade", "최고 성적", "최대 성적"),
    placeholder="-",
    no_group=("default group", "기본 모둠"),
    feedback_entry=_feedback_entry,
    where_to_upload='In Moodle, open the submissions and choose "Upload multiple feedback files '
    'in a zip". "Feedback files" must be on in its settings.',
)
