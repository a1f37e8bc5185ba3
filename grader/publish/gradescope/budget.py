"""Fits a run into Gradescope's time-out. A run that is still going at the time-out scores 0."""

import math

from ...course.course import Course
from ...examine.time_budget import LIMITS_A_HANG, TimeBudget

# The work is planned to end at the first share of the time-out. If it has not, the run is ended at the
# second, with the results that it has written. The rest is for starting Python and for Gradescope itself.
_SHARE_FOR_WORK, _SHARE_BEFORE_STOPPING = 0.85, 0.93
# The CPU time of a search for the faulty line that finds nothing.
_SECONDS_A_SEARCH = 3


def budget_for(course: Course, started: float) -> TimeBudget:
    """The time for a run that `started` at this moment of `time.monotonic`."""
    return TimeBudget(started + _SHARE_FOR_WORK * 60 * course.gradescope_minutes, course.gradescope_cpus)


def last_moment(course: Course, started: float) -> float:
    """When the run must end, whatever it is doing."""
    return started + _SHARE_BEFORE_STOPPING * 60 * course.gradescope_minutes


def minutes_needed(course: Course) -> int:
    """The time-out under which even code that hangs in every task gets its full limits and searches."""
    settings = course.code
    cpu_seconds = len(settings.tasks) * (LIMITS_A_HANG * settings.limits.cpu_seconds + _SECONDS_A_SEARCH)
    return math.ceil(cpu_seconds / min(course.gradescope_cpus, 1) / _SHARE_FOR_WORK / 60)
