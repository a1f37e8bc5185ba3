"""One writer at a time for an output folder. The system holds the lock, so it ends with its process."""

import errno
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..course.errors import InputError

RECORD_FOLDER = ".grader-record"
_HELD_BY_ANOTHER = (errno.EAGAIN, errno.EACCES, errno.EDEADLK)


class FolderInUse(InputError):
    pass


@contextmanager
def holding(out: Path, wait_seconds: float = 0) -> Iterator[None]:
    """It also shuts out another thread, and a second `holding` inside this one."""
    (out / RECORD_FOLDER).mkdir(parents=True, exist_ok=True)
    give_up = time.monotonic() + wait_seconds
    with (out / RECORD_FOLDER / "turn").open("ab") as file:
        while not _take(file.fileno()):
            if time.monotonic() >= give_up:
                raise FolderInUse(f"Another run is writing to {out}. Wait until it ends, and try again.")
            time.sleep(0.05)
        yield


def _take(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _HELD_BY_ANOTHER  # Some network drives have no locks; grading goes on.
    return True
