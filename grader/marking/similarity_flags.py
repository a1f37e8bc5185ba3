"""Flags both students of each pair that the copy check wants a person to look at."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..copying import Pair
from ..course.overrides import Override
from ..intake.flags import Flag, listed
from .mark import Mark
from .marker import with_flags
from .settling import is_cleared

# How many others a flag names before it says "and 3 more".
_NAMED = 5


def flag_similar(
    marks: Sequence[Mark], pairs: Sequence[Pair], overrides: Mapping[str, Sequence[Override]]
) -> list[Mark]:
    """`marks`, with the flag `similar_code` for everyone in a flagged pair that nobody has decided yet.

    A pair names one member of a group, and the flag goes to all of its members.
    """
    decided = {key for key, own in overrides.items() if any(each.kind == "copying" for each in own)}
    members = {mark.submission.key: mark.submission.teammates for mark in marks if mark.submission.group}
    others: dict[str, list[str]] = defaultdict(list)

    def add(key: str, other: str, pair: Pair) -> None:
        text = (
            f"{other} (some functions, {pair.share:.0%})" if pair.partial else f"{other} ({pair.share:.0%})"
        )
        for member in (key, *members.get(key, ())):
            others[member].append(text)

    for pair in pairs:
        if pair.flagged and not is_cleared(pair, overrides):
            add(pair.first, pair.second, pair)
            if not pair.second_is_earlier:
                add(pair.second, pair.first, pair)
    flagged = []
    for mark in marks:
        key = mark.submission.key
        if key in others and key not in decided:
            flag = Flag("similar_code", f"Shares code with {listed(others[key], _NAMED)}.")
            mark = with_flags(mark, [flag], overrides.get(key, ()))
        flagged.append(mark)
    return flagged
