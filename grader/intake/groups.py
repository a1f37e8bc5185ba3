"""Finds the students who handed in one piece of work together.

There are three kinds of evidence, and the LMS's comes before the roster's:

1. The download holds one upload for several accounts. Canvas gives all members the same attachment id, and
   Gradescope lists several submitters.
2. The LMS named the upload after a group that the roster lists, as in `Red Pandas_7_assignsubmission_file`.
3. The roster puts students in one group, and they handed in one piece of work between them.

`with_group_evidence` runs before the parts are sorted by owner, so that a group's name or id is never taken
for a student's. `find_groups` runs afterwards.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .flags import Flag, listed
from .group_names import group_called, group_named_in
from .item import Checksum
from .names import DOCUMENTS
from .owners import Owner, evidence_in
from .parts import Part
from .people import BY_LMS, Identity, People
from .roster_groups import RosterGroup, roster_groups

# How many people or files a flag names before it says "and 3 more".
_NAMED = 5
# More students than this under one name are a section or a lab, not a team for one homework.
_LARGEST_GROUP = 8


@dataclass(eq=False)
class StudentGroup:
    """Students who work together. A member who uploaded nothing is an Owner without parts."""

    name: str
    members: list[Owner]
    # What the group handed in, with each file once. Empty if the members handed in different work.
    parts: list[Part] = field(default_factory=list)


@dataclass(frozen=True)
class Grouping:
    """The class, once its groups are known."""

    # With every student of the roster, and without the uploads that were named after a group.
    owners: list[Owner]
    groups: list[StudentGroup]
    notices: list[str]


def with_group_evidence(parts: Sequence[Part], people: People) -> list[Part]:
    """`parts`, with `is_shared` and `group` set where the LMS shows that a group handed them in."""
    titles = {student.group for student in people.students.values() if student.group}
    shared = {part: _as_shared(part, same) for same in _shared_uploads(parts) for part in same}
    return [shared.get(part) or _with_group_name(part, titles, people) for part in parts]


def find_groups(owners: Sequence[Owner], people: People) -> Grouping:
    """Puts `owners` and the students of the roster into groups. It may change their flags and doubts."""
    entries = roster_groups(list(people.students.values()))
    groups = _groups_of_the_lms(owners, entries)
    in_lms_groups = {member for group in groups for member in group.members}
    named = _named_after_groups([owner for owner in owners if owner not in in_lms_groups], entries, people)
    by_number = {owner.identity.student_id: owner for owner in owners}
    absent = [_without_upload(number, people) for number in people.students if number not in by_number]
    by_number |= {owner.identity.student_id: owner for owner in absent}

    # The roster's groups of which the LMS says nothing else, each with its members.
    unsettled: dict[RosterGroup, list[Owner]] = {}
    for entry in entries:
        members = [by_number[number] for number in entry.student_ids]
        if in_lms_groups.isdisjoint(members):
            unsettled[entry] = members
        elif len(members) <= _LARGEST_GROUP:
            _flag_left_out(entry, members)
    of_the_roster, notices = _groups_of_the_roster(unsettled, named)
    groups += of_the_roster
    for group in groups:
        _review_doubts(group, people)
    _name_apart(groups)
    shared = {part for group in of_the_roster for part in group.parts}
    replaced = {owner for uploads in named.values() for owner in uploads if shared.intersection(owner.parts)}
    return Grouping([owner for owner in (*owners, *absent) if owner not in replaced], groups, notices)


def _as_shared(part: Part, same: Sequence[Part]) -> Part:
    """A name that stands beside every member's id is their group's, and says nothing about any of them."""
    names = {each.upload.name for each in same if each.upload}
    if part.upload and part.upload.lms == "Canvas" and len(names) == 1:
        return replace(part, upload=replace(part.upload, name="", is_group=False), is_shared=True)
    return replace(part, is_shared=True)


def _with_group_name(part: Part, titles: Collection[str], people: People) -> Part:
    upload = part.upload
    if not upload or not upload.name or people.has_name(upload.name):
        return part
    if title := group_called(upload.name, titles):
        return replace(part, upload=replace(upload, is_group=True), group=title)
    # Older releases of Moodle list a group's files once for each member, as "<group>-<member>".
    for hyphen in re.finditer("-", upload.name) if upload.lms == "Moodle" else ():
        if group_called(upload.name[: hyphen.start()], titles):
            return replace(part, upload=replace(upload, name=upload.name[hyphen.end() :], is_group=False))
    return part


def _shared_uploads(parts: Iterable[Part]) -> list[list[Part]]:
    """Each upload that the download holds for several accounts, as one part for each account."""
    by_id: dict[tuple[str, int], list[Part]] = defaultdict(list)
    for part in parts:
        if part.upload and part.upload.serial:
            by_id[part.upload.lms, part.upload.serial].append(part)
    by_content: dict[object, list[Part]] = defaultdict(list)
    for identifier, same in by_id.items():
        # A student's own file name may only look like Canvas's, so the files must be the same too.
        for part in same if _count_accounts(same) > 1 else ():
            by_content[identifier, part.item.checksums].append(part)
    return [same for same in by_content.values() if _count_accounts(same) > 1]


def _count_accounts(parts: Iterable[Part]) -> int:
    return len({part.upload.account for part in parts if part.upload})


def _groups_of_the_lms(owners: Sequence[Owner], entries: Sequence[RosterGroup]) -> list[StudentGroup]:
    """The groups whose members share an upload. Two uploads with a member in common make one group."""
    owner_of = {part: owner for owner in owners for part in owner.parts}
    members_of: dict[Owner, list[Owner]] = {}
    for same in _shared_uploads(owner_of):
        known = (members_of.get(owner_of[part], [owner_of[part]]) for part in same)
        members = list(dict.fromkeys(member for others in known for member in others))
        members_of.update(dict.fromkeys(members, members))
    entry_of = {number: entry for entry in entries for number in entry.student_ids}
    groups = []
    for owner, members in members_of.items():
        if owner is not members[0] or len(members) == 1:
            continue
        on_roster = {entry_of.get(member.identity.student_id) for member in members}
        entry = next(iter(on_roster)) if len(on_roster) == 1 else None
        name = entry.name if entry else " + ".join(sorted(map(_short_name, members)))
        groups.append(StudentGroup(name, members, _each_file_once(members)))
        if not entry:
            _flag_if_named_by_the_sender(members)
    return groups


def _flag_if_named_by_the_sender(members: Sequence[Owner]) -> None:
    """On Gradescope the student who uploads chooses the members, so a person confirms them."""
    for member in members:
        for part in [part for part in member.parts if part.upload and part.upload.lms == "Gradescope"][:1]:
            member.flags.append(
                Flag("group", f"{part.label} was handed in by a group; each member got its mark")
            )


def _named_after_groups(
    owners: Sequence[Owner], entries: Sequence[RosterGroup], people: People
) -> dict[RosterGroup, list[Owner]]:
    """The hand-ins that belong to no one student, by the group whose name they bear."""
    titles = {entry.title for entry in entries}
    named: dict[RosterGroup, list[Owner]] = defaultdict(list)
    for owner in owners:
        first = owner.parts[0]
        if owner.identity.student_id or not titles:
            continue
        # An upload under a person's name is that person's, whatever its file is called.
        title = first.group if first.upload else group_named_in(first.given_title, titles)
        fitting = [entry for entry in entries if entry.title == title]
        if len(fitting) > 1:  # Several sections have a group of that name.
            mentioned = people.mentioned(*evidence_in(owner.parts))
            fitting = [entry for entry in fitting if mentioned.intersection(entry.student_ids)]
        if len(fitting) == 1:
            named[fitting[0]].append(owner)
    return dict(named)


def _without_upload(student_id: str, people: People) -> Owner:
    return Owner([], Identity(student_id, people.students[student_id].name, BY_LMS))


def _flag_left_out(entry: RosterGroup, members: Sequence[Owner]) -> None:
    detail = f'The roster puts this student in the group "{entry.name}", but its hand-in on the LMS does not.'
    for member in members:
        if not member.parts:
            member.flags.append(Flag("group", detail))


def _groups_of_the_roster(
    entries: Mapping[RosterGroup, list[Owner]], named: Mapping[RosterGroup, list[Owner]]
) -> tuple[list[StudentGroup], list[str]]:
    """The groups for which the roster is the evidence, and notices for the TA.

    The same column heading is used for lab groups, whose members each hand in their own work. To give one of
    them another's mark would be a serious mistake. So the column counts only if at least half of its groups
    handed in one piece of work each.
    """
    active = {
        entry: members
        for entry, members in entries.items()
        if entry in named or (1 < len(members) <= _LARGEST_GROUP and any(member.parts for member in members))
    }
    disunited = [
        entry
        for entry, members in active.items()
        if any(len(set(map(_code_in, hand_ins))) > 1 for hand_ins in _hand_ins_by_path(members))
    ]
    notices = []
    if len(disunited) > len(active) / 2:
        active = {entry: members for entry, members in active.items() if entry in named}
        notices.append(
            "The roster has a group column, but in most groups the members handed in different work. "
            "So each hand-in counts for its sender alone, and is checked for copying."
        )
    groups = []
    for entry, members in active.items():
        group = _group_of_the_roster(entry.name, members, named.get(entry, []))
        groups.append(group)
        others = [_short_name(member) for member in members if not member.parts]
        if group.parts and others and entry not in named:
            label, who = group.parts[0].label, ", ".join(others)
            notices.append(f'{label} also counts for {who}, since the roster puts them in "{group.name}".')
    return groups, notices


def _group_of_the_roster(name: str, members: list[Owner], uploads: Sequence[Owner]) -> StudentGroup:
    """The members share one hand-in. But if several of them sent different ones, each keeps their own."""
    senders = [*uploads, *members]
    hand_ins = _hand_ins_by_path(senders)
    latest = hand_ins[-1] if hand_ins else []
    if len(set(map(_files_in, latest))) <= 1:
        return StudentGroup(name, members, _each_file_once(senders))
    labels = listed([parts[0].label for parts in latest], _NAMED)
    detail = (
        f'The members of the group "{name}" handed in different work: {labels}. Each hand-in counts for its '
        "sender alone. To give one of them to the whole group, name it as a further PATH."
    )
    # The same code with a report from each member is usual, and needs a person only if somebody sent none.
    is_one_code = len(set(map(_code_in, latest))) == 1 and not uploads
    for owner in senders:
        if not is_one_code or not _code_in(owner.parts):
            owner.flags.append(Flag("group", detail))
    return StudentGroup(name, members)


def _hand_ins_by_path(senders: Iterable[Owner]) -> list[list[list[Part]]]:
    """For each PATH in order, the parts of each sender who handed in code under it.

    Files that are PATHs themselves, as a wildcard makes them, count as one PATH after the downloads.
    """
    found: dict[tuple[bool, int], list[list[Part]]] = defaultdict(list)
    for owner in senders:
        by_path: dict[tuple[bool, int], list[Part]] = defaultdict(list)
        for part in owner.parts:
            by_path[part.is_path, 0 if part.is_path else part.rank].append(part)
        for path, parts in by_path.items():
            if _code_in(parts):
                found[path].append(parts)
    return [found[path] for path in sorted(found)]


def _code_in(parts: Iterable[Part]) -> frozenset[Checksum]:
    return frozenset(checksum for part in parts for checksum in part.item.checksums if checksum.is_code)


def _files_in(parts: Iterable[Part]) -> frozenset[Checksum]:
    """The code, all that came with it, and any report. An LMS's receipt is different for each sender."""
    work = [part for part in parts if _code_in([part]) or part.item.node.suffix in DOCUMENTS]
    return frozenset(checksum for part in work for checksum in part.item.checksums)


def _each_file_once(senders: Sequence[Owner]) -> list[Part]:
    """All that `senders` handed in. What several of them uploaded counts as the first one's upload."""
    senders = [owner for owner in senders if owner.parts]
    if len(senders) == 1:
        return list(senders[0].parts)
    sender_of = {part: owner for owner in senders for part in owner.parts}
    first_senders: dict[object, Owner] = {}
    kept = []
    for part in sorted(sender_of, key=_upload_order):
        # A file that is a PATH itself may be the TA's choice among the others, so it is never left out.
        first = first_senders.setdefault((part.is_path, part.item.checksums), sender_of[part])
        if first is sender_of[part]:
            kept.append(part)
    return kept


def _upload_order(part: Part) -> tuple[int, bool, str]:
    upload = part.upload
    time = upload.time.isoformat() if upload and upload.time else ""
    return part.rank, bool(upload and upload.late), time


def _review_doubts(group: StudentGroup, people: People) -> None:
    """A teammate's number or name on the work is no reason for doubt. The number of anyone else is."""
    numbers = {member.identity.student_id for member in group.members}
    for member in group.members:
        is_in_doubt = member.parts and member.identity.student_id and member.identity.doubt
        if is_in_doubt and people.mentioned(*evidence_in(member.parts)) <= numbers:
            member.identity = replace(member.identity, doubt="")
    if not group.parts or "" in numbers:
        return
    _, texts, inside = evidence_in(group.parts)
    typed = {number for text in (*texts, *inside) for number in people.numbers_in(text)}
    if strangers := sorted((typed - numbers).intersection(people.students)):
        others = listed(strangers, _NAMED)
        doubt = f'The work of the group "{group.name}" bears the number of {others}, who is not in it.'
        for member in group.members:
            member.identity = replace(member.identity, doubt=member.identity.doubt or doubt)


def _short_name(member: Owner) -> str:
    upload = next((part.upload for part in member.parts if part.upload), None)
    return member.identity.student_id or member.identity.name or (upload.account if upload else "")


def _name_apart(groups: Sequence[StudentGroup]) -> None:
    """The LMS may split one group of the roster in two, and both halves would have its name."""
    uses = Counter(group.name for group in groups)
    for group in groups:
        if uses[group.name] > 1:
            group.name = f"{group.name} ({min(map(_short_name, group.members))})"
