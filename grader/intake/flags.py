"""Flags, by which the grader asks a person to look at a submission."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Flag:
    """A reason for a person to look. `code` goes into grades.csv; `detail` is English, for the TA."""

    code: str
    detail: str


def listed(names: Sequence[str], most: int) -> str:
    """The first `most` of `names`, and how many more there are: "a, b and 3 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
