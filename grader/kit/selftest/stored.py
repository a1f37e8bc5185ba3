"""The stored examples: examples/<track>.json, made from the grader's checks with inputs of their own."""

import json
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cache
from typing import Any

from ..given import given_module, given_paths
from ..judging.exam import AnyOf, Case, CaseGroup, Comparison, Exam, Habit, Lesson
from ..running.plain import pack, unpack
from ..running.protocol import Ban, Target

EXAMPLES_VERSION = 1


@dataclass(frozen=True)
class StoredTask:
    exam: Exam
    examples: tuple[Case, ...]
    mistakes: dict[str, tuple]

    @property
    def lesson(self) -> Lesson:
        return Lesson.of(self.examples, self.exam, self.mistakes)


def _write_value(value: Any) -> Any:
    if isinstance(value, AnyOf):
        return {"any_of": [_write_value(option) for option in value.options]}
    return json.loads(pack(value))


def _read_value(stored: Any) -> Any:
    if isinstance(stored, dict) and "any_of" in stored:
        return AnyOf(tuple(map(_read_value, stored["any_of"])))
    return unpack(json.dumps(stored).encode())


def _write_case(case: Case) -> list:
    return [
        _write_value(case.arguments),
        _write_value(case.expected),
        case.size and int(case.size),
        case.habit,
    ]


def _read_case(stored: list) -> Case:
    return Case(_read_value(stored[0]), _read_value(stored[1]), *stored[2:])


def _write_comparison(comparison: Comparison) -> list[str]:
    return [comparison.__module__.rpartition(".")[2], comparison.__name__]


def _read_comparison(stored: list[str]) -> Comparison:
    return getattr(given_module(f"comparisons.{stored[0]}"), stored[1])


def _write_task(task: StoredTask) -> dict[str, Any]:
    exam = task.exam
    return {
        "id": exam.id,
        "target": astuple(exam.target),
        "comparison": _write_comparison(exam.comparison),
        "stages": exam.stages,
        "bans": [astuple(ban) for ban in exam.bans],
        "groups": [[group.title, group.weight, [*map(_write_case, group.cases)]] for group in exam.groups],
        "habits": [[h.name, _write_case(h.case), _write_comparison(h.comparison)] for h in exam.habits],
        "examples": [*map(_write_case, task.examples)],
        "mistakes": {name: [*map(_write_value, outputs)] for name, outputs in task.mistakes.items()},
    }


def _read_task(stored: dict[str, Any]) -> StoredTask:
    file, name, parameters, *rest = stored["target"]
    exam = Exam(
        stored["id"],
        Target(file, name, tuple(parameters), *rest),
        _read_comparison(stored["comparison"]),
        tuple(
            CaseGroup(title, weight, tuple(map(_read_case, cases)))
            for title, weight, cases in stored["groups"]
        ),
        tuple(stored["stages"]),
        tuple(Ban(tuple(names), tuple(allow)) for names, allow in stored["bans"]),
        tuple(Habit(habit, _read_case(case), _read_comparison(how)) for habit, case, how in stored["habits"]),
    )
    mistakes = {name: tuple(map(_read_value, outputs)) for name, outputs in stored["mistakes"].items()}
    return StoredTask(exam, tuple(map(_read_case, stored["examples"])), mistakes)


def write_track(tasks: Iterable[StoredTask]) -> str:
    """JSON with a line for each task."""
    lines = ",\n".join(json.dumps(_write_task(task), separators=(",", ":")) for task in tasks)
    return f'{{"version":{EXAMPLES_VERSION},"tasks":[\n{lines}\n]}}\n'


def stored_tracks() -> list[str]:
    return sorted(path.stem for path in given_paths("examples/*.json"))


@cache
def read_track(track: str) -> list[StoredTask]:
    (path,) = given_paths(f"examples/{track}.json")
    stored = json.loads(path.read_text(encoding="utf-8"))
    return [_read_task(task) for task in stored["tasks"]]
