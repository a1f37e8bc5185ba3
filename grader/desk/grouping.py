"""Finds the students who went wrong in the same way, so that one decision can cover them all."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..course.overrides import Override
from ..examine.results import TaskResult
from ..marking.examined import Examined
from ..marking.groups import groups_of

# Tasks that were not attempted need no decision, so these groups are listed last.
_NOT_ATTEMPTED = ("status:unwritten", "status:missing")


@dataclass
class Group:
    """The students with the same named mistake, the same repair or the same answers in one task."""

    task: str
    # As in the `group` of an entry, such as "mistake:zigzag.no_eob".
    name: str
    # Each student's position among the marks, and their result before any decision.
    members: list[tuple[int, TaskResult]] = field(default_factory=list)
    # Positions among the overrides.
    decisions: list[int] = field(default_factory=list)


def groups_in(examined: Sequence[Examined], overrides: Sequence[Override]) -> list[Group]:
    """The groups, largest first. One that lies within another is left out, unless it has a decision."""
    groups: dict[tuple[str, str], Group] = {}
    for number, found in enumerate(examined):
        for task in found.code.tasks if found.code else ():
            for name in groups_of(task):
                groups.setdefault((task.id, name), Group(task.id, name)).members.append((number, task))
    for index, override in enumerate(overrides):
        if group := groups.get((override.subject, override.group)):
            group.decisions.append(index)

    def rank(group: Group) -> tuple[int, bool]:
        """Of two groups with the same members, the named mistake says more."""
        return -len(group.members), not group.name.startswith("mistake")

    shown: list[Group] = []
    # For a task and a student, the members of each shown group that the student is in.
    shown_with: dict[tuple[str, int], list[set[int]]] = {}
    for group in sorted(groups.values(), key=rank):
        who = {number for number, _ in group.members}
        is_covered = any(who <= others for others in shown_with.get((group.task, min(who)), ()))
        if group.decisions or not is_covered:
            shown.append(group)
            for number in who:
                shown_with.setdefault((group.task, number), []).append(who)
    return sorted(shown, key=lambda group: group.name in _NOT_ATTEMPTED)
