"""Reads the part of a course file that decides the code marks."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from ..kit.catalogue import LANGUAGES
from ..kit.running.protocol import Ban
from .catalog import TRACK_NAMES, find_track, in_order, named_bans, tasks_of
from .errors import InputError
from .settings import BanRule, CodeSettings, Credit, Limits
from .toml_table import Table, did_you_mean
from .trying_out import DOTTED_PATTERN, try_out

CODE_KEYS = (
    "tracks",
    "language",
    "seed",
    "sandbox",
    "limits",
    "points",
    "bans",
    "credit",
    "show_lines",
    "python",
)
SANDBOXES = ("auto", "portable")


def read_code_settings(top: Table, folder: Path = Path()) -> CodeSettings:
    """Read the settings from the course file's top table. Paths of tracks are relative to `folder`.

    Raises InputError, with the key at fault, for a setting or a track that cannot be used.
    """
    default = CodeSettings()
    settings = CodeSettings(
        tracks=_read_tracks(top, top.texts("tracks", default.tracks), folder),
        language=top.text("language", default.language, LANGUAGES),
        seed=top.whole("seed", default.seed),
        limits=_read_limits(top.table("limits")),
        sandbox=top.text("sandbox", default.sandbox, SANDBOXES),
        show_lines=top.switch("show_lines", default.show_lines),
        python=_read_python(top, default.python),
    )
    try_out(settings.tracks, settings.seed)
    points, bans = top.table("points").flattened(), top.table("bans")
    credit = _read_credit(top.table("credit"), settings) if "credit" in top else None
    return replace(
        settings, points=_read_points(points, settings), bans=_read_bans(bans, settings), credit=credit
    )


def require_task(table: Table, key: str, task_id: str, settings: CodeSettings) -> None:
    """Refuse `task_id`, found at `key`, unless the course sets that task."""
    known = [task.id for task in settings.tasks]
    if task_id in known:
        return
    subject = "is" if key == task_id else f'names "{task_id}", which is'
    for track in TRACK_NAMES:
        if any(task.id == task_id for task in tasks_of((track,))):
            table.refuse(key, f'{subject} a task of the track "{track}". That track is not in `tracks`.')
    table.refuse(key, f"{subject} not a task. {did_you_mean(task_id, known)}")


def _read_tracks(top: Table, chosen: Sequence[str], folder: Path) -> tuple[str, ...]:
    if not chosen:
        top.refuse("tracks", f"is empty. Choose from: {', '.join(TRACK_NAMES)}.")
    try:
        return in_order([find_track(text, folder) for text in chosen])
    except InputError as error:
        top.refuse("tracks", str(error))


def _read_limits(table: Table) -> Limits:
    default = Limits()
    table.only(vars(default))
    return Limits(
        float(table.number("cpu_seconds", default.cpu_seconds, least=0.1, most=3600)),
        table.whole("memory_mb", default.memory_mb, least=16, most=1_000_000),
        table.whole("disk_mb", default.disk_mb, least=1, most=1_000_000),
    )


def _read_python(top: Table, default: str) -> str:
    version = top.text("python", default)
    if not re.fullmatch(r"3\.[1-9]\d", version):
        top.refuse("python", f'must be a version from "3.10" on, not "{version}".')
    return version


def _read_credit(table: Table, settings: CodeSettings) -> Credit:
    table.only(vars(Credit()))
    named = table.table("mistakes").flattened()
    declared: dict[str, set[float]] = {}
    for task in settings.tasks:
        for mistake in task.mistakes:
            declared.setdefault(mistake, set()).add(task.share_of(mistake))
    named.only(declared, "mistake")

    def share(holder: Table, key: str, default: float) -> float:
        if (value := holder.number(key, default, most=1)) == 1:
            holder.refuse(key, "must be below 1: a wrong task never gets full marks.")
        return float(value)

    return Credit(
        share(table, "one_edit", Credit.one_edit),
        share(table, "two_edits", Credit.two_edits),
        {
            mistake: given
            for mistake in named.values
            if {given := share(named, mistake, 0)} != declared[mistake]
        },
        share(table, "nearly_right", 0) if "nearly_right" in table else None,
    )


def _read_points(table: Table, settings: CodeSettings) -> dict[str, float]:
    for task_id in table.values:
        require_task(table, task_id, task_id, settings)
    if not table.values:
        return {}
    given = {task.id: round(table.number(task.id, task.points), 2) for task in settings.tasks}
    return {task.id: given[task.id] for task in settings.tasks if given[task.id] != task.points}


def _read_bans(bans: Table, settings: CodeSettings) -> dict[str, BanRule]:
    changed, known = {}, {**named_bans(), **{name: rule.ban for name, rule in settings.ban_rules().items()}}
    for name in bans.values:
        table = bans.table(name).only(("names", "allow", "tasks", "enabled"))
        if name not in known and "names" not in table:
            bans.refuse(name, f"is not a known ban, and a new one needs `names`. {did_you_mean(name, known)}")
        unset = BanRule(known[name], ()) if name in known else BanRule(Ban(()), ("*",))
        default = settings.ban_rules().get(name, unset)
        ban = Ban(
            _read_names(table, "names", default.ban.names), _read_names(table, "allow", default.ban.allow)
        )
        tasks = _read_tasks(table, table.texts("tasks", default.tasks), settings)
        rule = BanRule(ban, tasks if table.switch("enabled", True) and ban.names else ())
        if rule != default:
            changed[name] = rule
    return changed


def _read_names(table: Table, key: str, default: tuple[str, ...]) -> tuple[str, ...]:
    names = table.texts(key, default)
    for name in names:
        if not DOTTED_PATTERN.fullmatch(name):
            table.refuse(key, f'holds "{name}", which is not a dotted name such as "numpy.pad" or "cv2.*".')
        if name.startswith("np."):  # Uses are compared by their full names, so this would never match.
            table.refuse(key, f'holds "{name}". Did you mean "numpy{name[2:]}"?')
    return names


def _read_tasks(table: Table, patterns: Sequence[str], settings: CodeSettings) -> tuple[str, ...]:
    if "*" in patterns:
        return ("*",)
    tasks = []
    for pattern in patterns:
        matches = [task.id for task in settings.tasks if fnmatchcase(task.id, pattern)]
        if not matches:
            require_task(table, "tasks", pattern, settings)
        tasks += matches
    return tuple(dict.fromkeys(tasks))
