"""Carries the decisions across a new run of `grade`.

Before the run, every entry is tied to the work that the folder holds, since that is what its author saw.
So a decision that was typed yesterday cannot reach the hand-in that arrives today.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..course.overrides import Override
from ..marking.assigning import entries_by_student
from ..marking.binding import Binder, note_id
from ..marking.examined import MISSING
from ..marking.former_groups import former_group
from ..marking.groups import reaching
from ..marking.mark import Seen
from ..marking.work import Work
from .class_marks import works_of
from .finished import Finished
from .ledger import Ledger, entry_id

# One student's entries, each with the name by which it calls them.
_Entries = Sequence[tuple[Override, str]]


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
    """The ledger, once the class has been graded again."""
    old, new = works_of(before), works_of(now)
    same = {key for key in old.keys() & new.keys() if _is_same_hand_in(old[key], new[key])}
    binder = Binder(before.course, ledger.notes)
    notes = dict(_notes_on_absence(binder, ledger, old, new, _entries_of(overrides, now)))
    if before.graded_by != now.graded_by:
        for key, entries in _entries_of(overrides, before).items():
            notes.update(_notes_after_upgrade(binder, old[key], new[key], entries) if key in same else ())

    resubmitted, former_groups = dict(ledger.resubmitted), dict(ledger.former_groups)
    for_groups = [each for each in overrides if each.group]
    for key in old.keys() & new.keys():
        if key not in same:
            sides = {side for side, facts in new[key].sides.items() if old[key].sides.get(side) != facts}
            resubmitted[key] = resubmitted.get(key, frozenset()) | sides
        staying = reaching(for_groups, new[key].examined.code)
        for entry in reaching(for_groups, old[key].examined.code):
            if entry not in staying:
                record = former_group(new[key] if key in same else old[key], entry)
                former_groups[key] = tuple(dict.fromkeys([*former_groups.get(key, ()), record]))
    return replace(ledger.with_notes(notes, now.course), resubmitted=resubmitted, former_groups=former_groups)


def _notes_after_upgrade(
    binder: Binder, old: Work, new: Work, entries: _Entries
) -> Iterator[tuple[str, Seen]]:
    """Another release may word a flag differently, or sum up the same code differently.

    So for an unchanged hand-in, each decision that applied before is tied to the new facts as well.
    """
    for decision, student in entries:
        seen = binder.seen_before(decision, student)
        if seen and seen.covers(old.seen_by(decision)):
            facts = tuple(dict.fromkeys((*seen.facts, *new.seen_by(decision).facts)))
            yield note_id(decision, student), replace(seen, facts=facts)


def _notes_on_absence(
    binder: Binder,
    ledger: Ledger,
    old: Mapping[str, Work],
    new: Mapping[str, Work],
    entries: Mapping[str, _Entries],
) -> Iterator[tuple[str, Seen]]:
    """Without a roster, a student who handed in nothing is not in the class, so their 0 had nothing to note.

    If their work arrives, a score that stood in the file all along must not reach it.
    """
    known_code = {work.examined.files_digest for work in old.values()}
    for key in new.keys() - old.keys():
        if new[key].examined.files_digest in known_code:  # It was here before, under another name.
            continue
        absent = replace(new[key], examined=MISSING)
        for decision, student in entries.get(key, ()):
            is_old_score = decision.kind in ("task", "total") and entry_id(decision, student) in ledger.held
            if is_old_score and not binder.seen_before(decision, student):
                yield note_id(decision, student), absent.seen_by(decision)


def _entries_of(overrides: Sequence[Override], finished: Finished) -> dict[str, list[tuple[Override, str]]]:
    """Nothing is refused, since two names that now mean two students may have meant one in the last run."""
    own = [each for each in overrides if each.students]
    return entries_by_student(own, finished.submissions, is_strict=False)[0]


def _is_same_hand_in(old: Work, new: Work) -> bool:
    was, now = old.examined, new.examined
    if (was.status, was.report_digest, old.minute) != (now.status, now.report_digest, new.minute):
        return False
    return was.files_digest == now.files_digest or (bool(old.sources) and old.sources == new.sources)
