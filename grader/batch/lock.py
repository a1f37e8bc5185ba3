"""One writer at a time for an output folder. The system holds the lock, so it ends with its process."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..course.errors import InputError

RECORD_FOLDER = ".grader-record"
# What a network drive answers if it has no locks. Grading goes on without one there.
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


class FolderInUse(InputError):
    """Another run, or a review desk, is writing to the folder."""


@contextmanager
def holding(out: Path, wait_seconds: float = 0) -> Iterator[None]:
    """Locks the output folder `out`, or raises FolderInUse after waiting for `wait_seconds`.

    The lock also shuts out another thread, and a second `holding` inside this one.
    """
    from filelock import FileLock, Timeout  # Imported here, since the grading processes take no lock.

    (out / RECORD_FOLDER).mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(out / RECORD_FOLDER / "turn", timeout=wait_seconds))
        except Timeout:
            message = f"Another run is writing to {out}. Wait until it ends, and try again."
            raise FolderInUse(message) from None
        except NotImplementedError:  # How older versions of filelock report a drive without locks.
            pass
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
        yield
