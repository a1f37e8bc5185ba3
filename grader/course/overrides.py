"""The decisions that a TA records. The grader reads this file, and never rewrites it."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ..kit.hand_in import HandInRules
from .code_settings import require_task
from .course import Course
from .errors import InputError
from .points import clean
from .toml_table import Table, read_toml

OVERRIDES_FILE = "overrides.toml"
OVERRIDES_VERSION = 1
# The keys of each kind of entry, beside `reason`. All are required.
KINDS = {
    "task": ("student", "task", "score"),
    "total": ("student", "total"),
    "waive": ("student", "rule"),
    "deduct": ("student", "points"),
    "extension": ("student", "due"),
    "copying": ("students",),
    "checked": ("student", "flag"),
}


@dataclass(frozen=True)
class Override:
    kind: str
    where: str  # For messages, such as "overrides.toml: [[task]] number 2".
    students: tuple[str, ...]
    reason: str
    subject: str = ""  # The task, rule or flag.
    points: float = 0
    due: datetime | None = None


def create_overrides_file(path: Path) -> None:
    if not path.exists():
        with path.open("xb") as file:
            file.write(Path(__file__).with_name("overrides_template.toml").read_bytes())


def load_overrides(path: Path, course: Course) -> list[Override]:
    if not path.exists():
        return []
    top = read_toml(path, OVERRIDES_VERSION).only(("version", *KINDS))
    overrides = []
    for kind in KINDS:
        entries = top.values.get(kind, [])
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            top.refuse(kind, f"must be entries that each start with the line [[{kind}]].")
        for number, entry in enumerate(entries, 1):
            overrides.append(_read(kind, Table(entry, f"{path}: [[{kind}]] number {number}: "), course))
    by_name: dict[str, list[Override]] = {}
    for override in overrides:
        for student in override.students:
            add_once(override, by_name.setdefault(student, []), student)
    return overrides


def add_once(override: Override, own: list[Override], student: str) -> None:
    """Refuses a second score or total."""
    if override in own:
        return
    for other in own:
        if other.kind in ("task", "total") and (other.kind, other.subject) == (
            override.kind,
            override.subject,
        ):
            raise InputError(f'{override.where} sets for "{student}" what {other.where} sets. Keep one.')
    own.append(override)


def _read(kind: str, table: Table, course: Course) -> Override:
    keys = (*KINDS[kind], "reason")
    table.only(keys)
    for key in keys:
        if key not in table:
            table.refuse(key, "is missing.")
    reason = table.text("reason", "")
    if not reason:
        table.refuse("reason", "is empty. Every decision needs one.")
    subject, points = "", 0.0
    if kind == "task":
        subject = table.text("task", "")
        require_task(table, "task", subject, course.code)
        task = next(task for task in course.code.tasks if task.id == subject)
        points = table.number("score", 0, most=course.code.points_of(task))
    elif kind in ("total", "deduct"):
        points = table.number(keys[1], 0, most=course.max_score)
    elif kind == "waive":
        rules = course.hand_in or HandInRules()
        subject = table.text(
            "rule", "", ["late", *rules.deductions, *(f"report_part.{p}" for p in rules.parts)]
        )
    elif kind == "checked":
        subject = table.text("flag", "")
    due = table.moment("due")
    if due and due.tzinfo is None and course.deadlines.zone is None:
        table.refuse(
            "due", "has no time zone. Add one, as in +09:00, or set the course's deadlines.time_zone."
        )
    students = _read_students(table, keys[0])
    return Override(kind, table.where.removesuffix(": "), students, reason, subject, clean(points), due)


def _read_students(table: Table, key: str) -> tuple[str, ...]:
    # A student number is often typed without quotes.
    given = table.values[key] if isinstance(table.values[key], list) else [table.values[key]]
    names = [str(name) if type(name) is int else name for name in given]
    if not names:
        table.refuse(key, "is empty.")
    return Table({key: names}, table.where).texts(key, ())
