"""Hides who the students are, wherever a page's text names them."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from ..intake.submission import Submission

# A name of one letter would also hide every variable of that name in the code.
_SHORTEST_NAME = 2


@lru_cache(maxsize=1)
def mask_for(submissions: Sequence[Submission]) -> Callable[[str], str]:
    """A function that replaces a student's number by their position in the class, and their names by "…"."""
    replacements: dict[str, str] = {}
    for number, student in enumerate(submissions, 1):
        replacements |= dict.fromkeys((student.name, student.label, student.lms_entry), "…")
        replacements |= dict.fromkeys((student.key, student.student_id), f"#{number}")
    names = sorted((name for name in replacements if len(name) >= _SHORTEST_NAME), key=len, reverse=True)
    if not names:
        return str
    pattern = re.compile(rf"(?<![A-Za-z0-9])(?:{'|'.join(map(re.escape, names))})(?![A-Za-z0-9])")
    return lambda text: pattern.sub(lambda found: replacements[found[0]], text)
