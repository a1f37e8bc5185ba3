"""Reports calls of banned built-ins, such as `sorted`, `list.sort` and `numpy.ndarray.sort`.

These are written in C and belong to types that cannot be changed, so `watching.py` cannot wrap them.
Python's profiler hook sees each call with the type of its object, so `list.sort` is never confused with
an array's `sort` or with the student's own.
"""

import builtins
import re
import sys
import threading
from collections.abc import Callable, Iterable
from fnmatch import filter as matching
from pathlib import Path
from types import FrameType, FunctionType
from typing import Any

from ..running.protocol import Ban
from ..source_text import decode_source


def _type_named(dotted: str) -> type | None:
    module, _, name = dotted.rpartition(".")
    found = getattr(sys.modules.get(module or "builtins"), "__dict__", {}).get(name)
    return found if isinstance(found, type) else None


def _banned_builtins(bans: Iterable[Ban]) -> dict[str, list[tuple[type | None, str]]]:
    """By the function's short name: the type that owns it, if any, and the name that is banned."""
    banned: dict[str, list[tuple[type | None, str]]] = {}
    for ban in bans:
        for pattern in ban.names:
            owner_name, dot, last = pattern.rpartition(".")
            owner = _type_named(owner_name) if dot else None
            if dot and not owner:
                continue
            holder = owner or builtins
            for short_name in [last] if last.isidentifier() else matching(dir(holder), last):
                name, function = owner_name + dot + short_name, getattr(holder, short_name, None)
                # A method that is written in Python is wrapped instead, which costs less.
                if function and not isinstance(function, FunctionType) and ban.covers(name):
                    banned.setdefault(short_name, []).append((owner, name))
    return banned


def _words_in_own_modules(is_own_file: Callable[[str], object]) -> set[str]:
    files = [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
    own = [Path(file) for file in files if isinstance(file, str) and is_own_file(file)]
    texts = [decode_source(path.read_bytes()) for path in own if path.is_file()]
    return set(re.findall(r"\w+", " ".join(texts)))


class BuiltinWatcher:
    """Holds the profiler hook while a task has such bans."""

    def __init__(self) -> None:
        self._is_watching = False

    def watch(
        self,
        bans: Iterable[Ban],
        is_own_file: Callable[[str], object],
        report: Callable[[str, FrameType], object],
    ) -> None:
        """From now on, report each call that the student's own files make of a built-in in `bans`."""
        banned = _banned_builtins(bans)

        def on_event(frame: FrameType, event: str, function: Any) -> None:
            if event == "c_call" and function.__name__ in banned and is_own_file(frame.f_code.co_filename):
                for owner, name in banned[function.__name__]:
                    called_on = function.__self__
                    if called_on is builtins if owner is None else isinstance(called_on, owner):
                        report(name, frame)

        # The hook slows every call, so code that never spells a banned name runs without it.
        is_needed = bool(banned) and not _words_in_own_modules(is_own_file).isdisjoint(banned)
        if is_needed or self._is_watching:
            sys.setprofile(on_event if is_needed else None)
            threading.setprofile(on_event if is_needed else None)
        self._is_watching = is_needed
