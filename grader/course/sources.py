"""The solved files, as text."""

from collections.abc import Sequence
from pathlib import Path

from .catalog import TRACK_NAMES, own_folders, supplied_tasks, tasks_of, track_named
from .marked_sources import marked, solved_texts

REFERENCE = Path(__file__).resolve().parents[2] / "reference"


def reference_sources() -> dict[str, str]:
    """The solved files, without the given code, by their path in a submission."""
    paths = [REFERENCE / "main.py", *(REFERENCE / "jpeg").rglob("*.py")]
    named = {path.relative_to(REFERENCE).as_posix(): path for path in paths}
    return {
        name: named[name].read_text(encoding="utf-8")
        for name in sorted(named)
        if not name.startswith("jpeg/support/")
    }


def _builds_on_reference(tracks: Sequence[str]) -> bool:
    return any(name in TRACK_NAMES for name in tracks) or bool(supplied_tasks(tuple(tracks)))


def solved_sources(tracks: Sequence[str]) -> dict[str, str]:
    """A submission that gets full marks in these tracks. Its lines are those of the authors' files."""
    sources = reference_sources() if _builds_on_reference(tracks) else {}
    for folder in own_folders(tracks):
        sources |= solved_texts(folder)
    return sources


def files_to_fill(tracks: Sequence[str]) -> dict[str, str]:
    """The files that hold the tasks, each with its solved text."""
    sources = solved_sources(tracks)
    return {task.file: sources[task.file] for task in tasks_of(tuple(tracks))}


def marked_sources(tracks: Sequence[str]) -> dict[str, str]:
    """The same with every solution between markers, for `strip_solutions`."""
    sources = solved_sources(tracks)
    for folder in own_folders(tracks):
        sources |= {
            file: marked(folder, file, track_named(str(folder)).tasks) for file in solved_texts(folder)
        }
    return sources
