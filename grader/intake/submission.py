"""The records that intake passes on: a roster's row, a student's submission, and what its files hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from .flags import Flag


@dataclass(frozen=True)
class Student:
    """A row of the roster."""

    student_id: str
    name: str = ""
    section: str = ""
    # Login, e-mail or LMS id: other ways in which a download may name them.
    aliases: tuple[str, ...] = ()
    # Without a zone, it is in the course's.
    submitted_at: datetime | None = None
    # For an alias whose column tells what it is: "account of <LMS>", or "user".
    id_kinds: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    # What the roster's group column says. intake/groups.py decides whether they handed in together.
    group: str = ""


@dataclass(frozen=True)
class Source:
    """Where one attempt's files are. It is small, so it can be sent to another process."""

    path: Path
    # If `path` is a download of many: the entries or folders in it that belong to this attempt.
    members: tuple[str, ...] = ()
    # Resolved paths inside `path` that are no part of it, such as the output folder.
    ignore: tuple[Path, ...] = ()
    # Parts of the attempt that lie elsewhere on disk, such as a report beside the zip.
    beside: tuple["Source", ...] = ()


@dataclass(frozen=True)
class Submission:
    """One student's attempt that counts, known from names alone. Nothing has been unpacked."""

    # Safe as a folder name and unique in the class: the student number, else the folder name or zip stem.
    key: str
    # As the TA sees it in the download.
    label: str
    # None for a student on the roster who handed in nothing.
    source: Source | None
    student_id: str = ""
    name: str = ""
    section: str = ""
    # Ids that the LMS's gradebook knows them by.
    lms_ids: tuple[str, ...] = ()
    # From the LMS or the roster. Without a zone, it is in the course's.
    submitted_at: datetime | None = None
    flags: tuple[Flag, ...] = ()
    # The name in the LMS's download to which feedback answers.
    lms_entry: str = ""
    # The name of the group that handed this in; "" for a student who worked alone. No two groups of a class
    # have the same name. Each member has a Submission of their own, and all of them have the same `source`.
    group: str = ""
    # The keys of the others in their group; a key is the student number where that is known. Teammates who
    # handed in different work are listed too, although they have no `group`.
    teammates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Report:
    """The document that is taken for the student's report."""

    name: str  # The file's name, without folders.
    data: bytes
    # None if it is no PDF or cannot be read; "" for a scan.
    text: str | None = None
    has_picture: bool | None = None


@dataclass(frozen=True)
class Contents:
    """What one attempt holds."""

    # ok, or why there is nothing to grade: damaged, encrypted, empty, not_zip, too_large, no_code.
    status: str
    cause: str = ""
    # Laid out as the skeleton is ("jpeg/dct.py", "main.py"), with helper modules and small data files.
    # Python files are UTF-8 with LF line ends, however they were saved.
    files: Mapping[str, bytes] = field(default_factory=dict)
    # The zip's name as the student gave it, without what the LMS added. None where that cannot be known.
    archive_name: str | None = None
    # False if the code had to be moved into its folders.
    in_their_folders: bool = True
    report: Report | None = None
    flags: tuple[Flag, ...] = ()
