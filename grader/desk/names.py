"""Hides who the students are, wherever a page's text names them."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from ..intake.submission import Submission

_SHORTEST = 2


@lru_cache(maxsize=1)
def mask_for(submissions: Sequence[Submission]) -> Callable[[str], str]:
    """A student's number becomes their position in the class, and their other names nothing."""
    shown: dict[str, str] = {}
    for number, student in enumerate(submissions, 1):
        shown |= dict.fromkeys((student.name, student.label, student.lms_entry), "…")
        shown |= dict.fromkeys((student.key, student.student_id), f"#{number}")
    names = sorted((name for name in shown if len(name) >= _SHORTEST), key=len, reverse=True)
    pattern = re.compile(rf"(?<![A-Za-z0-9])(?:{'|'.join(map(re.escape, names)) or '(?!)'})(?![A-Za-z0-9])")
    return lambda text: pattern.sub(lambda found: shown[found[0]], text)
