"""The queue: each question that needs a person's judgement, with its likely answers.

Nothing is asked twice. Students who share a hand-in get one item, flags about the same tasks share an
item, and a flag that another page of the desk deals with is left to that page.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..copying import Pair
from ..course.overrides import Override
from ..intake.flags import Flag
from ..marking.mark import LATENESS, REPORT_READ, Disagreement, Mark, OutdatedDecision
from ..marking.settling import pair_state, students_of, tasks_named
from .hand_ins import teams_of
from .unexplained import UNEXPLAINED, open_unexplained_tasks

OUTDATED = "decision_outdated"
DISAGREEMENT = "disagreement"
ROUTINE = "routine"
# An item's answers have the keys 1 to 9, and three of them may be needed for other answers.
_MOST_TASKS = 6
# The reports' page shows these deductions beside the report.
_REPORT_RULES = ("report_part", "report_picture")


@dataclass(frozen=True)
class Answer:
    """One way to answer an item. `name` finds its label and its usual reason among the desk's words."""

    name: str
    entry: dict[str, Any]
    # The key of the entry that the TA must type.
    asks: str = ""
    # The task that it scores.
    subject: str = ""
    # Further entries that are saved with it.
    also: tuple[dict[str, Any], ...] = ()

    def entries_for(self, who: list[int]) -> list[dict[str, Any]]:
        return [{**entry, "who": who} for entry in (self.entry, *self.also)]


@dataclass(frozen=True)
class Item:
    """One question. `code` is that of its flag, status or rule."""

    code: str
    # Positions among the marks.
    who: list[int]
    answers: list[Answer]
    details: list[str] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    pair: Pair | None = None
    # Those of every student in `who`.
    outdated: list[OutdatedDecision] = field(default_factory=list)
    disagreements: list[Disagreement] = field(default_factory=list)
    # The deductions of the routine item. The first answer of each confirms it.
    rows: list["Item"] = field(default_factory=list)
    # What a deduction costs.
    points: float = 0


_SET_TOTAL = Answer("total", {"kind": "total"}, "total")
_GIVE_ZERO = Answer("zero", {"kind": "total", "total": 0})


def queue_of(finished: Finished, marked: ClassMarks) -> list[Item]:
    """Earlier decisions come first, then possible copies, then flags, and last the routine deductions."""
    marks, teams = marked.marks, teams_of(finished)
    pairs = [
        Item("similar_code", students_in(pair, finished, teams), pair_answers(pair), pair=pair)
        for pair in finished.pairs
        if pair_state(pair, marked.overrides) == "open"
    ]
    in_a_pair = {number for item in pairs for number in item.who}
    decisions: list[Item] = []
    flags: list[Item] = []
    routine: list[Item] = []
    for number, mark in enumerate(marks):
        decisions += [Item(OUTDATED, [number], [], outdated=[each]) for each in mark.outdated]
        decisions += [Item(DISAGREEMENT, [number], [], disagreements=[each]) for each in mark.disagreements]
        asked_elsewhere = _asked_elsewhere(mark, number in in_a_pair)
        flags += _flag_items(mark, number, asked_elsewhere)
        routine += _routine_items(mark, number, asked_elsewhere)
    decisions += [Item(DISAGREEMENT, [], [], disagreements=[each]) for each in marked.disagreements]

    decisions, flags, routine = (_merged(items, finished, teams) for items in (decisions, flags, routine))
    queue = [*decisions, *pairs, *sorted(flags, key=lambda item: item.code)]
    if routine:
        rows = sorted(routine, key=lambda item: (item.code == "missing", item.code))
        queue.append(Item(ROUTINE, sorted({number for row in rows for number in row.who}), [], rows=rows))
    return queue


def _merged(items: list[Item], finished: Finished, teams: list[tuple[int, ...]]) -> list[Item]:
    """Joins the items that ask the same question."""
    by_question: dict[object, Item] = {}
    for item in items:
        first = by_question.setdefault(_question_of(item, finished, teams), item)
        if first is not item:
            first.who.extend(number for number in item.who if number not in first.who)
            first.outdated.extend(item.outdated)
            first.disagreements.extend(item.disagreements)
    return list(by_question.values())


def _question_of(item: Item, finished: Finished, teams: list[tuple[int, ...]]) -> object:
    team = teams[item.who[0]] if item.who else ()
    if item.disagreements:
        return team, sides_of(item.disagreements[0])
    if item.outdated:
        decision = item.outdated[0].decision
        # A part's score and its rubric items are one judgement, so they are kept or dropped together.
        return team, decision.subject if decision.subject in finished.course.by_hand else gist(decision)
    if item.code == "report_identical":
        return finished.examined[finished.submissions[item.who[0]].key].report_digest
    return team, item.code, *item.details


def gist(decision: Override) -> tuple[object, ...]:
    """What a decision says, apart from whom it is for and where it stands in the file."""
    what = decision.kind, decision.subject, decision.group, decision.flag, decision.item, decision.line
    return *what, decision.points, decision.reason


def sides_of(disagreement: Disagreement) -> tuple[object, ...]:
    """What the two sides of a disagreement say."""
    return tuple(map(gist, disagreement.ours)), tuple(map(gist, disagreement.theirs))


def students_in(pair: Pair, finished: Finished, teams: list[tuple[int, ...]]) -> list[int]:
    """The positions of a pair's students, with the other members of their groups."""
    keys = [submission.key for submission in finished.submissions]
    return [number for key in students_of(pair) for number in teams[keys.index(key)]]


def pair_answers(pair: Pair) -> list[Answer]:
    """The two verdicts on a pair of similar submissions."""
    cleared = {"kind": "cleared"}
    if pair.second_is_earlier:
        cleared["earlier"] = pair.second
    return [Answer("copy", {"kind": "copying"}), Answer("clear", cleared)]


def _asked_elsewhere(mark: Mark, is_in_a_pair: bool) -> set[str]:
    """The flags and rules of this student that another item, or another page, asks about."""
    codes = {OUTDATED, DISAGREEMENT, UNEXPLAINED, "unmarked"}
    if is_in_a_pair:
        codes.add("similar_code")
    if mark.report_path:
        codes.update(REPORT_READ)
    for outdated in mark.outdated:
        codes.update(outdated.answers)
    return codes


def _flag_items(mark: Mark, number: int, asked_elsewhere: set[str]) -> Iterator[Item]:
    if mark.status_is_open and mark.status not in {"missing", *asked_elsewhere}:
        # A fault of the grader is never the student's zero.
        answers = [_SET_TOTAL] if mark.status == "grader_error" else [_GIVE_ZERO, _SET_TOTAL]
        yield Item(mark.status, [number], answers, [mark.cause])
    by_code: dict[str, list[Flag]] = {}
    for flag in mark.flags:
        if flag.code != mark.status and flag.code not in asked_elsewhere:
            by_code.setdefault(flag.code, []).append(flag)
    by_subject: dict[object, list[Flag]] = {}
    for code, flags in by_code.items():
        tasks = frozenset(_tasks_of(flags, mark))
        # The score that an unexplained task gets on its own page also settles these flags.
        if not (tasks and tasks <= open_unexplained_tasks(mark)):
            by_subject.setdefault(tasks or code, []).extend(flags)
    for flags in by_subject.values():
        yield _item_of_flags(mark, number, flags)


def _tasks_of(flags: list[Flag], mark: Mark) -> list[str]:
    return list(dict.fromkeys(task for flag in flags for task in tasks_named(flag, mark)))


def _item_of_flags(mark: Mark, number: int, flags: list[Flag]) -> Item:
    code, *other_codes = dict.fromkeys(flag.code for flag in flags)
    tasks = _tasks_of(flags, mark)
    results = mark.code.tasks if mark.code else ()
    has_lost_points = any(task.score < task.max_score for task in results if task.id in tasks)
    also = tuple({"kind": "checked", "flag": other} for other in other_codes)
    answers = [Answer("accept" if has_lost_points else "fine", {"kind": "checked", "flag": code}, also=also)]
    for task in tasks[:_MOST_TASKS]:
        answers.append(Answer("score", {"kind": "task", "task": task}, "score", task))
    if not tasks:
        answers.append(Answer("deduct", {"kind": "deduct", "flag": code}, "points"))
    if code in LATENESS:
        answers.append(Answer("extend", {"kind": "extension", "flag": code}, "due"))
    answers.append(Answer("total", {"kind": "total", "flag": code}, "total"))
    return Item(code, [number], answers, [flag.detail for flag in flags], tasks)


def _routine_items(mark: Mark, number: int, asked_elsewhere: set[str]) -> Iterator[Item]:
    """The deductions that the course's rules made. They need no judgement, only a look."""
    if mark.status == "missing" and mark.status_is_open and "missing" not in asked_elsewhere:
        yield Item("missing", [number], [_GIVE_ZERO, _SET_TOTAL])
    if {"total", "copying"} & set(mark.decided):
        return
    for deduction in mark.deductions:
        rule = deduction.rule
        if rule in {"staff", *mark.checked, *asked_elsewhere} or rule.startswith(_REPORT_RULES):
            continue
        answers = [
            Answer("accept", {"kind": "checked", "flag": rule}),
            Answer("waive", {"kind": "waive", "rule": rule}),
        ]
        if rule == "late":
            answers.append(Answer("extend", {"kind": "extension"}, "due"))
        yield Item(rule, [number], answers, [deduction.reason], points=deduction.points)
