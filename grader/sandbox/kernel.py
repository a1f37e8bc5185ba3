"""The few Linux calls that Python does not wrap."""

import ctypes
import os
from functools import cache
from typing import Any

SET_PARENT_DEATH_SIGNAL, SET_DUMPABLE, SET_KEEP_CAPABILITIES, SET_SECCOMP, SET_NO_NEW_PRIVILEGES = (
    1,
    4,
    8,
    22,
    38,
)


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None, use_errno=True)


def call(function: str, *arguments: Any) -> int:
    """Calls a function of the C library. Raises OSError if it fails."""
    # These functions are variadic, so a plain int would leave half of its register undefined.
    result = getattr(_libc(), function)(*(ctypes.c_long(a) if isinstance(a, int) else a for a in arguments))
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def prctl(option: int, value: int, pointer: Any = 0) -> None:
    """Sets an option of this process; see `man prctl`."""
    call("prctl", option, value, pointer, 0, 0)
