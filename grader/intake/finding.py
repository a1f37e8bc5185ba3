"""Turns the PATHs of `grade` and the roster into one Submission for each student.

It looks at names and checksums only, in four steps: split the PATHs into parts (parts.py), sort the parts
by who handed them in (owners.py), find the groups (groups.py), and choose each one's attempt (attempts.py).
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..course.course import ATTEMPTS
from ..course.errors import InputError
from ..lms import LMSS, Upload
from .attempts import choose_attempt
from .flags import Flag
from .groups import StudentGroup, find_groups, with_group_evidence
from .hand_in_times import HandInTimes
from .keys import unique_keys
from .names import CORE_FILES
from .overlap import each_once, inside_others, labelled_apart
from .owners import Owner, owners_of
from .parts import Part, Splitter
from .people import People
from .submission import Source, Student, Submission
from .tree import DiskEntry


@dataclass(frozen=True)
class Intake:
    """What `find_submissions` found."""

    submissions: list[Submission]
    # For the TA: what was found that is nobody's submission.
    notices: list[str]


def find_submissions(
    paths: Sequence[Path],
    roster: Sequence[Student] | None,
    attempt: str = "latest",
    ignore: Sequence[Path] = (),
    expected_files: Collection[str] = (),
) -> Intake:
    """Finds every student's submission. Students on the roster who handed in nothing are included.

    `attempt` is "latest" or "first". `ignore` names files and folders inside the PATHs that are no
    submissions, and `expected_files` the files that students fill in. The submissions are sorted by key.
    Raises InputError if a PATH does not exist or cannot be read.
    """
    if attempt not in ATTEMPTS:
        raise InputError(f"attempt must be {' or '.join(ATTEMPTS)}, not {attempt!r}.")
    people = People(roster)
    ignored = frozenset(path.resolve() for path in ignore)
    splitter = Splitter(
        people, ignored, {name.rpartition("/")[2].lower() for name in expected_files} or CORE_FILES
    )
    parts = with_group_evidence(labelled_apart(each_once(splitter.parts_of(paths))), people)
    owners, strays = owners_of(parts, people)
    for part in strays:
        splitter.note(part.item, "belongs to no submission, and was not graded.")
    lmss = {part.upload.lms for owner in owners for part in owner.parts if part.upload}
    for lms in sorted(lms for lms in lmss if attempt == "first" and not LMSS[lms].has_every_attempt):
        splitter.notices.append(f'attempt is "first", but a download from {lms} holds only the latest.')
    pieces = inside_others(owners)
    for owner, around in pieces.items():
        splitter.note(
            owner.parts[0].item, f"is inside the submission {around.label}, and has no row of its own."
        )

    owners = [owner for owner in owners if owner not in pieces]
    times = HandInTimes(parts, owners, people)
    grouping = find_groups(owners, people)
    group_of = {member: group for group in grouping.groups for member in group.members}
    owners = grouping.owners
    found = [_submission(owner, group_of.get(owner), people, attempt, ignored, times) for owner in owners]

    keys = unique_keys(list(zip((submission.key for submission in found), _origins(found), strict=True)))
    key_of = dict(zip(owners, keys, strict=True))
    submissions = []
    for owner, submission in zip(owners, found, strict=True):
        members = group_of[owner].members if owner in group_of else []
        teammates = sorted(key_of[member] for member in members if member is not owner)
        submissions.append(replace(submission, key=key_of[owner], teammates=tuple(teammates)))
    submissions.sort(key=lambda submission: submission.key.casefold())
    return Intake(submissions, [*splitter.notices, *grouping.notices])


def _submission(
    owner: Owner,
    group: StudentGroup | None,
    people: People,
    attempt: str,
    ignored: frozenset[Path],
    times: HandInTimes,
) -> Submission:
    """The members of a group get the group's files and time, and keep their own name and LMS account."""
    identity = owner.identity
    student = people.students.get(identity.student_id, Student(identity.student_id, identity.name))
    if group and not group.parts:
        group = None  # Its members handed in different work.
    if not group and not owner.parts:
        return _missing(student, owner.flags)
    work = group.parts if group else owner.parts
    parts, attempt_flags = choose_attempt(work, attempt)
    main = parts[0]
    # A replacement keeps what the LMS said of the attempt that it replaces.
    earlier = [part for part in work if part.upload and part.rank < main.rank]
    replaced = choose_attempt(earlier, attempt)[0] if earlier else []
    uploads = [part for part in (parts if main.upload else [*replaced, *parts]) if part.upload]
    if group:
        uploads = _uploads_of_member(owner, uploads, attempt)
    # Canvas lists a group's file once for each member, and marks each late by that member's own deadline.
    shown = uploads[0] if main.is_shared and uploads else main
    late_flags = _late_flags(uploads if main.is_shared else [*parts, *replaced])
    time, time_flags = times.of(main, replaced, [owner, *(group.members if group else ())])
    if attempt_flags and time_flags:  # One question for the TA, not two.
        last = attempt_flags.pop()
        time_flags = [replace(last, detail=f"{last.detail}\n{time_flags[0].detail}")]

    flags = [*owner.flags, *attempt_flags, *time_flags]
    if identity.doubt:
        flags.append(Flag("identity", identity.doubt))
    if people.students and identity.student_id not in people.students:
        flags.append(Flag("not_on_roster", _how_to_assign(identity.student_id, shown)))
    flags += late_flags
    if main.upload and main.upload.is_group and not group and not any(f.code == "group" for f in flags):
        detail = (
            f"{main.label} was handed in by a group whose members are not known. "
            'To give them its mark, add a column "group" to the roster.'
        )
        flags.append(Flag("group", detail))
    return Submission(
        key=identity.student_id or shown.item.node.title,
        label=shown.label,
        source=_source(parts, ignored),
        student_id=identity.student_id,
        name=student.name or identity.name,
        section=student.section,
        lms_ids=tuple(dict.fromkeys([*_accounts(uploads, student), *student.aliases])),
        submitted_at=time,
        flags=tuple(flags),
        lms_entry=uploads[0].item.node.name if uploads else "",
        group=group.name if group else "",
    )


def _uploads_of_member(owner: Owner, of_group: list[Part], attempt: str) -> list[Part]:
    """The uploads that an answer to this member may be sent to. A teammate's own upload is none of them."""
    own = [part for part in owner.parts if part.upload]
    if own:
        return choose_attempt(own, attempt)[0]
    return [part for part in of_group if part.group]


def _late_flags(parts: list[Part]) -> list[Flag]:
    late = [part for part in parts if part.upload and part.upload.late]
    return [Flag("lms_late", f"Canvas marked {late[0].label} as late")] if late else []


def _accounts(parts: list[Part], student: Student) -> list[str]:
    """The ids by which the LMS's gradebook may know the student. A group's id is none of them."""
    uploads = [part.upload for part in parts if part.upload]
    accounts = [_lms_id(upload, student) for upload in uploads if not upload.is_group]
    return accounts + [upload.account for upload in uploads if upload.lms == "Gradescope"]


def _how_to_assign(student_id: str, main: Part) -> str:
    who, upload = student_id or main.label, main.upload
    if upload and not upload.is_group:
        account = (upload.logins or [upload.account])[-1]
        return (
            f"{who} is not on the roster. To give it to a student, put {account} in their row of the roster, "
            'in a column "LMS id", or name a copy that has their student number as its name as a further PATH'
        )
    return (
        f"{who} is not on the roster. To give it to a student, "
        "name a copy that has their student number as its name as a further PATH"
    )


def _lms_id(upload: Upload, student: Student) -> str:
    known = [login for login in upload.logins if login in student.aliases]
    return (known or upload.logins or [upload.account])[-1]


def _source(parts: list[Part], ignored: frozenset[Path]) -> Source:
    members: dict[Path, list[str]] = {}
    for part in parts:
        nodes = [item.node for item in part.item.trail]
        on_disk = [node for node in nodes if isinstance(node, DiskEntry)][-1]
        inside = "/".join(node.name for node in nodes[nodes.index(on_disk) + 1 :])
        members.setdefault(on_disk.path, []).extend([inside] if inside else [])
    main, *others = [
        Source(path, tuple(names), tuple(sorted(other for other in ignored if path in other.parents)))
        for path, names in members.items()
    ]
    return replace(main, beside=tuple(others))


def _missing(student: Student, flags: Sequence[Flag]) -> Submission:
    return Submission(
        key=student.student_id,
        label="",
        source=None,
        student_id=student.student_id,
        name=student.name,
        section=student.section,
        lms_ids=student.aliases,
        flags=(Flag("missing", "on the roster, but nothing was handed in"), *flags),
    )


def _origins(submissions: list[Submission]) -> list[str]:
    """What tells apart submissions of one name. Where the label does, moving the download changes nothing."""
    labels = Counter(submission.label for submission in submissions)
    origins = []
    for one in submissions:
        where = (str(one.source.path), *one.lms_ids) if one.source and labels[one.label] > 1 else ()
        origins.append("" if one.student_id else "/".join((one.label, *where)))
    return origins
