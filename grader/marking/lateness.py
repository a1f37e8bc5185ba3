"""Whether one submission is late. What is not known never costs points."""

from datetime import datetime

from ..course.course import Course
from ..course.deadlines import MINUTES_A_DAY, Deadlines, minutes_late
from ..course.points import clean
from ..intake.flags import Flag
from ..intake.submission import Submission
from ..kit.catalogue import Catalogue
from .mark import Deduction


def judge_lateness(
    submission: Submission, course: Course, extended_to: datetime | None
) -> tuple[list[Deduction], list[Flag]]:
    """The late deduction, if any, and a flag if the student's deadline is in doubt."""
    deadlines = course.deadlines
    if submission.submitted_at is None or deadlines.late is None or not deadlines:
        return [], []
    submitted = deadlines.in_zone(submission.submitted_at)
    own = deadlines.of_section(submission.section)
    # Without a section, any section's deadline may be theirs.
    possible = [own] if own and submission.section else [*deadlines.sections.values(), *filter(None, [own])]
    if extended_to:
        possible = [max(due, extended_to) for due in possible]
    costs = [clean(deadlines.late.cost(minutes_late(submitted, due), course.max_score)) for due in possible]
    unlisted = own is None and bool(submission.section) and not extended_to
    cost = 0 if unlisted else min(costs)
    flags = []
    if cost != max(costs):
        time, section = as_time(submitted, deadlines), submission.section
        if unlisted:
            detail = (
                f"Handed in at {time}, which is late for some sections, "
                f'but section "{section}" has no deadline.'
            )
        else:
            detail = f"Handed in at {time}, which is late for some sections, but the section is not known."
        flags.append(Flag("deadline_unknown", detail))
    if not cost:
        return [], flags
    due, say = max(possible), Catalogue(course.code.language)
    reason = say(
        "marking.late",
        submitted=as_time(submitted, deadlines),
        due=as_time(due, deadlines),
        delay=_as_delay(minutes_late(submitted, due), say),
    )
    return [Deduction("late", cost, reason)], flags


def as_time(moment: datetime, deadlines: Deadlines) -> str:
    """A time as people read it, in the course's zone."""
    return f"{deadlines.in_zone(moment):%Y-%m-%d %H:%M %Z}"


def _as_delay(minutes: int, say: Catalogue) -> str:
    days, rest = divmod(minutes, MINUTES_A_DAY)
    counts = {"days": days, "hours": rest // 60, "minutes": rest % 60}
    return " ".join(say(f"marking.{unit}", count=count) for unit, count in counts.items() if count)
