"""Flags both students of each pair that the copy check wants a person to look at."""

from collections.abc import Mapping, Sequence

from ..copying import Pair
from ..course.overrides import Override
from ..intake.flags import Flag
from .mark import Mark
from .marker import with_flags
from .settling import is_cleared

_NAMED = 5


def flag_similar(
    marks: Sequence[Mark], pairs: Sequence[Pair], overrides: Mapping[str, Sequence[Override]]
) -> list[Mark]:
    decided = {key for key, own in overrides.items() if any(each.kind == "copying" for each in own)}
    others: dict[str, list[str]] = {}
    for pair in pairs:
        if pair.flagged and not is_cleared(pair, overrides):
            extent = f"({'some functions, ' * pair.partial}{pair.share:.0%})"
            others.setdefault(pair.first, []).append(f"{pair.second} {extent}")
            if not pair.second_is_earlier:
                others.setdefault(pair.second, []).append(f"{pair.first} {extent}")
    flagged = []
    for mark in marks:
        key = mark.submission.key
        if key in others and key not in decided:
            more = f" and {len(others[key]) - _NAMED} more" if len(others[key]) > _NAMED else ""
            flag = Flag("similar_code", f"Shares code with {', '.join(others[key][:_NAMED])}{more}.")
            mark = with_flags(mark, [flag], overrides.get(key, ()))
        flagged.append(mark)
    return flagged
