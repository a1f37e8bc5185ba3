"""Builds the zip that Gradescope takes."""

import io
import stat
import zipfile
from collections.abc import Sequence
from pathlib import Path

import tomlkit

from ...course.catalog import TRACK_NAMES
from ...course.course import load_course
from ...course.overrides import OVERRIDES_FILE, load_overrides
from ...course.sources import REFERENCE
from ...course.toml_table import read_typed_text, toml_text
from ...course.track_modules import track_files
from ...output.results_json import encoded, unfinished_results

COURSE_FILE = "course.toml"
_STAFF_ONLY = ("desk", "demo")
_SCRIPTS = ("setup.sh", "run_autograder")


def bundle(config: Path | None, overrides: Path | None) -> bytes:
    """The same inputs give the same bytes. Both files are checked here, where the TA can mend them."""
    course = load_course(config)
    files = {"unfinished.json": encoded(unfinished_results(course.code.language))}
    for name in (*_SCRIPTS, "constraints.txt"):
        files[name] = Path(__file__).with_name(name).read_bytes().replace(b"\r\n", b"\n")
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
    """With the course's own tracks, which the course file then names by their place in the bundle."""
    text, files = toml_text(config), dict[str, bytes]()
    places = {track: f"./tracks/{number}" for number, track in enumerate(tracks) if track not in TRACK_NAMES}
    for track, place in places.items():
        files |= {f"{place[2:]}/{name}": path.read_bytes() for name, path in track_files(Path(track)).items()}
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
