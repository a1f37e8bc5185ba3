"""Puts decisions into words, with titles in place of ids."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from ..course.overrides import Override
from ..course.points import shown, signed
from ..kit.hand_in import HandInRules, part_title
from ..output.staff_words import StaffWords
from .record import Decision, Entry
from .state import Desk, Step

# More students than this are counted, not named.
_MOST_NAMED = 3


@dataclass(frozen=True)
class Describer:
    desk: Desk
    say: StaffWords

    def step(self, step: Step) -> str:
        """One line that tells a TA what undo would take back."""
        # Earlier changes of a step only prepare the last one, or repeat it for a group's other members.
        change = step.changes[-1]
        items = [entry for kind, entry in (*change.gone, *change.added) if kind == "item"]
        added = [each for each in change.added if not _is_remainder(each, change.gone)]
        if added:
            # A new rubric item is named through the comment that gives it.
            decisions = [(kind, entry) for kind, entry in added if kind != "item"] or added
        else:
            decisions = [("item", item) for item in items] or list(change.gone)
        kind, entry = decisions[0]
        if names := self._reached(step, decisions[0], items, is_added=bool(added)):
            entry = {**entry, "students": names}
        what = self.entry(kind, entry, items)
        if len(decisions) > 1:
            what = self.say("step.and_more", what=what, count=len(decisions) - 1)
        if step.action == "keep":
            return self.say("step.kept", what=what)
        return what if added else self.say("step.removed", what=what)

    def _reached(self, step: Step, decision: Decision, items: Sequence[Entry], is_added: bool) -> list[str]:
        """Everyone to whom the step gave this decision, or from whom it took it."""
        effect = self.effect(*decision, items)

        def having_it(decisions: Sequence[Decision]) -> list[str]:
            same = [entry for kind, entry in decisions if self.effect(kind, entry, items) == effect]
            return [name for entry in same for name in _students_of(entry)]

        names = []
        for change in step.changes:
            if is_added:
                names += having_it([each for each in change.added if not _is_remainder(each, change.gone)])
            else:
                still = having_it(change.added)
                names += [name for name in having_it(change.gone) if name not in still]
        return list(dict.fromkeys(names))

    def entry(self, kind: str, entry: Entry, items: Sequence[Entry] = ()) -> str:
        """What an entry decides, and for whom. `items` are rubric items that may no longer exist."""
        return " · ".join(filter(None, [self.effect(kind, entry, items), self.whom(entry)]))

    def effect(self, kind: str, entry: Entry, items: Sequence[Entry] = ()) -> str:
        """What an entry decides, such as "Score: Forward DCT 9"."""
        if "item" in entry:
            item = next((each for each in items if each.get("id") == entry["item"]), None)
            entry = {**entry, **(item or self._items.get(entry["item"], {}))}
        words = []
        if subject := entry.get("task") or entry.get("part"):
            words.append(self.desk.finished.course.title_of(subject))
        if code := entry.get("rule") or (entry.get("flag") if kind == "checked" else ""):
            words.append(self.say.name("flag", code))
        words += [shown(entry[key]) for key in ("score", "total") if key in entry]
        if entry.get("points"):
            words.append(signed(-entry["points"] if kind == "deduct" else entry["points"]))
        if due := entry.get("due"):
            words.append(f"{due:%Y-%m-%d %H:%M}" if isinstance(due, datetime) else str(due))
        if missing := entry.get("missing"):
            titles = map(self.report_part, [missing] if isinstance(missing, str) else missing)
            words.append(self.say("desk.lacks", parts=", ".join(titles)))
        words += [entry[key] for key in ("text", "line") if key in entry]
        title = self.say.name("kind", kind).capitalize()
        return f"{title}: {' '.join(words)}" if words else title

    def whom(self, entry: Entry) -> str:
        if "group" in entry:
            return self.say("desk.everyone_with", group=self.group(entry["task"], entry["group"]))
        return self._named(_students_of(entry))

    def students(self, who: Sequence[int]) -> str:
        """The students at these positions."""
        return self._named([self.desk.finished.submissions[number].key for number in who])

    def _named(self, names: Sequence[str]) -> str:
        if len(names) > _MOST_NAMED:
            return self.say("desk.student_count", count=len(names))
        return ", ".join(f"{name} {self._names.get(name, '')}".strip() for name in names)

    def group(self, task_id: str, name: str) -> str:
        """The title of a group of students with one mistake."""
        kind, _, value = name.partition(":")
        if kind == "mistake":
            return "; ".join(self.say.mistake(task_id, each) for each in value.split("+"))
        if kind == "status":
            return self.say.name("failure", value).rstrip(".")
        return self.say(f"group.{kind}")

    def report_part(self, part: str) -> str:
        return part_title(part, self.desk.finished.course.hand_in or HandInRules(), self.say)

    def note(self, line: str) -> str:
        """A line of the notes on an upload. It names a student and, after two spaces, their open flags."""
        student, _, codes = line.partition("  ")
        if not all(f"flag.{code}" in self.say for code in codes.split()):
            return self.say.translated(line)
        titles = ", ".join(self.say.name("flag", code) for code in codes.split())
        return f"{student}: {titles}" if titles else student

    def signature(self, decision: Override) -> str:
        """Who made a decision, and when. An entry that was typed by hand may say neither."""
        when = f"{decision.at:%Y-%m-%d %H:%M}" if decision.at else ""
        return " · ".join(filter(None, [decision.by, when]))

    @cached_property
    def _names(self) -> dict[str, str]:
        return {student.key: student.name for student in self.desk.finished.submissions}

    @cached_property
    def _items(self) -> dict[str, Entry]:
        rubric = self.desk.marked.rubric
        return {item.id: {"part": item.part, "text": item.text, "points": item.points} for item in rubric}


def _students_of(entry: Entry) -> list[str]:
    named = entry.get("students", entry.get("student", []))
    return [str(name) for name in (named if isinstance(named, list) else [named])]


def _is_remainder(decision: Decision, gone: Sequence[Decision]) -> bool:
    """Whether an added entry is one of the removed ones again, for fewer students."""

    def without_students(entry: Entry) -> Entry:
        return {key: value for key, value in entry.items() if key not in ("student", "students", "about")}

    kind, entry = decision
    return any(
        kind == old_kind
        and "students" in old
        and len(entry.get("students", [""])) < len(old["students"])
        and without_students(entry) == without_students(old)
        for old_kind, old in gone
    )
