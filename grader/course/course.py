"""The course file: everything that an instructor sets."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from ..kit.hand_in import HandInRules
from .catalog import own_folders
from .code_settings import CODE_KEYS, read_code_settings
from .deadlines import Deadlines, read_deadlines
from .settings import CodeSettings
from .toml_table import Table, read_toml

COURSE_FILE_VERSION = 1
ATTEMPTS = ("latest", "first")
VISIBILITIES = ("visible", "after_due_date", "after_published", "hidden")
_KEYS = ("version", "title", *CODE_KEYS, "attempt", "hand_in", "deadlines", "late", "gradescope", "copying")


@dataclass(frozen=True)
class Course:
    title: str = "JPEG"
    code: CodeSettings = field(default_factory=CodeSettings)
    attempt: str = "latest"
    hand_in: HandInRules | None = None
    deadlines: Deadlines = field(default_factory=Deadlines)
    # When Gradescope shows students their results.
    visibility: str = "visible"
    # Submissions of earlier years, for the copy check.
    earlier: tuple[Path, ...] = ()

    @property
    def max_score(self) -> float:
        return round(sum(self.code.points_of(task) for task in self.code.tasks), 2)


def default_title(code: CodeSettings) -> str:
    return ", ".join(code.track_names) if len(own_folders(code.tracks)) == len(code.tracks) else Course.title


def load_course(path: Path | None) -> Course:
    """Without a file: the core track, the default points, and no hand-in rules or deadlines."""
    if path is None:
        return Course()
    top = read_toml(path, COURSE_FILE_VERSION).only(_KEYS)
    earlier = top.table("copying").only(("earlier",)).texts("earlier", ())
    gradescope = top.table("gradescope").only(("visibility",))
    code = read_code_settings(top, path.parent)
    return Course(
        title=top.text("title", default_title(code)),
        code=code,
        attempt=top.text("attempt", Course.attempt, ATTEMPTS),
        hand_in=_read_hand_in(top.table("hand_in")) if "hand_in" in top else None,
        deadlines=read_deadlines(top),
        visibility=gradescope.text("visibility", Course.visibility, VISIBILITIES),
        earlier=tuple(path.parent / Path(folder).expanduser() for folder in earlier),
    )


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
