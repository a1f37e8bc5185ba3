"""What the two sides of the process boundary tell each other."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any

from .plain import MAX_ITEMS, MAX_VALUES

HEADER_BYTES = 4
# Enough to move the values in and out, and for some dozen passes of numpy over them.
_SECONDS_A_MILLION_VALUES = 0.5
# Eight copies as float64, which vectorised code easily holds at once.
_MB_A_MILLION_VALUES = 64


@dataclass(frozen=True)
class Target:
    """A function that a submission must have, such as ("jpeg/jpeg.py", "JPEG.encode")."""

    file: str
    name: str
    parameters: tuple[str, ...] = ()
    # For a submission without the function: the one that its script block passes the answer to.
    script_receiver: str | None = None
    # An ordinary method. Without a `call`, it is called on a new object that is made without arguments.
    needs_instance: bool = False
    # The source of a module that defines `call(module, *arguments)`, if the task says how it is called.
    call: str = ""
    # The names of the arguments that `call` takes after the module.
    call_parameters: tuple[str, ...] = ()
    # Further functions in the file that belong to the task.
    parts: tuple[str, ...] = ()
    # The stages whose stand-ins answer only `call` itself, and not the submission's code.
    observers: tuple[str, ...] = ()
    # Whether the depth of its loops is limited, and so has to be measured.
    limits_loops: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        """All the functions that belong to the task."""
        return self.name, *self.parts

    @property
    def has_effects(self) -> bool:
        """Whether more than its returned value may matter: its object, arguments, prints or errors."""
        return bool(self.call or self.needs_instance or self.parts)

    @property
    def input_names(self) -> tuple[str, ...]:
        """The names under which the arguments of an input are shown."""
        return self.call_parameters if self.call else self.parameters

    @classmethod
    def of(cls, fields: Sequence[Any]) -> "Target":
        """The target whose fields came back from JSON, which turns tuples into lists."""
        values: list[Any] = [tuple(value) if isinstance(value, list) else value for value in fields]
        return cls(*values)


@dataclass(frozen=True)
class Load:
    """How many values a task's inputs and right answers hold. Its limits grow with that."""

    # In the largest input together with its answer, and in all of them.
    largest: int = 0
    total: int = 0

    @property
    def most_values(self) -> int:
        """How many values of arrays one message from the worker may hold."""
        # A power of two, so that the worker cannot tell the size of a right answer from it.
        return min(max(1 << (2 * self.largest).bit_length(), MAX_ITEMS), MAX_VALUES)

    @property
    def extra_seconds(self) -> float:
        """The CPU time that the task gets beyond the course's limit."""
        return self.total // 1_000_000 * _SECONDS_A_MILLION_VALUES

    @property
    def extra_memory_mb(self) -> int:
        """The memory that the task gets beyond the course's limit."""
        return self.largest // 1_000_000 * _MB_A_MILLION_VALUES


@dataclass(frozen=True)
class Ban:
    """Dotted library names, with `*` for any text."""

    names: tuple[str, ...]
    allow: tuple[str, ...] = ()

    def covers(self, name: str) -> bool:
        """Whether this library name is banned."""
        return _matches(name, self.names) and not _matches(name, self.allow)


@lru_cache(maxsize=4096)
def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


@dataclass(frozen=True)
class Place:
    """A line of the submission."""

    file: str
    line: int
    # The function at that place, or the library name used there.
    name: str = ""


@dataclass(frozen=True)
class Note:
    """Trouble at module level. `kind` is that of an Outcome, or "window"."""

    file: str
    line: int
    kind: str
    detail: str = ""


@dataclass(frozen=True)
class Outcome:
    """How one call ended.

    `kind` is "value", or one of: error, unwritten, missing, not_classmethod, syntax, exit, input, memory,
    too_large, shortcut, timeout, crash, disk.
    """

    kind: str
    value: Any = None
    error_type: str = ""
    message: str = ""
    frames: tuple[Place, ...] = ()
    printed: str = ""
    changed_argument: bool = False
    # Where arithmetic on one of numpy's small integers first wrapped round.
    overflow: Place | None = None
    # All this as the worker packed it.
    sent: bytes = field(default=b"", compare=False, repr=False)
    # For an error or a timeout: the variables of the student's innermost function. They may hold the input.
    variables: tuple[str, ...] = field(default=(), compare=False)


class Stopped(Exception):
    """The worker is gone, or has to be: `kind` is timeout, crash, memory, disk or too_large."""

    def __init__(self, kind: str) -> None:
        self.kind = kind


def framed(payload: bytes) -> bytes:
    """A message as it is sent: its length, and then its bytes."""
    return len(payload).to_bytes(HEADER_BYTES, "big") + payload
