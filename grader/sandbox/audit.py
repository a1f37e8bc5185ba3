"""Refuses, inside the interpreter, what the kernel is not refusing. Native code can get round it."""

import errno
import os
import sys
from pathlib import Path
from typing import Any

from .libraries import identity

_REFUSED = (
    "socket.",
    "subprocess.",
    "_posixsubprocess.",
    "_winapi.Create",
    "_winapi.OpenProcess",
    "winreg.",
    "os.system",
    "os.exec",
    "os.fork",
    "os.posix_spawn",
    "os.spawn",
    "os.startfile",
    "os.kill",
    "os.link",
    "os.symlink",
    "resource.",
    "sqlite3.connect",
)
_NONE, _READ, _WRITE = range(3)
# Event to the rights that it needs on its leading arguments.
_NEEDS = {
    "os.rename": (_WRITE, _WRITE),
    "_winapi.CopyFile2": (_READ, _WRITE),
    **dict.fromkeys(("os.listdir", "os.scandir"), (_READ,)),
    **{
        f"os.{name}": (_WRITE,)
        for name in ("remove", "rmdir", "mkdir", "chmod", "chown", "truncate", "utime")
    },
}
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC


def install_audit_hook(scratch: Path, readable: list[Path], hidden: list[Path]) -> None:
    """From now on, this process may write only in `scratch`, and read only there and in `readable`."""
    real_path, parent_of, decode, is_folder = os.path.realpath, os.path.dirname, os.fsdecode, os.path.isdir
    rights = {
        identity(path): right
        for right, paths in ((_READ, readable), (_NONE, hidden), (_WRITE, [scratch]))
        for path in paths
    }
    rights.pop(None, None)

    def right_at(place: str) -> int:
        """The nearest folder that has a rule decides, so a hidden folder may hold the environment."""
        while (right := rights.get(identity(place))) is None:
            if place == (place := parent_of(place)):
                return _NONE
        return right

    def check(path: Any, wanted: int) -> None:
        if isinstance(path, int) or (name := decode(path or ".")) == os.devnull:
            return
        if right_at(real_path(name)) < wanted:
            raise PermissionError(errno.EACCES, "Outside the submission's folder", name)

    def hook(event: str, arguments: tuple) -> None:
        if event == "open":
            # Names relative to an open folder cannot be followed from here.
            needs_all = arguments[2] & _WRITING or is_folder(arguments[0])
            check(arguments[0], _WRITE if needs_all else _READ)
        elif event in _NEEDS:
            for path, wanted in zip(arguments, _NEEDS[event], strict=False):
                check(path, wanted)
        elif event.startswith(_REFUSED):
            raise PermissionError(errno.EPERM, f"{event} is not allowed while grading")

    sys.addaudithook(hook)
