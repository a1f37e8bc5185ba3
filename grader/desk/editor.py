"""Works out how overrides.toml changes when a TA decides something. It writes nothing itself."""

import getpass
import os
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any

from ..batch.class_marks import ClassMarks
from ..batch.finished import Finished
from ..batch.ledger import load_ledger
from ..course.errors import InputError
from ..course.overrides import PAIR_KINDS, STAMP_KEYS, Override, read_override
from ..course.points import clean
from ..course.toml_table import Table
from ..marking.assigning import Names, folded
from ..marking.binding import Binder
from ..marking.disputes import are_rivals
from ..marking.mark import Disagreement, OutdatedDecision
from ..marking.parts import ITEM_KEYS, RubricItem
from ..marking.work import PERSONAL_KINDS, fact, worth_of
from .record import Decision, Entry, EntryChange

AUTHOR_VARIABLE = "JPEG_GRADER_AUTHOR"
# An entry, and the key of a student whom it should no longer reach. No key means the whole entry.
Removal = tuple[Override, str | None]


def default_author() -> str:
    """The name under which decisions are recorded, unless the TA gives one."""
    try:
        return os.environ.get(AUTHOR_VARIABLE) or getpass.getuser()
    except (OSError, KeyError, ImportError):  # An account without a name, as in some containers.
        return ""


def for_students(entry: Entry, students: Sequence[str]) -> dict[str, Any]:
    """The same entry for other students, with only their stamps."""
    whom = {"student": students[0]} if len(students) == 1 else {"students": list(students)}
    rest = {key: value for key, value in entry.items() if key not in ("student", "students")}
    if isinstance(rest.get("about"), Mapping):
        rest["about"] = {name: facts for name, facts in rest["about"].items() if name in students}
    return {**(whom if students else {}), **{key: value for key, value in rest.items() if value != {}}}


@dataclass
class Editor:
    """Makes the EntryChange for one step. It knows the entries as `marked` had them, so use it once."""

    finished: Finished
    marked: ClassMarks
    author: str = ""

    def decide(self, added: Sequence[Decision] = (), removed: Sequence[Override] = ()) -> EntryChange:
        """Stamps and adds entries, and removes others.

        A new entry takes the place of the student's earlier score, and of any outdated entry on the same
        question. Raises InputError for an entry that the file would refuse.
        """
        removals: list[Removal] = [(each, None) for each in removed]
        stamped = []
        for kind, entry in added:
            decision = self._read(kind, entry)
            removals += self._replaced_by(decision)
            stamped.append((kind, {**entry, **self._stamp(decision)}))
        return self.without(removals) + EntryChange(added=stamped)

    def keep(self, outdated: OutdatedDecision) -> EntryChange:
        """Applies an outdated decision to the work as it is now."""
        decision, key = outdated.decision, outdated.key
        entry = {name: value for name, value in decision.written.items() if name not in STAMP_KEYS}
        if decision.kind not in PAIR_KINDS:
            entry = for_students(entry, [key])
        if decision.line:
            entry = self._on_the_same_text(entry, decision, key)
        if outdated.before.out_of is not None:
            entry.setdefault("out_of", plain_number(outdated.before.out_of))
        if decision.disputed:
            entry["disputed"] = True
        stamp = self._stamp(self._read(decision.kind, entry))
        if decision.kind in PAIR_KINDS:  # Nobody has looked at the other student's work again.
            stamp["about"] = {**decision.about, outdated.student: stamp["about"][outdated.student]}
        return self.drop(outdated) + EntryChange(added=[(decision.kind, {**entry, **stamp})])

    def drop(self, outdated: OutdatedDecision) -> EntryChange:
        """Removes an outdated decision for this student, so that their automatic mark stands."""
        return self.without([(outdated.decision, outdated.key)])

    def settle(self, disagreement: Disagreement, take_theirs: bool) -> EntryChange:
        """Keeps one side of a disagreement, and removes the other."""
        key = disagreement.key or None
        if not take_theirs:
            return self.without([(each, key) for each in disagreement.theirs])
        # If a third TA disagreed too, their entry goes on waiting.
        first = disagreement.theirs[0]
        is_part = first.subject in self.finished.course.by_hand and first.kind != "item"
        theirs = [each for each in disagreement.theirs if is_part and each.by == first.by] or [first]
        chosen = []
        for each in theirs:
            entry = each.written
            if key and each.kind not in PAIR_KINDS:  # For its other students, the entry goes on waiting.
                student = next(name for name in each.students if key in self._names.meant_by(name))
                entry = self._narrowed(each, student, [key])
            chosen.append((each.kind, {name: value for name, value in entry.items() if name != "disputed"}))
        return self.without([(each, key) for each in (*disagreement.ours, *theirs)]) + EntryChange(
            added=chosen
        )

    def new_item(
        self, part: str, text: str, points: float, keys: Sequence[str] = (), line: str = "", code: str = ""
    ) -> EntryChange:
        """Adds a rubric item under the first free key, and gives it to the students with these `keys`.

        `part` is "" for a reusable comment. If the rubric has that very item already, it is used.
        """
        rubric = [item for item in self.marked.rubric if item.part == part]
        for item in rubric:
            if (item.text, item.points) == (text, points):
                return self._give(item.id, part, keys, line, code)
        # The id comes from the words, so that two TAs who write the same item get one item by a merge.
        taken = {each.item for each in self.marked.entries}
        ids = (fact(part, folded(text), clean(points), attempt)[:6] for attempt in count())
        item_id = next(each for each in ids if each not in taken)
        key = next((key for key in ITEM_KEYS if all(item.key != key for item in rubric)), "")
        entry = _item_entry(RubricItem(item_id, part, key, text, points))
        return self.decide([("item", entry)]) + self._give(item_id, part, keys, line, code)

    def edit_item(self, item_id: str, text: str, points: float) -> EntryChange:
        """Changes an item's words and points, and so the mark of everyone who has it. Its key stays."""
        entry = _item_entry(replace(self._item(item_id), text=text, points=points))
        old = [each for each in self.marked.entries if each.kind == "item" and each.item == item_id]
        return self.decide([("item", entry)], old)

    def remove_item(self, item_id: str) -> EntryChange:
        """Removes an item, and takes it from everyone who has it."""
        return self.decide(removed=[each for each in self.marked.entries if each.item == item_id])

    def toggle(self, item_id: str, keys: Sequence[str], line: str = "", code: str = "") -> EntryChange:
        """Takes an item from these students if all of them have it, and otherwise gives it to them."""
        part = self._item(item_id).part
        if all(self._uses(item_id, key, line) for key in keys):
            return self.without([(each, key) for key in keys for each in self._uses(item_id, key, line)])
        return self._give(item_id, part, keys, line, code)

    def without(self, removals: Sequence[Removal]) -> EntryChange:
        """Removes entries. One that names several students stays for the others."""
        leaving: dict[str, set[str | None]] = {}
        entries = {}
        for override, key in removals:
            leaving.setdefault(override.where, set()).add(key)
            entries[override.where] = override
        gone, added = [], []
        for where, override in entries.items():
            gone.append((override.kind, override.written))
            if None not in leaving[where] and override.kind not in PAIR_KINDS:
                added += self._for_the_others(override, leaving[where])
        return EntryChange(gone, added)

    def _for_the_others(self, override: Override, leaving: Collection[str | None]) -> list[Decision]:
        untouched, entries = [], []
        for name in override.students:
            keys = self._names.meant_by(name)
            staying = [key for key in keys if key not in leaving]
            if staying == keys:
                untouched.append(name)
            elif staying:  # `name` is a group's, and these are its other members.
                entries.append(self._narrowed(override, name, staying))
        if untouched:
            entries.append(for_students(override.written, untouched))
        return [(override.kind, entry) for entry in entries]

    def _narrowed(self, override: Override, name: str, keys: Sequence[str]) -> dict[str, Any]:
        """The entry for just these students, whom it calls `name`. It stays about the same work."""
        entry = for_students(override.written, keys)
        if seen := self._binder.seen_before(override, name):
            entry["about"] = dict.fromkeys(keys, " ".join(seen.facts))
            if seen.out_of is not None:
                entry.setdefault("out_of", plain_number(seen.out_of))
        return entry

    def _read(self, kind: str, entry: Entry) -> Override:
        decision = read_override(kind, Table(entry, ""), self.finished.course)
        for item in self.marked.rubric if kind == "comment" else ():
            if item.id == decision.item and item.part:
                return replace(decision, subject=item.part)
        return decision

    def _stamp(self, decision: Override) -> dict[str, Any]:
        """Who decides, when, on which work, and out of how many points."""
        stamp: dict[str, Any] = {}
        worth = worth_of(decision, self.finished.course)
        if worth is not None and decision.out_of is None:
            stamp["out_of"] = plain_number(worth)
        if self.author.strip():  # As the file's reader would leave it, so that undo finds the entry again.
            stamp["by"] = unicodedata.normalize("NFC", " ".join(self.author.split()))
        stamp["at"] = datetime.now().astimezone().replace(microsecond=0)
        about = {}
        for name in decision.students if decision.kind not in PERSONAL_KINDS or decision.flag else ():
            works = [self.marked.works[key] for key in self._names.meant_by(name)]
            if facts := dict.fromkeys(each for work in works for each in work.seen_by(decision).facts):
                about[name] = " ".join(facts)
        return {**stamp, "about": about} if about else stamp

    def _replaced_by(self, new: Override) -> list[Removal]:
        if new.group:
            return [(old, None) for old in self.marked.entries if new.slot and old.slot == new.slot]
        removals: list[Removal] = []
        for key in (key for name in new.students for key in self._names.meant_by(name)):
            for old, _ in self.marked.named.get(key, ()):
                if new.slot and (old.kind, old.subject) == (new.kind, new.subject):
                    removals.append((old, key))
            undecided = self.marked.works[key].undecided
            for outdated in self._outdated.get(key, ()):
                if are_rivals(outdated.decision, new, self.finished.course, undecided):
                    removals.append((outdated.decision, key))
        return removals

    def _on_the_same_text(self, entry: Entry, decision: Override, key: str) -> dict[str, Any]:
        """A kept comment follows its line's text. If that text is gone, the comment is on no line."""
        work = self.marked.works[key]
        for place in work.places_like(decision) if decision.code else [decision.line]:
            line = work.line_at(place)
            if line and line.text.startswith(decision.code):  # A long line is stored cut short.
                return {**entry, "line": place}
        return {name: value for name, value in entry.items() if name != "line"}

    def _give(self, item_id: str, part: str, keys: Sequence[str], line: str, code: str) -> EntryChange:
        place = {name: value for name, value in (("task", part), ("line", line), ("code", code)) if value}
        lacking = [key for key in keys if not self._uses(item_id, key, line)]
        return self.decide([("comment", {"student": key, "item": item_id, **place}) for key in lacking])

    def _uses(self, item_id: str, key: str, line: str) -> list[Override]:
        """The student's own entries that give them this item at this place."""
        own = self.marked.overrides.get(key, ())
        return [each for each in own if (each.item, each.line) == (item_id, line) and each.students]

    def _item(self, item_id: str) -> RubricItem:
        for item in self.marked.rubric:
            if item.id == item_id:
                return item
        raise InputError(f'The rubric has no item "{item_id}".')

    @cached_property
    def _names(self) -> Names:
        return Names(self.finished.submissions)

    @cached_property
    def _binder(self) -> Binder:
        return Binder(self.finished.course, {**load_ledger(self.finished.out).notes, **self.marked.new_notes})

    @cached_property
    def _outdated(self) -> dict[str, tuple[OutdatedDecision, ...]]:
        return {mark.submission.key: mark.outdated for mark in self.marked.marks if mark.outdated}


def _item_entry(item: RubricItem) -> dict[str, Any]:
    entry = {"id": item.id, "part": item.part, "key": item.key}
    return {
        **{key: value for key, value in entry.items() if value},
        "text": item.text,
        "points": plain_number(item.points),
    }


def plain_number(points: float) -> float:
    """A whole number without its ".0", as a person would type it."""
    return int(points) if float(points).is_integer() else points
