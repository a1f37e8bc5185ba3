"""The state behind the desk: a graded class, under the decisions that its folder holds right now."""

import hashlib
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..batch.atomic import write_atomically
from ..batch.class_marks import ClassMarks, mark_class, read_overrides
from ..batch.finished import CLASS_RECORD, load_finished
from ..batch.lock import holding
from ..course.errors import InputError
from ..course.overrides import OVERRIDES_FILE, Override, new_overrides_text
from ..course.toml_table import toml_text
from ..marking.mark import Mark
from ..output.class_outputs import write_outputs
from .editor import Editor, default_author
from .overview import Overview
from .record import Decision, EntryChange, changed

# Works out one change to overrides.toml.
Edit = Callable[[Editor], EntryChange]

# index.html is large, so it is written only after a pause in the decisions.
_SECONDS_TO_SETTLE = 3
# Long enough for another desk to save a decision. A grading run takes longer, and is reported.
SECONDS_TO_WAIT_FOR_FOLDER = 2


class Outdated(InputError):
    """The page was made before the class or its decisions last changed."""


@dataclass(frozen=True)
class Step:
    """What one key press changed. Undo takes back one step."""

    changes: tuple[EntryChange, ...]
    # The page on which it was made, so that undo can return there.
    page: str = ""
    # The route that made it, such as "keep".
    action: str = ""


class Desk:
    """Reads and changes the decisions of one grading folder. Hold `lock` while you use it."""

    def __init__(self, out: Path, author: str = "") -> None:
        self.lock = threading.RLock()
        self.author = author or default_author()
        self.hides_names = False
        self.finished = load_finished(out)
        # A digest of the class and of overrides.toml. Each page carries the one that it was made from.
        self.revision = ""
        self.marked = ClassMarks([], [], {})
        # The output files that could not be written.
        self.failures: list[str] = []
        self.steps: list[Step] = []
        self._path = self.finished.out / OVERRIDES_FILE
        # The text of overrides.toml at `revision`.
        self._text = ""
        self._graded_at = self._record_time()
        self._timer: threading.Timer | None = None
        self._forget_results()

    def _forget_results(self) -> None:
        """Drop what was kept to save time. It is valid only for one grading run."""
        self._known_marks: dict[str, Any] = {}
        self._written_marks: list[Mark] = []
        self._overview: Overview | None = None

    @property
    def overrides(self) -> Sequence[Override]:
        """Every entry of overrides.toml, whether or not it applies."""
        return self.marked.entries

    @property
    def overview(self) -> Overview:
        """The lists that the pages show. They are made once for each revision."""
        if self._overview is None or self._overview.marked is not self.marked:
            self._overview = Overview(self.finished, self.marked)
        return self._overview

    def refresh(self) -> None:
        """Follow an edit by hand, another desk or a new run. Raises InputError while the file is wrong."""
        graded_at = self._record_time()
        if graded_at != self._graded_at:
            self.finished, self._graded_at = load_finished(self.finished.out), graded_at
            self._forget_results()
        revision = self._revision_now()
        if revision != self.revision:
            text = toml_text(self._path) if self._path.exists() else new_overrides_text()
            self._text, self.marked = text, self._marked_under(text)
            delay = _SECONDS_TO_SETTLE if self.revision else 0
            self.revision = revision
            self._write_pages_soon(delay)

    def require_revision(self, seen: str) -> None:
        """Raise Outdated unless a page with the revision `seen` still shows the truth."""
        self.refresh()
        if seen != self.revision:
            raise Outdated

    def decide(self, seen: str, added: Sequence[Decision], removed: Sequence[int] = ()) -> None:
        """Add and remove entries. `seen` is the page's revision; `removed` are positions in `overrides`."""
        self.require_revision(seen)
        gone = [self.overrides[index] for index in removed]
        self.edit([lambda editor: editor.decide(added, gone)])

    def edit(self, edits: Sequence[Edit], page: str = "", action: str = "") -> None:
        """Save `edits` as one step. Each edit sees the result of the one before it."""
        with holding(self.finished.out, SECONDS_TO_WAIT_FOR_FOLDER):
            changes, text, marked = self._applied(edits)
            if changes:
                self._store(text, marked)
                self.steps.append(Step(tuple(changes), page, action))

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        self.refresh()
        if not self.steps:
            return
        with holding(self.finished.out, SECONDS_TO_WAIT_FOR_FOLDER):
            # A step whose entries were edited by hand cannot be undone. It must not block earlier steps.
            step, text = self.steps.pop(), self._text
            for change in reversed(step.changes):
                text = changed(text, change.reversed())
            self._store(text, self._marked_under(text))

    def marks_after(self, edits: Sequence[Edit]) -> list[Mark]:
        """The marks that `edits` would give. Nothing is saved."""
        _, _, marked = self._applied(edits)
        return marked.marks

    def _applied(self, edits: Sequence[Edit]) -> tuple[list[EntryChange], str, ClassMarks]:
        """The changes that `edits` make, and the file's text and the marks after them."""
        changes, text, marked = [], self._text, self.marked
        for edit in edits:
            if change := edit(Editor(self.finished, marked, self.author)):
                changes.append(change)
                text = changed(text, change)
                marked = self._marked_under(text)
        return changes, text, marked

    def _store(self, text: str, marked: ClassMarks) -> None:
        # An editor does not take the folder's lock, so the file is checked again at the last moment.
        if self._revision_now() != self.revision:
            raise Outdated
        write_atomically(self._path, text.encode())
        self._text, self.marked, self.revision = text, marked, self._revision_now()
        self._write_outputs(with_review=False)
        self._write_pages_soon(_SECONDS_TO_SETTLE)

    def _marked_under(self, text: str) -> ClassMarks:
        return mark_class(self.finished, read_overrides(self.finished, text), self._known_marks)

    def _record_time(self) -> int:
        with suppress(OSError):
            return (self.finished.out / CLASS_RECORD).stat().st_mtime_ns
        return 0

    def _revision_now(self) -> str:
        data = self._path.read_bytes() if self._path.exists() else b""
        return hashlib.sha256(b"%d %s" % (self._graded_at, data)).hexdigest()[:16]

    def _write_outputs(self, with_review: bool) -> None:
        self.failures = write_outputs(
            self.finished, self.marked, self._written_marks, with_review=with_review
        )
        self._written_marks = [] if self.failures else self.marked.marks

    def _write_pages_soon(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(seconds, self.write_pages)
        self._timer.daemon = True
        self._timer.start()

    def write_pages(self) -> None:
        """Bring index.html up to date, unless a grading run holds the folder and will write it anyway."""
        with self.lock, suppress(InputError, OSError), holding(self.finished.out):
            # After another command has changed the folder, the marks held here are too old to write.
            is_current = self._revision_now() == self.revision and self._record_time() == self._graded_at
            if self._timer and is_current:
                self._timer.cancel()
                self._timer = None
                self._write_outputs(with_review=True)
