"""Gives up root."""

import ctypes
import os
import struct

from . import kernel

_NOBODY = 65534
_CAPABILITY_VERSION = 0x20080522
_OVERRIDE_MODES, _READ_ANYTHING = 1 << 1, 1 << 2


def drop_root(keep_reading: bool) -> None:
    """`keep_reading` is for an interpreter in a private home folder. Use it only under Landlock."""
    header = ctypes.create_string_buffer(struct.pack("Ii", _CAPABILITY_VERSION, 0))
    held = ctypes.create_string_buffer(24)
    kernel.call("capget", header, held)
    effective = struct.unpack_from("I", held)[0]
    kept = (effective & _READ_ANYTHING or effective & _OVERRIDE_MODES) if keep_reading else 0
    kernel.prctl(kernel.SET_KEEP_CAPABILITIES, int(keep_reading))
    os.setgroups([])
    os.setresgid(_NOBODY, _NOBODY, _NOBODY)
    os.setresuid(_NOBODY, _NOBODY, _NOBODY)
    kernel.call("capset", header, struct.pack("6I", kept, kept, 0, 0, 0, 0))
