"""The stored examples: examples/<track>.json, made from the grader's checks with inputs of their own."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from functools import cache
from typing import Any

from ..comparisons.thresholds import Threshold
from ..given import given_module, given_paths
from ..judging.exam import AnyOf, Case, CaseGroup, Exam, Habit, Lesson
from ..running.plain import pack, unpack
from ..running.protocol import Ban, Target

EXAMPLES_VERSION = 1


@dataclass(frozen=True)
class StoredTask:
    """One task as the self-tests know it: public inputs and answers, and no solution."""

    exam: Exam
    examples: tuple[Case, ...]
    mistakes: Mapping[str, tuple]

    @property
    def lesson(self) -> Lesson:
        """What a failure is explained with."""
        return Lesson.of(self.examples, self.exam, self.mistakes)


def _write_value(value: Any) -> Any:
    if isinstance(value, AnyOf):
        return {"any_of": [_write_value(option) for option in value.options]}
    packed = pack(value)
    # A value with large arrays has several lines. It stays packed, and `write_track` gives it a file.
    return packed if b"\n" in packed else json.loads(packed)


def _read_value(stored: Any) -> Any:
    if isinstance(stored, dict) and "any_of" in stored:
        return AnyOf(tuple(map(_read_value, stored["any_of"])))
    if isinstance(stored, dict) and "file" in stored:
        return _read_large_value(stored["file"])
    if isinstance(stored, dict) and "packed" in stored:
        return unpack(stored["packed"].encode())
    return unpack(json.dumps(stored).encode())


@cache
def _read_large_value(name: str) -> Any:
    (path,) = given_paths(name)
    return unpack(path.read_bytes().replace(b"\r", b""))  # Git or an editor may change the line ends.


class _MistakenAnswers(Mapping[str, tuple]):
    """What each named mistake answers. It is decoded on demand, since a passing task needs none of it."""

    def __init__(self, stored: dict[str, list]) -> None:
        self._stored = stored
        self._decoded: dict[str, tuple] = {}

    def __getitem__(self, name: str) -> tuple:
        if name not in self._decoded:
            self._decoded[name] = tuple(map(_read_value, self._stored[name]))
        return self._decoded[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)


def _write_case(case: Case) -> list:
    return [
        _write_value(case.arguments),
        _write_value(case.expected),
        case.size and int(case.size),
        case.habit,
    ]


def _read_case(stored: list) -> Case:
    return Case(_read_value(stored[0]), _read_value(stored[1]), *stored[2:])


def _write_function(function: Any) -> list:
    """A comparison or drawing, by its module in comparisons/ and its name. A threshold adds its settings."""
    module = function.__module__.rpartition(".")[2]
    if isinstance(function, Threshold):
        return [module, type(function).__name__, [float(value) for value in vars(function).values()]]
    return [module, function.__name__]


def _read_function(stored: list) -> Any:
    module, name, *settings = stored
    found = getattr(given_module(f"comparisons.{module}"), name)
    return found(*settings[0]) if settings else found


def _write_task(task: StoredTask) -> dict[str, Any]:
    exam = task.exam
    groups = [group for group in exam.groups if not group.is_hidden]
    groups = groups or [CaseGroup("check.the_examples", 1, task.examples)]
    return {
        "id": exam.id,
        "target": astuple(exam.target),
        "comparison": _write_function(exam.comparison),
        "stages": exam.stages,
        "bans": [astuple(ban) for ban in exam.bans],
        "groups": [[group.title, group.weight, [*map(_write_case, group.cases)]] for group in groups],
        "loops": exam.loops,
        "may_change_arguments": exam.may_change_arguments,
        "draw": exam.draw and _write_function(exam.draw),
        "draw_cases": [*map(_write_case, exam.draw_cases)],
        "habits": [[h.name, _write_case(h.case), _write_function(h.comparison)] for h in exam.habits],
        "examples": [*map(_write_case, task.examples)],
        "mistakes": {name: [*map(_write_value, outputs)] for name, outputs in task.mistakes.items()},
    }


def _read_task(stored: dict[str, Any]) -> StoredTask:
    exam = Exam(
        stored["id"],
        Target.of(stored["target"]),
        _read_function(stored["comparison"]),
        tuple(
            CaseGroup(title, weight, tuple(map(_read_case, cases)))
            for title, weight, cases in stored["groups"]
        ),
        tuple(stored["stages"]),
        tuple(Ban(tuple(names), tuple(allow)) for names, allow in stored["bans"]),
        tuple(Habit(habit, _read_case(case), _read_function(how)) for habit, case, how in stored["habits"]),
        stored.get("loops"),
        _read_function(stored["draw"]) if stored.get("draw") else None,
        tuple(map(_read_case, stored.get("draw_cases", ()))),
        stored.get("may_change_arguments", False),
    )
    mistakes = _MistakenAnswers(stored["mistakes"])
    return StoredTask(exam, tuple(map(_read_case, stored["examples"])), mistakes)


def write_track(tasks: Iterable[StoredTask], large_values: dict[str, str] | None = None) -> str:
    """JSON with a line for each task.

    A value of the size of a photograph goes into a file of its own, once however often it is used. Those
    files are added to `large_values`, by their path within jpeg/support. Without it, they stay in the JSON.
    """

    def as_file(packed: bytes) -> dict[str, str]:
        if large_values is None:
            return {"packed": packed.decode()}
        name = f"examples/{hashlib.sha256(packed).hexdigest()[:16]}.txt"
        large_values[name] = packed.decode()
        return {"file": name}

    lines = ",\n".join(
        json.dumps(_write_task(task), separators=(",", ":"), default=as_file) for task in tasks
    )
    return f'{{"version":{EXAMPLES_VERSION},"tasks":[\n{lines}\n]}}\n'


def stored_tracks() -> list[str]:
    """The names of the tracks whose examples are stored."""
    return sorted(path.stem for path in given_paths("examples/*.json"))


@cache
def read_track(track: str) -> list[StoredTask]:
    """The stored tasks of one track, in their order."""
    (path,) = given_paths(f"examples/{track}.json")
    stored = json.loads(path.read_text(encoding="utf-8"))
    return [_read_task(task) for task in stored["tasks"]]
