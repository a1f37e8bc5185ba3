"""Brings the libraries that a course's own tracks require into the handout and the Gradescope bundle."""

import ast
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path, PurePosixPath

import numpy as np
from packaging.requirements import Requirement

from ..course.catalog import own_folders, package_of
from ..course.requirements import REQUIREMENTS_FILE, RequirementLine, library_name, requirements_in
from ..course.sources import files_of
from ..kit.source_text import decode_source

# Students get the generation of numpy that this grader has.
NUMPY_GENERATION = int(np.__version__.partition(".")[0])
_ALWAYS_THERE = ("numpy", "cv2", "matplotlib", "tqdm", "grader", "reference", "jpeg")


def _usual_requirements() -> str:
    template = (Path(__file__).with_name("text") / REQUIREMENTS_FILE).read_text(encoding="utf-8")
    return template.format(numpy=">=2,<3" if NUMPY_GENERATION == 2 else f"=={NUMPY_GENERATION}.*")


def handout_requirements(tracks: Sequence[str]) -> str:
    """Return the handout's requirements.txt: the usual libraries, then those of the course's own tracks."""
    lines = _usual_requirements().splitlines()
    for line in requirements_in(own_folders(tracks)):
        if line.library.startswith("opencv") and line.requirement and not line.requirement.marker:
            # Two builds of OpenCV overwrite each other's files, so each system gets the usual kind.
            lines.append(f"{_opencv(line, '-headless')}; sys_platform == 'linux'")
            lines.append(f"{_opencv(line, '')}; sys_platform != 'linux'")
        else:
            lines.append(line.text)
    return "".join(f"{line}\n" for line in dict.fromkeys(lines))


def bundle_requirements(tracks: Sequence[str]) -> str:
    """Return what Gradescope installs for own tracks. It has no screen, so OpenCV is headless."""
    lines = requirements_in(own_folders(tracks))
    texts = (_opencv(line, "-headless") if line.library.startswith("opencv") else line.text for line in lines)
    return "".join(f"{text}\n" for text in texts)


def _opencv(line: RequirementLine, kind: str) -> str:
    return re.sub(r"^[\w.-]+", line.library + kind, line.text)


def without_conflicts(pins: str, tracks: Sequence[str]) -> str:
    """Leave out each of the bundle's pins that a track's requirement rules out. The track's version wins."""
    wanted = {line.library: line.requirement for line in requirements_in(own_folders(tracks))}
    kept = []
    for line in pins.splitlines(keepends=True):
        name, _, version = line.strip().partition("==")
        requirement = wanted.get(library_name(name)) if version else None
        if requirement is None or requirement.specifier.contains(version):
            kept.append(line)
    return "".join(kept)


def unlisted_libraries(folder: Path) -> list[str]:
    """Say where a loaded track imports a library that neither students nor Gradescope would have."""
    files = [file for file in files_of(folder) if file.is_code]
    own_names = {part for file in files for part in PurePosixPath(file.name).with_suffix("").parts}
    known = {*sys.stdlib_module_names, *_ALWAYS_THERE, *own_names}
    package = package_of(str(folder))
    imports = [
        (file, node.lineno, module)
        for file in files
        # A private script that the track never loads, such as one that draws the figures, may use anything.
        if file.solved_name or f"{package}.{file.name[:-3].replace('/', '.')}" in sys.modules
        for node, module in _required_imports(ast.parse(decode_source(file.path.read_bytes())))
        if module not in known
    ]
    if not imports:
        return []
    listed = map(Requirement, _usual_requirements().splitlines())
    own = (line.requirement for line in requirements_in([folder]) if line.requirement)
    installed_by_pip, providers = _with_dependencies([*listed, *own]), metadata.packages_distributions()
    problems: dict[str, str] = {}
    for file, line, module in imports:
        libraries = providers.get(module, [module])
        if installed_by_pip.isdisjoint(map(library_name, libraries)):
            advice = f"Add the line {libraries[0]} to {folder / REQUIREMENTS_FILE}"
            problems.setdefault(
                module, f"{file.path}:{line}: Students and Gradescope lack {module}. {advice}"
            )
    return list(problems.values())


def _required_imports(node: ast.AST) -> Iterator[tuple[ast.stmt, str]]:
    """Yield each absolute import with its top-level module. One under `try` is taken to be optional."""
    if isinstance(node, ast.Import):
        yield from ((node, alias.name.partition(".")[0]) for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
        yield node, node.module.partition(".")[0]
    elif not isinstance(node, ast.Try):
        for child in ast.iter_child_nodes(node):
            yield from _required_imports(child)


def _with_dependencies(requirements: Iterable[Requirement]) -> set[str]:
    found: set[str] = set()
    waiting = list(requirements)
    while waiting:
        requirement = waiting.pop()
        applies = requirement.marker is None or requirement.marker.evaluate({"extra": ""})
        if applies and library_name(requirement.name) not in found:
            found.add(library_name(requirement.name))
            with suppress(metadata.PackageNotFoundError):
                waiting += map(Requirement, metadata.requires(requirement.name) or ())
    return found
