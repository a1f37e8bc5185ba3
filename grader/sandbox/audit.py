"""Refuses, inside the interpreter, what the kernel is not refusing. Native code can get round it."""

import os
import sys
from pathlib import Path
from typing import Any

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
# Event to the number of its leading arguments that are paths which it changes.
_CHANGES = {"os.rename": 2} | dict.fromkeys(
    ("os.remove", "os.rmdir", "os.mkdir", "os.chmod", "os.chown", "os.truncate", "os.utime"), 1
)
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC


def install_audit_hook(scratch: Path, readable: list[Path], hidden: list[Path]) -> None:
    real_path, normal_case, decode, separator = os.path.realpath, os.path.normcase, os.fsdecode, os.sep

    def prefixes(*paths: Path | str) -> tuple[str, ...]:
        return tuple(normal_case(real_path(path)).rstrip(separator) + separator for path in paths)

    may_write, may_read, may_not_read = prefixes(scratch, os.devnull), prefixes(*readable), prefixes(*hidden)

    def check(path: Any, is_writing: bool) -> None:
        if isinstance(path, int):
            return
        (place,) = prefixes(decode(path or "."))
        is_library = place.startswith(may_read) and not place.startswith(may_not_read)
        if not (place.startswith(may_write) or (is_library and not is_writing)):
            raise PermissionError(f"{decode(path)} is outside the submission's folder")

    def hook(event: str, arguments: tuple) -> None:
        if event == "open":
            check(arguments[0], bool(arguments[2] & _WRITING))
        elif event in ("os.listdir", "os.scandir"):
            check(arguments[0], False)
        elif event in _CHANGES:
            for path in arguments[: _CHANGES[event]]:
                check(path, True)
        elif event.startswith(_REFUSED):
            raise PermissionError(f"{event} is not allowed while grading")

    sys.addaudithook(hook)
