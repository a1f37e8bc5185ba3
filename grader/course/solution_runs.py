"""Runs a track's own solution in the grader as it would run in a student's folder.

An instructor's code may open "photo.png" beside it, save a result, print, or show a window. A worker allows
a student's code all of that, and this module does the same for the solution.
"""

import atexit
import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any

from ..kit.running.late_imports import when_loaded
from ..kit.shortcuts.watching import WINDOWS
from ..sandbox.scratch import new_work_folder, remove_scratch
from .track_folder import SOLUTION_FOLDER, content_of, track_files

# The folder of each imported track, by the name of its package.
TRACK_FOLDERS: dict[str, Path] = {}
# The packages whose solution is running now.
_running: list[str] = []


@contextmanager
def as_in_a_submission(code: Any) -> Iterator[None]:
    """Use this round a call of an own track's solution or mistake. `code` is the solution or its module.

    The current folder is then a scratch copy of the data in reference/, so that what the solution saves
    never reaches the handout. Prints are dropped and no window opens. A built-in track needs none of it.
    """
    module = code.__name__ if isinstance(code, ModuleType) else getattr(code, "__module__", None)
    package = str(module).partition(".")[0]
    if package not in TRACK_FOLDERS or package in _running:
        yield
        return
    _switch_windows_off()
    with ExitStack() as undo:
        undo.callback(os.chdir, os.getcwd())
        os.chdir(_scratch_folder(package))
        _running.append(package)
        undo.callback(_running.pop)
        undo.enter_context(redirect_stdout(io.StringIO()))
        yield


@cache
def _scratch_folder(package: str) -> Path:
    scratch = new_work_folder()
    atexit.register(remove_scratch, scratch)
    for name, path in track_files(TRACK_FOLDERS[package]).items():
        top, _, inner = name.partition("/")
        if top == SOLUTION_FOLDER and path.suffix not in (".py", ".ipynb"):
            (scratch / inner).parent.mkdir(parents=True, exist_ok=True)
            (scratch / inner).write_bytes(content_of(path))
    return scratch


@cache
def _switch_windows_off() -> None:
    """Make the functions that open a window do nothing while a solution runs, and only then."""
    os.environ.setdefault("MPLBACKEND", "Agg")

    def switch_off(module_name: str, module: ModuleType) -> None:
        for name, function in list(vars(module).items()):
            if WINDOWS.covers(f"{module_name}.{name}"):
                setattr(module, name, _skipped_in_a_solution(function))

    modules = {pattern.rpartition(".")[0] for pattern in WINDOWS.names}
    when_loaded(lambda name: name in modules, switch_off)


def _skipped_in_a_solution(function: Any) -> Any:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return 0 if _running else function(*arguments, **keywords)

    return call
