"""When the tools at home take a loop for an endless one. The grader never does: it waits the whole limit."""

import linecache
import re
from collections.abc import Callable

from .hangs import running_loop

# A DCT in four nested loops, the slowest right code of the course, needs under 0.1 s for a small input.
PATIENCE_SECONDS = 2
# An 8 by 8 block of floats just fits.
_SMALL_BYTES = 800


def is_small(request: bytes) -> bool:
    """Say whether these packed arguments are so few that any right code handles them at once."""
    return len(request) <= _SMALL_BYTES


def is_open_ended_loop(source_line: str) -> bool:
    """Say whether a line of code starts a loop that might never end. One over a `range` always ends."""
    return bool(re.match(r"\s*(while\b|for\b(?!.*\bin\s+range\())", source_line))


def is_in_open_ended_loop(thread_id: int, is_own_file: Callable[[str], object]) -> bool:
    """Say whether the thread stays in one loop of the student's that might never end."""
    found = running_loop(thread_id, is_own_file)
    return found is not None and is_open_ended_loop(linecache.getline(found[0].f_code.co_filename, found[1]))
