"""What is set aside for a person."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Flag:
    """A reason for a person to look. `code` goes into grades.csv; `detail` is English, for the TA."""

    code: str
    detail: str
