"""The files of a whole course: the solved submission, and what students are given."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from ..kit.source_text import decode_source
from .catalog import TRACK_NAMES, own_folders, package_of, supplied_tasks, tasks_of, track_named
from .errors import InputError
from .file_list import FileRole, TrackFile, file_list
from .marked_sources import marked
from .solutions import strip_solutions
from .track_folder import content_of

REFERENCE = Path(__file__).resolve().parents[2] / "reference"


def reference_sources() -> dict[str, str]:
    """Return the built-in tracks' solved files, without the given code, by their path in a submission."""
    paths = [REFERENCE / "main.py", *(REFERENCE / "jpeg").rglob("*.py")]
    named = {path.relative_to(REFERENCE).as_posix(): path for path in paths}
    return {
        name: named[name].read_text(encoding="utf-8")
        for name in sorted(named)
        if not name.startswith("jpeg/support/")
    }


def files_of(folder: Path) -> list[TrackFile]:
    """Return the file list of the own track in `folder`."""
    return _files_of(folder, package_of(str(folder)))


@cache
def _files_of(folder: Path, package: str) -> list[TrackFile]:
    """`package` changes when the track is edited, so the list is then made again."""
    return file_list(folder, track_named(str(folder)))


def own_files(tracks: Sequence[str]) -> dict[str, TrackFile]:
    """Return the files that the course's own tracks put into a solved submission, by their name there.

    All tracks of a course share one folder at the student's. So this raises InputError if two of them have
    different files of one name. Windows and macOS do not tell letter case apart, and neither does this.
    """
    built_in = tuple(track for track in tracks if track in TRACK_NAMES)
    built_in_tasks = [*tasks_of(built_in), *supplied_tasks(tuple(tracks))]
    taken = {task.file.casefold(): REFERENCE / task.file for task in built_in_tasks}
    taken = {name: path for name, path in taken.items() if path.is_file()}
    files = {}
    for file in (file for folder in own_folders(tracks) for file in files_of(folder) if file.solved_name):
        other = taken.setdefault(file.solved_name.casefold(), file.path)
        if other != file.path and (other.name, content_of(other)) != (
            file.path.name,
            file.read(),
        ):
            raise InputError(
                f"{other} and {file.path} would both be {file.solved_name} in a student's folder. "
                "Rename one of them, or make them the same."
            )
        files[file.solved_name] = file
    return files


def _built_in_sources(tracks: Sequence[str]) -> dict[str, str]:
    is_needed = any(name in TRACK_NAMES for name in tracks) or supplied_tasks(tuple(tracks))
    return reference_sources() if is_needed else {}


def solved_sources(tracks: Sequence[str]) -> dict[str, str]:
    """Return the Python files of a submission that gets full marks, line for line as their authors wrote."""
    own = {name: decode_source(f.read()) for name, f in own_files(tracks).items() if f.is_code}
    return _built_in_sources(tracks) | own


def data_files(tracks: Sequence[str]) -> dict[str, bytes]:
    """Return the given files that are not Python. Students get them as they are."""
    return {name: file.read() for name, file in own_files(tracks).items() if not file.is_code}


def solved_files(tracks: Sequence[str]) -> dict[str, bytes]:
    """Return a whole submission that gets full marks: its code and its data."""
    return data_files(tracks) | {name: text.encode() for name, text in solved_sources(tracks).items()}


def files_to_fill(tracks: Sequence[str]) -> dict[str, str]:
    """Return the files that students fill in, each with its solved text."""
    sources = solved_sources(tracks)
    return {task.file: sources[task.file] for task in tasks_of(tuple(tracks))}


def marked_sources(tracks: Sequence[str]) -> dict[str, str]:
    """Return the solved Python files with every solution between markers, ready for `strip_solutions`."""
    sources = _built_in_sources(tracks)
    for folder in own_folders(tracks):
        tasks = track_named(str(folder)).tasks
        names = [file.solved_name for file in files_of(folder) if file.solved_name and file.is_code]
        sources |= {name: marked(folder, name, tasks) for name in names}
    return sources


def with_given_files(files: Mapping[str, bytes], tracks: Sequence[str]) -> Mapping[str, bytes]:
    """Return a hand-in's files together with the given files that it lacks.

    A student's own version of a given file stays, since their code may rely on what they added to it.
    """
    if not own_folders(tracks):
        return files
    return {**_given_files(tuple(tracks), tuple(map(package_of, tracks))), **files}


@cache
def _given_files(tracks: tuple[str, ...], packages: tuple[str, ...]) -> dict[str, bytes]:
    """They are read once for a whole class. `packages` changes when a track is edited."""
    sources = marked_sources(tracks)
    return {
        name: strip_solutions(sources[name]).encode() if file.is_code else file.read()
        for name, file in own_files(tracks).items()
        if file.role is FileRole.GIVEN
    }
