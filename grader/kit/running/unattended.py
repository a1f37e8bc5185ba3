"""Lets code that was written for a person at a desk run with nobody there."""

import builtins
import io
import os
import shutil
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import cv2

from .failures import AsksForInput
from .late_imports import when_loaded
from .pools import keep_pools_in_this_process

_plain_input = builtins.input
_KEPT_BYTES = 1200
_DEBUGGERS = ("pdb", "ipdb", "pudb", "IPython.core.debugger")


class _Tail(io.RawIOBase):
    """Keeps the end of what is printed, so that a flood costs no memory."""

    def __init__(self) -> None:
        self.kept = b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.kept = (self.kept + bytes(data[-_KEPT_BYTES:]))[-_KEPT_BYTES:]
        return len(data)

    def fileno(self) -> int:
        return 1

    def close(self) -> None:
        """Stays open for whoever kept a reference."""


def capture_output() -> Callable[[], str]:
    """Replace stdout and stderr. The result gives the end of what was printed to stdout since."""
    tail = getattr(sys.stdout, "buffer", None)
    if isinstance(tail, _Tail) and isinstance(getattr(sys.stderr, "buffer", None), _Tail):
        sys.stdout.flush()
        tail.kept = b""
    else:
        tail = _Tail()
        # Buffered, so that a print in the innermost loop costs little of the time limit.
        sys.stdout = io.TextIOWrapper(tail, "utf-8", "replace")
        sys.stderr = io.TextIOWrapper(_Tail(), "utf-8", "replace")
    stdout = sys.stdout

    def printed() -> str:
        with suppress(ValueError):  # The submission has detached it.
            stdout.flush()
        return tail.kept.decode(errors="ignore")

    return printed


def _input_unattended(prompt: object = "") -> str:
    """Nobody is there to type. But a task's `call` may have put the typed text into `sys.stdin`."""
    if not isinstance(sys.stdin, io.StringIO):
        raise AsksForInput
    return _plain_input(prompt)


def _do_nothing(*args: Any, **kwargs: Any) -> None:
    pass


def run_unattended() -> None:
    """Switches off, for this process, all that would wait for a person or leave the sandbox."""
    builtins.input = _input_unattended
    os.environ.update(MPLBACKEND="Agg", PYTHONBREAKPOINT="0")
    os.environ.setdefault("LOGNAME", "student")
    # The sandbox lets nobody change a file's mode or times, which `shutil.copy` does on the way.
    shutil.copymode = shutil.copystat = _do_nothing
    sys.breakpointhook = _do_nothing
    when_loaded(_DEBUGGERS.__contains__, lambda name, module: setattr(module, "set_trace", _do_nothing))
    sys.dont_write_bytecode = True
    warnings.simplefilter("ignore")
    cv2.setNumThreads(0)
    threading.stack_size(4 << 20)
    keep_pools_in_this_process()
