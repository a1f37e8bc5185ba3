"""When work is due, and what being late costs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo, available_timezones

from .sections import find_section, section_key
from .toml_table import Table, did_you_mean

MINUTES_A_DAY = 24 * 60


@dataclass(frozen=True)
class LatePolicy:
    """The course file's [late] table: what late work costs."""

    points_per_day: float = 10  # For each day that has begun.
    grace_minutes: int = 0
    max_points: float | None = None
    zero_after_days: int | None = None

    def cost(self, minutes: int, max_score: float) -> float:
        """The points that are deducted from work that is `minutes` late."""
        if minutes <= self.grace_minutes:
            return 0
        days = math.ceil(minutes / MINUTES_A_DAY)
        if self.zero_after_days is not None and days > self.zero_after_days:
            return max_score
        return min(days * self.points_per_day, max_score if self.max_points is None else self.max_points)


@dataclass(frozen=True)
class Deadlines:
    """The course's deadlines, all in the time zone `zone`. It is false if there are none."""

    zone: ZoneInfo | None = None
    sections: Mapping[str, datetime] = field(default_factory=dict)
    # For every section that is not named.
    due: datetime | None = None
    # None if the course file has neither deadlines nor a late policy.
    late: LatePolicy | None = None

    def __bool__(self) -> bool:
        return bool(self.sections or self.due)

    def of_section(self, section: str) -> datetime | None:
        """The deadline of `section`, or the general one if the course file does not name it."""
        name = find_section(section, self.sections)
        return self.due if name is None else self.sections[name]

    def in_zone(self, moment: datetime) -> datetime:
        """`moment` in the course's time zone. A time without a zone is taken to be in it already."""
        if moment.tzinfo is None:
            return moment.replace(tzinfo=self.zone)
        return moment.astimezone(self.zone) if self.zone else moment


def minutes_late(submitted: datetime, due: datetime) -> int:
    """Whole minutes, so 08:59:30 meets a deadline of 08:59."""
    # Within one zone, Python would subtract the clock readings, across a change of summer time too.
    return max(0, (submitted.astimezone(timezone.utc) - due.astimezone(timezone.utc)) // timedelta(minutes=1))


def read_deadlines(top: Table) -> Deadlines:
    """Reads the [deadlines] and [late] tables of a course file. Raises InputError for a wrong value."""
    table = top.table("deadlines").only(("time_zone", "due", "sections"))
    sections = table.table("sections")
    dates = Deadlines(_read_zone(table))
    by_section: dict[str, datetime] = {}
    for name in sections.values:
        if section_key(name) in map(section_key, by_section):
            sections.refuse(name, "names a section that already has a deadline.")
        if moment := sections.moment(name):
            by_section[name] = dates.in_zone(moment)
    due = table.moment("due")
    late = _read_late_policy(top.table("late")) if due or by_section or "late" in top else None
    return Deadlines(dates.zone, by_section, dates.in_zone(due) if due else None, late)


def _read_zone(table: Table) -> ZoneInfo | None:
    if not table.values:
        return None
    if "time_zone" not in table:
        table.refuse("time_zone", 'is missing. Name the zone of the deadlines, such as "Asia/Seoul".')
    name = table.text("time_zone", "")
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        hint = did_you_mean(name, available_timezones())
        hint = hint if hint.startswith("Did") else 'Name it as in "Asia/Seoul".'
        table.refuse("time_zone", f'cannot be "{name}". {hint}')


def _read_late_policy(table: Table) -> LatePolicy:
    table.only([each.name for each in fields(LatePolicy)])
    return LatePolicy(
        table.number("points_per_day", LatePolicy.points_per_day),
        table.whole("grace_minutes", LatePolicy.grace_minutes),
        table.number("max_points", 0) if "max_points" in table else None,
        table.whole("zero_after_days", 0) if "zero_after_days" in table else None,
    )
