"""What the two sides of the process boundary tell each other."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any


@dataclass(frozen=True)
class Target:
    """A function that a submission must have, such as ("jpeg/jpeg.py", "JPEG.encode")."""

    file: str
    name: str
    parameters: tuple[str, ...] = ()
    # For a submission without the function: the one that its script block passes the answer to.
    script_receiver: str | None = None


@dataclass(frozen=True)
class Ban:
    """Dotted library names, with `*` for any text."""

    names: tuple[str, ...]
    allow: tuple[str, ...] = ()

    def covers(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in self.names) and not any(
            fnmatchcase(name, pattern) for pattern in self.allow
        )


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    # The function at that place, or the library name used there.
    name: str = ""


@dataclass(frozen=True)
class Outcome:
    """How one call ended.

    `kind` is "value", or one of: error, unwritten, missing, syntax, exit, input, memory, too_large, shortcut,
    timeout, crash, disk.
    """

    kind: str
    value: Any = None
    error_type: str = ""
    message: str = ""
    frames: tuple[Place, ...] = ()
    printed: str = ""
    changed_argument: bool = False
