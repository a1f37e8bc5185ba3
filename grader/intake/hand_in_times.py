"""Decides at what time a hand-in counts as made, and says so where that is not plain."""

from collections.abc import Sequence
from datetime import datetime

from .flags import Flag
from .names import Keywords
from .owners import Owner
from .parts import Part
from .people import People

_LATE = Keywords("late latecomers 지각 늦은")


class HandInTimes:
    """The times of a class's hand-ins. They come from the LMS's file names, or else from the roster."""

    def __init__(self, parts: Sequence[Part], owners: Sequence[Owner], people: People) -> None:
        self._people = people
        senders = [owner for owner in owners if owner.parts]
        timed = [
            owner
            for owner in senders
            if self._on_roster(owner) or any(part.upload and part.upload.time for part in owner.parts)
        ]
        self._most_are_timed = 2 * len(timed) > len(senders)
        # The places on the command line of the PATHs that hold many hand-ins, and of those from an LMS.
        self._downloads = {part.rank for part in parts if not part.is_path}
        self._lms_downloads = {part.rank for part in parts if not part.is_path and part.upload}

    def of(
        self, main: Part, replaced: Sequence[Part], members: Sequence[Owner]
    ) -> tuple[datetime | None, list[Flag]]:
        """The time of the attempt `main`, and flags about it.

        `replaced` is the LMS's attempt that `main` takes the place of, if any. `members` are the student, and
        then their group. Choosing an attempt never changes or keeps the LMS's time without saying so.
        """
        own = main.upload.time if main.upload else None
        other = replaced[0].upload.time if replaced and replaced[0].upload else None
        if own and other and own != other:
            detail = (
                f"lateness goes by the time of {main.label}, {_shown(own)}, "
                f"not that of {replaced[0].label}, {_shown(other)}"
            )
            return own, [Flag("several_attempts", detail)]
        if other and not own:
            detail = (
                f"{main.label} has no time of its own, "
                f"so lateness goes by that of {replaced[0].label}, {_shown(other)}"
            )
            return other, [Flag("several_attempts", detail)]
        senders_first = sorted(members, key=lambda member: main not in member.parts)
        time = own or next(filter(None, map(self._on_roster, senders_first)), None)
        if time is None and (self._came_apart(main) or self._most_are_timed):
            detail = (
                f"Nothing says when {main.label} was handed in, so nothing is deducted for lateness. "
                'If it was late, put its time in the roster, in a column "submitted_at", and grade again.'
            )
            return None, [Flag("time_unknown", detail)]
        if time and not own and replaced and not main.upload:
            detail = (
                f"{main.label} has no time of its own, so lateness goes by the roster's time, {_shown(time)}"
            )
            return time, [Flag("several_attempts", detail)]
        return time, []

    def _on_roster(self, owner: Owner) -> datetime | None:
        student = self._people.students.get(owner.identity.student_id)
        return student.submitted_at if student else None

    def _came_apart(self, part: Part) -> bool:
        """Whether it reached the TA outside the class's download, as a late hand-in by e-mail does."""
        if part.upload or (part.is_path and part.item.parent):  # The second was chosen inside a download.
            return False
        folder = part.item.location[-2:-1]
        if any(_LATE.occurs_in(name) for name in folder) and self._downloads:
            return True
        # A second folder of plain zips beside a first is more likely another section.
        return bool((self._downloads if part.is_path else self._lms_downloads) - {part.rank})


def _shown(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M %Z}".strip()
