"""The commented course file. Its defaults come from the checks and rules themselves, so they cannot drift."""

import json
import os
import textwrap
from collections.abc import Iterable
from pathlib import Path
from string import Template

from ..kit.hand_in import HandInRules
from .catalog import TRACK_NAMES
from .course import COURSE_FILE_VERSION, Course, default_title
from .deadlines import LatePolicy
from .points import shown
from .settings import CodeSettings, Credit

_WIDTH = 100


def commented_course_file(settings: CodeSettings, folder: Path = Path()) -> str:
    """The text that `init` writes. It sets only `settings`; every other setting is shown as a comment.

    `folder` is where the file will lie, so that it can name a track's folder by a relative path.
    """
    rules = HandInRules()
    bans = []
    for name, rule in settings.ban_rules().items():
        keys = {"names": rule.ban.names, "allow": rule.ban.allow, "tasks": rule.tasks}
        bans.append(f"# [bans.{name if name.isidentifier() else _toml(name)}]\n{_commented(keys.items())}")
    credit = settings.credit or Credit()
    credit_lines = f"[credit]\none_edit = {credit.one_edit}\ntwo_edits = {credit.two_edits}"
    if credit.nearly_right is not None:
        credit_lines += f"\nnearly_right = {credit.nearly_right}"
    template = Path(__file__).with_name("course_template.txt").read_text(encoding="utf-8")
    return Template(template).substitute(
        version=COURSE_FILE_VERSION,
        title=_toml(default_title(settings)),
        all_tracks=", ".join(TRACK_NAMES),
        tracks=_toml([_as_named(track, folder) for track in settings.tracks]),
        language=_toml(settings.language),
        seed=settings.seed,
        sandbox=_toml(settings.sandbox),
        attempt=_toml(Course.attempt),
        python=_toml(settings.python),
        show_lines=json.dumps(settings.show_lines),
        credit=credit_lines if settings.credit else textwrap.indent(credit_lines, "# "),
        shares=_commented(
            {f'"{m}"': task.share_of(m) for task in settings.tasks for m in task.mistakes}.items()
        ),
        limits=_commented(vars(settings.limits).items()),
        points=_commented((f'"{task.id}"', task.points) for task in settings.tasks),
        bans="\n\n".join(bans),
        name_template=_toml(rules.name_template),
        student_id_digits=rules.student_id_digits,
        deductions=_commented(rules.deductions.items()),
        parts=_commented(rules.parts.items()),
        points_per_day=_toml(LatePolicy.points_per_day),
        grace_minutes=LatePolicy.grace_minutes,
        visibility=_toml(Course.visibility),
        gradescope_minutes=_toml(Course.gradescope_minutes),
        gradescope_cpus=_toml(Course.gradescope_cpus),
    )


def _as_named(track: str, folder: Path) -> str:
    if track in TRACK_NAMES:
        return track
    try:
        relative = Path(os.path.relpath(track, folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return Path(track).as_posix()
    return relative if relative.startswith(".") else f"./{relative}"


def _toml(value: object) -> str:
    return shown(value) if isinstance(value, int | float) else json.dumps(value, ensure_ascii=False)


def _commented(items: Iterable[tuple[str, object]]) -> str:
    lines = []
    for key, value in items:
        if isinstance(value, list | tuple) and len(_toml(value)) > _WIDTH:
            lines += [f"{key} = [", *(f"    {_toml(item)}," for item in value), "]"]
        else:
            lines.append(f"{key} = {_toml(value)}")
    return "\n".join(f"# {line}" for line in lines)
