"""The one list of a track's files, each with its role.

The handout, `pack`, the grader and the Gradescope bundle all follow this list. Students get what is in
reference/, with the solutions cut out. They never get a file from outside it.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from pathlib import Path, PurePosixPath

from ..kit.source_text import decode_source
from .solutions import is_wholly_marked
from .task import Track
from .track_folder import PLACEHOLDER, SOLUTION_FOLDER, content_of, scan

# Any of these may hold a copy of the solution, so students get one only if `given_files` names it.
_NOTEBOOKS_AND_ARCHIVES = (".ipynb", ".zip", ".tar", ".tgz", ".tar.gz", ".7z", ".rar")
_IMPORT = re.compile(r"(?m)^[ \t]*(?:from|import)[ \t].*")
_LIKE_A_RESULT = re.compile(r"(^|/)(out|outputs?|results?|answers?|solutions?)[/._-]", re.IGNORECASE)
_REGION = re.compile(r"(?s)# BEGIN SOLUTION.*?# END SOLUTION")


class FileRole(Enum):
    """Who gets a file."""

    TO_FILL = "to be filled in"  # Students get it with stubs, and hand it in.
    GIVEN = "given"  # Students get it, and the grader supplies it where a hand-in lacks it.
    PRIVATE = "private"  # Only the grader and the Gradescope bundle have it.
    IGNORED = "ignored"  # It is no part of the track.


@dataclass(frozen=True)
class TrackFile:
    """One entry of the list."""

    name: str  # Within the track's folder, such as "reference/tone.py".
    path: Path
    role: FileRole
    # Its name in a solved submission, such as "tone.py". It is empty if the solution does not need the file.
    solved_name: str = ""
    # For `verify`: why it has this role, or why the instructor should think about it.
    reason: str = ""

    def read(self) -> bytes:
        """Return the file's content."""
        return content_of(self.path)

    @property
    def is_code(self) -> bool:
        """Whether it is a Python file."""
        return self.name.endswith(".py")

    @property
    def is_for_students(self) -> bool:
        """Whether the handout holds it."""
        return self.role in (FileRole.TO_FILL, FileRole.GIVEN)


def file_list(folder: Path, track: Track) -> list[TrackFile]:
    """List all that is in the folder of `track`, in the order of the names."""
    found, prefix = scan(folder), f"{SOLUTION_FOLDER}/"
    texts = {
        name.removeprefix(prefix): decode_source(path.read_bytes())
        for name, path, reason in found
        if name.startswith(prefix) and name.endswith(".py") and not reason
    }
    files = []
    for name, path, reason in found:
        if reason:
            files.append(TrackFile(name, path, FileRole.IGNORED, reason=reason))
        elif name.startswith(prefix):
            files.append(TrackFile(name, path, *_role_in_solution(name.removeprefix(prefix), track, texts)))
        else:
            files.append(TrackFile(name, path, FileRole.PRIVATE))
    return files


def _role_in_solution(name: str, track: Track, texts: Mapping[str, str]) -> tuple[FileRole, str, str]:
    """Return the role, the solved name and the reason for a file of reference/."""
    if any(task.file == name for task in track.tasks):
        return FileRole.TO_FILL, name, ""
    if name == "requirements.txt":
        return FileRole.PRIVATE, "", "its lines are added to the handout's own"
    if name not in track.given_files:
        if name.lower().endswith(_NOTEBOOKS_AND_ARCHIVES):
            return FileRole.PRIVATE, "", "a notebook or archive that `given_files` does not name"
        if name in texts and (original := _original_of(name, track, texts)):
            return FileRole.PRIVATE, "", f"a copy of {original}"
        unmarked = (_REGION.sub("", text) for text in texts.values())
        if name in texts and is_wholly_marked(texts[name]) and not _is_imported(name, unmarked):
            return FileRole.PRIVATE, name, "all of it is between markers"
    if re.search(r"# BEGIN SOLUTION +\S", texts.get(name, "")):
        return FileRole.TO_FILL, name, ""
    if _LIKE_A_RESULT.search(name) and name not in track.given_files and not name.endswith(PLACEHOLDER):
        return FileRole.GIVEN, name, "is it a result? Move it out of reference/ to keep it from students"
    return FileRole.GIVEN, name, ""


def _original_of(name: str, track: Track, texts: Mapping[str, str]) -> str | None:
    """Return the task's file that `name` is a spare copy of, as hw_old.py or old/hw.py is of hw.py.

    A copy has the original's name in its own, defines a task's function too, and is not imported.
    """
    if _is_imported(name, texts.values()):
        return None
    stem = PurePosixPath(name).stem.casefold()
    for task in track.tasks:
        is_named_alike = task.file and PurePosixPath(task.file).stem.casefold() in stem
        function = re.escape(task.function.rpartition(".")[2])
        if is_named_alike and re.search(rf"\bdef +{function}\b", texts[name]):
            return task.file
    return None


def _is_imported(name: str, texts: Iterable[str]) -> bool:
    """Look at the words of import lines, and do not parse: a spare copy may have a syntax error."""
    module = set(name.removesuffix(".py").split("/"))
    return any(module <= set(re.findall(r"\w+", line)) for text in texts for line in _IMPORT.findall(text))
