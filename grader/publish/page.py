"""Builds the assignment's page, which needs no network.

The shared text is a template that is filled from the course file. Each track's own text goes into it.
"""

import inspect
import re
from collections.abc import Iterable
from datetime import datetime
from fnmatch import fnmatchcase
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ..course.catalog import (
    TRACK_NAMES,
    folder_of,
    named_bans,
    supplied_tasks,
    tasks_of,
    track_named,
    track_of,
)
from ..course.course import Course
from ..course.settings import CodeSettings
from ..course.toml_table import read_typed_text
from ..course.track_faults import blaming
from ..examine.exams import target_of
from ..kit.catalogue import LANGUAGES, Catalogue, all_messages
from ..kit.hand_in import HandInRules, part_title
from ..kit.running.calling import shown_call
from ..kit.selftest.report import label
from ..kit.selftest.stored import read_track
from .docstrings import TEXT
from .markup import as_section, literal, to_html, with_pictures, without_comments
from .task_links import anchor_of, with_anchors

_PLAIN_ARRAY_WORK = ("reshape", "einsum", "stack")
_OPENCV_CONSTANT = "cv2.INTER_LINEAR"


def page_name(language: str) -> str:
    """Return the page's file name in the handout."""
    return f"assignment.{language}.html"


def assignment_page(course: Course, language: str) -> str:
    """Return the whole page as HTML."""
    say = Catalogue(language)
    environment = Environment(
        # A title or keyword from the course file stays text.
        finalize=lambda value: value if isinstance(value, Markup) else literal(value),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(code=_code, moment=lambda moment: _moment(moment, say))
    text = environment.from_string(_read(TEXT, f"{language}.md")).render(_facts(course, say))
    frame = _read(TEXT, "page.html")
    style = _read(TEXT, "page.css")
    title, to_top = escape(course.title), say("handout.to_top")
    return frame.format(language=language, title=title, style=style, body=to_html(text), to_top=to_top)


def _read(folder: Path, name: str) -> str:
    return read_typed_text(folder / name)


def plain_name(course: Course) -> str:
    """Return the zip's name if no report is asked for, as with own tracks alone and no hand-in rules."""
    if course.hand_in or any(track in TRACK_NAMES for track in course.code.tracks):
        return ""
    return "_".join(["{student_id}", "{name}", *course.code.track_names])


def _text_of(track: str, language: str) -> Markup:
    """In the other language if the track has only that, and else its functions' docstrings."""
    folder, tasks = folder_of(track), track_named(track).tasks
    for name in (f"{each}.md" for each in (language, *LANGUAGES) if (folder / f"{each}.md").is_file()):
        text = without_comments(_read(folder, name))
        has_heading = re.search(r"(?m)^#+ ", re.sub(r"(?ms)^```.*?^```", "", text))
        text = text if has_heading else f"# {track_named(track).name}\n\n{text}"
        if track in TRACK_NAMES:
            return as_section(text, track)
        section = as_section(with_pictures(text, folder, name), "own")
        with blaming(folder, (str(folder / name), 1)):
            to_html(section)
        return section
    parts = (
        f"### {_code(t.id)}\n\n<pre>{escape(inspect.getdoc(t.solution) or t.function)}</pre>" for t in tasks
    )
    return Markup("\n\n".join([f"## {literal(track_named(track).name)}", *parts]))


def _facts(course: Course, say: Catalogue) -> dict[str, Any]:
    code, rules = course.code, course.hand_in or HandInRules(plain_name(course) or HandInRules.name_template)
    built_in = [name for name in code.tracks if name in TRACK_NAMES]
    sources = dict.fromkeys(track_of(task.id) for task in supplied_tasks(code.tracks))
    primers = (folder_of(name) / f"supplied.{say.language}.md" for name in sources)
    return {
        "course": course,
        "code": code,
        "page_name": page_name,
        "runs": [_run_command(name) for name in built_in],
        "has_report": not plain_name(course),
        "has_experiments": any(_run_command(name) != "python main.py" for name in built_in),
        "primers": [Markup(read_typed_text(path)) for path in primers if path.is_file()],
        "credit": code.credit,
        "numpy": np.__version__.partition(".")[0],
        "labels": _course_labels(code),
        "composed": [task.id for task in code.tasks if task.stages],
        "plain_array_work": ["@", *(name for name in _PLAIN_ARRAY_WORK if not _is_banned(name, code))],
        "texts": [
            with_anchors(_text_of(name, say.language), track_named(name).tasks, code.tasks)
            for name in code.tracks
        ],
        "anchors": {task.id: Markup(anchor_of(code.tasks, task)) for task in code.tasks},
        # Each week's assignment needs a folder of its own on a student's Google Drive.
        "drive_folder": Markup(re.sub(r"\W", "_", "_".join(["assignment", *code.track_names]))),
        "first": code.tasks[0],
        "calls": _calls(code),
        "loop_limits": [task for task in code.tasks if task.loops is not None],
        "has_hidden_checks": any(check.hidden for task in code.tasks for check in task.checks),
        "files": list(dict.fromkeys(task.file for task in code.tasks)),
        "supplied": supplied_tasks(code.tracks),
        "bans": _bans(code, say),
        "rules": rules,
        "deductions": {rule: cost for rule, cost in rules.deductions.items() if cost and course.hand_in},
        "stem": rules.stem(say("hand_in.any_id"), say("hand_in.any_name")),
        "parts": {part: part_title(part, rules, say) for part in rules.parts},
    }


def _calls(code: CodeSettings) -> dict[Markup, list[str]]:
    """The code of each `call` as HTML, with the ids of the tasks that are run by it."""
    calls: dict[Markup, list[str]] = {}
    for task in code.tasks:
        if source := target_of(task).call:
            lines = escape("\n".join(shown_call(source)))
            calls.setdefault(Markup(f"<pre><code>{lines}</code></pre>"), []).append(task.id)
    return calls


def _course_labels(code: CodeSettings) -> dict[str, str]:
    """By task id, the self-test lines that do not begin with it."""
    lines = {
        t.exam.id: label(t.exam) for name in code.tracks if name in TRACK_NAMES for t in read_track(name)
    }
    return {task: line for task, line in lines.items() if not line.startswith(task)}


def _run_command(track: str) -> str:
    has_script = any(task.file == "main.py" for task in tasks_of((track,)))
    return "python main.py" if has_script else f"python -m jpeg run {track}"


def _is_banned(numpy_function: str, code: CodeSettings) -> bool:
    return any(rule.ban.covers(f"numpy.{numpy_function}") for rule in code.ban_rules().values())


def _bans(code: CodeSettings, say: Catalogue) -> list[dict[str, Any]]:
    bans = []
    for name, rule in code.ban_rules().items():
        # The plain words describe the default names, and would mislead about changed ones.
        described = rule.ban == named_bans().get(name) and f"handout.ban.{name}" in all_messages()
        words = say(f"handout.ban.{name}") if described else say("handout.other_ban", name=name)
        tasks = () if "*" in rule.tasks else rule.tasks
        allowed = _allowed(rule.ban.allow, say)
        bans.append({"words": words, "tasks": tasks, "names": rule.ban.names, "allow": allowed})
    return bans


def _allowed(patterns: Iterable[str], say: Catalogue) -> Markup:
    """Of OpenCV's default exceptions, only resize and the constants mean anything to a student."""
    shown = []
    for pattern in patterns:
        if pattern == "cv2.resize" or pattern not in named_bans()["opencv"].allow:
            shown.append(_code(pattern))
        elif fnmatchcase(_OPENCV_CONSTANT, pattern):
            shown.append(Markup(say("handout.opencv_constants", example=_code(_OPENCV_CONSTANT))))
    return Markup(", ").join(shown)


def _code(names: str | Iterable[str]) -> Markup:
    each = [names] if isinstance(names, str) else names
    return Markup(", ".join(f"<code>{literal(name)}</code>" for name in each))


def _moment(moment: datetime, say: Catalogue) -> str:
    weekday = say("handout.weekdays").split()[moment.weekday()]
    offset = f"{moment:%z}"
    return f"{moment:%Y-%m-%d} ({weekday}) {moment:%H:%M}, {moment.tzinfo} (UTC{offset[:3]}:{offset[3:5]})"
