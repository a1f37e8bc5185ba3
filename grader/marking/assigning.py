"""Finds the submissions that each decision names."""

import unicodedata
from collections.abc import Sequence

from ..course.overrides import Override, add_once
from ..intake.submission import Submission


class Names:
    """All that a TA may call the students."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._keys: dict[str, set[str]] = {}
        for submission in submissions:
            for name in (submission.student_id, submission.name, submission.label, *submission.lms_ids):
                self._keys.setdefault(_folded(name), set()).add(submission.key)
        self._keys.update({_folded(submission.key): {submission.key} for submission in submissions})

    def keys_of(self, name: str) -> list[str]:
        return sorted(self._keys.get(_folded(name), ()))


def assign(
    overrides: Sequence[Override], submissions: Sequence[Submission]
) -> tuple[dict[str, list[Override]], list[str]]:
    """The overrides of each submission's key, and a notice for each name that fits nobody or several.

    An entry for a group goes to everyone, as only a student's results tell whether they are in it.
    """
    names = Names(submissions)
    assigned: dict[str, list[Override]] = {}
    notices = []
    for override in overrides:
        for submission in submissions if override.group else ():
            assigned.setdefault(submission.key, []).append(override)
        for student in override.students:
            keys = names.keys_of(student)
            if len(keys) == 1:
                add_once(override, assigned.setdefault(keys[0], []), student)
            else:
                fits = f"fits several students ({', '.join(keys)})" if keys else "is nobody in this run"
                notices.append(f'{override.where} is not applied to "{student}": that {fits}.')
    return assigned, notices


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
