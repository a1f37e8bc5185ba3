"""What needs a person, each with its likely answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..copying import Pair
from ..intake.flags import Flag
from ..marking.mark import Mark
from ..marking.settling import LATENESS, REPORT_READ, pair_state, students_of, tasks_named

_MOST_TASKS = 6


@dataclass(frozen=True)
class Answer:
    """`name` finds its label and its usual reason among the desk's words."""

    name: str
    entry: dict[str, Any]
    # The key of the entry that the TA must type.
    asks: str = ""
    subject: str = ""


@dataclass(frozen=True)
class Item:
    code: str
    # Positions among the marks.
    who: list[int]
    answers: list[Answer]
    details: list[str] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    pair: Pair | None = None


_TOTAL = Answer("total", {"kind": "total"}, "total")
_EXTEND = Answer("extend", {"kind": "extension"}, "due")


def _of_flags(mark: Mark, number: int, code: str, flags: list[Flag]) -> Item:
    tasks = list(dict.fromkeys(task for flag in flags for task in tasks_named(flag, mark)))
    answers = [Answer("accept" if tasks else "fine", {"kind": "checked", "flag": code})]
    answers += [
        Answer("score", {"kind": "task", "task": task}, "score", task) for task in tasks[:_MOST_TASKS]
    ]
    if not tasks:
        answers.append(Answer("deduct", {"kind": "deduct", "flag": code}, "points"))
    if code in LATENESS:
        answers.append(Answer("extend", {"kind": "extension", "flag": code}, "due"))
    answers.append(Answer("total", {"kind": "total", "flag": code}, "total"))
    return Item(code, [number], answers, [flag.detail for flag in flags], tasks)


def _of_student(mark: Mark, number: int, is_in_a_pair: bool) -> Iterator[Item]:
    if mark.status_is_open:
        zero = [Answer("zero", {"kind": "total", "total": 0})] * (mark.status != "grader_error")
        yield Item(mark.status, [number], [*zero, _TOTAL], [mark.cause])
    elsewhere = {mark.status, *["similar_code"] * is_in_a_pair, *(REPORT_READ if mark.report_path else ())}
    for code in dict.fromkeys(flag.code for flag in mark.flags if flag.code not in elsewhere):
        yield _of_flags(mark, number, code, [flag for flag in mark.flags if flag.code == code])
    for each in () if {"total", "copying"} & set(mark.decided) else mark.deductions:
        # The reports' parts have their own page.
        if each.rule not in ("staff", *mark.checked) and not each.rule.startswith(
            ("report_part", "report_pic")
        ):
            answers = [
                Answer("accept", {"kind": "checked", "flag": each.rule}),
                Answer("waive", {"kind": "waive", "rule": each.rule}),
                *[_EXTEND] * (each.rule == "late"),
            ]
            yield Item(each.rule, [number], answers, [f"-{each.points:g}  {each.reason}"])


def queue_of(finished: Finished, marked: ClassMarks) -> list[Item]:
    """Pairs first, and those who handed in nothing last. Like items stand together."""
    numbers = {mark.submission.key: number for number, mark in enumerate(marked.marks)}
    pairs = []
    for pair in finished.pairs:
        if pair_state(pair, marked.overrides) == "open":
            cleared = {"kind": "cleared", **({"earlier": pair.second} if pair.second_is_earlier else {})}
            answers = [Answer("copy", {"kind": "copying"}), Answer("clear", cleared)]
            pairs.append(
                Item("similar_code", [numbers[key] for key in students_of(pair)], answers, pair=pair)
            )
    paired = {number for item in pairs for number in item.who}
    others = [item for n, mark in enumerate(marked.marks) for item in _of_student(mark, n, n in paired)]
    return pairs + sorted(others, key=lambda item: (item.code == "missing", item.code))
