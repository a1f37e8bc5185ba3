"""The two records that describe an LMS, and one entry of its download."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

STUDENT_NUMBER = re.compile(r"(?<![0-9])[0-9]{9}(?![0-9])")
# An LMS puts a group's name where a student's would be. A name of this shape is a group's even where the
# roster lists no groups.
GROUP_NAME = re.compile(
    r"(?i)^(?:team|group|groep|gruppe|groupe|grupo)(?:\b|\d)|그룹|모둠|\d ?조$|팀$|^팀\b|^조 ?\d"
)


@dataclass(frozen=True)
class Upload:
    """What an LMS says about one entry of its download, as read from the entry's name."""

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
    # Grows with each upload. On Canvas it is the attachment's id, which the members of a group share.
    serial: int = 0
    late: bool = False
    # On Gradescope, whether it has several submitters. Elsewhere, whether `name` is a group's.
    is_group: bool = False
    # The same for the files of one attempt.
    attempt: str = ""


@dataclass(frozen=True)
class Lms:
    """Everything that differs from one LMS to another. Each file in this package defines one."""

    name: str
    # Takes an entry of the download, and whether it is a folder.
    parse: Callable[[str, bool], Upload | None]
    has_every_attempt: bool = False
    # Whether the account in a download is the id that the LMS's lists give a user.
    has_user_ids: bool = False
    # By role, as in intake/roster.py. "account" heads the id that a download has, and "user" a user's id.
    headings: Mapping[str, str] = field(default_factory=dict)
    # Patterns: what it puts round an assignment's title, and there or in a column its points.
    decoration: str = ""
    points_in_heading: str = ""
    points_headings: tuple[str, ...] = ()
    # What it writes where there is no mark, in lower case.
    placeholder: str = ""
    # Takes the upload and its entry. Gives the name under which feedback reaches that student.
    feedback_entry: Callable[[Upload, str], str] | None = None
    where_to_upload: str = ""
    # Whether feedback that is uploaded for one member of a group is shown to all of them.
    posts_feedback_to_group: bool = False
    # What its lists call the group of students who have none, in lower case.
    no_group: tuple[str, ...] = ()
