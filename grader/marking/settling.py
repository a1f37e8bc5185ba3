"""Which flags and pairs a decision answers."""

import re
from collections.abc import Mapping, Sequence

from ..copying import Pair
from ..course.overrides import Override
from ..intake.flags import Flag
from .mark import Mark

LATENESS = ("lms_late", "deadline_unknown")
# What reading the report and ticking its parts answers.
REPORT_READ = (
    "report_unchecked",
    "report_unreadable",
    "report_unsure",
    "report_part_missing",
    "report_short",
)
_WAIVED = {"late": LATENESS, "report_part": ("report_unchecked", "report_part_missing")}


def named_flags(overrides: Sequence[Override]) -> set[str]:
    return {each.subject if each.kind == "checked" else each.flag for each in overrides} - {""}


def is_waived(flag: Flag, waiver: Override) -> bool:
    return waiver.kind == "waive" and flag.code in (waiver.flag, *_WAIVED.get(waiver.subject, ()))


def tasks_named(flag: Flag, mark: Mark) -> list[str]:
    """The tasks that a flag about the code is about."""
    if mark.code is None or flag not in mark.code.flags:
        return []
    words = {word.rstrip(".") for word in re.findall(r"[\w.-]+", flag.detail)}
    return [task.id for task in mark.code.tasks if task.id in words]


def is_answered(flag: Flag, mark: Mark, overrides: Sequence[Override]) -> bool:
    """No score answers a doubt about whose work it is, or about copying: such a flag must be named."""
    if flag.code in named_flags(overrides) or any(is_waived(flag, each) for each in overrides):
        return True
    if flag.code == mark.status:
        return bool(mark.set_by)
    about_points = flag.code in (*LATENESS, *REPORT_READ) or bool(mark.code and flag in mark.code.flags)
    if about_points and {"total", "copying"} & set(mark.decided):
        return True
    if flag.code == "lms_late":  # Without a time, nothing shows that the extension was kept.
        return "extension" in mark.decided and mark.submission.submitted_at is not None
    if flag.code in REPORT_READ:
        return "report" in mark.decided
    tasks = set(tasks_named(flag, mark))
    return bool(tasks) and tasks <= {each.subject for each in overrides if each.kind == "task"}


def students_of(pair: Pair) -> list[str]:
    return [pair.first] if pair.second_is_earlier else [pair.first, pair.second]


def is_cleared(pair: Pair, overrides: Mapping[str, Sequence[Override]]) -> bool:
    return any(
        each.subject == pair.second if pair.second_is_earlier else each in overrides.get(pair.second, ())
        for each in overrides.get(pair.first, ())
        if each.kind == "cleared"
    )


def pair_state(pair: Pair, overrides: Mapping[str, Sequence[Override]]) -> str:
    """copied, cleared or open; "" for a pair that is neither flagged nor decided."""
    entries = [overrides.get(key, ()) for key in students_of(pair)]
    undecided = [own for own in entries if not any(each.kind == "copying" for each in own)]
    if not undecided:
        return "copied"
    if is_cleared(pair, overrides) or all("similar_code" in named_flags(own) for own in undecided):
        return "cleared"
    return "open" if pair.flagged else ""
