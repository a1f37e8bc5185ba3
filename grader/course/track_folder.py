"""Finds the files that a track's folder is made of, and leaves out what only happens to lie there.

A real folder also holds backups, the course file, handouts, hand-ins and marks. They are recognised by what
they are. Every other file belongs to the track, however its code finds it.
"""

import hashlib
import os
import re
import unicodedata
import zipfile
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

SOLUTION_FOLDER = "reference"
# Given code may save its results into a folder that is still empty. This empty file stands for that folder.
PLACEHOLDER = ".keep"

# Editors and people make these: hw.py~, #hw.py#, hw.bak, hw.py.old, hw.py.2024, hw.py_old, ~$notes.docx.
_BACKUP = re.compile(
    r".*~|#.*#|~\$.*|.*\.(bak|backup|old|orig|rej|save|sw[a-p]|tmp)\d*|.*\.py([._ -].*)", re.IGNORECASE
)
_SYSTEM_FILE = re.compile(r"Thumbs\.db|desktop\.ini|.*\.py[co]", re.IGNORECASE)
_ENVIRONMENT_SIGNS = ("pyvenv.cfg", "conda-meta")
_GRADING_FOLDER_SIGNS = (".grader-cache", ".grader-record")
_HAND_IN_SIGNS = ("jpeg/support", "selftests.json")
_DOCUMENTS = (".pdf", ".doc", ".docx", ".hwp", ".hwpx", ".ppt", ".pptx", ".ipynb")
# Handouts, bundles, hand-ins, downloads and feedback hold one of these. A zip of data does not.
_IN_COURSE_ZIPS = (".py", ".zip", ".html", *_DOCUMENTS)
_STUDENT_NUMBER = re.compile(r"\d{6}")
# A larger file is hashed once a process. A smaller one is read again, so that no edit can be missed.
_REMEMBERED_FROM_BYTES = 1 << 20


def files_in(folder: Path) -> dict[str, Path]:
    """Return the files below `folder` by name, without hidden files, bytecode and virtual environments."""
    return {name: path for name, path, _ in _walk(folder, "", None, frozenset())}


def scan(folder: Path) -> list[tuple[str, Path, str]]:
    """List a track's folder as (name, path, why it is no part of the track).

    The reason is empty for a file that belongs to the track. A folder that is left out is listed once.
    """
    modules = {path.name for path in files_in(folder / SOLUTION_FOLDER).values() if path.suffix == ".py"}
    return list(_walk(folder, "", modules - {"__init__.py"}, frozenset()))


def track_files(folder: Path) -> dict[str, Path]:
    """Return the files that belong to the track, by their name within its folder."""
    return {name: path for name, path, reason in scan(folder) if not reason}


def fingerprint_of(folder: Path) -> str:
    """Return a digest of all that can change a mark or its feedback. The assignment's text cannot."""
    digest = hashlib.sha256()
    for name, path in track_files(folder).items():
        if "/" in name or path.suffix != ".md":
            digest.update(name.encode(errors="surrogateescape") + _digest_of(path))
    return digest.hexdigest()


def content_of(path: Path) -> bytes:
    """Read a file that `scan` has listed. A placeholder need not exist."""
    return b"" if path.name == PLACEHOLDER else path.read_bytes()


def _digest_of(path: Path) -> bytes:
    if path.is_file() and (status := path.stat()).st_size >= _REMEMBERED_FROM_BYTES:
        return _remembered_digest(path, status.st_size, status.st_mtime_ns)
    return hashlib.sha256(content_of(path)).digest()


@cache
def _remembered_digest(path: Path, size: int, modified: int) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def _walk(
    folder: Path, prefix: str, modules: Collection[str] | None, above: frozenset[Path]
) -> Iterator[tuple[str, Path, str]]:
    """`modules` are the names of the solution's Python files. With None, nothing is given a reason."""
    if not folder.is_dir() or folder.resolve() in above:  # A link may lead back up.
        return
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        name = prefix + unicodedata.normalize("NFC", path.name)
        if path.name.startswith(".") or _SYSTEM_FILE.fullmatch(path.name):
            continue
        if path.is_file():
            yield name, path, "" if modules is None else _why_file_is_stray(name, path, modules)
        elif path.name.startswith("__") or _holds(path, _ENVIRONMENT_SIGNS):
            continue
        elif modules is not None and (reason := _why_folder_is_stray(name, path, modules)):
            yield f"{name}/", path, reason
        else:
            inside = list(_walk(path, f"{name}/", modules, above | {folder.resolve()}))
            if not inside and name.startswith(f"{SOLUTION_FOLDER}/"):
                inside = [(f"{name}/{PLACEHOLDER}", path / PLACEHOLDER, "")]
            yield from inside


def _holds(folder: Path, names: Collection[str]) -> bool:
    return any(os.path.exists(folder / name) for name in names)


def _why_folder_is_stray(name: str, path: Path, modules: Collection[str]) -> str:
    if name == SOLUTION_FOLDER:
        return ""
    if _holds(path, _GRADING_FOLDER_SIGNS):
        return "a graded class"
    if _holds(path, _HAND_IN_SIGNS) or name == f"{SOLUTION_FOLDER}/jpeg/support":
        return "a handout or hand-in"
    if name.startswith(f"{SOLUTION_FOLDER}/"):
        return ""
    # A track's own checks/tone.py is named after a solved file too, but it is only one folder deep.
    if ("/" in name or _STUDENT_NUMBER.search(name)) and _holds(path, modules):
        return "a student's work"
    return ""


def _why_file_is_stray(name: str, path: Path, modules: Collection[str]) -> str:
    suffix = path.suffix.lower()
    if _BACKUP.fullmatch(path.name):
        return "a backup"
    if suffix == ".toml" and _is_course_file(path):
        return "a course file or decisions"
    if name.startswith(f"{SOLUTION_FOLDER}/"):
        return ""
    if suffix in _DOCUMENTS:
        return "a document"
    if suffix == ".zip" and _is_course_zip(path):
        return "a handout, bundle or hand-in"
    if _STUDENT_NUMBER.search(path.name) and path.name.endswith(tuple(modules)):
        return "a student's work"
    return ""


def _is_course_file(path: Path) -> bool:
    # Without its zero bytes, UTF-16 reads as ASCII.
    text = path.read_bytes().replace(b"\0", b"")
    return path.name.startswith("overrides") or bool(re.search(rb"(?m)^\W*tracks\W*=", text))


def _is_course_zip(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(_IN_COURSE_ZIPS) for name in archive.namelist())
    except (zipfile.BadZipFile, UnicodeError):
        return True
