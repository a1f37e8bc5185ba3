"""The decisions that a TA records, by hand or at the desk."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from ..kit.hand_in import HandInRules
from .code_settings import require_task
from .course import Course
from .errors import InputError
from .points import clean
from .toml_table import Table, read_toml

OVERRIDES_FILE = "overrides.toml"
# Every entry of version 1 means the same in version 2.
OVERRIDES_VERSION = 2
# The keys that each kind of entry must have, beside whom it is for.
KINDS = {
    "task": ("task", "score", "reason"),
    "total": ("total", "reason"),
    "waive": ("rule", "reason"),
    "deduct": ("points", "reason"),
    "extension": ("due", "reason"),
    "copying": ("reason",),
    "checked": ("flag", "reason"),
    "bonus": ("points", "reason"),
    "comment": ("text",),
    "cleared": ("reason",),
    "report": ("missing",),
}
_OPTIONAL = {
    "task": ("group",),
    "comment": ("group", "task", "points", "line", "code", "reason"),
    "cleared": ("earlier",),
    "report": ("reason",),
}
# What the students of a group have in common in one task.
GROUP_KINDS = ("mistake", "edit", "outputs", "status")


@dataclass(frozen=True)
class Override:
    kind: str
    where: str  # For messages, such as "overrides.toml: [[task]] number 2".
    students: tuple[str, ...]
    reason: str  # Of a comment, its text.
    subject: str = ""  # The task, rule or flag; of a clearance, the submission of an earlier year.
    points: float = 0
    due: datetime | None = None
    group: str = ""  # In place of students, such as "mistake:dct.fixed_quarter".
    flag: str = ""  # The flag that it answers.
    line: str = ""  # "file:line"
    code: str = ""  # That line's text.
    missing: tuple[str, ...] = ()  # Parts of the report.
    # The entry as the file has it.
    written: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def slot(self) -> tuple[str, str, str] | None:
        """A student or a group has at most one entry in each slot."""
        return (self.kind, self.subject, self.group) if self.kind in ("task", "total", "report") else None


def new_overrides_text() -> str:
    return Path(__file__).with_name("overrides_template.toml").read_text(encoding="utf-8")


def create_overrides_file(path: Path) -> None:
    if not path.exists():
        with path.open("xb") as file:
            file.write(new_overrides_text().encode())


def load_overrides(path: Path, course: Course) -> list[Override]:
    return overrides_in(read_toml(path, OVERRIDES_VERSION), course) if path.exists() else []


def overrides_in(top: Table, course: Course) -> list[Override]:
    top.only(("version", *KINDS))
    overrides = []
    for kind in KINDS:
        entries = top.values.get(kind, [])
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            top.refuse(kind, f"must be entries that each start with the line [[{kind}]].")
        for number, entry in enumerate(entries, 1):
            table = Table(entry, f"{top.where}[[{kind}]] number {number}: ")
            overrides.append(read_override(kind, table, course))
    by_name: dict[str, list[Override]] = {}
    for override in overrides:
        for student in override.students or [override.group]:
            add_once(override, by_name.setdefault(student, []), student)
    return overrides


def add_once(override: Override, own: list[Override], student: str) -> None:
    """Refuses a second score, total or reading of the report."""
    if override in own:
        return
    for other in own:
        if other.slot and other.slot == override.slot:
            raise InputError(f'{override.where} sets for "{student}" what {other.where} sets. Keep one.')
    own.append(override)


def read_override(kind: str, table: Table, course: Course) -> Override:
    table.only(dict.fromkeys(("student", "students", *KINDS[kind], *_OPTIONAL.get(kind, ()), "flag")))
    whom = [key for key in ("student", "students", "group") if key in table]
    if len(whom) > 1:
        table.refuse(whom[1], f"cannot stand beside {whom[0]}. Keep one.")
    for key in (*(whom or ["student"]), *KINDS[kind], *["task"] * ("group" in table)):
        if key not in table:
            table.refuse(key, "is missing.")
    reason = table.text("text" if kind == "comment" else "reason", "")
    if not reason and kind == "comment":
        table.refuse("text", "is empty.")
    if not reason and kind != "report":
        table.refuse("reason", "is empty. Every decision needs one.")
    students = () if "group" in table else _read_students(table, whom[0])
    if kind == "cleared" and len(students) < 2 and "earlier" not in table:
        table.refuse(whom[0], 'must name both of the pair, as in ["a", "b"].')
    subject = _read_subject(kind, table, course)
    parts = (course.hand_in or HandInRules()).parts
    return Override(
        kind,
        table.where.removesuffix(": "),
        students,
        reason,
        subject,
        clean(_read_points(kind, table, subject, course)),
        _read_due(table, course),
        _matching(table, "group", f"({'|'.join(GROUP_KINDS)}):.+", "mistake:<id>"),
        table.text("flag", ""),
        _matching(table, "line", r".+:[1-9]\d*", "folder/file.py:19").replace("\\", "/"),
        table.text("code", ""),
        table.texts("missing", (), parts),
        table.values,
    )


def _read_subject(kind: str, table: Table, course: Course) -> str:
    if "task" in table:
        require_task(table, "task", table.text("task", ""), course.code)
    if kind == "waive":
        rules = course.hand_in or HandInRules()
        return table.text("rule", "", ["late", *rules.deductions, *(f"report_part.{p}" for p in rules.parts)])
    return table.text({"checked": "flag", "cleared": "earlier"}.get(kind, "task"), "")


def _read_points(kind: str, table: Table, subject: str, course: Course) -> float:
    if kind == "task":
        task = next(task for task in course.code.tasks if task.id == subject)
        return table.number("score", 0, most=course.code.points_of(task))
    key = "total" if kind == "total" else "points"
    if key not in table:
        return 0
    most = course.max_score
    return table.number(key, 0, least=-most if kind == "comment" else 0, most=most)


def _read_due(table: Table, course: Course) -> datetime | None:
    due = table.moment("due")
    if due and due.tzinfo is None and course.deadlines.zone is None:
        table.refuse(
            "due", "has no time zone. Add one, as in +09:00, or set the course's deadlines.time_zone."
        )
    return due


def _matching(table: Table, key: str, pattern: str, example: str) -> str:
    if key in table and not (
        isinstance(table.values[key], str) and re.fullmatch(pattern, table.text(key, ""), re.DOTALL)
    ):
        table.refuse(key, f'must have the form "{example}", not {table.values[key]!r}.')
    return table.text(key, "")


def _read_students(table: Table, key: str) -> tuple[str, ...]:
    # A student number is often typed without quotes.
    given = table.values[key] if isinstance(table.values[key], list) else [table.values[key]]
    names = [str(name) if type(name) is int else name for name in given]
    if not names:
        table.refuse(key, "is empty.")
    return Table({key: names}, table.where).texts(key, ())
