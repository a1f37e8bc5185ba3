"""Holds each decision against the work that its author saw, and finds which decisions still apply.

An entry from the desk says in `about` what it saw. For an entry that was typed, or stored by an earlier
release, the folder notes the work to which it first applied. Both kinds are then treated alike.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..course.course import Course
from ..course.errors import InputError
from ..course.overrides import Override, with_items
from ..course.points import clean, shown
from ..kit.catalogue import LANGUAGES, Catalogue
from .assigning import folded
from .disputes import separated
from .mark import Disagreement, OutdatedDecision, Seen
from .work import PERSONAL_KINDS, Work, fact, worth_of

# Several entries of these kinds may differ in nothing but their words. Other entries can be reworded freely.
_TOLD_APART_BY_WORDS = ("comment", "deduct", "checked")
# The statuses of a student who has no code to grade.
_WITHOUT_WORK = ("missing", "damaged", "encrypted", "empty", "not_zip", "too_large", "no_code")


@dataclass(frozen=True)
class Bound:
    """One student's entries, sorted by whether they apply."""

    # With their points in proportion to what the task is worth now, and their lines where they now are.
    applying: tuple[Override, ...] = ()
    outdated: tuple[OutdatedDecision, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()


def note_id(decision: Override, student: str) -> str:
    """Names the note on one entry for one student. It stays when the entry is moved, or others join it."""
    words = decision.reason if decision.kind in _TOLD_APART_BY_WORDS and not decision.item else ""
    points = None if decision.kind == "comment" and decision.item else decision.points
    place = decision.subject, decision.group, decision.flag, decision.line, decision.item
    value = points, decision.due and decision.due.isoformat(), sorted(decision.missing), words
    # Sixteen digits, since this one must differ from every other note of the class.
    identity = decision.kind, folded(student), place, value, decision.about.get(student)
    return fact(*identity) + fact(identity)[:6]


@dataclass
class Binder:
    """Binds the entries of one class. It collects in `new_notes` what the folder has to remember."""

    course: Course
    # By `note_id`.
    notes: Mapping[str, Seen] = field(default_factory=dict)
    # True when the work is about to be replaced. Then every entry that applies gets a note, so that "before"
    # can be shown later, and an entry that only the new course allows is left for the new work.
    is_last_look: bool = False
    new_notes: dict[str, Seen] = field(default_factory=dict)

    def with_shared_points(self, overrides: Sequence[Override]) -> list[Override]:
        """Scales the rubric items and the entries for a group. They are about no student's work."""
        scaled = []
        for each in overrides:
            note = None if each.students else self.note_shared_points(each)
            scaled.append(_scaled(each, note.out_of, worth_of(each, self.course)) if note else each)
        return scaled if scaled == list(overrides) else with_items(scaled)

    def note_shared_points(self, entry: Override) -> Seen | None:
        """The note on what the task was worth when an item, or an entry for a group, first applied."""
        worth = worth_of(entry, self.course)
        if worth is None:
            return None
        return self.notes.get(note_id(entry, "")) or self._first_note(entry, "", Seen((), {}, worth))

    def bind(self, work: Work, entries: Sequence[tuple[Override, str]]) -> Bound:
        """`entries` are those that reach this student, each with the name by which it calls them."""
        current, outdated = [], []
        for decision, student in entries:
            bound = self.held_against(work, decision, student) if student else decision
            if isinstance(bound, Override):
                current.append(bound)
            # If a 0 for lack of work was accepted, the TA must hear that work has arrived.
            elif work.is_affected_by(decision) or decision.subject in _WITHOUT_WORK:
                outdated.append(bound)
        undecided = work.undecided if any(each.disputed for each in current) else None
        applying, disagreements = separated(current, self.course, undecided)
        disagreements = [replace(each, key=work.submission.key) for each in disagreements]
        return Bound(tuple(applying), tuple(outdated), tuple(disagreements))

    def held_against(self, work: Work, decision: Override, student: str) -> Override | OutdatedDecision:
        """The entry as it applies to this student's work, or what has changed since it was made."""
        if decision.kind in PERSONAL_KINDS and not decision.flag:
            return decision
        now, before = work.seen_by(decision), self.seen_before(decision, student)
        if before is None:
            # A pair can be cleared before the copy check flags it.
            if work.is_affected_by(decision) or decision.kind == "cleared":
                self._first_note(decision, student, now)
            return _scaled(decision, None, now.out_of)
        # With the very same files, a task's code is the same, even if it was summed up in another way then.
        is_on_a_task = decision.subject in self.course.task_points and not (decision.flag or decision.line)
        is_same_code = is_on_a_task and now.files_digest != "" and now.files_digest == before.files_digest
        holding = decision if is_same_code or before.covers(now) else _at_its_new_line(work, decision, before)
        if holding is None and decision.kind in PERSONAL_KINDS:
            return replace(decision, flag="")  # It stays, but no longer answers a flag with a new cause.
        if holding is None:
            return OutdatedDecision(decision, student, before, now, work.submission.key)
        if self.is_last_look:
            out_of = now.out_of if before.out_of is None else before.out_of
            seen = replace(work.seen_by(holding), facts=before.facts, out_of=out_of)
            self.new_notes[note_id(decision, student)] = seen
        return _scaled(holding, before.out_of, now.out_of)

    def seen_before(self, decision: Override, student: str) -> Seen | None:
        """What the author of an entry saw of this student's work. None if it has never applied."""
        if note := self.notes.get(note_id(decision, student)):
            return note
        if student in decision.about:
            summary = {language: Catalogue(language)("seen.unknown") for language in LANGUAGES}
            # A person may have kept a typed entry by adding `about`. Its points keep their old scale.
            typed = self.notes.get(note_id(replace(decision, about={}), student))
            out_of = typed.out_of if typed else None
            return Seen(tuple(decision.about[student].split()), summary, out_of)
        return None

    def _first_note(self, decision: Override, student: str, seen: Seen) -> Seen | None:
        most = self.course.max_score if seen.out_of is None else seen.out_of
        if decision.out_of is None and abs(decision.points) > most:
            if self.is_last_look:
                return None
            key = {"task": "score", "total": "total"}.get(decision.kind, "points")
            problem = f"must be at most {shown(most)}, not {shown(abs(decision.points))}"
            raise InputError(f"{decision.where}: {key} {problem}.")
        self.new_notes[note_id(decision, student)] = seen
        return seen


def _at_its_new_line(work: Work, decision: Override, before: Seen) -> Override | None:
    """A comment whose line has only moved, at its new place."""
    tried = set()
    for place in work.places_like(decision) if decision.line else ():
        if (line := work.line_at(place)) not in tried:
            tried.add(line)
            if before.covers(work.seen_by(moved := replace(decision, line=place))):
                return moved
    return None


def _scaled(decision: Override, noted_worth: float | None, worth: float | None) -> Override:
    """A score follows what its task is worth, in proportion. A total stays the number that was chosen."""
    was_worth = noted_worth if decision.out_of is None else decision.out_of
    if worth is None or was_worth is None or was_worth == worth:
        return decision
    if decision.kind == "total":
        return replace(decision, out_of=was_worth)
    points = decision.points * worth / was_worth if was_worth else 0
    return replace(decision, points=clean(points), out_of=worth)
