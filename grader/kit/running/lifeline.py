"""Ends a worker whose caller is gone."""

import os
import sys
from collections.abc import Callable

# The environment variable with the caller's process number.
CALLER = "JPEG_WORKER_CALLER"

if sys.platform == "win32":
    import _winapi

    # There a parent's number never changes, and the parent may be a venv's launcher. A sandbox would refuse
    # to open a process later.
    _HANDLE = CALLER in os.environ and _winapi.OpenProcess(
        _winapi.SYNCHRONIZE, False, int(os.environ[CALLER])
    )


def parent_watch() -> Callable[[], bool]:
    """The result says whether the process that started this one has ended since."""
    if sys.platform == "win32":
        return lambda: bool(_HANDLE) and _winapi.WaitForSingleObject(_HANDLE, 0) == _winapi.WAIT_OBJECT_0
    parent = os.getppid()
    return lambda: os.getppid() != parent
