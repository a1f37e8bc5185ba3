"""What the handout knows of the course. `jpeg-grader handout` writes course.json beside this file."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from .given import given_paths

COURSE_VERSION = 1


@dataclass(frozen=True)
class HandoutCourse:
    """The settings that students' tools need. It holds nothing that students must not see."""

    language: str = "en"
    tracks: list[str] = field(default_factory=lambda: ["core"])
    cpu_seconds: float = 10.0
    # Task id to {"names": [...], "allow": [...]} entries; None keeps those stored with the examples.
    bans: dict[str, list[dict[str, list[str]]]] | None = None
    # The fields of hand_in.HandInRules; empty if the course has no such rules.
    hand_in: dict[str, Any] = field(default_factory=dict)
    version: int = COURSE_VERSION
    show_lines: bool = True
    # The oldest Python, and the generation of numpy, that the course grades with.
    python: str = "3.10"
    numpy: int = 2
    numpy_names: list[str] = field(default_factory=list)
    # For an assignment that asks for no report: the zip's name, as in HandInRules.name_template.
    plain_name: str = ""
    # Titles and questions of the course's own tracks, as in messages/*.json.
    messages: dict[str, dict[str, str]] = field(default_factory=dict)
    # The files that the course's own tracks hand out: the Python files, and each data file with its checksum.
    code_files: list[str] = field(default_factory=list)
    given_data: dict[str, int] = field(default_factory=dict)

    @property
    def has_explorer(self) -> bool:
        """Whether `python -m jpeg explore` works, which needs the core track."""
        return self.can_run and "core" in self.tracks

    @property
    def can_run(self) -> bool:
        """Whether any track has an experiment."""
        return any(given_paths(f"runs/{track}.py") for track in self.tracks)


@cache
def load_course() -> HandoutCourse:
    """Read course.json. A checkout has none, and gets the defaults."""
    path = Path(__file__).with_name("course.json")
    return HandoutCourse(**json.loads(path.read_text(encoding="utf-8"))) if path.exists() else HandoutCourse()
