"""The students who went wrong in the same way."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..course.overrides import Override
from ..examine.results import TaskResult
from ..marking.examined import Examined
from ..marking.groups import groups_of


@dataclass
class Group:
    task: str
    name: str  # As an entry's `group`.
    # Each one's position among the marks, and their result before any decision.
    members: list[tuple[int, TaskResult]] = field(default_factory=list)
    # Positions among the overrides.
    decisions: list[int] = field(default_factory=list)


def groups_in(examined: Sequence[Examined], overrides: Sequence[Override]) -> list[Group]:
    """The largest first. One that lies within another of its task is left out, unless it has a decision."""
    groups: dict[tuple[str, str], Group] = {}
    for number, found in enumerate(examined):
        for task in found.code.tasks if found.code else ():
            for name in groups_of(task):
                groups.setdefault((task.id, name), Group(task.id, name)).members.append((number, task))
    for index, override in enumerate(overrides):
        if group := groups.get((override.subject, override.group)):
            group.decisions.append(index)
    shown: list[Group] = []
    covered: dict[tuple[str, int], list[set[int]]] = {}
    for group in sorted(groups.values(), key=lambda g: (-len(g.members), not g.name.startswith("mistake"))):
        who = {number for number, _ in group.members}
        if group.decisions or not any(who <= other for other in covered.get((group.task, min(who)), ())):
            shown.append(group)
            for number in who:
                covered.setdefault((group.task, number), []).append(who)
    # Stubs need no decision.
    return sorted(shown, key=lambda group: group.name in ("status:unwritten", "status:missing"))
