"""A graded class under the decisions that its folder holds at this moment."""

import hashlib
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..batch.atomic import write_atomically
from ..batch.class_marks import ClassMarks, mark_class
from ..batch.finished import CLASS_RECORD, load_finished
from ..batch.lock import holding
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, OVERRIDES_VERSION, Override, new_overrides_text, overrides_in
from ..course.toml_table import table_of, toml_text
from ..marking.assigning import Names
from ..marking.mark import Mark
from ..output.class_outputs import write_outputs
from .record import Entry, with_entry, without_entry

# A kind, and an entry of it.
Decision = tuple[str, Entry]
# index.html is large, so it waits for a pause in the decisions.
_SECONDS_TO_SETTLE = 3


class Outdated(InputError):
    """The page was made before the file last changed."""


class Desk:
    """Hold `lock` while using it."""

    def __init__(self, out: Path) -> None:
        self.lock, self.hides_names = threading.RLock(), False
        self.finished = load_finished(out)
        self._path = self.finished.out / OVERRIDES_FILE
        self._graded_at = self._record_time()
        # Names what the pages show: the class and the text of the file.
        self.revision = ""
        self.overrides: list[Override] = []
        self.marked = ClassMarks([], [], {})
        self.failures: list[str] = []
        self._known: dict[str, tuple[list[Override], Mark]] = {}
        self._written: list[Mark] = []
        # What each step took out and put in.
        self._steps: list[tuple[list[Decision], list[Decision]]] = []
        self._timer: threading.Timer | None = None

    def _record_time(self) -> int:
        with suppress(OSError):
            return (self.finished.out / CLASS_RECORD).stat().st_mtime_ns
        return 0

    def _text(self) -> str:
        return toml_text(self._path) if self._path.exists() else new_overrides_text()

    def _take(self, text: str) -> tuple[list[Override], ClassMarks]:
        overrides = overrides_in(table_of(text, self._path, OVERRIDES_VERSION), self.finished.course)
        return overrides, mark_class(self.finished, overrides, self._known)

    def _revision_now(self) -> str:
        data = self._path.read_bytes() if self._path.exists() else b""
        return hashlib.sha256(b"%d %s" % (self._graded_at, data)).hexdigest()[:16]

    def refresh(self) -> None:
        """Follows an edit by hand, another desk, or a new run. Raises InputError while the file is wrong."""
        if (time := self._record_time()) != self._graded_at:
            self.finished, self._graded_at = load_finished(self.finished.out), time
            self._known, self._written = {}, []
        if (revision := self._revision_now()) != self.revision:
            self.overrides, self.marked = self._take(self._text())
            is_first, self.revision = not self.revision, revision
            self._write_pages_soon(0 if is_first else _SECONDS_TO_SETTLE)

    def decide(self, seen: str, added: Sequence[Decision], removed: Sequence[int] = ()) -> None:
        """`seen` is the page's revision, and `removed` are positions in `overrides`."""
        self.refresh()
        if seen != self.revision:
            raise Outdated
        gone = [(self.overrides[index].kind, self.overrides[index].written) for index in removed]
        added = list(added)
        for kind, entry in list(added):
            for old, others in self._replaced_by(kind, entry):
                gone.append((old.kind, old.written))
                added += [(old.kind, {**_without_students(old.written), "students": others})] * bool(others)
        self._change(gone, added)
        self._steps.append((gone, added))

    def undo(self) -> None:
        self.refresh()
        if self._steps:
            gone, added = self._steps.pop()
            self._change(added, gone)

    def _replaced_by(self, kind: str, entry: Entry) -> list[tuple[Override, list[str]]]:
        """A score, a total or a reading gives way to a new one. Each with the students whom it keeps."""
        slot = kind, entry.get("task", ""), entry.get("group", "")
        names, keys = Names(self.finished.submissions), {entry.get("student"), *entry.get("students", ())}
        rivals = [each for each in self.overrides if each.slot == slot]
        kept = [[name for name in each.students if keys.isdisjoint(names.keys_of(name))] for each in rivals]
        return [
            (old, rest)
            for old, rest in zip(rivals, kept, strict=True)
            if old.group or rest != [*old.students]
        ]

    def _change(self, gone: Sequence[Decision], added: Sequence[Decision]) -> None:
        with holding(self.finished.out, wait_seconds=2):
            text = self._text()
            for kind, entry in gone:
                text = without_entry(text, kind, entry)
            for kind, entry in added:
                text = with_entry(text, kind, entry)
            overrides, marked = self._take(text)
            if self._revision_now() != self.revision:
                raise Outdated
            write_atomically(self._path, text.encode())
            self.overrides, self.marked, self.revision = overrides, marked, self._revision_now()
            self._write(with_review=False)
        self._write_pages_soon(_SECONDS_TO_SETTLE)

    def _write(self, with_review: bool) -> None:
        self.failures = write_outputs(self.finished, self.marked, self._written, with_review=with_review)
        self._written = [] if self.failures else self.marked.marks

    def _write_pages_soon(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(seconds, self.write_pages)
        self._timer.daemon = True
        self._timer.start()

    def write_pages(self) -> None:
        """A run that holds the folder writes them itself."""
        with self.lock, suppress(InputError, OSError), holding(self.finished.out):
            if self._timer and self._record_time() == self._graded_at:
                self._timer.cancel()
                self._timer = None
                self._write(with_review=True)


def _without_students(entry: Entry) -> Entry:
    return {key: value for key, value in entry.items() if key not in ("student", "students")}
