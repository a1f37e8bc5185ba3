"""Carries the decisions across a new run of `grade`.

Before the run, every entry is tied to the work that the folder holds, since that is what its author saw.
So a decision that was typed yesterday cannot reach the hand-in that arrives today.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..course.overrides import Override
from ..marking.assigning import entries_by_student
from ..marking.binding import Binder, note_id
from ..marking.work import Work
from .class_marks import works_of
from .finished import Finished
from .ledger import Ledger


def with_last_look(ledger: Ledger, before: Finished, overrides: Sequence[Override]) -> Ledger:
    """The ledger, with a note on what each of `overrides` is about in the class as it was last graded."""
    binder = Binder(before.course, ledger.notes, is_last_look=True)
    # An entry on a task or a part that is new to the course cannot have seen the earlier results.
    points = before.course.points
    overrides = [
        each
        for each in overrides
        if each.kind not in ("task", "comment", "item") or not each.subject or each.subject in points
    ]
    works = works_of(before)
    for override in overrides:
        if not override.students:
            binder.note_shared_points(override)
    for key, entries in _entries_of(overrides, before).items():
        binder.bind(works[key], entries)
    return ledger.with_notes(binder.new_notes, before.course)


def with_new_work(ledger: Ledger, before: Finished, now: Finished, overrides: Sequence[Override]) -> Ledger:
    """The ledger, once the class has been graded again.

    Another release may word a flag differently, or sum up the same code differently. So where a hand-in is
    unchanged, each decision that applied before such an upgrade is tied to the new facts as well.
    """
    old, new = works_of(before), works_of(now)
    same = {key for key in old.keys() & new.keys() if _is_same_hand_in(old[key], new[key])}
    binder, notes = Binder(before.course, ledger.notes), {}
    if before.graded_by != now.graded_by:
        for key, entries in _entries_of(overrides, before).items():
            for decision, student in entries if key in same else ():
                seen = binder.seen_before(decision, student)
                if seen and seen.covers(old[key].seen_by(decision)):
                    facts = tuple(dict.fromkeys((*seen.facts, *new[key].seen_by(decision).facts)))
                    notes[note_id(decision, student)] = replace(seen, facts=facts)
    resubmitted = dict(ledger.resubmitted)
    for key in (old.keys() & new.keys()) - same:
        sides = {side for side, facts in new[key].sides.items() if old[key].sides.get(side) != facts}
        resubmitted[key] = resubmitted.get(key, frozenset()) | sides
    return replace(ledger.with_notes(notes, now.course), resubmitted=resubmitted)


def _entries_of(overrides: Sequence[Override], finished: Finished) -> dict[str, list[tuple[Override, str]]]:
    """Nothing is refused, since two names that now mean two students may have meant one in the last run."""
    own = [each for each in overrides if each.students]
    return entries_by_student(own, finished.submissions, is_strict=False)[0]


def _is_same_hand_in(old: Work, new: Work) -> bool:
    was, now = old.examined, new.examined
    if (was.status, was.report_digest, old.minute) != (now.status, now.report_digest, new.minute):
        return False
    return was.files_digest == now.files_digest or (bool(old.sources) and old.sources == new.sources)
