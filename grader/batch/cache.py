"""What earlier runs found. Reading a submission and running its code are stored apart,
so that a new report, roster or hand-in rule reruns no code. A damaged entry counts as absent.
"""

import hashlib
import json
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..course.catalog import tracks_fingerprint
from ..course.course import Course
from ..course.errors import InputError
from ..examine.engine import checks_fingerprint
from ..examine.results import CodeResult
from ..intake.reading import fingerprint
from ..intake.submission import Source
from ..marking.examined import Examined
from .atomic import write_atomically
from .records import digest_of, restored, to_json

CACHE_FOLDER = ".grader-cache"
CACHE_VERSION = 1
_PACKAGE = Path(__file__).parents[1]
_READERS = ("batch", "intake", "kit", "lms")


@dataclass(frozen=True)
class CodeRun:
    result: CodeResult
    protections_off: tuple[str, ...]


@dataclass(frozen=True)
class _Reading:
    stamp: str
    examined: Examined


class Store:
    """The part that holds for any course. Several processes may use one at once."""

    def __init__(self, out: Path) -> None:
        self._folder = out / CACHE_FOLDER

    def store_sources(self, files: Mapping[str, bytes]) -> str:
        """Keeps what the copy check reads. Returns the digest of all the files."""
        digest = digest_of({name: hashlib.sha256(data).hexdigest() for name, data in files.items()})
        own = [name for name in files if name.endswith(".py") and not name.startswith("jpeg/support/")]
        self._store({name: files[name].decode(errors="replace") for name in own}, "sources", digest)
        if data := {name: b64encode(files[name]).decode() for name in files if not name.endswith(".py")}:
            self._store(data, "data", digest)
        return digest

    def files(self, files_digest: str) -> dict[str, bytes] | None:
        """With the data files: all that is needed to run the code again."""
        sources, data = self.sources(files_digest), self._load(dict[str, str], "data", files_digest) or {}
        return sources and sources | {name: b64decode(text) for name, text in data.items()}

    def store_report(self, data: bytes) -> str:
        digest = hashlib.sha256(data).hexdigest()
        if not self.report_path(digest).is_file():
            with suppress(PermissionError):  # On Windows, another process is storing the same.
                write_atomically(self.report_path(digest), data)
        return digest

    def report_path(self, digest: str) -> Path:
        return self._folder / "reports" / digest

    def last_reading(self, key: str) -> Examined | None:
        reading = self._load(_Reading, "read", digest_of(key))
        return reading.examined if reading else None

    def sources(self, files_digest: str) -> dict[str, bytes] | None:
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
    """Gives only what holds for this course and this grader."""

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
        self._how_read = digest_of(
            CACHE_VERSION,
            reader,
            tracks_fingerprint(course.code.tracks),
            course.code.tracks,
        )
        self._how_run = digest_of(CACHE_VERSION, checks_fingerprint(course.code.tracks), course.code)

    def stamp(self, source: Source) -> str:
        return digest_of(self._how_read, fingerprint(source))

    def examined(self, key: str, source: Source, with_code: bool) -> Examined | None:
        """None unless all that this submission needs is there and up to date."""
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
        self._store(_Reading(stamp, examined), "read", digest_of(key))

    def code_run(self, files_digest: str) -> CodeRun | None:
        return self._load(CodeRun, "code", digest_of(self._how_run, files_digest))

    def store_code_run(self, files_digest: str, run: CodeRun) -> None:
        self._store(run, "code", digest_of(self._how_run, files_digest))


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
