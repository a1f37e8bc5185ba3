"""Stops an endless loop in this very process, and notes where it was."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from ..running.endless import PATIENCE_SECONDS, is_in_open_ended_loop
from ..running.hangs import running_loop
from ..variables import variable_lines

_TICK_SECONDS = 0.05
# The functions in which pdb, and the debugger of VS Code and PyCharm, wait for the student.
_WAITING = {"interaction", "do_wait_suspend", "_do_wait_suspend"}


class _Stop(BaseException):
    """Raised inside the loop. It is no Exception, so that the student's `except Exception` lets it pass."""


class TookTooLong(Exception):
    """The code was stopped after `seconds`. `calls` leads to the loop, and `variables` are those in it."""

    def __init__(self, seconds: float, calls: list[tuple[FrameType, int]], variables: list[str]) -> None:
        super().__init__(seconds)
        self.seconds, self.calls, self.variables = seconds, calls, variables


def _is_paused(thread_id: int) -> bool:
    calls = traceback.walk_stack(sys._current_frames()[thread_id])
    return any(frame.f_code.co_name in _WAITING for frame, _ in calls)


def _stop_thread(thread_id: int) -> None:
    """Make the thread raise _Stop at its next step. Unlike Ctrl+C, this needs no signal handler."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread_id), ctypes.py_object(_Stop))


@contextmanager
def time_limit(seconds: float, is_own_file: Callable[[str], object], is_impatient: bool) -> Iterator[None]:
    """Raise TookTooLong if the block computes for more than `seconds`. Time in a debugger does not count.

    With `is_impatient`, time spent waiting counts too, and an open-ended loop is stopped sooner. Without it,
    a student may look at a plot for as long as they like. `is_own_file` says which files are the student's.
    """
    thread_id, is_over = threading.get_ident(), threading.Event()
    stopped: list[TookTooLong] = []
    clock = time.monotonic if is_impatient else time.process_time

    def watch() -> None:
        start = clock()
        while not is_over.wait(_TICK_SECONDS):
            if _is_paused(thread_id):
                start = clock()  # Whoever has stepped through the code gets the whole time again.
            elif stopped:
                _stop_thread(thread_id)  # At every tick, since a bare `except:` swallows it.
            elif clock() - start >= seconds:
                stopped.append(_where(thread_id, is_own_file, seconds))
            elif (
                is_impatient
                and clock() - start >= PATIENCE_SECONDS
                and is_in_open_ended_loop(thread_id, is_own_file)
            ):
                stopped.append(_where(thread_id, is_own_file, PATIENCE_SECONDS))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        try:
            yield
        finally:
            is_over.set()
            watcher.join()
    except _Stop:
        is_over.set()
        raise stopped[0] from None


def _where(thread_id: int, is_own_file: Callable[[str], object], seconds: float) -> TookTooLong:
    found = running_loop(thread_id, is_own_file)
    if found is None:
        return TookTooLong(seconds, [], [])
    frame, line = found
    callers = [call for call in traceback.walk_stack(frame) if is_own_file(call[0].f_code.co_filename)]
    return TookTooLong(seconds, [*reversed(callers[1:]), (frame, line)], variable_lines(frame))
