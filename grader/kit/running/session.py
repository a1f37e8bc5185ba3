"""One submission as seen from outside: starts workers as they are needed, and believes nothing they say."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from typing import Any

from .plain import TooLarge, pack, unpack
from .process import WorkerProcess
from .protocol import Ban, Note, Outcome, Place, Stopped, Target
from .stand_ins import in_form_of

# Answers a call of a stand-in, or raises ValueError.
StandIn = Callable[[str, tuple], Any]

_RECOVERABLE = {
    "value",
    "error",
    "unwritten",
    "missing",
    "not_classmethod",
    "syntax",
    "exit",
    "input",
    "too_large",
}
_KINDS = _RECOVERABLE | {"memory", "shortcut", "timeout"}
_MOST_LOAD_ATTEMPTS = 8
_MOST_STAND_IN_CALLS = 50_000
_START_UP_SECONDS = 60
_SCAN_SECONDS = 10


class WorkerFault(RuntimeError):
    """A worker failed before any of the submission had run, so the fault is ours."""


@dataclass
class SourceFacts:
    place: Place | None = None
    # Every library name that the task can reach, or that went into a value it uses.
    library_uses: list[Place] = field(default_factory=list)
    stages_called: list[str] = field(default_factory=list)
    # Module-level statements that the task needs and that failed.
    failed_statements: list[Note] = field(default_factory=list)


def _place(file: Any, line: Any, name: Any = "") -> Place:
    return Place(str(file)[:200], min(max(int(line), 0), 10**6), str(name)[:80])


def _note(file: Any, line: Any, kind: Any, detail: Any) -> Note:
    place = _place(file, line, kind)
    return Note(place.file, place.line, place.name, str(detail)[:300])


def _outcome(
    kind: Any,
    value: Any,
    error_type: Any,
    message: Any,
    frames: Any,
    printed: Any,
    changed: Any,
    wrapped: Any,
    variables: Any = (),
) -> Outcome:
    if kind not in _KINDS:
        raise ValueError(kind)
    places = tuple(_place(*frame) for frame in frames[:8])
    texts = str(error_type)[:60], str(message)[:400]
    overflow = _place(*wrapped) if wrapped else None
    lines = tuple(str(line)[:200] for line in variables[:12])
    return Outcome(
        kind, value, *texts, places, str(printed)[:1200], changed is True, overflow, variables=lines
    )


@cache
def _ban_fields(bans: tuple[Ban, ...]) -> list[tuple]:
    return [(ban.names, ban.allow) for ban in bans]


class Session:
    def __init__(
        self,
        start_worker: Callable[[], WorkerProcess],
        targets: Mapping[str, Target],
        cpu_seconds: float,
        stand_in: StandIn | None = None,
    ) -> None:
        self._start_worker, self._targets, self.stand_in = start_worker, targets, stand_in
        self.cpu_seconds = cpu_seconds
        self.facts: dict[str, SourceFacts] = {}
        self.notes: list[Note] = []
        # By task and then stage: an answer of the student's own, whose form the stand-in's answers take.
        self.models: dict[str, dict[str, Any]] = {}
        self.is_fresh, self.is_source_unread, self.was_starved = True, False, False
        # The lines that the edits given to `begin` change.
        self.listing: list | None = None
        self._worker: WorkerProcess | None = None
        self._skipped: list[Place] = []
        self._statement: Place | None = None
        self._task: tuple | None = None
        self._stand_ins: tuple[str, ...] = ()
        self._stand_in_calls = 0
        self._failed_loads = 0
        self._is_begun = False

    def close(self) -> None:
        """End the worker. The next call starts another."""
        if self._worker:
            self._worker.close()
        self._worker, self.is_fresh = None, True

    def _end_after(self, kind: str) -> None:
        self.was_starved |= kind == "timeout" and bool(self._worker and self._worker.guard.is_under_load)
        self.close()

    def _answer_stand_in(self, task_id: str, arguments: tuple) -> bytes:
        self._stand_in_calls += 1
        if task_id not in self._stand_ins or self.stand_in is None:
            raise Stopped("crash")
        if self._stand_in_calls > _MOST_STAND_IN_CALLS:
            raise Stopped("timeout")
        try:
            answer = self.stand_in(task_id, arguments)
            model = self.models.get(self._task[0] if self._task else "", {}).get(task_id)
            return pack([True, answer if model is None else in_form_of(model, answer)])
        except ValueError as error:
            return pack([False, str(error)[:200]])

    def _exchange(
        self, worker: WorkerProcess, request: bytes | None, wanted: str, received: bytes = b""
    ) -> list:
        if request:
            worker.send(request)
        while True:
            try:
                event, *content = unpack(received or worker.receive())
                received = b""
                if event == wanted:
                    return content
                if event == "statement":
                    self._statement = _place(*content)
                elif event == "listing" and self.listing is None:
                    (self.listing,) = content
                elif event == "listing":
                    continue  # Only the first came before any of the submission had run.
                elif event == "stand_in":
                    worker.send(self._answer_stand_in(*content))
                else:
                    raise Stopped("crash")
            except TooLarge as error:
                raise Stopped("too_large") from error
            except (ValueError, TypeError, OverflowError) as error:
                raise Stopped("crash") from error

    def _running_worker(self) -> WorkerProcess:
        if self._worker is None:
            worker = self._worker = self._start_worker()
            # After two bad statements in a file, the rest of its script is left out.
            lines = {p.file: sorted(q.line for q in self._skipped if q.file == p.file) for p in self._skipped}
            cuts = {file: found[1] for file, found in lines.items() if len(found) > 1}
            targets = {task_id: astuple(target) for task_id, target in self._targets.items()}
            request = ["open", str(worker.root), targets, [astuple(place) for place in self._skipped], cuts]
            try:
                worker.guard.allow(_START_UP_SECONDS)
                worker.guard.attach(*self._exchange(worker, None, "ready"))
                self._exchange(worker, pack(request), "ready")
            except Stopped as stop:
                raise WorkerFault(f"the worker did not start ({stop.kind})") from stop
        return self._worker

    def _load(self, *request: Any) -> list:
        """Run modules. A statement that hangs or kills the worker is left out from then on."""
        while self._failed_loads < _MOST_LOAD_ATTEMPTS:
            worker, self._statement = self._running_worker(), None
            try:
                worker.guard.allow(self.cpu_seconds)
                reply = self._exchange(worker, pack(list(request)), "ready")
                if self.is_fresh:
                    worker.guard.accept_files()
                return reply
            except Stopped as stop:
                self._failed_loads += self._statement is not None or self.is_fresh
                self._end_after(stop.kind)
                if self._statement:
                    self._skipped.append(self._statement)
                    self.notes.append(Note(self._statement.file, self._statement.line, stop.kind))
        raise Stopped("crash")

    def survey(self, stages: Mapping[str, Iterable[str]]) -> None:
        """Read the source of these tasks, and run their modules once, before any input is sent."""
        worker = self._running_worker()
        try:
            worker.guard.allow(max(self.cpu_seconds, _SCAN_SECONDS))
            request = ["scan", {task_id: list(ids) for task_id, ids in stages.items()}]
            (scanned,) = self._exchange(worker, pack(request), "ready")
        except Stopped:
            # The source is too tangled to follow. Its calls are still watched.
            self.close()
            self.is_source_unread = True
            scanned = {task_id: (None, [], [], [], []) for task_id in stages}
        try:
            notes, uses = self._load("survey", list(stages))
            self.notes += [_note(*note) for note in notes[:50]]
            at_import = [([*use[:2]], _place(*use[2:])) for use in uses]
        except (Stopped, ValueError, TypeError, OverflowError, LookupError):
            at_import = []
        self.is_fresh = self._worker is None
        for task_id, (place, library_uses, statements, called, beside) in scanned.items():
            prepared = [
                use
                for statement, use in at_import
                if statement in statements and [*statement, use.name] not in beside
            ]
            found = [Place(*use) for use in library_uses]
            failed = [note for note in self.notes if [note.file, note.line] in statements]
            self.facts[task_id] = SourceFacts(
                Place(*place) if place else None, found + prepared, called, failed
            )

    def begin(
        self,
        task_id: str,
        stand_ins: tuple[str, ...],
        bans: tuple[Ban, ...],
        cpu_seconds: float,
        mend: tuple = (),
    ) -> None:
        """Start on a task, with newly run modules and a new time allowance."""
        if self._stand_ins:
            self.close()  # What it learnt from stand-ins must not serve it in another task.
        self._task, self._stand_ins = (task_id, stand_ins, _ban_fields(bans), cpu_seconds, mend), stand_ins
        self._stand_in_calls, self.listing = 0, None
        self._is_begun = False

    def _begun_worker(self) -> WorkerProcess:
        assert self._task
        if not (self._is_begun and self._worker):
            self._load("begin", *self._task)
            self._running_worker().guard.allow(self._task[3])
            self._is_begun = True
        worker, self.is_fresh = self._running_worker(), False
        return worker

    def ask(self, cpu_seconds: float, *request: Any) -> list:
        """Any other operation of the worker, on the task that was begun. Raises Stopped."""
        try:
            worker, self._stand_in_calls = self._begun_worker(), 0
            worker.guard.allow(cpu_seconds)
            return self._exchange(worker, pack(list(request)), "ready")
        except Stopped:
            self.close()
            raise

    def _next_outcome(self, messages: Sequence[bytes], known: Mapping[bytes, Outcome]) -> Outcome:
        try:
            worker = self._begun_worker()
            if messages:
                worker.send(*messages)
            if (message := worker.receive()) in known:
                return known[message]
            sent = message if message.startswith(b'["outcome"') else b""
            return replace(_outcome(*self._exchange(worker, None, "outcome", message)), sent=sent)
        except Stopped as stop:
            self._end_after(stop.kind)
            return Outcome(stop.kind)
        except (ValueError, TypeError, OverflowError, LookupError):
            return Outcome("crash")

    def calls(
        self,
        requests: Sequence[bytes],
        known: Sequence[Mapping[bytes, Outcome]] = (),
        ends: Iterable[int] = (),
    ) -> Iterator[Outcome]:
        """Each request is packed arguments. Read to the end: the first outcome without a value is the last.

        `known` has, for each, outcomes that need not be read again, by what was `sent`. Answers come after
        each position in `ends`, so a crash is put down to the first request since.
        """
        messages = [pack(["calls", len(requests), list(ends)]), *requests]
        for index in range(len(requests)):
            outcome = self._next_outcome(() if index else messages, known[index] if known else {})
            if outcome.kind not in _RECOVERABLE:
                self._end_after(outcome.kind)
            yield outcome
            if outcome.kind != "value":
                return

    def call(self, request: bytes) -> Outcome:
        (outcome,) = self.calls([request])
        return outcome

    def has_filled_disk(self) -> bool:
        try:
            if self._worker:
                self._worker.guard.check_files()
        except Stopped:
            self.close()
            return True
        return False
