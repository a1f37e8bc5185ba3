"""Marks of students who handed in together. An entry for one member is not for the others to read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..course.overrides import Override
from .mark import Mark
from .marker import make_mark
from .work import Work


def shared_marks(
    marks: Sequence[Mark], works: Mapping[str, Work], overrides: Mapping[str, Sequence[Override]]
) -> dict[str, Mark]:
    """By group, the mark under those entries that every member has, word for word."""
    shared = {}
    for group, members in _members_by_group(marks).items():
        first, *others = (member.submission.key for member in members)
        common = [
            each
            for each in overrides.get(first, ())
            if all(_content(each) in map(_content, overrides.get(key, ())) for key in others)
        ]
        work = works[first]
        shared[group] = make_mark(work.submission, work.examined, work.course, common)
    return shared


def uneven_group_notices(marks: Sequence[Mark]) -> Iterator[str]:
    """A notice for each group whose members have different totals, in case an entry left one out."""
    for group, members in _members_by_group(marks).items():
        if len({member.total for member in members}) > 1:
            keys = ", ".join(member.submission.key for member in members)
            yield (
                f"The members of {group} ({keys}) have different totals. An entry reaches all of them if it "
                f'has student = "{group}".'
            )


def _members_by_group(marks: Sequence[Mark]) -> dict[str, list[Mark]]:
    members: dict[str, list[Mark]] = {}
    for mark in marks:
        if mark.submission.group:
            members.setdefault(mark.submission.group, []).append(mark)
    return members


def _content(decision: Override) -> Override:
    """The entry without whom it is for, and without who wrote it where."""
    return replace(decision, where="", students=(), by="", at=None, about={}, out_of=None)
