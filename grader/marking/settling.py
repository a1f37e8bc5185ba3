"""Which flags and pairs a decision answers."""

import re
from collections.abc import Mapping, Sequence

from ..copying import Pair
from ..course.overrides import Override
from ..intake.flags import Flag
from .mark import LATENESS, REPORT_READ, Mark

# The flags that the waiver of each rule answers too.
_WAIVED = {"late": LATENESS, "report_part": ("report_unchecked", "report_part_missing")}
# No entry takes these off by naming them: the part must be marked, and a side must be chosen.
_NEVER_CHECKED = {"unmarked", "disagreement"}


def named_flags(overrides: Sequence[Override]) -> set[str]:
    """The flags that the entries say they answer."""
    named = {each.subject if each.kind == "checked" else each.flag for each in overrides}
    return named - {"", *_NEVER_CHECKED}


def is_waived(flag: Flag, waiver: Override) -> bool:
    """Whether `waiver` is a waiver that answers `flag`."""
    return waiver.kind == "waive" and flag.code in (waiver.flag, *_WAIVED.get(waiver.subject, ()))


def tasks_named(flag: Flag, mark: Mark) -> list[str]:
    """The tasks that a flag about the code is about."""
    if mark.code is None or flag not in mark.code.flags:
        return []
    words = {word.rstrip(".") for word in re.findall(r"[\w.-]+", flag.detail)}
    return [task.id for task in mark.code.tasks if task.id in words]


def is_answered(flag: Flag, mark: Mark, overrides: Sequence[Override]) -> bool:
    """Whether one of a student's entries settles `flag`.

    A score settles the flags about that score. It never settles a doubt about whose work it is, or about
    copying: an entry must name such a flag.
    """
    if flag.code in named_flags(overrides) or any(is_waived(flag, each) for each in overrides):
        return True
    if flag.code == mark.status:
        return bool(mark.set_by)
    is_about_code = mark.code is not None and flag in mark.code.flags
    about_points = is_about_code or flag.code in (*LATENESS, *REPORT_READ, "unmarked")
    if about_points and {"total", "copying"} & set(mark.decided):
        return True
    if flag.code == "lms_late":  # Without a time, nothing shows that the extension was kept.
        return "extension" in mark.decided and mark.submission.submitted_at is not None
    if flag.code in REPORT_READ:
        return "report" in mark.decided
    tasks = set(tasks_named(flag, mark))
    return bool(tasks) and tasks <= {each.subject for each in overrides if each.kind == "task"}


def students_of(pair: Pair) -> list[str]:
    """The keys of a pair's students. One of an earlier year is not in the class."""
    return [pair.first] if pair.second_is_earlier else [pair.first, pair.second]


def is_cleared(pair: Pair, overrides: Mapping[str, Sequence[Override]]) -> bool:
    """Whether one [[cleared]] entry applies to both of the pair."""
    clearances = [each for each in overrides.get(pair.first, ()) if each.kind == "cleared"]
    if pair.second_is_earlier:
        return any(each.subject == pair.second for each in clearances)
    return any(each in overrides.get(pair.second, ()) for each in clearances)


def pair_state(pair: Pair, overrides: Mapping[str, Sequence[Override]]) -> str:
    """One of "copied", "cleared" and "open", or "" for a pair that is neither flagged nor decided."""
    entries = [overrides.get(key, ()) for key in students_of(pair)]
    undecided = [own for own in entries if not any(each.kind == "copying" for each in own)]
    if not undecided:
        return "copied"
    if is_cleared(pair, overrides) or all("similar_code" in named_flags(own) for own in undecided):
        return "cleared"
    return "open" if pair.flagged else ""
