"""One submission as seen from outside: starts workers as they are needed, and believes nothing they say."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from typing import Any

from .plain import MAX_ITEMS, TooLarge, pack, unpack
from .process import WorkerProcess
from .protocol import Ban, Load, Note, Outcome, Place, Stopped, Target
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
# Each statement that hangs at import costs one attempt, and with it one time limit.
_MOST_LOAD_ATTEMPTS = 8
# Several times what a right task needs on its largest check. More is taken for an endless loop.
_MOST_STAND_IN_CALLS = 50_000
_START_UP_SECONDS = 60
_SCAN_SECONDS = 10
# The worker holds the inputs that are sent together, so photographs go a few at a time.
_MOST_BYTES_AT_ONCE = 4_000_000
# A longer answer is not kept as bytes beside its value.
_LONGEST_KEPT_ANSWER = 100_000


class WorkerFault(RuntimeError):
    """A worker failed before any of the submission had run, so the fault is ours."""


@dataclass
class SourceFacts:
    """What reading the submission, and running its modules, tells about one task."""

    place: Place | None = None
    # Every library name that the task can reach, or that went into a value it uses.
    library_uses: list[Place] = field(default_factory=list)
    # For a task with a `call` the source cannot tell these, so each is added when it first runs.
    stages_called: list[str] = field(default_factory=list)
    # Module-level statements that the task needs and that failed.
    failed_statements: list[Note] = field(default_factory=list)
    # Library names whose results the task only prints, draws or asserts.
    looked_at: list[Place] = field(default_factory=list)
    # Measured only for a task that limits its loops.
    loop_depth: int = 0
    deepest_loop: Place | None = None
    # Names of an older numpy that the task can reach, and that the worker supplies.
    old_names: list[str] = field(default_factory=list)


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


def _batches(requests: Sequence[bytes]) -> Iterator[range]:
    """The positions of the requests that are sent together."""
    start = size = 0
    for end, request in enumerate(requests, 1):
        size += len(request)
        if size >= _MOST_BYTES_AT_ONCE or end == len(requests):
            yield range(start, end)
            start, size = end, 0


@cache
def _ban_fields(bans: tuple[Ban, ...]) -> list[tuple]:
    return [(ban.names, ban.allow) for ban in bans]


class Session:
    """Runs one submission in workers, and replaces a worker that hangs or dies.

    Use it in this order: `survey` once, and then for each task `begin` and `calls`. All that a worker sends
    is cut to size and checked for its form, since the submission's code may have written it.
    """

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
        # By task. One that is not listed gets the plain limits.
        self.loads: dict[str, Load] = {}
        self._most_values = MAX_ITEMS
        self._stages: dict[str, list[str]] = {}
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
            if self._task and self._targets[task_id].has_effects:
                # The stand-in must know which task asks, and the worker cannot be trusted to say it.
                arguments = (self._task[0], *arguments)
            answer = self.stand_in(task_id, arguments)
            model = self.models.get(self._task[0] if self._task else "", {}).get(task_id)
            return pack([True, answer if model is None else in_form_of(model, answer)])
        except ValueError as error:
            return pack([False, str(error)[:200]])

    def _note_stage(self, stage: str) -> None:
        if self._task and stage in self._stages.get(self._task[0], ()):
            facts = self.facts[self._task[0]]
            called = {stage, *facts.stages_called}
            facts.stages_called = [each for each in self._stages[self._task[0]] if each in called]

    def _exchange(
        self, worker: WorkerProcess, request: bytes | None, wanted: str, received: bytes = b""
    ) -> list:
        if request:
            worker.send(request)
        while True:
            try:
                event, *content = unpack(received or worker.receive(self._most_values), self._most_values)
                received = b""
                if event == wanted:
                    return content
                if event == "statement":
                    self._statement = _place(*content)
                elif event == "listing" and self.listing is None:
                    (self.listing,) = content
                elif event == "listing":
                    continue  # Only the first came before any of the submission had run.
                elif event == "stage_ran":
                    self._note_stage(*content)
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
        self._stages = {task_id: list(ids) for task_id, ids in stages.items()}
        worker = self._running_worker()
        try:
            worker.guard.allow(max(self.cpu_seconds, _SCAN_SECONDS))
            (scanned,) = self._exchange(worker, pack(["scan", self._stages]), "ready")
        except Stopped:
            # The source is too tangled to follow. Its calls are still watched.
            self.close()
            self.is_source_unread = True
            scanned = {task_id: {} for task_id in stages}
        try:
            notes, uses = self._load("survey", list(stages))
            self.notes += [_note(*note) for note in notes[:50]]
            at_import = [([*use[:2]], _place(*use[2:])) for use in uses]
        except (Stopped, ValueError, TypeError, OverflowError, LookupError):
            at_import = []
        self.is_fresh = self._worker is None
        for task_id, found in scanned.items():
            self.facts[task_id] = self._facts(found, at_import) if found else SourceFacts()

    def _facts(self, found: dict[str, Any], at_import: list[tuple[list, Place]]) -> SourceFacts:
        """Joins what the worker's `scan` found with the library calls that each statement made at import."""
        statements = found["statements"]
        prepared = [
            use
            for statement, use in at_import
            if statement in statements and [*statement, use.name] not in found["beside"]
        ]
        return SourceFacts(
            place=Place(*found["place"]) if found["place"] else None,
            library_uses=[Place(*use) for use in found["uses"]] + prepared,
            stages_called=found["stages"],
            failed_statements=[note for note in self.notes if [note.file, note.line] in statements],
            looked_at=[Place(*use) for use in found["looked_at"]],
            loop_depth=found["loop_depth"],
            deepest_loop=Place(*found["deepest_loop"]) if found["deepest_loop"] else None,
            old_names=found["old_names"],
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
        load = self.loads.get(task_id, Load())
        self._most_values, self._stand_ins = load.most_values, stand_ins
        cpu_seconds += load.extra_seconds * cpu_seconds / self.cpu_seconds
        about_stages = self._stages.get(task_id, []), self.stand_in is not None
        self._task = task_id, stand_ins, _ban_fields(bans), cpu_seconds, mend, load.most_values, *about_stages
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
            message = worker.receive(self._most_values)
            is_kept = len(message) <= _LONGEST_KEPT_ANSWER and message.startswith(b'["outcome"')
            sent = message if is_kept else b""
            if sent in known:
                return known[sent]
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
        ends = list(ends)
        for batch in _batches(requests):
            header = pack(["calls", len(batch), [end - batch.start for end in ends]])
            for index in batch:
                messages = [header, *requests[batch.start : batch.stop]] if index == batch.start else []
                outcome = self._next_outcome(messages, known[index] if known else {})
                if outcome.kind not in _RECOVERABLE:
                    self._end_after(outcome.kind)
                yield outcome
                if outcome.kind != "value":
                    return

    def call(self, request: bytes) -> Outcome:
        """Calls the task that was begun on one input."""
        (outcome,) = self.calls([request])
        return outcome

    def has_filled_disk(self) -> bool:
        """Whether the submission has written more than it may. If so, its worker is ended."""
        try:
            if self._worker:
                self._worker.guard.check_files()
        except Stopped:
            self.close()
            return True
        return False
