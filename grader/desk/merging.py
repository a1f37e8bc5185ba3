"""Takes another TA's decisions into ours.

An entry that we have already, with the same answer, counts once. One that contradicts ours is added with
`disputed = true`, and waits for a person. Everything else is added as it is.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..batch.ledger import Ledger, entry_id, entry_ids
from ..course.overrides import PAIR_KINDS, Override
from ..marking.assigning import Names, entries_by_student
from ..marking.binding import Binder, note_id
from ..marking.disputes import answer_of, are_rivals, question_of
from ..marking.mark import OutdatedDecision, Seen
from ..marking.parts import ITEM_KEYS
from ..marking.work import PERSONAL_KINDS
from .editor import Editor, Removal, for_students, plain_number
from .record import Decision, EntryChange

# What becomes of one entry for one student.
ADDED, DISPUTED, SAME, KNOWN = "added", "disputed", "same", "known"
# Where one entry has several outcomes, the first of these wins.
_BY_WEIGHT = (DISPUTED, ADDED, KNOWN, SAME)
# The facts of work that nobody can name. They match no hand-in, so a person has to keep the entry.
_UNKNOWN_WORK = "unknown"


@dataclass(frozen=True)
class Merged:
    """What a merge changes, and what it has to tell."""

    change: EntryChange
    # How many decisions had each outcome. An entry for several students counts once for each.
    outcomes: Counter[str]
    # For our ledger: the work that their typed entries saw.
    notes: dict[str, Seen]


@dataclass
class Merger:
    """Make one for each merge. `marked` is our class, and `ours` its ledger."""

    finished: Finished
    marked: ClassMarks
    ours: Ledger
    # The ledger of the other TA's folder, or an empty one.
    theirs: Ledger
    # For their entries that do not say who made them.
    author: str
    # Whether to take entries that we have removed or turned down since we first had them.
    again: bool = False
    _outcomes: Counter[str] = field(default_factory=Counter, init=False)
    _notes: dict[str, Seen] = field(default_factory=dict, init=False)
    _removals: list[Removal] = field(default_factory=list, init=False)

    def __post_init__(self) -> None:
        course = self.finished.course
        self._present, self._names = entry_ids(self.marked.entries), Names(self.finished.submissions)
        self._marks = {mark.submission.key: mark for mark in self.marked.marks}
        self._our_binder = Binder(course, self.ours.notes, is_last_look=True)
        self._their_binder = Binder(course, {**self.ours.notes, **self.theirs.notes}, is_last_look=True)

    def merge(self, incoming: Sequence[Override]) -> Merged:
        """`incoming` are the entries of their file."""
        our_general = [
            each for each in self._our_binder.with_shared_points(self.marked.entries) if not each.students
        ]
        incoming = self._with_our_item_ids(self._their_binder.with_shared_points(incoming), our_general)
        added = self._for_students([each for each in incoming if each.students])
        for entry in (each for each in incoming if each.group):
            added += self._general(entry, our_general)
        used = {entry.get("item") for _, entry in added}
        for item in (each for each in incoming if each.kind == "item"):
            is_needed = item.item in used and all(each.item != item.item for each in our_general)
            added += self._general(item, our_general, is_needed)
        change = Editor(self.finished, self.marked).without(self._removals) + EntryChange(added=added)
        return Merged(change, self._outcomes, self._notes)

    def _with_our_item_ids(self, incoming: Sequence[Override], ours: Sequence[Override]) -> list[Override]:
        """An item that we have too takes our id. One whose id we use in another part gets a new id."""
        our_items = {each.item: each for each in ours if each.kind == "item" and not each.disputed}
        taken, ids = {*our_items, *(each.item for each in incoming)}, {}
        for item in (each for each in incoming if each.kind == "item"):
            namesake = our_items.get(item.item)
            if namesake and namesake.subject == item.subject:
                continue
            equal = [each.item for each in our_items.values() if _item_content(each) == _item_content(item)]
            if equal:
                ids[item.item] = equal[0]
            elif namesake:
                ids[item.item] = next(name for n in count(2) if (name := f"{item.item}-{n}") not in taken)
        return [replace(each, item=ids.get(each.item, each.item)) for each in incoming]

    def _general(self, entry: Override, ours: list[Override], is_needed: bool = False) -> list[Decision]:
        """Merges a rubric item, or an entry for a group. What is added also joins `ours`."""
        rivals = [each for each in ours if are_rivals(each, entry, self.finished.course, None)]
        outcome = ADDED if is_needed else self._outcome([(entry, "")], rivals)
        self._outcomes[outcome] += 1
        if outcome in (SAME, KNOWN):
            return []
        written = self._written(entry, outcome)
        if note := self._their_binder.note_shared_points(entry):
            written.setdefault("out_of", plain_number(note.out_of or 0))
        if entry.kind == "item":
            entry = replace(entry, key=rivals[0].key if rivals else _free_key(entry, ours))
            written = {name: value for name, value in {**written, "key": entry.key}.items() if value != ""}
        ours.append(entry)
        return [(entry.kind, written)]

    def _for_students(self, incoming: Sequence[Override]) -> list[Decision]:
        """Merges the entries that name students. One for several may be added for only some of them."""
        outcomes = self._outcomes_by_name(incoming)
        added: list[Decision] = []
        for entry in incoming:
            # A name that is nobody here may be of another section. Its entry is kept, and gets a notice.
            by_name = {
                name: outcomes.get((entry.where, name)) or self._outcome([(entry, name)], [])
                for name in entry.students
            }
            if entry.kind in PAIR_KINDS:
                together = min(by_name.values(), key=_BY_WEIGHT.index)
                by_name = dict.fromkeys(by_name, together)
                self._outcomes[together] += 1
            else:
                self._outcomes.update(by_name.values())
            for outcome in (ADDED, DISPUTED):
                if names := [name for name, each in by_name.items() if each == outcome]:
                    added.append((entry.kind, self._stamped(entry, names, outcome)))
        return added

    def _outcomes_by_name(self, incoming: Sequence[Override]) -> dict[tuple[str, str], str]:
        """By an entry's place in their file, and a name in that entry."""
        by_student, _ = entries_by_student(incoming, self.finished.submissions, is_strict=False)
        outcomes: dict[tuple[str, str], str] = {}
        for key, entries in by_student.items():
            # Their file may hold both sides of a disagreement of their own.
            questions: dict[object, list[tuple[Override, str]]] = {}
            for entry, name in entries:
                question = question_of(entry, self.finished.course), entry.disputed
                questions.setdefault(question, []).append((entry, name))
            for answers in questions.values():
                outcome = self._outcome_for(key, answers)
                for entry, name in answers:
                    so_far = outcomes.get((entry.where, name), SAME)  # A group's name comes once a member.
                    outcomes[entry.where, name] = min(so_far, outcome, key=_BY_WEIGHT.index)
        return outcomes

    def _outcome_for(self, key: str, answers: Sequence[tuple[Override, str]]) -> str:
        """What becomes of their entries on one question about one student. A part may have several."""
        work, mark, course = self.marked.works[key], self._marks[key], self.finished.course
        held = [(self._their_binder.held_against(work, entry, name), name) for entry, name in answers]
        theirs = [
            (each.decision if isinstance(each, OutdatedDecision) else each, name) for each, name in held
        ]

        def rivals_among(entries: Sequence[Override]) -> list[Override]:
            first = theirs[0][0]
            return [
                each for each in entries if each.students and are_rivals(each, first, course, work.undecided)
            ]

        waiting = [each for disagreement in mark.disagreements for each in disagreement.theirs]
        rivals = rivals_among([*self.marked.overrides.get(key, ()), *waiting])
        in_force = {each.where for each in rivals}
        stale = rivals_among(
            [each for each, _ in self.marked.named.get(key, ()) if each.where not in in_force]
        )
        is_current = all(
            isinstance(each, Override) and not self._is_of_unknown_work(each, name) for each, name in held
        )
        outcome = self._outcome(theirs, rivals if is_current else [*rivals, *stale])
        if outcome in (ADDED, DISPUTED) and is_current:  # They have seen the new work, and we have not.
            self._removals += [(each, key) for each in stale]
        return outcome

    def _outcome(self, theirs: Sequence[tuple[Override, str]], rivals: Sequence[Override]) -> str:
        ids = {entry_id(entry, name) for entry, name in theirs}
        answers = {answer_of(entry) for entry, _ in theirs}
        sides = [{answer_of(each) for each in rivals if each.disputed == side} for side in (False, True)]
        if ids <= self._present or answers in sides:
            return SAME
        if ids <= self.ours.held and not self.again:
            return KNOWN
        return DISPUTED if rivals else ADDED

    def _is_of_unknown_work(self, entry: Override, name: str) -> bool:
        """A typed entry does not say which hand-in it saw. That matters if there was more than one."""
        if entry.kind in PERSONAL_KINDS or self._their_binder.seen_before(entry, name):
            return False
        return any(
            self.marked.works[key].side_of(entry) in self.ours.resubmitted.get(key, ())
            for key in self._names.meant_by(name)
        )

    def _stamped(self, entry: Override, names: Sequence[str], outcome: str) -> dict[str, Any]:
        """Their entry for these students, with what is known of the work that it saw."""
        written, about = for_students(self._written(entry, outcome), names), {}
        for name in names:
            if seen := self._their_binder.seen_before(entry, name):
                about[name] = " ".join(seen.facts)
                if seen.out_of is not None:
                    written.setdefault("out_of", plain_number(seen.out_of))
                if seen.files_digest or name not in entry.about:
                    self._notes[note_id(replace(entry, about=about), name)] = seen
            elif self._is_of_unknown_work(entry, name):
                about[name] = _UNKNOWN_WORK
        return {**written, "about": about} if about else written

    def _written(self, entry: Override, outcome: str) -> dict[str, Any]:
        written = {**entry.written, "by": entry.by or self.author}
        if entry.item:
            written["id" if entry.kind == "item" else "item"] = entry.item
        return {**written, "disputed": True} if outcome == DISPUTED else written


def _item_content(item: Override) -> tuple[object, ...]:
    return item.subject, answer_of(item)


def _free_key(item: Override, ours: Sequence[Override]) -> str:
    """Our keys never move, so their item keeps its key only if that is free."""
    taken = {each.key for each in ours if each.kind == "item" and each.subject == item.subject}
    return next((key for key in (item.key, *ITEM_KEYS) if key and key not in taken), "")
