"""The groups that the roster lists. intake/groups.py decides whether they handed in together."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from .submission import Student


@dataclass(frozen=True)
class RosterGroup:
    """The students whom the roster puts together."""

    # As the roster writes it.
    title: str
    # Unique in the class: the title, with the section where several sections use that title.
    name: str
    student_ids: tuple[str, ...]


def roster_groups(students: Sequence[Student]) -> list[RosterGroup]:
    """The groups of the roster. Where each section numbers its groups from 1, each section has its own."""
    members = [student for student in students if student.group]
    whole_class, by_section = _partition(members, by_section=False), _partition(members, by_section=True)
    # A group that crosses sections usually leaves somebody alone in one of them. A title that each section
    # uses for a group of its own seldom does.
    uses = Counter(group.title for group in by_section)
    sizes = [len(group.student_ids) for group in by_section if uses[group.title] > 1]
    are_titles_reused = sizes.count(1) < len(sizes) / 4
    return by_section if are_titles_reused else whole_class


def _partition(students: Sequence[Student], by_section: bool) -> list[RosterGroup]:
    members: dict[tuple[str, str], list[str]] = defaultdict(list)
    for student in students:
        members[student.group, student.section if by_section else ""].append(student.student_id)
    uses = Counter(title for title, _ in members)
    return [
        RosterGroup(title, f"{title} ({section})" if uses[title] > 1 else title, tuple(student_ids))
        for (title, section), student_ids in members.items()
    ]
