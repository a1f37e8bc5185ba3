"""Comparisons of lists of numbers that end in "EOB"."""

from typing import Any

from grader.kit.comparisons.arrays import within


def _values(zigzag_list: Any) -> list:
    *values, end = zigzag_list
    if not isinstance(end, str) or end != "EOB":
        raise ValueError("no EOB")
    return values


def _same_but_for_trailing_zeros(theirs: list, ours: list) -> bool:
    theirs, ours = theirs + [0] * (len(ours) - len(theirs)), ours + [0] * (len(theirs) - len(ours))
    return theirs == ours or within(theirs, ours, 1e-3)


def same_list(got: Any, expected: Any, arguments: tuple) -> bool:
    return within(_values(got), _values(expected), 1e-6)


def same_lists(got: Any, expected: Any, arguments: tuple) -> bool:
    """The same lists, zero for zero."""
    return len(got) == len(expected) and all(same_list(a, b, ()) for a, b in zip(got, expected, strict=True))


def same_residuals(got: Any, expected: Any, arguments: tuple) -> bool:
    """The same lists, whether zeros before "EOB" are kept or dropped."""
    return len(got) == len(expected) and all(
        _same_but_for_trailing_zeros(_values(theirs), _values(ours))
        for theirs, ours in zip(got, expected, strict=True)
    )
