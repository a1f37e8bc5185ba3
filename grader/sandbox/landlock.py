"""Confines file access with Landlock (Linux 5.13 and later), which needs no privileges."""

import os
import struct
from collections.abc import Iterable
from pathlib import Path

from . import kernel
from .libraries import without

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_DIR, _REMOVE_FILE = (1 << bit for bit in range(1, 6))
_MAKE_DIR, _MAKE_FILE, _REFER, _TRUNCATE = 1 << 7, 1 << 8, 1 << 13, 1 << 14
_READ = _READ_FILE | _READ_DIR
_WRITE = _READ | _WRITE_FILE | _REMOVE_DIR | _REMOVE_FILE | _MAKE_DIR | _MAKE_FILE | _REFER | _TRUNCATE
_OF_FILES = _READ_FILE | _WRITE_FILE | _TRUNCATE
_SYSTEM_FILES = {
    "/dev/null": _OF_FILES,
    "/dev/urandom": _READ,
    "/etc/ld.so.cache": _READ,
    "/etc/localtime": _READ,
}


class Landlock:
    """Two rule sets, both of which must allow an access.

    The long one leaves out the hidden folders and is built once. The short one names a worker's own folder.
    Raises OSError where the kernel has no Landlock.
    """

    def __init__(self, readable: list[Path], hidden: list[Path], work_folder: Path) -> None:
        version = kernel.call("syscall", _CREATE_RULESET, 0, 0, 1)
        self._handled = (1 << {1: 13, 2: 14}.get(version, 15)) - 1
        self._readable = [(str(folder), _READ) for folder in readable]
        # Imports list a folder before they read from it.
        rules = [(str(folder), _READ_DIR) for folder in readable]
        rules += [(str(path), _READ) for folder in readable for path in without(folder, hidden)]
        self._shared = self._ruleset([*rules, (str(work_folder), _WRITE)])

    def _ruleset(self, rules: Iterable[tuple[str, int]]) -> int:
        ruleset = kernel.call("syscall", _CREATE_RULESET, struct.pack("=Q", self._handled), 8, 0)
        for path, access in (*rules, *_SYSTEM_FILES.items()):
            try:
                descriptor = os.open(path, os.O_PATH)
            except OSError:
                continue
            allowed = access & self._handled & (-1 if os.path.isdir(path) else _OF_FILES)
            kernel.call("syscall", _ADD_RULE, ruleset, 1, struct.pack("=Qi", allowed, descriptor), 0)
            os.close(descriptor)
        return ruleset

    def enforce(self, scratch: Path) -> None:
        """Confines this process for good. It may then write only in `scratch`."""
        for ruleset in (self._ruleset([*self._readable, (str(scratch), _WRITE)]), self._shared):
            kernel.call("syscall", _RESTRICT_SELF, ruleset, 0)
            os.close(ruleset)
