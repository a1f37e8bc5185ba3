"""Finds the loop in which a thread hangs.

One look at the thread shows only where it is at that moment, which is often a helper that the loop calls.
So it is looked at several times. The calls that stay the same hold the loop, and their lines show which.
"""

import ast
import linecache
import sys
import time
import traceback
from collections.abc import Callable, Collection
from pathlib import Path
from types import FrameType

from .failures import own_frames, stack_of
from .layout import ModuleLayout
from .protocol import Place
from .sources import read_source

# Python lets another thread run every 5 ms, so these take about 0.06 s.
_LOOKS, _SECONDS_BETWEEN_LOOKS = 10, 0.001


def _line_of(frame: FrameType) -> int:
    """The line that a frame is at. The jump back to a loop's head has none, so it gets the one before."""
    position = frame.f_lasti
    lines = [line for start, _, line in frame.f_code.co_lines() if line and start <= position]
    return lines[-1] if lines else frame.f_code.co_firstlineno


def _lasting_frames(thread_id: int, is_own_file: Callable[[str], object]) -> dict[FrameType, set[int]]:
    """The student's calls that ran at every look, innermost first, each with the lines it was seen at."""
    looks = []
    for _ in range(_LOOKS):
        stack = (frame for frame, _ in traceback.walk_stack(sys._current_frames()[thread_id]))
        looks.append({frame: _line_of(frame) for frame in stack if is_own_file(frame.f_code.co_filename)})
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    lasting = [frame for frame in looks[0] if all(frame in look for look in looks)]
    return {frame: {look[frame] for look in looks} for frame in lasting}


def _loops_around(frame: FrameType, lines: Collection[int]) -> list[ast.For | ast.While]:
    """The loops of the frame's function that hold all these lines, outermost first."""
    name = frame.f_code.co_filename
    try:
        # The line cache also knows a notebook's cells, and a file that was edited since it was first read.
        linecache.checkcache(name)
        tree = ast.parse("".join(linecache.getlines(name)))
    except (SyntaxError, ValueError):
        tree = ast.Module([], [])
    if not tree.body and Path(name).is_file():
        # A file with a syntax error, or in another encoding, is run in a repaired form.
        tree = read_source(Path(name)).tree
    loops = [node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While)]
    return [
        loop
        for loop in loops
        if frame.f_code.co_firstlineno <= loop.lineno <= min(lines) and max(lines) <= (loop.end_lineno or 0)
    ]


def running_loop(thread_id: int, is_own_file: Callable[[str], object]) -> tuple[FrameType, int] | None:
    """The student's frame in which the thread hangs, and the first line of the loop that does not end.

    A `while` loop is suspected before a `for` loop, which usually ends. If there is no loop, as in a long
    sleep, the line is the one that is running. None means that none of the student's code is running.
    """
    frames = _lasting_frames(thread_id, is_own_file)
    loops = {frame: _loops_around(frame, lines) for frame, lines in frames.items()}
    for frame, around in loops.items():
        if whiles := [loop for loop in around if isinstance(loop, ast.While)]:
            return frame, whiles[-1].lineno
    for frame, around in loops.items():
        if around:
            return frame, around[0].lineno
    return next(((frame, min(lines)) for frame, lines in frames.items()), None)


def hanging_frames(thread_id: int, layout: ModuleLayout) -> tuple[Place, ...]:
    """The student's calls that lead to the hanging loop, outermost first. The last place is the loop."""
    found = running_loop(thread_id, layout.relative)
    if found is None:
        return stack_of(sys._current_frames()[thread_id], layout)
    frame, line = found
    callers = list(traceback.walk_stack(frame))[1:]
    return own_frames([*reversed(callers), (frame, line)], layout)
