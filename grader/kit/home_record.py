"""What `pack` notes in the zip: the student's versions, and which self-tests passed with them.

Anyone can write this file, so it may raise a flag and never earns a point.
"""

import json
import platform
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

# At the top of the zip, beside main.py.
HOME_RECORD = "selftests.json"
RECORD_VERSION = 1
_MOST_BYTES = 64 << 10
_PARTS = ("Python", "numpy", "OpenCV", "system")
_SHORT_WORD = re.compile(r"[A-Za-z0-9][A-Za-z0-9.+_-]{0,29}")


@dataclass(frozen=True)
class HomeRecord:
    """The student's versions, and the ids of the tasks that passed with them."""

    environment: Mapping[str, str]
    passed: frozenset[str]


def this_environment() -> dict[str, str]:
    """Return the versions of Python and the libraries. They name no person, machine or folder."""
    import cv2  # Imported here, so that the self-tests do not wait for it.

    versions = (platform.python_version(), np.__version__, cv2.__version__, platform.system())
    return dict(zip(_PARTS, versions, strict=True))


def in_words(environment: Mapping[str, str]) -> str:
    """Return the versions as one phrase, for a flag."""
    words = [value if part == "system" else f"{part} {value}" for part, value in environment.items()]
    return ", ".join(words) or "unknown versions"


def home_record(passed: Mapping[str, bool]) -> bytes:
    """The contents of HOME_RECORD, given what `run_selftests` returned."""
    record = {"version": RECORD_VERSION, "environment": this_environment(), "passed": dict(passed)}
    return json.dumps(record, indent=1).encode() + b"\n"


def read_home_record(data: bytes) -> HomeRecord | None:
    """None for anything else that has its name. A version that is not a short word is left out."""
    try:
        record = json.loads(data) if len(data) <= _MOST_BYTES else None
    except (ValueError, RecursionError):
        return None
    match record:
        case {"version": int(), "environment": dict(environment), "passed": dict(passed)}:
            given = {part: environment.get(part) for part in _PARTS}
            return HomeRecord(
                {part: v for part, v in given.items() if isinstance(v, str) and _SHORT_WORD.fullmatch(v)},
                frozenset(task for task, verdict in passed.items() if verdict is True),
            )
    return None
