"""Finds tracks and their tasks. A track goes by a built-in's name, or by the absolute path of its folder."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path

from ..kit.running.protocol import Ban
from .errors import InputError
from .own_tracks import completed
from .requirements import require_libraries
from .task import Task, Track
from .toml_table import did_you_mean
from .track_faults import blaming, refuse
from .track_folder import fingerprint_of
from .track_modules import package_for

# Each is a folder of grader/tracks whose track.py defines TRACK.
TRACKS = Path(__file__).resolve().parents[1] / "tracks"
TRACK_NAMES = ("core", "huffman", "baseline", "filtering")

_packages = {name: f"grader.tracks.{name}" for name in TRACK_NAMES}


def find_track(text: str, base: Path = Path()) -> str:
    """Return the name by which the grader knows a track. Raises InputError if there is no such track.

    `text` is a built-in track's name, or a folder relative to `base`. An edited track is read afresh.
    """
    if text in TRACK_NAMES:
        return text
    folder = (base / Path(text.replace("\\", "/")).expanduser()).resolve()
    folder = folder.parent if folder.name == "track.py" else folder
    if not (folder / "track.py").is_file():
        if folder.is_dir() or {"/", "\\"} & set(text):
            raise InputError(f'cannot be "{text}": there is no {folder / "track.py"}.')
        raise InputError(f'cannot be "{text}". {did_you_mean(text, TRACK_NAMES)} Or name a track\'s folder.')
    if folder.parent == TRACKS and folder.name in TRACK_NAMES:
        return folder.name
    _packages[str(folder)] = package_for(folder)
    return str(folder)


def folder_of(track: str) -> Path:
    """Return the folder that holds the track's track.py."""
    return TRACKS / track if track in TRACK_NAMES else Path(track)


def package_of(track: str) -> str:
    """Return the name under which the track's folder is imported."""
    return _packages.get(track) or _packages[find_track(track)]


def own_folders(tracks: Sequence[str]) -> list[Path]:
    """Return the folders of those tracks that are not built in."""
    return [folder_of(track) for track in tracks if track not in TRACK_NAMES]


def tracks_fingerprint(tracks: Sequence[str]) -> str:
    """Return a digest that changes when a file of one of the course's own tracks is edited."""
    return hashlib.sha256("".join(map(fingerprint_of, own_folders(tracks))).encode()).hexdigest()


def track_named(name: str) -> Track:
    """Import a track, once for each version of its files. Raises InputError for a fault in it."""
    return _loaded(name, package_of(name))


@cache
def _loaded(name: str, package: str) -> Track:
    file = folder_of(name) / "track.py"
    with blaming(file.parent, (str(file), 1)):
        try:
            track = getattr(import_module(f"{package}.track"), "TRACK", None)
        except ImportError:
            # If requirements.txt explains the error, its message also says how to install the library.
            require_libraries([file.parent])
            raise
    if not isinstance(track, Track):
        refuse((str(file), 1), 'The file must define TRACK = Track("name", (Task(...), ...)).')
    return track if name in TRACK_NAMES else completed(track, file.parent)


def in_order(tracks: Sequence[str]) -> tuple[str, ...]:
    """Put tracks in the order of grading: the built-in ones, then the others as they were named."""
    return tuple(dict.fromkeys([*(name for name in TRACK_NAMES if name in tracks), *tracks]))


def tasks_of(tracks: tuple[str, ...]) -> list[Task]:
    """Return the tasks of these tracks, in the order of grading."""
    return [task for name in in_order(tracks) for task in track_named(name).tasks]


def track_of(task_id: str, tracks: Sequence[str] = ()) -> str:
    """Return the track that has the task: one of `tracks`, or else a built-in one. Raises KeyError."""
    for name in (*tracks, *TRACK_NAMES):
        if any(task.id == task_id for task in track_named(name).tasks):
            return name
    raise KeyError(task_id)


def task_named(task_id: str, tracks: Sequence[str] = ()) -> Task:
    """Return the task with this id, from `tracks` or else from a built-in track."""
    return next(task for task in track_named(track_of(task_id, tracks)).tasks if task.id == task_id)


def supplied_tasks(tracks: tuple[str, ...]) -> list[Task]:
    """Return the tasks that `tracks` build on but do not set. The handout holds their solutions."""
    set_ids = {task.id for task in tasks_of(tracks)}
    waiting = [need for name in tracks for need in track_named(name).needs]
    found: dict[str, Task] = {}
    while waiting:
        task = task_named(waiting.pop(0), tracks)
        if task.id not in set_ids and task.id not in found:
            found[task.id] = task
            waiting += task.stages
    return sorted(found.values(), key=lambda task: (task.file, task.id))


def named_bans() -> dict[str, Ban]:
    """Return the bans that a task or a course file may name in one word."""
    return import_module("grader.tracks.bans").DEFAULT_BANS
