"""Deductions in a folder of release 1.0. Its rules are not known, so only a decision changes them."""

from collections.abc import Sequence
from datetime import datetime

from ..course.course import Course
from ..course.deadlines import minutes_late
from ..course.overrides import Override
from ..intake.submission import Submission
from .mark import Deduction


def is_within(submission: Submission, course: Course, extended_to: datetime | None) -> bool:
    """Whether the submission came before the end of its extension."""
    if not (extended_to and submission.submitted_at):
        return False
    return not minutes_late(course.deadlines.in_zone(submission.submitted_at), extended_to)


def as_recorded(
    recorded: Sequence[Deduction], judged: Sequence[Deduction], reading: Override | None, is_in_time: bool
) -> list[Deduction]:
    """The `recorded` deductions, as an extension or a person's `reading` of the report changes them.

    `judged` are those that the default rules give. They count only for a part that the person found missing.
    """
    standing = {each.rule: each for each in recorded if not (is_in_time and each.rule == "late")}
    if reading is None:
        return list(standing.values())
    parts = ("report_part", "report_picture")
    missing = [standing.get(each.rule, each) for each in judged if each.rule.startswith(parts)]
    return [*missing, *(each for each in standing.values() if not each.rule.startswith(parts))]
