"""Finds the submissions that each decision names."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from ..course.overrides import PAIR_KINDS, Override, add_once
from ..intake.submission import Submission


class Names:
    """All that a TA may call the students: number, name, folder, LMS id, or the name of their group."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._keys: dict[str, set[str]] = {}
        self._members: dict[str, set[str]] = {}
        for submission in submissions:
            for name in (submission.student_id, submission.name, submission.label, *submission.lms_ids):
                self._keys.setdefault(folded(name), set()).add(submission.key)
            if submission.group:
                self._members.setdefault(folded(submission.group), set()).add(submission.key)
        self._keys.update({folded(submission.key): {submission.key} for submission in submissions})

    def keys_of(self, name: str) -> list[str]:
        """The keys of all the students whom `name` fits."""
        return sorted(self._keys.get(folded(name)) or self._members.get(folded(name)) or ())

    def meant_by(self, name: str) -> list[str]:
        """One student, or the members of one group. Nobody if `name` fits several others."""
        keys = self.keys_of(name)
        return keys if len(keys) == 1 or set(keys) == self._members.get(folded(name)) else []


def entries_by_student(
    overrides: Sequence[Override], submissions: Sequence[Submission], is_strict: bool = True
) -> tuple[dict[str, list[tuple[Override, str]]], list[str]]:
    """Like `assign`, with the name by which each entry calls the student ("" for a `group` entry).

    If `is_strict`, two scores for one task of one student are refused.
    """
    names = Names(submissions)
    entries: dict[str, list[tuple[Override, str]]] = {}
    in_slots: dict[str, list[Override]] = {}
    notices = []
    for override in overrides:
        # Only a student's results tell whether they made a group's mistake, so that entry goes to everyone.
        reached = {submission.key: "" for submission in submissions} if override.group else {}
        for student in override.students:
            if keys := names.meant_by(student):
                reached |= {key: student for key in keys if key not in reached}
            elif several := ", ".join(names.keys_of(student)):
                notices.append(
                    f'{override.where} is not applied to "{student}": that fits several students ({several}).'
                )
            else:
                notices.append(f'{override.where} is not applied to "{student}": that is nobody in this run.')
        if override.kind in PAIR_KINDS:  # By their keys, so that two entries on one pair are seen as such.
            override = replace(override, students=tuple(reached))
        for key, student in reached.items():
            if is_strict and student and override.slot:
                add_once(override, in_slots.setdefault(key, []), student)
            entries.setdefault(key, []).append((override, student))
    return entries, notices


def assign(
    overrides: Sequence[Override], submissions: Sequence[Submission]
) -> tuple[dict[str, list[Override]], list[str]]:
    """The overrides of each submission's key, and a notice for each name that fits nobody or several."""
    entries, notices = entries_by_student(overrides, submissions)
    return {key: [override for override, _ in own] for key, own in entries.items()}, notices


def folded(name: str) -> str:
    """A name without the differences in case and in Unicode composition."""
    return unicodedata.normalize("NFC", name).casefold()
