"""jpeg/support: the kit with the tracks' given code laid over it, for the handout and for grading."""

import re
import sys
from collections.abc import Collection, Mapping
from functools import cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from posixpath import dirname
from types import CodeType
from typing import Any

from ..kit.given import FOLDERS

GIVEN_FOLDER = "jpeg/support/"
# Commands and self-tests, which no task calls.
_LEFT_OUT = {
    "comparisons",
    "drawings",
    "examples",
    "explorer",
    "judging",
    "mending",
    "running",
    "selftest",
    "shortcuts",
}
_GIVEN_PACKAGE = re.compile(r"\bgrader\.(kit|tracks\.\w+\.given)\b")
# An import of the given code. The stubs' script blocks import the self-tests, but a worker never runs those.
_USE = re.compile(rb"import.*\bsupport\b|\bsupport\b(?!\.(selftest|experiment)).*import")


@cache
def given_places() -> dict[str, Path]:
    """Return the given files by name within jpeg/support. Where two have one name, the kit's counts."""
    return {
        path.relative_to(folder).as_posix(): path
        for folder in reversed(FOLDERS)
        for path in sorted(folder.rglob("*"))
        if path.suffix in (".py", ".json")
    }


def as_shipped(path: Path) -> str:
    """Return a given file's text as students get it: it then imports from `jpeg`, not from the grader."""
    text = path.read_text(encoding="utf-8")
    if path.is_relative_to(FOLDERS[0]):
        return text
    return _GIVEN_PACKAGE.sub("jpeg.support", text).replace("reference.jpeg.", "jpeg.")


@cache
def given_names() -> frozenset[str]:
    """Return the paths of the given files in a submission. The student's copies of them are not read."""
    return frozenset(GIVEN_FOLDER + name for name in given_places())


@cache
def _given_files() -> dict[str, bytes]:
    wanted = {name: path for name, path in given_places().items() if _LEFT_OUT.isdisjoint(name.split("/"))}
    return {GIVEN_FOLDER + name: as_shipped(path).encode() for name, path in wanted.items()}


def with_given_code(files: Mapping[str, bytes], task_files: Collection[str]) -> Mapping[str, bytes]:
    """Return a submission's files with the grader's own jpeg/support, if its code imports that.

    Most submissions never do, and are spared the time that copying it takes.
    """
    folders = set(map(dirname, task_files))
    beside_tasks = (name for name in files if dirname(name) in folders and not name.endswith("__main__.py"))
    is_used = any(b"support" in files[name] and _USE.search(files[name]) for name in beside_tasks)
    if is_used and "jpeg/support.py" not in files:
        return {**files, **_given_files()}
    return {name: data for name, data in files.items() if not name.startswith(GIVEN_FOLDER)}


class _AsShipped(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compile(as_shipped(Path(self.path)), self.path, "exec", dont_inherit=True)


class _SupportFinder:
    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        stem = name.removeprefix("jpeg.support.").replace(".", "/")
        file = given_places().get(f"{stem}.py") or given_places().get(f"{stem}/__init__.py")
        if file is None or not name.startswith("jpeg.support."):
            return None
        loader = None if file.is_relative_to(FOLDERS[0]) else _AsShipped(name, str(file))
        return spec_from_file_location(name, file, loader=loader)


def serve_as(package: str) -> None:
    """Let `import jpeg.support.x` find the grader's files, in a checkout whose jpeg/support is empty."""
    if package == "jpeg.support" and _SupportFinder not in sys.meta_path:
        sys.meta_path.insert(0, _SupportFinder)
