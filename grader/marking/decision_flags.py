"""What the staff is told about decisions that need another look."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence

from ..course.course import Course
from ..course.overrides import Override
from ..course.points import shown, signed
from ..intake.flags import Flag
from .binding import Bound


def decision_flags(bound: Bound) -> Iterator[Flag]:
    """One flag for each outdated decision, and one for each disagreement."""
    for each in bound.outdated:
        entry, before, now = described(each.decision), each.before.summary["en"], each.now.summary["en"]
        stamp = f'about.{json.dumps(each.student, ensure_ascii=False)} = "{" ".join(each.now.facts)}"'
        yield Flag(
            "decision_outdated",
            f"{entry} is not applied, because the work has changed. Before: {before}. Now: {now}. Keep or "
            f"drop it at the desk. By hand, delete the entry, or keep it with the line {stamp}",
        )
    for disagreement in bound.disagreements:
        ours, theirs = (" + ".join(map(described, side)) for side in (disagreement.ours, disagreement.theirs))
        yield Flag(
            "disagreement",
            f"{ours} applies for now, but {theirs} disagrees. Choose one at the desk, or delete the other.",
        )


def described(decision: Override) -> str:
    """An entry in a few words, such as "[[task]] number 2 (dct.forward, 8, minji)"."""
    points = ""
    if decision.kind in ("task", "total", "deduct", "bonus"):
        points = shown(decision.points)
    elif decision.points:
        points = signed(decision.points)
    due = f"{decision.due:%Y-%m-%d %H:%M}" if decision.due else ""
    details = ", ".join(
        filter(None, (decision.line or decision.subject, points, due, *decision.missing, decision.by))
    )
    place = decision.where.rpartition(os.sep)[2]
    return f"{place} ({details})" if details else place


def stale_total_notices(overrides: Mapping[str, Sequence[Override]], course: Course) -> Iterator[str]:
    """A total does not follow the course's points, so the TA is told when those have changed."""
    for key, own in overrides.items():
        for each in own:
            if each.kind == "total" and each.points and each.out_of not in (None, course.max_score):
                total, then, now = shown(each.points), shown(each.out_of or 0), shown(course.max_score)
                yield f"The total of {key} stays {total}. It was set out of {then}, and is now out of {now}."
