"""The worker's side: loads the submission and calls it on request. It never sees an expected value."""

import os
import random
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, replace
from functools import partial
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from ..given import given_module
from ..mending.bench import Bench, count_no_steps
from ..mending.plan import Plan
from ..shortcuts.reach import SourceMap
from ..shortcuts.watching import WINDOWS, Watcher
from .calling import is_called_by_the_track
from .failures import describe, own_variables, stack_of
from .hangs import hanging_frames
from .layout import ModuleLayout, module_name
from .lifeline import parent_watch
from .loader import SubmissionLoader
from .old_numpy import old_names_among, supply_old_names
from .plain import MAX_ITEMS, answer_lines, pack, unpack
from .protocol import HEADER_BYTES, Ban, Outcome, Place, Target
from .stand_ins import install_effects_stand_in, install_stand_in, on_first_call
from .unattended import capture_output, run_unattended

# A track's way to get an answer from a script that lacks the function. Loaded before any confinement.
_SCRIPT_PROBE = given_module("running.script_probe")
_BUFFER = 1 << 16
# Given up when the submission has filled the memory, so that the worker can still report that.
_SPARE_BYTES = 4 << 20
# Whether an argument was changed is seen on the smaller inputs. It is only a remark.
_LARGEST_COMPARED = 1500
_WRAPPED = "overflow encountered in scalar"
_exit, _process_time = os._exit, time.process_time


def prepare(bans: list) -> Watcher:
    """All that is the same for every submission. A fork server does it once."""
    run_unattended()
    supply_old_names()
    # This package goes by the name of the student's, or by that of the reference.
    for name in [name for name in sys.modules if name.partition(".")[0] == __name__.partition(".")[0]]:
        del sys.modules[name]
    return Watcher(Ban(tuple(names), tuple(allow)) for names, allow in bans)


class Worker:
    """Serves one Session. Each request names one of the public methods below, and gives its arguments."""

    def __init__(
        self, read_fd: int, write_fd: int, watcher: Watcher, when_orphaned: Callable[[], None] = lambda: None
    ) -> None:
        self._when_orphaned = when_orphaned
        self._overflow: tuple[str, int] | None = None
        self._input, self._output = open(read_fd, "rb", _BUFFER), open(write_fd, "wb", _BUFFER)  # noqa: SIM115
        self._sending, self._asking = threading.RLock(), threading.Lock()
        self._watcher = watcher
        self._bans: list[Ban] = []
        self._excused: set[tuple[str, str]] = set()
        self._uses_at_import: set[tuple] = set()
        self._deadline = float("inf")
        self._most_values = MAX_ITEMS
        self._spare_memory = bytes(_SPARE_BYTES)
        self._is_calling = False
        self._printed: Callable[[], str] = str
        self._found: Callable[..., Any] | None = None
        self._bench: Bench | None = None

    def _send(self, *message: Any, may_wait: bool = False) -> None:
        first, *others = answer_lines(list(message), self._most_values)
        length = len(first) + sum(len(line) + 1 for line in others)
        with self._sending:
            self._output.write(length.to_bytes(HEADER_BYTES, "big") + first)
            for line in others:  # One by one, since joining them would double the memory of a photograph.
                self._output.writelines((b"\n", line))
            if not may_wait:
                self._output.flush()

    def _receive(self) -> bytes:
        header = self._input.read(HEADER_BYTES)
        if len(header) < HEADER_BYTES:
            self._when_orphaned()
            _exit(0)
        return self._input.read(int.from_bytes(header, "big"))

    def _send_outcome(self, outcome: Outcome) -> None:
        frames = [[place.file, place.line, place.name] for place in outcome.frames]
        details = (outcome.error_type, outcome.message, frames, outcome.printed, outcome.changed_argument)
        fields = (outcome.kind, outcome.value, *details, self._overflow, outcome.variables)
        self._send("outcome", *fields, may_wait=outcome.kind == "value")

    def _end_with(self, outcome: Outcome) -> NoReturn:
        with self._sending:
            self._send_outcome(outcome)
            _exit(0)

    def _watch_time(self) -> None:
        """Says where a loop hangs. The other side keeps the time too, and does not rely on this."""
        is_orphan = parent_watch()
        while _process_time() < self._deadline:
            time.sleep(0.1)
            if is_orphan():
                self._when_orphaned()
                _exit(0)
        # Sampling the loop takes a moment, in which no answer may slip out.
        with self._sending:
            thread = threading.main_thread().ident or 0
            frames = hanging_frames(thread, self._layout)
            variables = own_variables(traceback.walk_stack(sys._current_frames()[thread]), self._layout)
            self._end_with(Outcome("timeout", frames=frames, printed=self._printed(), variables=variables))

    def _on_library_call(self, name: str, frame: FrameType) -> None:
        if is_called_by_the_track(frame, self._layout):
            return  # The track's own `call` may use what students may not.
        frames = stack_of(frame, self._layout)
        if self._is_calling:
            is_excused = any((place.file, place.name) in self._excused for place in frames)
            if not is_excused and any(ban.covers(name) for ban in self._bans):
                self._end_with(Outcome("shortcut", message=name, frames=frames))
        elif WINDOWS.covers(name):
            self._loader.note("window", name)
        elif frames and self._loader.running:
            statement = self._loader.running[-1]
            self._uses_at_import.add((statement.file, statement.line, frames[-1].file, frames[-1].line, name))

    def _on_warning(self, message: Any, category: type, filename: str, line: int, *_: Any) -> None:
        if self._overflow is None and _WRAPPED in str(message) and (file := self._layout.relative(filename)):
            self._overflow = file, line

    def _ask_stand_in(self, task_id: str, arguments: tuple) -> Any:
        with self._asking:
            self._send("stand_in", task_id, arguments)
            is_answered, answer = unpack(self._receive())
        if not is_answered:
            raise ValueError(f"{self._targets[task_id].name} cannot take these arguments: {answer}")
        return answer

    def _stand_in(self, task_id: str, arguments: tuple) -> Any:
        return (self._bench.ask_stand_in if self._bench else self._ask_stand_in)(task_id, arguments)

    def _functions_of_stage(self, stage: str) -> Iterator[tuple[Any, str]]:
        """The owner and name of each, but for a constructor that the task being checked shares with it."""
        target = self._targets[stage]
        for name in target.names:
            if target.file != self._target.file or name not in self._target.names:
                yield self._loader.owner_of(replace(target, name=name))[0], name

    def _install_stand_in(self, stage: str) -> None:
        target, ask = self._targets[stage], partial(self._stand_in, stage)
        if not target.has_effects:
            install_stand_in(*self._loader.owner_of(target), target, ask)
            return
        for owner, name in self._functions_of_stage(stage):
            install_effects_stand_in(owner, name, ask, self._layout, stage in self._target.observers)

    def _report_runs_of(self, stage: str) -> None:
        for owner, name in self._functions_of_stage(stage):
            on_first_call(owner, name, partial(self._report_run, stage))

    def _report_run(self, stage: str) -> None:
        if not self._bench:
            self._send("stage_ran", stage)

    def open(self, root: str, targets: dict, skipped: list, definitions_only_from: dict) -> None:
        """Prepares to load the submission in `root`, without the statements that hung an earlier worker."""
        self._targets = {task_id: Target.of(fields) for task_id, fields in targets.items()}
        self._layout = ModuleLayout(Path(root), {target.file for target in self._targets.values()})
        self._loader = SubmissionLoader(
            self._layout, list(self._targets.values()), lambda at: self._send("statement", at.file, at.line)
        )
        self._loader.task_ids = tuple(self._targets)
        self._loader.skipped = {Place(*place) for place in skipped}
        self._loader.definitions_only_from = definitions_only_from
        self._watcher.report, self._watcher.is_own_file = self._on_library_call, self._layout.relative
        vars(warnings)["showwarning"] = self._on_warning
        warnings.filterwarnings("always", _WRAPPED)
        os.chdir(root)
        sys.argv = ["main.py"]
        threading.Thread(target=self._watch_time, daemon=True).start()
        self._send("ready")

    def scan(self, stages: dict) -> None:
        """Reads each task's source. None of the submission has run yet, so this answer can be trusted."""
        source_map = SourceMap(self._layout)
        self._send("ready", {task: self._scanned(source_map, task, ids) for task, ids in stages.items()})

    def _scanned(self, source_map: SourceMap, task_id: str, stage_ids: list) -> dict[str, Any]:
        target, stages = self._targets[task_id], [self._targets[stage] for stage in stage_ids]
        reach, place = source_map.reach_of(target, stages), source_map.place_of(target)
        depth, loop = source_map.deepest_loop(target, stages) if target.limits_loops else (0, None)
        called = () if target.call else reach.stages
        return {
            "place": place and [place.file, place.line],
            "uses": [[use.file, use.line, use.name] for use in reach.library_uses],
            "looked_at": [[use.file, use.line, use.name] for use in reach.looked_at],
            "beside": [[use.file, use.line, use.name] for use in source_map.uses_beside(reach)],
            "statements": [[statement.file, statement.line] for statement in reach.statements],
            "stages": [stage for stage in stage_ids if self._targets[stage] in called],
            "loop_depth": depth,
            "deepest_loop": loop and [loop.file, loop.line],
            "old_names": old_names_among(reach.names),
        }

    def survey(self, task_ids: list) -> None:
        """Runs the tasks' modules once, and reports their trouble and their calls of libraries."""
        capture_output()
        for file in dict.fromkeys(self._targets[task_id].file for task_id in task_ids):
            __import__(module_name(file))
        self._send("ready", [astuple(note) for note in self._loader.notes], list(self._uses_at_import)[:200])

    def _plan(self, task_id: str, *others: list) -> Plan:
        stages, right = ([self._targets[other] for other in ids] for ids in others)
        return Plan(self._layout, self._targets[task_id], stages, right, self._targets.values())

    def begin(
        self,
        task_id: str,
        stand_ins: list,
        bans: list,
        cpu_seconds: float,
        mend: tuple = (),
        most_values: int = MAX_ITEMS,
        stages: Sequence[str] = (),
        has_stand_ins: bool = True,
    ) -> None:
        """Runs the modules anew for one task, and puts in the stand-ins.

        `mend` is a plan's scope and some edits. A new worker makes them before any code has run.
        """
        self._most_values = most_values
        self._deadline, self._bench = float("inf"), None
        self._loader.forget()
        self._loader.replaced = {}
        if mend:
            plan = self._plan(*mend[0])
            self._loader.replaced = plan.mended_code(mend[1])
            self._send("listing", plan.listing(mend[1]))
            count_no_steps()
        # Code that draws random numbers still gets the same mark every time.
        random.seed(0)
        np.random.seed(0)
        capture_output()
        self._target, self._found = self._targets[task_id], None
        for stage in stand_ins:
            self._install_stand_in(stage)
        for stage in stages if self._target.call else ():
            self._report_runs_of(stage)
        self._loader.owner_of(self._target)
        self._bans = [Ban(*ban) for ban in bans]
        # The self-tests have no stand-ins, so a stage's own code runs. This task's bans do not hold for it.
        excused = [] if has_stand_ins else [self._targets[stage] for stage in stages]
        self._excused = _functions_of(excused) - _functions_of([self._target])
        self._watcher.watch_builtins(self._bans)
        self._deadline = _process_time() + cpu_seconds
        self._send("ready")

    def plan(self, *scope: Any) -> None:
        """Lists the edits for the repair search. From now on this worker serves only that search."""
        self._deadline = float("inf")
        plan = self._plan(*scope)
        self._bench = Bench(plan, self._loader, self._target, self._ask_stand_in)
        self._send("ready", *self._bench.summary())

    def bench(self, operation: str, *arguments: Any) -> None:
        """Passes a request of the repair search on to its Bench."""
        self._send("ready", *getattr(self._bench, operation)(*arguments))

    def _function(self) -> Callable[..., Any]:
        function = self._found = self._found or self._loader.function_of(self._target)
        if _SCRIPT_PROBE and self._target.script_receiver and hasattr(function, "is_placeholder"):
            # Library calls in a script block are no shortcut, so they go unwatched.
            return partial(_SCRIPT_PROBE.answer_from_script, self._loader, self._target)
        self._is_calling = True
        return function

    def _call(self, request: bytes) -> bool:
        printed, arguments, self._overflow = capture_output(), unpack(request), None
        self._printed = printed
        try:
            value = self._function()(*arguments)
            self._send_outcome(Outcome("value", value, "", "", (), printed(), _differs(request, arguments)))
        except BaseException as error:
            if isinstance(error, MemoryError):
                self._spare_memory = b""
            innermost_first = reversed(list(traceback.walk_tb(error.__traceback__)))
            outcome = replace(describe(error, self._layout), printed=printed())
            if outcome.kind == "error":
                outcome = replace(outcome, variables=own_variables(innermost_first, self._layout))
            self._send_outcome(outcome)
            return False
        finally:
            self._is_calling = False
        return True

    def calls(self, count: int, ends: Sequence[int] = ()) -> None:
        """The arguments follow, a message for each call. The first call without a value is the last."""
        for position, request in enumerate([self._receive() for _ in range(count)]):
            if not self._call(request):
                break
            if position in ends or position == count - 1:  # Waking the caller costs more than most calls.
                with self._sending:
                    self._output.flush()

    def serve(self) -> NoReturn:
        """Answers requests until the caller closes the pipe."""
        self._send("ready", os.getpid())
        try:
            while True:
                operation, *arguments = unpack(self._receive())
                getattr(self, operation)(*arguments)
        finally:
            _exit(1)  # Without running the submission's exit handlers, or waiting for its threads.


def _functions_of(targets: Sequence[Target]) -> set[tuple[str, str]]:
    """The file and name of each of their functions, as a frame gives them."""
    return {(target.file, name.rpartition(".")[2]) for target in targets for name in target.names}


def _differs(request: bytes, arguments: tuple) -> bool:
    try:
        return len(request) <= _LARGEST_COMPARED and pack(arguments) != request
    except ValueError:
        return True


def take_standard_streams() -> tuple[int, int]:
    """Keep stdin and stdout for the conversation, and leave the submission nothing on them."""
    kept = os.dup(0), os.dup(1)
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nothing, descriptor)
    return kept


def main(bans: list, numpy_generation: int = 1, kind: type[Worker] = Worker) -> NoReturn:
    """The entry point of a self-test's worker. The grader's start in sandbox/server.py."""
    if numpy_generation > 1 and np.__version__.startswith("1."):
        # Late versions of numpy 1 can compute as numpy 2 does, where `np.uint8(100) - 128` wraps round.
        getattr(np, "_set_promotion_state", str)("weak")
    kind(*take_standard_streams(), prepare(bans)).serve()
