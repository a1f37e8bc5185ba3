"""The given code that a submission runs with: the grader's own copy, whatever was handed in."""

import re
from collections.abc import Collection, Mapping
from functools import cache
from posixpath import dirname

from .sandbox.libraries import PACKAGE_ROOT

GIVEN_FOLDER = "jpeg/support/"
# Commands and self-tests, which no task calls.
_LEFT_OUT = {
    "comparisons",
    "examples",
    "explorer",
    "judging",
    "running",
    "runs",
    "selftest",
    "shortcuts",
}
# The script blocks name it too, but do not run.
_USE = re.compile(rb"import.*\bsupport\b|\bsupport\b(?!\.(selftest|experiment)).*import")


@cache
def given_names() -> frozenset[str]:
    """A submission's copies of these files need not be read."""
    reference = PACKAGE_ROOT / "reference"
    paths = (path for pattern in ("*.py", "*.json") for path in (reference / GIVEN_FOLDER).rglob(pattern))
    return frozenset(path.relative_to(reference).as_posix() for path in paths)


@cache
def _given_files() -> dict[str, bytes]:
    names = (name for name in given_names() if _LEFT_OUT.isdisjoint(name.split("/")))
    return {name: (PACKAGE_ROOT / "reference" / name).read_bytes() for name in names}


def with_given_code(files: Mapping[str, bytes], task_files: Collection[str]) -> Mapping[str, bytes]:
    """Most submissions never import it, and are spared the time that copying it takes."""
    folders = set(map(dirname, task_files))
    beside_tasks = (name for name in files if dirname(name) in folders and not name.endswith("__main__.py"))
    is_used = any(b"support" in files[name] and _USE.search(files[name]) for name in beside_tasks)
    if is_used and "jpeg/support.py" not in files:
        return {**files, **_given_files()}
    return {name: data for name, data in files.items() if not name.startswith(GIVEN_FOLDER)}
