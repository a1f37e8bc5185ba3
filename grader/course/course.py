"""The course file: everything that an instructor sets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..kit.catalogue import Catalogue, Messages
from ..kit.hand_in import HandInRules
from .catalog import own_folders
from .code_settings import CODE_KEYS, read_code_settings
from .deadlines import Deadlines, read_deadlines
from .points import clean
from .settings import CodeSettings
from .toml_table import Table, read_toml

COURSE_FILE_VERSION = 1
ATTEMPTS = ("latest", "first")
VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")
_KEYS = (
    "version",
    "title",
    *CODE_KEYS,
    "by_hand",
    "attempt",
    "hand_in",
    "deadlines",
    "late",
    "gradescope",
    "copying",
)
# A part's id heads a column of grades.csv, so it must differ from the fixed columns.
_TAKEN_IDS = (
    *("student_id", "name", "section", "submission", "status", "code_score", "deduction", "total", "flags"),
    *("max_score", "folder", "lms_ids", "notes", "set_by", "version", "bonus", "group"),
)


@dataclass(frozen=True)
class Outline:
    """What marking needs from the tracks. A graded class keeps it, as a track may be edited or moved."""

    # The points of each task, by id, in the order of grading.
    points: Mapping[str, float]
    # The titles of checks and the questions of mistakes, for the course's own tracks.
    wording: Messages = field(default_factory=dict)


@dataclass(frozen=True)
class Course:
    """A course file's settings. `load_course` reads one; `Course()` is the course without a file."""

    title: str = "JPEG"
    code: CodeSettings = field(default_factory=CodeSettings)
    attempt: str = "latest"
    hand_in: HandInRules | None = None
    deadlines: Deadlines = field(default_factory=Deadlines)
    # When Gradescope shows students their results.
    visibility: str = "visible"
    # Submissions of earlier years, for the copy check.
    earlier: tuple[Path, ...] = ()
    # The points of each part that a person marks, by id.
    by_hand: Mapping[str, float] = field(default_factory=dict)
    # Only for the parts that the course file gives a title.
    part_titles: Mapping[str, str] = field(default_factory=dict)
    # The parts that are marked on the code. The others are marked on the report.
    parts_on_code: tuple[str, ...] = ()
    # Gradescope's time-out, and its container's share of a CPU. These are Gradescope's own defaults.
    gradescope_minutes: float = 10
    gradescope_cpus: float = 0.5
    # Set once a class is graded. Without it, the tracks are asked.
    outline: Outline | None = field(default=None, compare=False)

    @property
    def task_points(self) -> Mapping[str, float]:
        """The points of each programming task, by id."""
        if self.outline:
            return self.outline.points
        return {task.id: self.code.points_of(task) for task in self.code.tasks}

    @property
    def points(self) -> dict[str, float]:
        """The points of each task, and then of each part that a person marks."""
        return {**self.task_points, **self.by_hand}

    @property
    def code_max_score(self) -> float:
        """The full score of the programming tasks alone."""
        return round(sum(self.task_points.values()), 2)

    @property
    def max_score(self) -> float:
        """The full score, with the parts that a person marks."""
        return round(sum(self.points.values()), 2)

    def title_of(self, part: str) -> str:
        """What people call a part or a task. Without a title, that is its id."""
        say = Catalogue(self.code.language)
        return self.part_titles.get(part) or (say(f"task.{part}") if f"task.{part}" in say else part)

    def catalogue(self) -> Catalogue:
        """The messages in the course's language, with the wording of its own tracks."""
        return Catalogue(self.code.language, self.outline.wording) if self.outline else self.code.catalogue()

    def outlined(self) -> "Course":
        """The same course, which no longer needs its tracks for marking."""
        return replace(self, outline=Outline(self.task_points, self.catalogue().own))


def default_title(code: CodeSettings) -> str:
    """The names of the tracks if all are the instructor's own, and otherwise "JPEG"."""
    return ", ".join(code.track_names) if len(own_folders(code.tracks)) == len(code.tracks) else Course.title


def load_course(path: Path | None) -> Course:
    """Reads a course file. Raises InputError, which names the key, if anything in it is wrong.

    Without a file, the course has the core track, the default points, and no hand-in rules or deadlines.
    """
    if path is None:
        return Course()
    top = read_toml(path, COURSE_FILE_VERSION).only(_KEYS)
    earlier = top.table("copying").only(("earlier",)).texts("earlier", ())
    gradescope = top.table("gradescope").only(("visibility", "minutes", "cpus"))
    code = read_code_settings(top, path.parent)
    parts = _read_parts(top.table("by_hand"), code)
    return Course(
        title=top.text("title", default_title(code)),
        code=code,
        attempt=top.text("attempt", Course.attempt, ATTEMPTS),
        hand_in=_read_hand_in(top.table("hand_in")) if "hand_in" in top else None,
        deadlines=read_deadlines(top),
        visibility=gradescope.text("visibility", Course.visibility, VISIBILITIES),
        earlier=tuple(path.parent / Path(folder).expanduser() for folder in earlier),
        by_hand={name: clean(part.number("points", 0)) for name, part in parts.items()},
        part_titles={name: title for name, part in parts.items() if (title := part.text("title", ""))},
        parts_on_code=tuple(
            name for name, part in parts.items() if part.text("on", "report", ("report", "code")) == "code"
        ),
        gradescope_minutes=gradescope.number("minutes", Course.gradescope_minutes, least=0.1, most=600),
        gradescope_cpus=gradescope.number("cpus", Course.gradescope_cpus, least=0.05, most=64),
    )


def _read_parts(table: Table, code: CodeSettings, prefix: str = "") -> dict[str, Table]:
    """Each part of [by_hand] as a table. In the file it is a number, or a table that has `points`."""
    parts: dict[str, Table] = {}
    for key, value in table.values.items():
        name = prefix + key
        if not isinstance(value, dict):
            found = {name: Table({"points": table.number(key, 0)}, f"{table.where}{key}.")}
        elif "points" in value:
            found = {name: table.table(key).only(("points", "title", "on"))}
        elif {"title", "on"} & set(value) and all(isinstance(each, str) for each in value.values()):
            table.table(key).refuse("points", "is missing.")
        else:  # TOML reads an unquoted `report.analysis = 10` as a table.
            found = _read_parts(table.table(key), code, f"{name}.")
        if parts.keys() & found.keys():
            table.refuse(key, "is given twice.")
        if not name.strip() or name != name.strip():
            table.refuse(f'"{key}"', "cannot name a part: it is empty, or starts or ends with a space.")
        if name in found and (name.casefold() in _TAKEN_IDS or any(task.id == name for task in code.tasks)):
            table.refuse(key, "is already a task, or a column of grades.csv. Give the part another id.")
        parts |= found
    return parts


def _read_hand_in(table: Table) -> HandInRules:
    default = HandInRules()
    table.only(vars(default))
    amounts = table.table("deductions").only(default.deductions, "rule")
    keywords = table.table("parts")
    parts = {**default.parts, **{part: list(keywords.texts(part, ())) for part in keywords.values}}
    return HandInRules(
        name_template=_read_name_template(table, default.name_template),
        student_id_digits=table.whole("student_id_digits", default.student_id_digits, least=1, most=30),
        parts={part: words for part, words in parts.items() if words},
        deductions={rule: float(amounts.number(rule, points)) for rule, points in default.deductions.items()},
    )


def _read_name_template(table: Table, default: str) -> str:
    # It names both the zip and the report, so an extension cannot be part of it.
    template = re.sub(r"(?i)\.(zip|pdf)$", "", table.text("name_template", default))
    if not template or re.search(r'[{}<>:"/\\|?*]', re.sub(r"\{(student_id|name)\}", "", template)):
        problem = "must be a file name, and its only fields are {student_id} and {name}"
        table.refuse("name_template", f'{problem}; it is "{template}".')
    return template
