"""A worker's folder: filled before it starts, measured while it runs, and removed however it was left."""

import math
import os
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

import psutil

_MOST_ENTRIES = 2000
_STALE_SECONDS = 3600


def new_work_folder() -> Path:
    """Makes the temporary folder of one run. It first removes those that killed runs have left."""
    for stale in Path(tempfile.gettempdir()).glob("grader-*-*"):
        with suppress(OSError, ValueError, OverflowError):
            _, process, _ = stale.name.split("-")
            # A container with other process numbers may share the folder, hence the age.
            is_old = time.time() - stale.lstat().st_mtime > _STALE_SECONDS
            is_ours = sys.platform == "win32" or stale.lstat().st_uid == os.geteuid()
            if is_ours and is_old and not stale.is_symlink() and not psutil.pid_exists(int(process)):
                remove_scratch(stale)
    return Path(tempfile.mkdtemp(prefix=f"grader-{os.getpid()}-")).resolve()


def make_scratch(work_folder: Path, files: Mapping[str, bytes]) -> Path:
    """Writes the files into a new folder for a worker. A name that ends in a slash is a folder's."""
    scratch = Path(tempfile.mkdtemp(dir=work_folder))
    folders = {scratch}
    for name, data in files.items():
        path = Path(os.path.normpath(scratch / name))
        if not path.is_relative_to(scratch):
            raise ValueError(f"{name!r} is not a path inside a submission")
        # A name that this system cannot hold is one that the code cannot open here either.
        with suppress(FileExistsError, IsADirectoryError, NotADirectoryError):
            if (folder := path if name.endswith("/") else path.parent) not in folders:
                folder.mkdir(parents=True, exist_ok=True)
                folders.update(each for each in (folder, *folder.parents) if each.is_relative_to(scratch))
            if folder != path:
                path.write_bytes(data)
                path.chmod(0o666)
    # The worker may be another user. Others cannot list the work folder, so cannot find this one.
    for folder in folders:
        folder.chmod(0o777)
    return scratch


def size_of(scratch: Path, given_entries: int = 0) -> float:
    """The folder's size in bytes.

    It is infinite if the folder cannot be measured, or has too many entries beyond those that it was given.
    """
    pending, entries, size = [str(scratch)], 0, 0
    while pending:
        try:
            with os.scandir(pending.pop()) as listing:
                for entry in listing:
                    entries += 1
                    size += entry.stat(follow_symlinks=False).st_size
                    if entries > _MOST_ENTRIES + given_entries:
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
                    if sys.platform == "win32":  # There a read-only file cannot be removed.
                        os.chmod(entry.path, 0o600)
                    os.unlink(entry.path)
            os.rmdir(folder)
