"""When the tools at home take a loop for an endless one. The grader never does: it waits the whole limit."""

import linecache
from collections.abc import Callable

from .hangs import running_loop

# The slowest right code that we know of needs a fiftieth of this for a small input.
PATIENCE_SECONDS = 2
# An 8 by 8 block of floats just fits.
_SMALL_BYTES = 800


def is_small(request: bytes) -> bool:
    """Say whether these packed arguments are so few that any right code handles them at once."""
    return len(request) <= _SMALL_BYTES


def is_while(source_line: str) -> bool:
    """Say whether a line of code starts a `while` loop."""
    return source_line.lstrip().startswith(("while ", "while("))


def is_in_while_loop(thread_id: int, is_own_file: Callable[[str], object]) -> bool:
    """Say whether the thread stays in one `while` loop of the student's."""
    found = running_loop(thread_id, is_own_file)
    return found is not None and is_while(linecache.getline(found[0].f_code.co_filename, found[1]))
