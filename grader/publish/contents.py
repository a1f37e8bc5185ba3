"""The code in a handout: the course's stubs, the stages that they need solved, and the given code."""

import ast
import posixpath
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

from ..course.catalog import TRACK_NAMES, own_folders, supplied_tasks, track_named
from ..course.given_code import as_shipped, given_places
from ..course.settings import CodeSettings
from ..course.solutions import strip_solutions
from ..course.sources import marked_sources, own_files, reference_sources
from ..kit.catalogue import Catalogue
from ..kit.given import KIT
from .docstrings import translate_docstrings, translations

# The first is written for each course; the others serve only the grader.
_NOT_COPIED = ("course.json", "messages/handout.json", "messages/feedback_page.json", "messages/marking.json")
# Tasks of every track use the core's messages.
_SHARED = ("messages/core.json",)


def student_files(settings: CodeSettings) -> dict[str, str]:
    """Return the handout's Python files outside jpeg/support, with stubs and in the course's language."""
    tracks, say = settings.tracks, Catalogue(settings.language)
    # Without the reference's tasks, the package only holds the commands.
    commands = {name: reference_sources()[name] for name in ("jpeg/__init__.py", "jpeg/__main__.py")}
    sources = commands | marked_sources(tracks)
    to_fill = {task.file for task in settings.tasks}
    supplied = supplied_tasks(tracks)
    given = [name for track in tracks for name in track_named(track).given_files if name in sources]
    given += [name for name, file in own_files(tracks).items() if file.is_code and file.is_for_students]
    needed = {"jpeg/__main__.py", *to_fill, *given, *(task.file for task in supplied)}
    docstrings = translations(settings.language, own_folders(tracks))
    files = {}
    for name in _with_imports(needed, sources):
        prompt = say("handout.write_here" if name in to_fill else "handout.not_set")
        stubs = strip_solutions(sources[name], [task.id for task in supplied], prompt)
        files[name] = translate_docstrings(stubs, docstrings.get(name, {}))
    return files


def _with_imports(names: set[str], sources: dict[str, str]) -> set[str]:
    reached = {other for name in names for other in _imported(name, sources[name]) if other in sources}
    return names if reached <= names else _with_imports(names | reached, sources)


def _imported(name: str, source: str) -> Iterator[str]:
    """Yield the files that the file `name` may load through its package and its relative imports."""
    path = PurePosixPath(name)
    yield from (f"{folder}/__init__.py" for folder in path.parents)
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            module = posixpath.join(path.parents[node.level - 1], (node.module or "").replace(".", "/"))
            yield f"{module}.py"
            yield from (posixpath.join(module, f"{alias.name}.py") for alias in node.names)


def given_files(tracks: Collection[str]) -> dict[str, str]:
    """Return the files of jpeg/support, without those that belong to other tracks."""
    has_built_in = any(track in TRACK_NAMES for track in tracks) or bool(supplied_tasks(tuple(tracks)))
    return {
        f"jpeg/support/{name}": as_shipped(path)
        for name, path in given_places().items()
        if name not in _NOT_COPIED and (name in _SHARED or _track_of(name) in (None, *tracks))
        if has_built_in or path.is_relative_to(KIT)
    }


def _track_of(name: str) -> str | None:
    """A given file or folder belongs to a track if it is called `<track>` or `<track>_...`."""
    first_words = {part.split("_")[0] for part in PurePosixPath(name).with_suffix("").parts}
    return next((track for track in TRACK_NAMES if track in first_words), None)
