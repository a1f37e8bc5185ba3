"""The code in a handout: the course's stubs, the stages that they need solved, and the given code."""

import ast
import posixpath
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

from reference.jpeg.support.catalogue import Catalogue

from ..checks.catalog import TRACK_NAMES, task_named, tasks_of, track_named
from ..checks.task import Task
from ..settings import CodeSettings
from .docstrings import translate_docstrings, translations
from .skeleton import REFERENCE, reference_sources, strip_solutions

# The first is written for each course; the others serve only the grader.
_NOT_COPIED = ("course.json", "messages/handout.json", "messages/feedback_page.json", "messages/marking.json")
# Tasks of every track use the core's messages.
_SHARED = ("messages/core.json",)


def supplied_tasks(tracks: tuple[str, ...]) -> list[Task]:
    """The tasks that `tracks` build on but do not set. The handout holds their solutions."""
    set_ids = {task.id for task in tasks_of(tracks)}
    waiting = [need for name in tracks for need in track_named(name).needs]
    found: dict[str, Task] = {}
    while waiting:
        task = task_named(waiting.pop(0))
        if task.id not in set_ids and task.id not in found:
            found[task.id] = task
            waiting += task.stages
    return sorted(found.values(), key=lambda task: (task.file, task.id))


def student_files(settings: CodeSettings) -> dict[str, str]:
    """Everything outside jpeg/support, in the course's language."""
    sources, say = reference_sources(), Catalogue(settings.language)
    to_fill = {task.file for task in settings.tasks}
    supplied = supplied_tasks(settings.tracks)
    given = [name for track in settings.tracks for name in track_named(track).given_files if name in sources]
    needed = {"jpeg/__main__.py", *to_fill, *given, *(task.file for task in supplied)}
    docstrings = translations(settings.language)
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
    """The files that importing `name` loads."""
    path = PurePosixPath(name)
    yield from (f"{folder}/__init__.py" for folder in path.parents)
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            module = posixpath.join(path.parents[node.level - 1], (node.module or "").replace(".", "/"))
            yield f"{module}.py"
            yield from (posixpath.join(module, f"{alias.name}.py") for alias in node.names)


def given_files(tracks: Collection[str]) -> dict[str, str]:
    """jpeg/support, without what belongs to other tracks. Bytecode and stray files are never taken."""
    support = REFERENCE / "jpeg" / "support"
    paths = {p.relative_to(support).as_posix(): p for p in support.rglob("*") if p.suffix in (".py", ".json")}
    return {
        f"jpeg/support/{name}": path.read_text(encoding="utf-8")
        for name, path in paths.items()
        if name not in _NOT_COPIED and (name in _SHARED or _track_of(name) in (None, *tracks))
    }


def _track_of(name: str) -> str | None:
    """A given file or folder belongs to a track if it is called `<track>` or `<track>_...`."""
    first_words = {part.split("_")[0] for part in PurePosixPath(name).with_suffix("").parts}
    return next((track for track in TRACK_NAMES if track in first_words), None)
