"""From the PATHs and the roster to one Submission a student."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ..course.course import ATTEMPTS
from ..course.errors import InputError
from ..lms import LMSS, Upload
from .attempts import choose_attempt
from .flags import Flag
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
    """Sorted by key. `ignore` names files and folders inside the PATHs that are no submissions."""
    if attempt not in ATTEMPTS:
        raise InputError(f"attempt must be {' or '.join(ATTEMPTS)}, not {attempt!r}.")
    people = People(roster)
    ignored = frozenset(path.resolve() for path in ignore)
    splitter = Splitter(
        people, ignored, {name.rpartition("/")[2].lower() for name in expected_files} or CORE_FILES
    )
    owners, strays = owners_of(labelled_apart(each_once(splitter.parts_of(paths))), people)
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

    found = [_submission(owner, people, attempt, ignored) for owner in owners if owner not in pieces]
    handed_in = {submission.student_id for submission in found}
    found += [
        _missing(student) for student in people.students.values() if student.student_id not in handed_in
    ]
    keys = unique_keys(list(zip((submission.key for submission in found), _origins(found), strict=True)))
    submissions = [replace(submission, key=key) for submission, key in zip(found, keys, strict=True)]
    return Intake(sorted(submissions, key=lambda submission: submission.key.casefold()), splitter.notices)


def _submission(owner: Owner, people: People, attempt: str, ignored: frozenset[Path]) -> Submission:
    parts, attempt_flags = choose_attempt(owner.parts, attempt)
    main, identity = parts[0], owner.identity
    student = people.students.get(identity.student_id, Student(identity.student_id, identity.name))
    # A replacement keeps what the LMS said of the attempt that it replaces.
    earlier = [part for part in owner.parts if part.upload and part.rank < main.rank]
    replaced = choose_attempt(earlier, attempt)[0] if earlier else []
    vouching = parts if main.upload else [*replaced, *parts]
    time, time_flags = _time(main, replaced, student)
    flags = [*owner.flags, *attempt_flags, *time_flags]
    if identity.doubt:
        flags.append(Flag("identity", identity.doubt))
    if people.students and identity.student_id not in people.students:
        flags.append(Flag("not_on_roster", _how_to_assign(identity.student_id, main)))
    if late := [part for part in (*parts, *replaced) if part.upload and part.upload.late]:
        flags.append(Flag("lms_late", f"Canvas marked {late[0].label} as late"))
    if main.upload and main.upload.is_group:
        who = "each member got its mark" if main.upload.lms == "Gradescope" else "its members are not known"
        flags.append(Flag("group", f"{main.label} was handed in by a group; {who}"))
    accounts = [
        _lms_id(part.upload, student) for part in vouching if part.upload and not part.upload.is_group
    ]
    accounts += [part.upload.account for part in vouching if part.upload and part.upload.lms == "Gradescope"]
    return Submission(
        key=identity.student_id or main.item.node.title,
        label=main.label,
        source=_source(parts, ignored),
        student_id=identity.student_id,
        name=student.name or identity.name,
        section=student.section,
        lms_ids=tuple(dict.fromkeys([*accounts, *student.aliases])),
        submitted_at=time,
        flags=tuple(flags),
        lms_entry=next((part.item.node.name for part in vouching if part.upload), ""),
    )


def _time(main: Part, replaced: list[Part], student: Student) -> tuple[datetime | None, list[Flag]]:
    """Choosing an attempt never changes, or keeps, the LMS's time without saying so."""
    own, other = (part.upload.time if part.upload else None for part in (main, *(replaced or [main])[:1]))
    time = own or other or student.submitted_at
    if not other or own == other:
        return time, []
    theirs = f"that of {replaced[0].label}, {_shown(other)}"
    if own:
        detail = f"lateness goes by the time of {main.label}, {_shown(own)}, not {theirs}"
    else:
        detail = f"{main.label} has no time of its own, so lateness goes by {theirs}"
    return time, [Flag("several_attempts", detail)]


def _shown(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M %Z}".strip()


def _how_to_assign(student_id: str, main: Part) -> str:
    ways = "name a copy that has their student number as its name as a further PATH"
    if upload := main.upload:
        account = (upload.logins or [upload.account])[-1]
        ways = f'put {account} in their row of the roster, in a column "LMS id", or {ways}'
    return f"{student_id or main.label} is not on the roster. To give it to a student, {ways}"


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


def _missing(student: Student) -> Submission:
    return Submission(
        key=student.student_id,
        label="",
        source=None,
        student_id=student.student_id,
        name=student.name,
        section=student.section,
        lms_ids=student.aliases,
        flags=(Flag("missing", "on the roster, but nothing was handed in"),),
    )


def _origins(submissions: list[Submission]) -> list[str]:
    """What tells apart submissions of one name. Where the label does, moving the download changes nothing."""
    labels = Counter(submission.label for submission in submissions)
    origins = []
    for one in submissions:
        where = (str(one.source.path), *one.lms_ids) if one.source and labels[one.label] > 1 else ()
        origins.append("" if one.student_id else "/".join((one.label, *where)))
    return origins
