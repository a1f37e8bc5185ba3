"""When two entries answer the same question, and which of them waits for a person's choice."""

from collections.abc import Sequence

from ..course.course import Course
from ..course.overrides import PAIR_KINDS, Override
from .assigning import folded
from .mark import Disagreement, Mark
from .settling import tasks_named


def question_of(decision: Override, course: Course) -> tuple[str, ...]:
    """What an entry decides. Two entries for one student that decide the same thing are rivals."""
    kind, subject = decision.kind, decision.subject
    if kind == "item":
        return kind, decision.item
    if subject in course.by_hand and (kind == "task" or decision.item or decision.points):
        return "part", subject
    if kind in ("checked", "waive"):
        return "flag", subject
    if kind == "deduct" and decision.flag:
        return "flag", decision.flag
    if kind in ("comment", "deduct", "bonus"):
        return kind, subject, decision.group, decision.line, decision.item or folded(decision.reason)
    if kind in PAIR_KINDS:
        return "pair", subject, *sorted(map(folded, decision.students))
    return kind, subject, decision.group


def answer_of(decision: Override) -> tuple[object, ...]:
    """What an entry answers to its question. The reason, the author and the time are no part of it."""
    words = folded(decision.reason) if decision.kind in ("comment", "item") else ""
    if decision.kind == "comment" and decision.item:
        return decision.kind, decision.item
    return decision.kind, decision.points, decision.due, frozenset(decision.missing), words


def are_rivals(one: Override, other: Override, course: Course, undecided: Mark | None) -> bool:
    """Whether two entries for one student cannot both be meant. `undecided` is their automatic mark."""
    if question_of(one, course) == question_of(other, course):
        return True
    if {one.kind, other.kind} == set(PAIR_KINDS):
        return len({*map(folded, one.students)} & {*map(folded, other.students)}) > 1
    return undecided is not None and (_accepts(one, other, undecided) or _accepts(other, one, undecided))


def separated(
    entries: Sequence[Override], course: Course, undecided: Mark | None = None
) -> tuple[list[Override], list[Disagreement]]:
    """The entries that apply, and the disagreements among them.

    A disputed entry waits while it has a rival. So deleting either of the two by hand settles the matter.
    """
    waiting: dict[tuple[Override, ...], list[Override]] = {}
    applying = [each for each in entries if not each.disputed]
    settled = list(applying)
    for theirs in (each for each in entries if each.disputed):
        if ours := tuple(each for each in settled if are_rivals(each, theirs, course, undecided)):
            waiting.setdefault(ours, []).append(theirs)
            continue
        applying.append(theirs)
        if theirs.subject not in course.by_hand or theirs.kind == "item":  # A part takes several entries.
            settled.append(theirs)
    return applying, [Disagreement(ours, tuple(theirs)) for ours, theirs in waiting.items()]


def _accepts(check: Override, score: Override, undecided: Mark) -> bool:
    """Whether `check` accepts the very automatic result that `score` replaces."""
    if check.kind != "checked" or score.group:
        return False
    if score.kind == "total":
        return check.subject == undecided.status
    flags = [flag for flag in undecided.flags if flag.code == check.subject]
    return score.kind == "task" and any(tasks_named(flag, undecided) == [score.subject] for flag in flags)
