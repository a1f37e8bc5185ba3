"""Reads overrides.toml: the decisions that TAs record, by hand or at the desk. See docs/decisions.md."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ..kit.hand_in import HandInRules
from .catalog import TRACK_NAMES, tasks_of
from .course import Course
from .errors import InputError
from .points import clean
from .toml_table import Table, did_you_mean, read_toml

OVERRIDES_FILE = "overrides.toml"
# Each version only adds keys and kinds, so every older entry means what it meant.
OVERRIDES_VERSION = 3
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
    # A rubric item is for nobody. A comment that names its id gives it to a student.
    "item": ("id", "text"),
}
_OPTIONAL = {
    "task": ("group", "out_of"),
    "total": ("out_of",),
    "comment": ("group", "task", "points", "line", "code", "reason", "item", "out_of"),
    "cleared": ("earlier",),
    "report": ("reason",),
    "item": ("part", "key", "points", "out_of"),
}
# An entry of these kinds is about its students together, so it is never split between them.
PAIR_KINDS = ("copying", "cleared")
# Who made an entry, when, and on which work; and whether another TA's entry contradicts it.
STAMP_KEYS = ("by", "at", "about", "disputed")
# What the students of a group have in common in one task.
GROUP_KINDS = ("mistake", "edit", "outputs", "status")
# Stands for the full score in a mapping of task ids to points.
FULL_SCORE = ""


@dataclass(frozen=True)
class Override:
    """One entry of overrides.toml."""

    kind: str
    where: str  # For messages, such as "overrides.toml: [[task]] number 2".
    students: tuple[str, ...]
    reason: str  # Of a comment or a rubric item, its text.
    subject: str = ""  # The task, part, rule or flag; of a clearance, the submission of an earlier year.
    points: float = 0
    due: datetime | None = None
    group: str = ""  # In place of students, such as "mistake:dct.fixed_quarter".
    flag: str = ""  # The flag that it answers.
    line: str = ""  # "file:line"
    code: str = ""  # That line's text.
    missing: tuple[str, ...] = ()  # Parts of the report.
    # The entry as the file has it.
    written: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    # Who decided, and when.
    by: str = ""
    at: datetime | None = None
    # By the student's name in the entry: digests of the work that the TA saw. See marking/work.py.
    about: Mapping[str, str] = field(default_factory=dict, hash=False, repr=False)
    # What the task, the part or the whole course was worth when `points` was chosen.
    out_of: float | None = None
    # The id of a rubric item: its own, or that of the item which a comment gives.
    item: str = ""
    # The key that toggles a rubric item at the desk.
    key: str = ""
    # True for another TA's entry that contradicts one of ours. It waits until a person chooses.
    disputed: bool = False

    @property
    def slot(self) -> tuple[str, str, str] | None:
        """A student or a group has at most one entry in each slot. None if it may stand several times."""
        if self.kind in ("task", "total", "report") and not self.disputed:
            return self.kind, self.subject, self.group
        return None


def new_overrides_text() -> str:
    """The text of a new file: commented examples, and no entry."""
    return Path(__file__).with_name("overrides_template.toml").read_text(encoding="utf-8")


def create_overrides_file(path: Path) -> None:
    """Writes a new file, unless one is there."""
    if not path.exists():
        with path.open("xb") as file:
            file.write(new_overrides_text().encode())


def load_overrides(path: Path, course: Course, highest: Mapping[str, float] | None = None) -> list[Override]:
    """The entries of the file at `path`, or none if there is no file. See `overrides_in`."""
    return overrides_in(read_toml(path, OVERRIDES_VERSION), course, highest) if path.exists() else []


def overrides_in(top: Table, course: Course, highest: Mapping[str, float] | None = None) -> list[Override]:
    """The entries of a parsed file, kind by kind. Raises InputError, which names the entry, for a wrong one.

    `highest` holds the most that each task, and FULL_SCORE, has ever been worth in this class. An entry may
    be from that time, so only points above it are refused.
    """
    top.only(("version", *KINDS))
    course = course if course.outline else course.outlined()
    overrides = []
    for kind in KINDS:
        entries = top.values.get(kind, [])
        if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
            top.refuse(kind, f"must be entries that each start with the line [[{kind}]].")
        for number, entry in enumerate(entries, 1):
            table = Table(entry, f"{top.where}[[{kind}]] number {number}: ")
            overrides.append(read_override(kind, table, course, highest))
    by_name: dict[str, list[Override]] = {}
    for override in overrides:
        if override.slot:
            for student in override.students or [override.group]:
                add_once(override, by_name.setdefault(student, []), student)
    return with_items(overrides)


def add_once(override: Override, own: list[Override], student: str) -> None:
    """Adds an entry to a student's `own`. Refuses a second score, total or reading of the report."""
    if override in own:
        return
    for other in own if override.slot else ():
        if other.slot == override.slot:
            raise InputError(f'{override.where} sets for "{student}" what {other.where} sets. Keep one.')
    own.append(override)


def items_in(overrides: Sequence[Override]) -> dict[str, Override]:
    """The rubric items in force, by id. Refuses two items with one id, or with one key in a part."""
    items: dict[str, Override] = {}
    by_key: dict[tuple[str, str], Override] = {}
    for item in sorted((each for each in overrides if each.kind == "item"), key=lambda each: each.disputed):
        if item.disputed:
            items.setdefault(item.item, item)
        elif items.setdefault(item.item, item) is not item:
            raise InputError(f"{item.where} has the same id as {items[item.item].where}. Change one.")
        elif item.key and (first := by_key.setdefault((item.subject, item.key), item)) is not item:
            raise InputError(f"{item.where} has the same key as {first.where}. Change one.")
    return items


def with_items(overrides: Sequence[Override]) -> list[Override]:
    """Gives each comment that names a rubric item the item's present words and points."""
    items = items_in(overrides)

    def completed(comment: Override) -> Override:
        if (item := items.get(comment.item)) is None:
            hint = did_you_mean(comment.item, items) if items else "The file has no [[item]]."
            raise InputError(f'{comment.where}: item names "{comment.item}", which is no item\'s id. {hint}')
        subject = item.subject or comment.subject
        return replace(comment, reason=item.reason, points=item.points, out_of=item.out_of, subject=subject)

    return [completed(each) if each.kind == "comment" and each.item else each for each in overrides]


def read_override(
    kind: str, table: Table, course: Course, highest: Mapping[str, float] | None = None
) -> Override:
    """One entry. A comment that names a rubric item gets its words and points later, from `with_items`."""
    whom = _check_keys(kind, table, course)
    subject = _read_subject(kind, table, course)
    students = _read_students(table, whom) if whom in ("student", "students") else ()
    if kind == "cleared" and len(students) < 2 and "earlier" not in table:
        table.refuse(whom, 'must name both of the pair, as in ["a", "b"].')
    out_of = clean(table.number("out_of", 0)) if "out_of" in table else None
    return Override(
        kind,
        table.where.removesuffix(": "),
        students,
        table.text("text" if kind in ("comment", "item") else "reason", ""),
        subject,
        clean(_read_points(kind, table, _most_points(kind, subject, out_of, course, highest or {}))),
        _read_due(table, course),
        _matching(table, "group", f"({'|'.join(GROUP_KINDS)}):.+", "mistake:<id>"),
        table.text("flag", ""),
        _matching(table, "line", r".+:[1-9]\d*", "folder/file.py:19").replace("\\", "/"),
        table.text("code", ""),
        table.texts("missing", (), (course.hand_in or HandInRules()).parts) if kind == "report" else (),
        table.values,
        by=table.text("by", ""),
        at=table.moment("at"),
        about=_read_about(table, students),
        out_of=out_of,
        item=_read_word(table, "id" if kind == "item" else "item"),
        key=_read_key(table),
        disputed=table.switch("disputed", False),
    )


def _check_keys(kind: str, table: Table, course: Course) -> str:
    """Refuses a key that is unknown, missing or empty. Returns the key that says whom the entry is for."""
    for_whom = () if kind == "item" else ("student", "students", "flag")
    table.only(dict.fromkeys((*for_whom, *KINDS[kind], *_OPTIONAL.get(kind, ()), *STAMP_KEYS)))
    whom = [key for key in ("student", "students", "group") if key in table]
    if len(whom) > 1:
        table.refuse(whom[1], f"cannot stand beside {whom[0]}. Keep one.")
    required = list(KINDS[kind])
    if not whom and kind != "item":
        required.insert(0, "student")
    if "group" in table:
        required.append("task")
    # Marking a part overrules nothing, so there is nothing to justify. An unknown id may be that of a part
    # that was renamed, so it is refused first.
    if kind == "task" and _read_subject(kind, table, course) in course.by_hand:
        required.remove("reason")
    if "item" in table:
        required.remove("text")
        for key in ("text", "points", "out_of"):
            if key in table:
                table.refuse(key, "cannot stand beside item, which gives the words and the points.")
    for key in required:
        if key not in table:
            table.refuse(key, "is missing.")
    if "text" in required and not table.text("text", ""):
        table.refuse("text", "is empty.")
    if "reason" in required and not table.text("reason", ""):
        table.refuse("reason", "is empty. Every decision needs one.")
    return whom[0] if whom else ""


def _read_subject(kind: str, table: Table, course: Course) -> str:
    if kind == "waive":
        rules = course.hand_in or HandInRules()
        return table.text("rule", "", ["late", *rules.deductions, *(f"report_part.{p}" for p in rules.parts)])
    if kind == "item":
        if "part" in table and not course.by_hand:
            table.refuse("part", "names a part, but the course file has no [by_hand].")
        return table.text("part", "", course.by_hand) if "part" in table else ""
    if "task" in table and table.text("task", "") not in course.points:
        task = table.text("task", "")
        for track in TRACK_NAMES:
            if any(each.id == task for each in tasks_of((track,))):
                problem = f'which is a task of the track "{track}". That track is not in `tracks`.'
                table.refuse("task", f'names "{task}", {problem}')
        table.refuse("task", f'names "{task}", which is not a task. {did_you_mean(task, course.points)}')
    return table.text({"checked": "flag", "cleared": "earlier"}.get(kind, "task"), "")


def _most_points(
    kind: str, subject: str, out_of: float | None, course: Course, highest: Mapping[str, float]
) -> float:
    if out_of is not None:
        return out_of
    if kind == "task" or (kind in ("item", "comment") and subject in course.by_hand):
        return max(course.points[subject], highest.get(subject, 0))
    return max(course.max_score, highest.get(FULL_SCORE, 0))


def _read_points(kind: str, table: Table, most: float) -> float:
    key = {"task": "score", "total": "total"}.get(kind, "points")
    return table.number(key, 0, least=-most if kind in ("comment", "item") else 0, most=most)


def _read_due(table: Table, course: Course) -> datetime | None:
    due = table.moment("due")
    if due and due.tzinfo is None and course.deadlines.zone is None:
        table.refuse(
            "due", "has no time zone. Add one, as in +09:00, or set the course's deadlines.time_zone."
        )
    return due


def _read_about(table: Table, students: Sequence[str]) -> dict[str, str]:
    """In the file it is a table by student, or one text for all the students of the entry."""
    if not isinstance(table.values.get("about", {}), dict):
        return dict.fromkeys(students, table.text("about", ""))
    by_student = table.table("about")
    return {name: by_student.text(name, "") for name in by_student.values}


def _read_word(table: Table, key: str) -> str:
    """An id or a key. A person may well type a digit without quotes."""
    word = str(table.values[key]) if type(table.values.get(key)) is int else table.text(key, "")
    if key in table and not word:
        table.refuse(key, "is empty.")
    return word


def _read_key(table: Table) -> str:
    key = _read_word(table, "key")
    if key and not re.fullmatch("[0-9]", key):
        table.refuse("key", f'must be one digit, not "{key}". The desk uses the letters itself.')
    return key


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
