"""Builds the zip that Gradescope takes."""

import io
import stat
import zipfile
from collections.abc import Sequence
from pathlib import Path

import tomlkit

from ...course.catalog import TRACK_NAMES
from ...course.course import load_course
from ...course.file_list import FileRole
from ...course.overrides import OVERRIDES_FILE, load_overrides
from ...course.requirements import REQUIREMENTS_FILE
from ...course.sources import REFERENCE, files_of, own_files
from ...course.toml_table import read_typed_text, toml_text
from ...output.results_json import encoded, unfinished_results
from ..libraries import bundle_requirements, without_conflicts

COURSE_FILE = "course.toml"
_STAFF_ONLY = ("desk", "demo")
_PINS = "constraints.txt"
_SCRIPTS = ("setup.sh", "run_autograder")


def bundle(config: Path | None, overrides: Path | None) -> bytes:
    """Build the zip, with the same bytes for the same inputs.

    The course file and the overrides are checked now, while the TA can still mend them.
    """
    course = load_course(config)
    files = {"unfinished.json": encoded(unfinished_results(course.code.language))}
    for name in _SCRIPTS:
        files[name] = Path(__file__).with_name(name).read_bytes().replace(b"\r\n", b"\n")
    pins = Path(__file__).with_name(_PINS).read_text(encoding="utf-8")
    files[_PINS] = without_conflicts(pins, course.code.tracks).encode()
    files[REQUIREMENTS_FILE] = bundle_requirements(course.code.tracks).encode()
    if config:
        files |= _course_files(config, course.code.tracks)
    if overrides:
        files[OVERRIDES_FILE] = read_typed_text(overrides).encode()
        load_overrides(overrides, course)
    for package in (REFERENCE.with_name("grader"), REFERENCE):
        files |= _files_of(package)

    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the modes of a bundle built on Windows would be ignored.
            entry.external_attr = (stat.S_IFREG | (0o755 if name in _SCRIPTS else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _course_files(config: Path, tracks: Sequence[str]) -> dict[str, bytes]:
    """Return the course's own tracks, and its course file changed to name their places in the bundle."""
    own_files(tracks)  # It refuses two tracks whose files collide.
    text, files = toml_text(config), dict[str, bytes]()
    places = {track: f"./tracks/{number}" for number, track in enumerate(tracks) if track not in TRACK_NAMES}
    for track, place in places.items():
        for file in files_of(Path(track)):
            if file.role is not FileRole.IGNORED:
                files[f"{place[2:]}/{file.name}"] = file.read()
    if places:
        document = tomlkit.parse(text)
        document["tracks"] = [places.get(track, track) for track in tracks]
        text = tomlkit.dumps(document)
    return files | {COURSE_FILE: text.encode()}


def _files_of(package: Path) -> dict[str, bytes]:
    places = [path.relative_to(package.parent) for path in package.rglob("*") if path.is_file()]
    return {
        place.as_posix(): (package.parent / place).read_bytes()
        for place in places
        if not any(part.startswith(".") or part == "__pycache__" for part in place.parts)
        if place.parts[1] not in _STAFF_ONLY
    }
