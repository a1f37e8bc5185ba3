"""Reads a track's requirements.txt, and finds the libraries in it that this Python lacks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name

from ..kit.source_text import decode_source
from ..sandbox.libraries import import_path
from .errors import InputError
from .track_faults import Where, refuse
from .track_folder import SOLUTION_FOLDER

REQUIREMENTS_FILE = "requirements.txt"
# These options tell pip where to look. They mean the same on any machine, so they are passed on.
_INDEX_OPTION = re.compile(r"(-i|--index-url|--extra-index-url|--trusted-host|--pre|--prefer-binary)\b")


@dataclass(frozen=True)
class RequirementLine:
    """One line of a requirements file, without its comment."""

    text: str
    where: Where
    # None for an option of pip.
    requirement: Requirement | None

    @property
    def library(self) -> str:
        """The name that is the same for every spelling, and for OpenCV with or without windows."""
        return library_name(self.requirement.name) if self.requirement else ""


def library_name(distribution: str) -> str:
    """Return the name under which two distributions count as the same library."""
    name = str(canonicalize_name(distribution))
    return name.removesuffix("-headless") if name.startswith("opencv") else name


def requirements_in(folders: Sequence[Path]) -> list[RequirementLine]:
    """Read the requirements of these tracks. The file may lie beside track.py or in reference/."""
    paths = [folder / place / REQUIREMENTS_FILE for folder in folders for place in ("", SOLUTION_FOLDER)]
    lines = {line.text: line for path in paths if path.is_file() for line in _read(path)}
    return list(lines.values())


def _read(path: Path) -> Iterator[RequirementLine]:
    for number, line in enumerate(decode_source(path.read_bytes()).split("\n"), 1):
        # Hashes are dropped: pip would then ask for one on every line of the handout's file too.
        text = re.sub(r"(^|\s)#.*|--hash[= ]\S+|\\\s*$", "", line).strip()
        where = (str(path), number)
        if _INDEX_OPTION.match(text):
            yield RequirementLine(text, where, None)
        elif re.search(r"@\s*file:", text):
            refuse(where, f'"{text}" names a file on this computer. Write only the library\'s name.')
        elif text:
            try:
                yield RequirementLine(text, where, Requirement(text))
            except InvalidRequirement:
                refuse(where, f'"{text}" is not a library. Write one on each line, such as scipy>=1.10.')


def require_libraries(folders: Sequence[Path]) -> None:
    """Raise InputError, with the command that mends it, unless all that these tracks require is installed."""
    problems, wanted = [], []
    for line in requirements_in(folders):
        if line.requirement and (problem := _why_unmet(line.requirement)):
            problems.append(f"{line.where[0]}:{line.where[1]}: The track needs {line.text}, but {problem}.")
            wanted.append(f'"{line.text}"')
    if problems:
        raise InputError("\n".join([*problems, f"Install it with: python -m pip install {' '.join(wanted)}"]))


def _why_unmet(requirement: Requirement) -> str:
    if requirement.marker and not requirement.marker.evaluate():
        return ""
    installed = _installed(requirement.name)
    if installed is None:
        return "it is not installed in this Python's environment"
    if not requirement.specifier.contains(installed.version, prereleases=True):
        return f"version {installed.version} is installed"
    return ""


def _installed(distribution: str) -> metadata.Distribution | None:
    """Look only where students' code can import from. A folder on PYTHONPATH is hidden from it."""
    folders = import_path(("numpy", "cv2", "matplotlib", "tqdm"))
    library = library_name(distribution)
    for name in (distribution, library, f"{library}-headless"):
        for found in metadata.distributions(name=name, path=folders):
            return found
    return None
