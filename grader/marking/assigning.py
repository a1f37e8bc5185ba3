"""Finds the submissions that each decision names."""

import unicodedata
from collections.abc import Sequence

from ..course.overrides import Override, add_once
from ..intake.submission import Submission


def assign(
    overrides: Sequence[Override], submissions: Sequence[Submission]
) -> tuple[dict[str, list[Override]], list[str]]:
    """The overrides of each submission's key, and a notice for each name that fits nobody or several."""
    keys_of: dict[str, set[str]] = {}
    for submission in submissions:
        for name in (submission.student_id, submission.name, submission.label, *submission.lms_ids):
            keys_of.setdefault(_folded(name), set()).add(submission.key)
    keys_of.update({_folded(submission.key): {submission.key} for submission in submissions})
    assigned: dict[str, list[Override]] = {}
    notices = []
    for override in overrides:
        for student in override.students:
            keys = sorted(keys_of.get(_folded(student), ()))
            if len(keys) == 1:
                add_once(override, assigned.setdefault(keys[0], []), student)
            else:
                fits = f"fits several students ({', '.join(keys)})" if keys else "is nobody in this run"
                notices.append(f'{override.where} is not applied to "{student}": that {fits}.')
    return assigned, notices


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
