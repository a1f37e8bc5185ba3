"""The solved files, as text."""

from collections.abc import Sequence
from pathlib import Path

from .catalog import TRACK_NAMES, own_folders, supplied_tasks, tasks_of, track_named
from .marked_sources import marked, solved_texts
from .track_modules import files_in

REFERENCE = Path(__file__).resolve().parents[2] / "reference"
# Any of these may be a copy of the solution.
_NEVER_GIVEN = (".py", ".pyc", ".pyo", ".ipynb", ".bak", ".orig", ".swp", ".py~", ".zip")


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


def data_files(tracks: Sequence[str]) -> dict[str, bytes]:
    """What lies beside the code in an own track's reference/. Students get it as it is."""
    paths = {
        name: path for each in own_folders(tracks) for name, path in files_in(each / "reference").items()
    }
    return {name: path.read_bytes() for name, path in paths.items() if path.suffix not in _NEVER_GIVEN}


def solved_files(tracks: Sequence[str]) -> dict[str, bytes]:
    return data_files(tracks) | {name: text.encode() for name, text in solved_sources(tracks).items()}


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
