"""In a worker: runs the student's code with one candidate's edits after another. It knows no right answer.

A candidate is a few of the plan's edits. The answer of a run is text: the packed value, or "!" and the name
of the failure. The grader's process compares it with the right answer.
"""

import __future__

import ast
import builtins
import os
import pickle
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial, partialmethod
from itertools import groupby, islice, repeat
from operator import length_hint
from types import CodeType, FrameType, FunctionType
from typing import Any, NoReturn

import numpy as np

from ..running.layout import module_name
from ..running.loader import SubmissionLoader
from ..running.plain import pack, unpack
from ..running.protocol import Target
from ..running.stand_ins import install_stand_in
from .displays import is_printing
from .plan import Plan
from .stage_calls import BYTES_A_STEP, StageCalls, copy_of_stage
from .switches import SWITCHES, Setting, Switchboard, without_stray_jumps
from .trees import STEP, Changes, altered, collector_paused, form, make, rewritten

# Setting a run up takes about as long as this many steps.
STEPS_A_RUN = 30
# Array operations take no steps, but on a large input they take time. So its size counts too.
_INPUT_BYTES_A_STEP = 400
# The worker reports after this many steps, so that the budget is checked often.
CHUNK = 50_000
# Steps cannot stop what runs away inside one operation, such as a number that is squared in a loop.
RUNAWAY = "!Runaway"
OUT_OF_STEPS = "!OutOfSteps"

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
_LASTING = ("os.remove", "os.re", "os.rmdir", "os.mkdir", "os.trunc", "os.system", "shutil.", "subprocess.")
_CLASS: ast.ClassDef = ast.parse("class _: pass").body[0]  # type: ignore[assignment]
# The name of a function which says whether a task's `call` is collecting what is printed.
_IS_PRINT_READ = "__is_print_read__"


class Runaway(BaseException):
    """Stops a run that takes far longer than its steps can explain."""


def seconds_for(steps: int) -> float:
    """A time that is many times what any machine needs for this many steps."""
    return 0.2 + steps * 1e-4


def count_no_steps() -> Iterator[bool]:
    """Lets edited code take any number of steps."""
    endless = repeat(True)
    setattr(builtins, STEP, endless.__next__)
    return endless


def _refuse_lasting_changes(event: str, arguments: tuple) -> None:
    if event.startswith(_LASTING) or (event == "open" and arguments[2] & _WRITING):
        raise PermissionError(event)


def _interrupt(*_: Any) -> NoReturn:
    raise Runaway


def _set_alarm(seconds: float) -> None:
    """Raises Runaway after this much CPU time; 0 turns it off. On Windows the worker is ended instead."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _make_harmless() -> None:
    """Edited code must not touch the student's files, even on their own machine, nor waste time."""
    sys.addaudithook(_refuse_lasting_changes)
    if cv2 := sys.modules.get("cv2"):
        vars(cv2)["imwrite"] = lambda *args, **kwargs: True
    if bars := sys.modules.get("tqdm"):
        bars.tqdm.__init__ = partialmethod(bars.tqdm.__init__, disable=True)
    warnings.simplefilter("ignore")
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, _interrupt)


def _copier(argument: Any) -> Callable[[], Any]:
    """A quick way to make new copies of an argument. Each run needs its own, as it may change them."""
    if isinstance(argument, np.ndarray):
        return argument.copy
    return partial(pickle.loads, pickle.dumps(argument))


def _is_plain_function(statement: ast.stmt) -> bool:
    """Whether it defines a function that can keep nothing between calls, as a cache or a default can."""
    if not isinstance(statement, ast.FunctionDef) or statement.args.defaults or statement.args.kw_defaults:
        return False
    return all(
        getattr(each, "id", "") in ("classmethod", "staticmethod") for each in statement.decorator_list
    )


def _move_members(source: type, target: type) -> None:
    """Gives the student's class the methods and values that were defined in a temporary one."""
    for name, value in vars(source).items():
        if name.startswith("__") and not isinstance(value, FunctionType):
            continue
        function = getattr(value, "__func__", value)
        if isinstance(function, FunctionType) and "__class__" in function.__code__.co_freevars:
            # This is how `super()` knows its class.
            cells = function.__closure__ or ()
            cells[function.__code__.co_freevars.index("__class__")].cell_contents = target
        with suppress(AttributeError):  # The members of an enum cannot be set again.
            setattr(target, name, value)


class Bench:
    """Runs candidates. It changes its worker for good, so that worker must not judge a task afterwards."""

    def __init__(
        self, plan: Plan, loader: SubmissionLoader, target: Target, ask: Callable[[str, tuple], Any]
    ) -> None:
        """`ask` gets a stand-in's answer from the grader's process."""
        self._plan, self._loader, self._target, self._ask = plan, loader, target, ask
        self._steps = count_no_steps()
        self._stage_calls = StageCalls(self._spend_steps)
        self._is_in_stage = False
        # For each loaded candidate, the switches that turn its edits on.
        self._settings: list[list[Setting]] = []
        self._switches: list[int] = []
        # For each, whether it needs definitions of its own; and whether those that the rest share stand.
        self._needs_defining: list[bool] = []
        self._is_defined = False
        # The compiled units: the namespace to run each in, the name of its class, and its code.
        self._program: list[tuple[dict, str | None, CodeType]] = []
        self._namespaces = {u.file: vars(sys.modules[module_name(u.file)]) for u in plan.units}
        self._aliases = list(self._find_aliases())
        self._stdout = sys.stdout
        _make_harmless()
        setattr(builtins, _IS_PRINT_READ, lambda: sys.stdout is not self._stdout)
        for stage in plan.stages:
            owner, name = loader.owner_of(stage)
            if not stage.has_effects and (own := copy_of_stage(getattr(owner, name, None))):
                install_stand_in(owner, name, stage, partial(self._ask_own_stage, stage.name, own))

    def summary(self) -> list:
        """Whether the code does any work, each edit's cost and "file:line", and the edits of right code."""
        plan = self._plan
        places = [plan.place_of(edit) for edit in range(len(plan.edits))]
        return [plan.does_work, [edit.cost for edit in plan.edits], places, plan.edits_of_right_code()]

    def listings(self, edits: Sequence[int]) -> list:
        """For each of these edits, the lines that it changes."""
        return [[self._plan.listing([edit]) for edit in edits]]

    def _spend_steps(self, count: int) -> None:
        deque(islice(self._steps, count), maxlen=0)

    def ask_stand_in(self, task_id: str, arguments: tuple) -> Any:
        """Answers a call of a stage in the grader, by its stand-in."""
        return self._stage_calls.answer(task_id, arguments, partial(self._ask, task_id, arguments))

    def _ask_own_stage(self, name: str, function: Callable[..., Any], arguments: tuple) -> Any:
        """Answers a call of a stage in the self-tests. Like a stand-in, it runs unedited and uncounted."""
        if self._is_in_stage:
            return function(*arguments)

        def work_out() -> Any:
            self._is_in_stage = True
            count_no_steps()
            setattr(builtins, SWITCHES, [0] * len(self._switches))
            try:
                return function(*pickle.loads(pickle.dumps(arguments)))
            finally:
                self._is_in_stage = False
                setattr(builtins, STEP, self._steps.__next__)
                setattr(builtins, SWITCHES, self._switches)

        return self._stage_calls.answer(name, arguments, work_out)

    def _find_aliases(self) -> Iterator[tuple[dict, str, dict, str]]:
        """Other names of what the units define, as `from .dct import basis` makes. They must follow.

        Each is given as its namespace and name, and then the namespace and name of the original.
        """
        defined = {}
        for unit in self._plan.units:
            home = self._namespaces[unit.file]
            for node in (unit.original, *getattr(unit.original, "targets", ())):
                name = getattr(node, "name", None) or getattr(node, "id", "")
                if name in home and not unit.class_name:
                    defined[id(home[name])] = home, name
        for module in list(sys.modules.values()):
            names = getattr(module, "__dict__", {})
            if self._loader.layout.relative(str(names.get("__file__"))):
                for alias, value in names.items():
                    home, name = defined.get(id(value), (names, alias))
                    # Two names for one small number are no aliases: Python shares such values.
                    is_same = alias == name or isinstance(value, FunctionType | np.ndarray | list)
                    if is_same and (home is not names or name != alias):
                        yield names, alias, home, name

    def _silenced_displays(self) -> Changes:
        """Takes out the statements that only draw or wait. A `print` runs only while its text is read."""
        return {
            statement: [make(ast.If, form(f"{_IS_PRINT_READ}()"), [statement], [])]
            if is_printing(statement)
            else [altered(form("pass"), lineno=statement.lineno, end_lineno=statement.lineno)]
            for statement in self._plan.displays
        }

    def _compiled(self, file: str, class_name: str | None, body: list[ast.stmt]) -> CodeType:
        # In a class of the same name, so that private names are spelled alike.
        module = ast.Module([altered(_CLASS, name=class_name, body=body)] if class_name else body, [])
        path, flags = str(self._plan.path_of(file)), __future__.annotations.compiler_flag
        try:
            return compile(module, path, "exec", flags, dont_inherit=True)
        except SyntaxError:
            return compile(without_stray_jumps(module), path, "exec", flags, dont_inherit=True)

    def load(self, candidates: Sequence[Sequence[int]], runs_displays: bool = False) -> list:
        """Compiles one program that holds all these candidates. From now on each is known by its position."""
        with collector_paused():
            self._load(candidates, runs_displays)
        return []

    def _load(self, candidates: Sequence[Sequence[int]], runs_displays: bool) -> None:
        board = Switchboard()
        changes = [self._plan.changes_of(edits) for edits in candidates]
        self._settings = [board.add(each) for each in changes]
        # Plain functions read their switches as they run, so they need not be defined anew for each run.
        trees = {unit.tree for unit in self._plan.units}
        is_plain = all(map(_is_plain_function, trees))
        self._needs_defining = [not (is_plain and trees.isdisjoint(each)) for each in changes]
        self._is_defined = False
        self._switches = [0] * len(board)
        setattr(builtins, SWITCHES, self._switches)
        silenced = {} if runs_displays else self._silenced_displays()
        self._program = []
        for (file, class_name), units in groupby(self._plan.units, lambda u: (u.file, u.class_name)):
            body = board.built_into(ast.Module([unit.tree for unit in units], [])).body
            if silenced:
                body = rewritten(body, silenced)
            self._program.append((self._namespaces[file], class_name, self._compiled(file, class_name, body)))

    def _define(self) -> None:
        """Runs the units' definitions again, so that no table or cache is left from other edits."""
        for namespace, class_name, code in self._program:
            if class_name:
                made: dict[str, Any] = {}
                exec(code, namespace, made)
                _move_members(made[class_name], namespace[class_name])
            else:
                exec(code, namespace)
            for names, alias, home, name in self._aliases:
                names[alias] = home[name]

    def _failure(self, error: BaseException, wants_place: bool) -> str:
        """The answer of a run that raised, such as "!IndexError jpeg/dct.py:31"."""
        if isinstance(error, Runaway | MemoryError):
            return RUNAWAY
        entry, place = error.__traceback__ if wants_place else None, ""
        while entry:
            file = self._loader.layout.relative(entry.tb_frame.f_code.co_filename)
            if file in self._namespaces:
                place = f"{file}:{entry.tb_lineno}"
            entry = entry.tb_next
        return f"!{type(error).__name__} {place}"

    def _answer(self, position: int, calls: list[list[Callable]], seconds: float, wants_place: bool) -> str:
        """Makes the calls in turn, and gives the answer of the last. Each is the copiers of its arguments."""
        try:
            try:
                _set_alarm(seconds)
                if self._needs_defining[position] or not self._is_defined:
                    self._is_defined = not self._needs_defining[position]
                    self._define()
                function = self._loader.function_of(self._target)
                for copiers in calls:
                    value = function(*[copy() for copy in copiers])
                return pack(value).decode()
            finally:
                _set_alarm(0)
        except BaseException as error:
            sys.stdout = self._stdout
            return self._failure(error, wants_place)

    def run(
        self, chosen: Sequence[int], requests: list[str], most_steps: int, most_bytes: int, wants_place: bool
    ) -> list:
        """Runs the chosen candidates on one input, and returns the answer and the steps of each.

        The input is the last of `requests`; any others are called before it. The lists are shorter than
        `chosen` if CHUNK steps were spent first, or if a candidate ran away.
        """
        calls = [list(map(_copier, unpack(request.encode()))) for request in requests]
        steps_a_run = STEPS_A_RUN + sum(map(len, requests)) // _INPUT_BYTES_A_STEP
        answers, costs, spent = [], [], 0
        for candidate in chosen:
            settings, switches = self._settings[candidate], self._switches
            for switch, position in settings:
                switches[switch] = position
            # When these run out, the next step raises StopIteration.
            self._steps = repeat(True, most_steps)
            setattr(builtins, STEP, self._steps.__next__)
            answer = self._answer(candidate, calls, seconds_for(most_steps), wants_place)
            left = length_hint(self._steps)
            for switch, _ in settings:
                switches[switch] = 0
            reading = min(len(answer) // BYTES_A_STEP, most_bytes)
            costs.append(most_steps - left + steps_a_run + reading)
            if not left:
                answers.append(OUT_OF_STEPS)
            else:
                answers.append("!TooLarge" if len(answer) > most_bytes else answer)
            spent += costs[-1]
            if spent > CHUNK or answer == RUNAWAY:
                break
        self._steps = count_no_steps()
        return [answers, costs]

    def coverage(self, chosen: int, requests: list[str], most_steps: int) -> list:
        """Runs one candidate, and says for each edit of the plan whether it lies in code that ran."""
        lines_run = {file: set[int]() for file in self._namespaces}
        by_path = {str(self._plan.path_of(file)): lines for file, lines in lines_run.items()}

        def trace(frame: FrameType, event: str, _: Any) -> Any:
            if frame.f_code.co_filename not in by_path:
                return None
            by_path[frame.f_code.co_filename].add(frame.f_lineno)
            return trace

        earlier = sys.gettrace()
        threading.settrace(trace)
        sys.settrace(trace)
        try:
            self.run([chosen], requests, most_steps, 0, False)
        finally:
            sys.settrace(earlier)
            threading.settrace(earlier)
        return [self._plan.edits_within(lines_run)]
