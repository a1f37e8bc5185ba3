"""A worker's folder: filled before it starts, measured while it runs, and removed however it was left."""

import math
import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

_MOST_ENTRIES = 2000


def make_scratch(work_folder: Path, files: Mapping[str, bytes]) -> Path:
    scratch = Path(tempfile.mkdtemp(dir=work_folder))
    folders = {scratch}
    for name, data in files.items():
        path = Path(os.path.normpath(scratch / name))
        if not path.is_relative_to(scratch):
            raise ValueError(f"{name!r} is not a path inside a submission")
        # A name that this system cannot hold is one that the code cannot open here either.
        with suppress(FileExistsError, IsADirectoryError, NotADirectoryError):
            if path.parent not in folders:
                path.parent.mkdir(parents=True, exist_ok=True)
                folders.update(parent for parent in path.parents if parent.is_relative_to(scratch))
            path.write_bytes(data)
            path.chmod(0o666)
    # The worker may be another user. Others cannot list the work folder, so cannot find this one.
    for folder in folders:
        folder.chmod(0o777)
    return scratch


def size_of(scratch: Path) -> float:
    """In bytes; infinite for a folder with too many entries, or made so that it cannot be measured."""
    pending, entries, size = [str(scratch)], 0, 0
    while pending:
        try:
            with os.scandir(pending.pop()) as listing:
                for entry in listing:
                    entries += 1
                    size += entry.stat(follow_symlinks=False).st_size
                    if entries > _MOST_ENTRIES:
                        return math.inf
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
        except FileNotFoundError:
            continue
        except OSError:
            return math.inf
    return size


def remove_scratch(scratch: Path) -> None:
    """Folders are moved to the top before they are emptied, so no depth or mode stops this."""
    pending, numbers = [str(scratch)], count()
    with suppress(OSError):
        for folder in pending:
            for entry in list(os.scandir(folder)):
                if entry.is_dir(follow_symlinks=False):
                    os.chmod(entry.path, 0o700)
                    pending.append(f"{scratch}-{next(numbers)}")
                    os.rename(entry.path, pending[-1])
                else:
                    os.unlink(entry.path)
            os.rmdir(folder)
