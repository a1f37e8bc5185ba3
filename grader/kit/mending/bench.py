"""In a worker: runs the student's code with one candidate's edits after another. It knows no right answer."""

import __future__

import ast
import builtins
import os
import pickle
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partialmethod
from itertools import islice, repeat
from operator import length_hint
from types import CodeType, FunctionType
from typing import Any, NoReturn

import numpy as np

from ..running.layout import module_name
from ..running.loader import SubmissionLoader
from ..running.plain import pack, unpack
from ..running.protocol import Target
from .plan import Plan
from .switches import SWITCHES, Setting, Switchboard
from .trees import STEP, altered

# In steps: what a call of a stand-in costs when its answer is remembered, and when it must be asked for.
_KNOWN_ANSWER, _NEW_ANSWER = 10, 150
STEPS_A_RUN, CHUNK = 30, 50_000
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
_LASTING = ("os.remove", "os.re", "os.rmdir", "os.mkdir", "os.trunc", "os.system", "shutil.", "subprocess.")
_CLASS: ast.ClassDef = ast.parse("class _: pass").body[0]  # type: ignore[assignment]
# Steps cannot stop what runs away inside one operation, such as a number that is squared in a loop.
RUNAWAY = "!Runaway"
OUT_OF_STEPS = "!OutOfSteps"


class Runaway(BaseException):
    pass


def seconds_for(steps: int) -> float:
    """Many times what any machine needs for them."""
    return 0.2 + steps * 1e-4


def count_no_steps() -> Iterator[bool]:
    endless = repeat(True)
    vars(builtins)[STEP] = endless.__next__
    return endless


def _refuse_lasting_changes(event: str, arguments: tuple) -> None:
    if event.startswith(_LASTING) or (event == "open" and arguments[2] & _WRITING):
        raise PermissionError(event)


def _interrupt(*_: Any) -> NoReturn:
    raise Runaway


def _set_alarm(seconds: float) -> None:
    """On Windows the worker is ended from outside instead."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)


class Bench:
    """It spoils its worker for any other use than mending."""

    def __init__(
        self, plan: Plan, loader: SubmissionLoader, target: Target, ask: Callable[[str, tuple], Any]
    ) -> None:
        self._plan, self._loader, self._target, self._ask = plan, loader, target, ask
        self._answers: dict[tuple[str, bytes], bytes] = {}
        self._steps = count_no_steps()
        self._settings: list[list[Setting]] = []
        self._program: list[tuple[dict, str | None, CodeType]] = []
        self._switches: list[int] = []
        # An edited program must not touch the student's files, even on their own machine.
        sys.addaudithook(_refuse_lasting_changes)
        if cv2 := sys.modules.get("cv2"):
            vars(cv2)["imwrite"] = lambda *args, **kwargs: True
        if bars := sys.modules.get("tqdm"):
            bars.tqdm.__init__ = partialmethod(bars.tqdm.__init__, disable=True)
        warnings.simplefilter("ignore")
        builtins.print = lambda *args, **kwargs: None
        if sys.platform != "win32":
            signal.signal(signal.SIGPROF, _interrupt)
        self._namespaces = {u.file: vars(sys.modules[module_name(u.file)]) for u in plan.units}
        self._aliases = list(self._find_aliases())

    def ask_stand_in(self, task_id: str, arguments: tuple) -> Any:
        key = task_id, pickle.dumps(arguments)
        is_new = key not in self._answers
        deque(islice(self._steps, _NEW_ANSWER + len(key[1]) // 20 if is_new else _KNOWN_ANSWER), 0)
        if is_new:
            self._answers[key] = pickle.dumps(self._ask(task_id, arguments))
        return pickle.loads(self._answers[key])

    def _find_aliases(self) -> Iterator[tuple[dict, str, dict, str]]:
        """Other names of what the units define, as `from .dct import basis` makes. They must follow."""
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
                    is_same = alias == name or isinstance(value, FunctionType | np.ndarray | list)
                    if is_same and (home is not names or name != alias):
                        yield names, alias, home, name

    def load(self, candidates: Sequence[Sequence[int]]) -> list:
        """Each candidate is some of the plan's edits."""
        board, groups = Switchboard(), list[tuple[tuple[str, str | None], list]]()
        self._settings = [board.add(self._plan.changes_of(edits)) for edits in candidates]
        self._switches = vars(builtins)[SWITCHES] = [0] * len(board)
        for unit in self._plan.units:
            if not groups or groups[-1][0] != (unit.file, unit.class_name):
                groups.append(((unit.file, unit.class_name), []))
            built = board.built_into(unit.tree)
            groups[-1][1].extend(built if type(built) is list else [built])
        self._program = []
        for (file, class_name), body in groups:
            # In a class of the same name, so that private names are spelled alike.
            module = ast.Module([altered(_CLASS, name=class_name, body=body)] if class_name else body, [])
            flags = __future__.annotations.compiler_flag
            code = compile(module, str(self._plan.path_of(file)), "exec", flags, dont_inherit=True)
            self._program.append((self._namespaces[file], class_name, code))
        return []

    def summary(self) -> list:
        plan = self._plan
        return [
            plan.does_work,
            [edit.cost for edit in plan.edits],
            [*map(plan.place_of, range(len(plan.edits)))],
        ]

    def listings(self, edits: Sequence[int]) -> list:
        return [[self._plan.listing([edit]) for edit in edits]]

    def _define(self) -> None:
        """Anew for each run, so that no table or cache is left from other edits."""
        for namespace, class_name, code in self._program:
            if class_name:
                made: dict[str, Any] = {}
                exec(code, namespace, made)
                for name, value in vars(made[class_name]).items():
                    if not name.startswith("__"):
                        setattr(namespace[class_name], name, value)
            else:
                exec(code, namespace)
            for names, alias, home, name in self._aliases:
                names[alias] = home[name]

    def _failure(self, error: BaseException, wants_place: bool) -> str:
        if isinstance(error, Runaway | MemoryError):
            return RUNAWAY
        entry, place = error.__traceback__ if wants_place else None, ""
        while entry:
            file = self._loader.layout.relative(entry.tb_frame.f_code.co_filename)
            place = f"{file}:{entry.tb_lineno}" if file in self._namespaces else place
            entry = entry.tb_next
        return f"!{type(error).__name__} {place}"

    def _answer(self, calls: bytes, seconds: float, wants_place: bool) -> str:
        try:
            try:
                _set_alarm(seconds)
                self._define()
                function = self._loader.function_of(self._target)
                return pack([function(*arguments) for arguments in pickle.loads(calls)][-1]).decode()
            finally:
                _set_alarm(0)
        except BaseException as error:
            return self._failure(error, wants_place)

    def run(
        self, chosen: Sequence[int], requests: list[str], most_steps: int, most_bytes: int, wants_place: bool
    ) -> list:
        """Answers (packed, or "!" and the failure) and the steps of each. It stops after CHUNK steps."""
        calls, switches = pickle.dumps([unpack(request.encode()) for request in requests]), self._switches
        answers, costs, spent = [], [], 0
        for settings in map(self._settings.__getitem__, chosen):
            for switch, position in settings:
                switches[switch] = position
            self._steps = repeat(True, most_steps)
            vars(builtins)[STEP] = self._steps.__next__
            answer = self._answer(calls, seconds_for(most_steps), wants_place)
            left = length_hint(self._steps)
            for switch, _ in settings:
                switches[switch] = 0
            costs.append(most_steps - left + STEPS_A_RUN + min(len(answer), 20 * most_bytes) // 20)
            answers.append(OUT_OF_STEPS if not left else "!TooLarge" if len(answer) > most_bytes else answer)
            if (spent := spent + costs[-1]) > CHUNK or answer == RUNAWAY:
                break
        self._steps = count_no_steps()
        return [answers, costs]
