"""Stores what earlier runs found, so that a run does only the work that is new.

Reading a submission and running its code are stored apart. So a new report, roster or hand-in rule reruns
no code. A damaged entry counts as absent.
"""

import hashlib
import json
import shutil
import sys
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..course.catalog import own_folders, tracks_fingerprint
from ..course.course import Course
from ..course.errors import InputError
from ..examine.engine import checks_fingerprint
from ..examine.results import CodeResult
from ..intake.reading import fingerprint
from ..intake.submission import Source
from ..marking.examined import Examined
from .atomic import write_atomically
from .libraries import ALWAYS_LOADED, Installed, libraries_used_by
from .records import digest_of, restored, to_json

CACHE_FOLDER = ".grader-cache"
CACHE_VERSION = 1
_PACKAGE = Path(__file__).parents[1]
# The packages whose code decides what is read from a submission.
_READERS = ("batch", "intake", "kit", "lms")


@dataclass(frozen=True)
class CodeRun:
    """What running one submission's code gave."""

    result: CodeResult
    protections_off: tuple[str, ...]
    # The state of each further library that the code imports. See libraries.py.
    libraries: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Reading:
    stamp: str
    examined: Examined


class Store:
    """The copies of code and reports, which do not depend on the course. Processes may share one."""

    def __init__(self, out: Path) -> None:
        self._folder = out / CACHE_FOLDER

    def store_sources(self, files: Mapping[str, bytes]) -> str:
        """Keeps a copy of a submission's code and data. Returns the digest of all the files."""
        digest = digest_of({name: hashlib.sha256(data).hexdigest() for name, data in files.items()})
        own = [name for name in files if name.endswith(".py") and not name.startswith("jpeg/support/")]
        self._store({name: files[name].decode(errors="replace") for name in own}, "sources", digest)
        if data := {name: b64encode(files[name]).decode() for name in files if not name.endswith(".py")}:
            self._store(data, "data", digest)
        return digest

    def files(self, files_digest: str) -> dict[str, bytes] | None:
        """The Python files and the data files: all that is needed to run the code again."""
        sources, data = self.sources(files_digest), self._load(dict[str, str], "data", files_digest) or {}
        return sources and sources | {name: b64decode(text) for name, text in data.items()}

    def store_report(self, data: bytes) -> str:
        """Keeps a copy of a report, and returns its digest."""
        digest = hashlib.sha256(data).hexdigest()
        if not self.report_path(digest).is_file():
            with suppress(PermissionError):  # On Windows, another process is storing the same.
                write_atomically(self.report_path(digest), data)
        return digest

    def report_path(self, digest: str) -> Path:
        """Where the copy of that report lies, if it is there."""
        return self._folder / "reports" / digest

    def last_reading(self, key: str) -> Examined | None:
        """What a student's submission held when it was last read, whether or not it has changed since."""
        reading = self._load(_Reading, "read", digest_of(key))
        return reading.examined if reading else None

    def sources(self, files_digest: str) -> dict[str, bytes] | None:
        """A submission's Python files by their paths, or None if they are not in the cache."""
        texts = self._load(dict, "sources", files_digest)
        return None if texts is None else {name: str(text).encode() for name, text in texts.items()}

    def _path(self, *name: str) -> Path:
        return self._folder.joinpath(*name[:-1], f"{name[-1]}.json")

    def _store(self, value: object, *name: str) -> None:
        data = to_json(value)
        try:
            write_atomically(self._path(*name), data)
        except PermissionError:
            # Windows refuses to replace a file that another process has open, as for two equal submissions.
            if self._path(*name).read_bytes() != data:
                raise

    def _load(self, kind: type, *name: str) -> Any:
        try:
            return restored(kind, json.loads(self._path(*name).read_bytes()))
        except (OSError, ValueError, TypeError, LookupError):
            return None


class Cache(Store):
    """A Store that also holds results. It gives only those that this course and this grader would give."""

    def __init__(self, out: Path, course: Course) -> None:
        super().__init__(out)
        stored = self._load(int, "version")
        if stored is not None and stored > CACHE_VERSION:
            raise InputError(
                f"{self._folder} has version {stored}, but this grader reads up to {CACHE_VERSION}. "
                "Update the grader, or delete that folder to grade everything again."
            )
        self._store(CACHE_VERSION, "version")
        readers = [path for part in _READERS for path in sorted((_PACKAGE / part).glob("*.py"))]
        reader = hashlib.sha256(b"".join(path.read_bytes() for path in readers)).hexdigest()
        self._installed = Installed()
        tracks, pdf_reader = course.code.tracks, self._installed.states_of(["pdfminer"])
        self._how_read = digest_of(CACHE_VERSION, reader, tracks_fingerprint(tracks), tracks, pdf_reader)
        libraries = self._installed.states_of(
            [*ALWAYS_LOADED, *libraries_used_by(_own_track_sources(course))]
        )
        self._how_run = digest_of(
            CACHE_VERSION, checks_fingerprint(tracks), course.code, sys.version, libraries
        )

    def forget_results(self) -> None:
        """Makes every submission be read and run again. The copies of code and reports stay."""
        for folder in ("read", "code"):
            with suppress(FileNotFoundError):
                shutil.rmtree(self._folder / folder)

    def stamp(self, source: Source) -> str:
        """A digest that changes with a submission's files on disk, and with how they are read."""
        return digest_of(self._how_read, fingerprint(source))

    def examined(self, key: str, source: Source, with_code: bool) -> Examined | None:
        """A submission's stored result. None unless all of it is there and up to date."""
        reading = self._load(_Reading, "read", digest_of(key))
        if reading is None or reading.stamp != self.stamp(source):
            return None
        examined = reading.examined
        if examined.report_digest and not self.report_path(examined.report_digest).is_file():
            return None
        if not examined.files_digest:
            return examined
        if self.sources(examined.files_digest) is None:
            return None
        if not with_code:
            return examined
        run = self.code_run(examined.files_digest)
        return replace(examined, code=run.result, protections_off=run.protections_off) if run else None

    def store_reading(self, key: str, stamp: str, examined: Examined) -> None:
        """Stores what a submission holds, with the `stamp` that it had before it was read."""
        self._store(_Reading(stamp, examined), "read", digest_of(key))

    def code_run(self, files_digest: str) -> CodeRun | None:
        """The stored result of this code. None if the checks, the Python or its libraries have changed."""
        run = self._load(CodeRun, "code", digest_of(self._how_run, files_digest))
        return run if run and run.libraries == self._installed.states_of(run.libraries) else None

    def store_code_run(self, files_digest: str, run: CodeRun) -> None:
        """Stores a result, with the state of the libraries that its code imports."""
        libraries = self._installed.states_of(libraries_used_by(self.sources(files_digest) or {}))
        self._store(replace(run, libraries=libraries), "code", digest_of(self._how_run, files_digest))


def _own_track_sources(course: Course) -> dict[str, bytes]:
    """The solutions and the checks of the instructor's tracks. Every result depends on what they import."""
    sources = {"grader.py": b""}  # The grader itself is covered by the fingerprint of the checks.
    for folder in own_folders(course.code.tracks):
        for path in (*folder.glob("*.py"), *folder.glob("reference/**/*.py")):
            sources[f"{folder.name}/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    return sources


@dataclass(frozen=True)
class CachedSources(Mapping[str, Mapping[str, bytes]]):
    """Each student's Python files, read when they are asked for, so that a class is never all in memory."""

    cache: Store
    digests: Mapping[str, str]

    def __getitem__(self, key: str) -> Mapping[str, bytes]:
        return self.cache.sources(self.digests[key]) or {}

    def __iter__(self) -> Iterator[str]:
        return iter(self.digests)

    def __len__(self) -> int:
        return len(self.digests)
