"""Keeps an entry for a group with the students whom it reached, for as long as their code stays the same.

A group's name comes from the grading: another seed gives other wrong answers, and another release may find
another edit. The TA's decision was about the code, so it must not fall away then.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..course.overrides import Override
from .groups import groups_of, reaching
from .work import Work


@dataclass(frozen=True)
class FormerGroup:
    """A group that a student was in."""

    task: str
    group: str
    # The facts of the task's code. With other code, the student is no longer of that group.
    facts: tuple[str, ...]


def entries_for(work: Work, for_groups: Sequence[Override], former: Sequence[FormerGroup]) -> list[Override]:
    """The entries for groups that reach this student. One for a former group is given their present one."""
    entries = reaching(for_groups, work.examined.code)
    if not (former and work.examined.code):
        return entries
    present = {task.id: groups_of(task) for task in work.examined.code.tasks}
    for each in for_groups:
        groups = present.get(each.subject)
        if groups and each.group not in groups and former_group(work, each) in former:
            entries.append(replace(each, group=groups[0]))
    return entries


def former_group(work: Work, entry: Override) -> FormerGroup:
    """The record that `entry` reached this work."""
    return FormerGroup(entry.subject, entry.group, work.facts_of_task(entry.subject))
