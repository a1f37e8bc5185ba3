"""What a decision is about: one task's code, a line, the report, the hand-in's time, or a flag's cause.

`Work.seen_by` sums that up as short digests, called facts. A decision keeps the facts of the work that its
author saw, and applies only while the present facts are among them. Facts hold no path and no wording of
ours, so two TAs who grade the same download get the same ones.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timezone
from functools import cached_property

from ..course.course import Course
from ..course.errors import InputError
from ..course.overrides import Override
from ..course.points import shown
from ..examine.code_digest import code_digests
from ..examine.results import TaskResult
from ..intake.flags import Flag
from ..intake.submission import Submission
from ..kit.catalogue import LANGUAGES, Catalogue
from .examined import Examined
from .lateness import as_time
from .lines import LineInContext, lines_in_context
from .mark import LATENESS, Mark, Seen
from .marker import make_mark
from .settling import tasks_named

# These are about the person, so they stay whatever is handed in.
PERSONAL_KINDS = ("extension", "bonus", "copying")
# These do nothing but lift a flag or a deduction, so they have no effect once that is gone.
_LIFTING_KINDS = ("checked", "waive")
# Flags that only decisions raise. They have no cause in the hand-in.
_RAISED_BY_DECISIONS = ("unused_override", "decision_outdated")


def fact(*values: object) -> str:
    """A short digest. Ten hex digits suffice, as it is compared only with the same student's earlier work."""
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:10]


@dataclass(frozen=True)
class _Aspect:
    """One side of a hand-in, with the key and the values of a message that describes it."""

    facts: tuple[str, ...]
    message: str
    values: Mapping[str, object]


@dataclass
class Work:
    """One student's hand-in as it was graded, before any decision."""

    submission: Submission
    examined: Examined
    course: Course
    # Gives the files by their paths, or None if they are gone. Most decisions do not need them.
    read_files: Callable[[], Mapping[str, bytes] | None] = dict
    # The flags that only the whole class shows, such as `report_identical`.
    class_flags: Sequence[Flag] = ()
    # The keys of those with whom the copy check pairs this student.
    partners: Sequence[str] = ()

    @cached_property
    def undecided(self) -> Mark:
        """The mark without any decision."""
        return make_mark(self.submission, self.examined, self.course)

    @cached_property
    def sources(self) -> Mapping[str, bytes]:
        """The Python files, by their paths."""
        return {name: data for name, data in (self.read_files() or {}).items() if name.endswith(".py")}

    @property
    def minute(self) -> str:
        """When it was handed in, in UTC where the zone is known. It is "" if there is no time."""
        if self.submission.submitted_at is None:
            return ""
        moment = self.course.deadlines.in_zone(self.submission.submitted_at)
        return f"{moment.astimezone(timezone.utc) if moment.tzinfo else moment:%Y-%m-%d %H:%M}"

    @cached_property
    def sides(self) -> dict[str, object]:
        """The facts of each task, of the report, of the time, and of all together. See `side_of`."""
        sides = {f"task {task}": self.facts_of_task(task) for task in self.course.task_points}
        report, time = self._report().facts, self._time().facts
        return {**sides, "report": report, "time": time, "all": (self._whole().facts, time)}

    def facts_of_task(self, task_id: str) -> tuple[str, ...]:
        """They change when the code that this task can reach changes."""
        return self._task(task_id).facts

    def side_of(self, decision: Override) -> str:
        """The narrowest of `sides` that holds all that `decision` is about."""
        subject = decision.subject
        if decision.flag or decision.line or subject in self.course.parts_on_code:
            return "all"
        if decision.kind == "report" or (subject in self.course.by_hand and self.examined.report):
            return "report"
        if subject in self.course.task_points:
            return f"task {subject}"
        return "time" if subject == "late" else "all"

    def seen_by(self, decision: Override) -> Seen:
        """The part of this work that `decision` is about, as it is now."""
        aspects = [self._subject_of(decision), self._cause_of(decision.flag) if decision.flag else None]
        present = [aspect for aspect in aspects if aspect]
        facts = tuple(each for aspect in present for each in aspect.facts)
        if decision.kind == "total" and decision.points > self.course.max_score:
            facts += ("above the full score",)
        # A flag that is accepted stays accepted when some of its causes go. All else must stay as it was.
        if decision.kind not in _LIFTING_KINDS:
            facts = (fact(*facts),)
        summary = {
            language: Catalogue(language)(f"seen.{present[0].message}", **present[0].values)
            for language in LANGUAGES
            if present
        }
        examined = self.examined
        out_of = worth_of(decision, self.course)
        return Seen(facts, summary, out_of, examined.files_digest, examined.report_digest)

    def is_affected_by(self, decision: Override) -> bool:
        """False for a decision that has nothing to act on, such as the waiver of a rule that is kept."""
        if self.examined.status == "grader_error":  # Nothing is known of the work, and it has no total.
            return decision.kind == "total"
        if decision.kind == "cleared":
            return bool(self.partners)
        if decision.kind not in _LIFTING_KINDS or decision.subject in _RAISED_BY_DECISIONS:
            return True
        names = {self.examined.status, *self._flags, *(each.rule for each in self.undecided.deductions)}
        if self.partners:
            names.add("similar_code")
        if decision.subject.startswith(("report_part", "report_picture")) and self.examined.report:
            return True  # A person's reading of the report may bring such a deduction.
        if decision.kind == "waive" and decision.subject == "late" and names.intersection(LATENESS):
            return True
        return bool(names & {decision.subject, decision.flag})

    def places_like(self, decision: Override) -> list[str]:
        """Each "file:line" to which the line of a comment may have moved, the nearest first."""
        file, _, number = decision.line.rpartition(":")
        lines = self._lines_of(file)
        return [f"{file}:{each}" for each in sorted(lines, key=lambda each: abs(each - int(number)))]

    def line_at(self, place: str) -> LineInContext | None:
        """The line at "file:line". None if there is no such line."""
        file, _, number = place.rpartition(":")
        return self._lines_of(file).get(int(number))

    def _subject_of(self, decision: Override) -> _Aspect | None:
        kind, subject = decision.kind, decision.subject
        if kind in PERSONAL_KINDS or (kind == "deduct" and decision.flag):
            return None
        if kind in _LIFTING_KINDS:
            return self._cause_of(subject)
        if kind == "report":
            return self._report()
        if kind == "cleared":
            return self._code()
        if kind == "total":
            return self._all_that_is_marked()
        if decision.line:
            return self._line(decision.line)
        if subject in self.course.parts_on_code:
            return self._code()
        if subject in self.course.by_hand:
            return self._report() if self.examined.report else self._whole()
        return self._task(subject) if subject else self._whole()

    def _cause_of(self, name: str) -> _Aspect:
        """`name` is a flag, a status, or the rule of a deduction."""
        examined, flags = self.examined, self._flags.get(name, [])
        if name == "late" or name in LATENESS:
            return self._time()
        if name == examined.status:
            return self._whole()
        if name in _RAISED_BY_DECISIONS:
            return _Aspect((fact(self._whole().facts, self._time().facts),), "text", {"text": name})
        if name == "similar_code" and self.partners:
            facts = tuple(fact(examined.files_digest, partner) for partner in self.partners)
            return _Aspect(facts, "partners", {"partners": ", ".join(self.partners)})
        if name == "zip_name":
            return _Aspect((fact(examined.archive_name),), "text", {"text": examined.archive_name or "-"})
        if name == "folders":
            message = "in_folders" if examined.in_their_folders else "not_in_folders"
            return _Aspect((fact(examined.in_their_folders),), message, {})
        if name == "no_report" or (name.startswith("report_") and name != "report_identical"):
            return self._report()
        if not flags:
            return _Aspect((fact(name, "gone"),), "no_flag", {"flag": name})
        facts = tuple(each for flag in flags for each in self._facts_of(flag))
        return _Aspect(facts, "text", {"text": " ".join(flag.detail for flag in flags)})

    def _facts_of(self, flag: Flag) -> list[str]:
        if tasks := tasks_named(flag, self.undecided):
            return [fact(flag.code, self._task(task).facts) for task in tasks]
        if self.examined.code and flag in self.examined.code.flags:
            return [fact(flag.code, self._code().facts)]
        report = self.examined.report_digest if flag.code == "report_identical" else ""
        return [fact(flag.code, flag.detail, report)]

    def _task(self, task_id: str) -> _Aspect:
        task = self._results.get(task_id)
        if task is None:
            return _Aspect((fact(task_id, self.examined.status),), *self._without_code())
        values = {"task": task_id, "score": shown(task.score), "max_score": shown(task.max_score)}
        digest = task.code_digest or self._digests_from_sources.get(task_id) or self.examined.files_digest
        return _Aspect((fact(task_id, digest),), "task", values)

    def _line(self, place: str) -> _Aspect:
        line = self.line_at(place)
        if line is None:
            return _Aspect(self._code().facts, "no_line", {"place": place})
        facts = (fact(place.rpartition(":")[0], line.text, line.context),)
        return _Aspect(facts, "text", {"text": f"{place}  {line.text}"})

    def _code(self) -> _Aspect:
        examined = self.examined
        facts = (fact(examined.status, examined.files_digest),)
        if examined.code is None:
            return _Aspect(facts, *self._without_code())
        values = {"score": shown(examined.code.score), "max_score": shown(examined.code.max_score)}
        return _Aspect(facts, "code", values)

    def _without_code(self) -> tuple[str, dict[str, object]]:
        status = self.examined.status
        return "missing" if status == "missing" else "ungraded", {"status": status}

    def _report(self) -> _Aspect:
        report, digest = self.examined.report, self.examined.report_digest
        if report is None:
            return _Aspect((fact("no report"),), "no_report", {})
        values = {"name": report.name, "words": len((report.text or "").split())}
        return _Aspect((fact(digest or report.text),), "report", values)

    def _whole(self) -> _Aspect:
        code = self._code()
        return _Aspect((fact(code.facts, self._report().facts),), code.message, code.values)

    def _all_that_is_marked(self) -> _Aspect:
        """Every task's code, and the report. Unlike `_whole`, it stays if only a comment changes."""
        whole = self._whole()
        if not self._results:
            return whole
        tasks = sorted(self._task(task_id).facts for task_id in self._results)
        return _Aspect((fact(tasks, self._report().facts),), whole.message, whole.values)

    def _time(self) -> _Aspect:
        """Where the time is not known, only another file shows that there is a later hand-in."""
        moment, deadlines = self.submission.submitted_at, self.course.deadlines
        if moment is None or "time_unknown" in self._flags:
            name = self.submission.lms_entry or self.submission.label.rpartition("/")[2]
            return _Aspect((fact(name, self._whole().facts),), "no_time", {"name": name or "-"})
        return _Aspect((fact(self.minute),), "time", {"time": as_time(moment, deadlines).strip()})

    def _lines_of(self, file: str) -> Mapping[int, LineInContext]:
        return lines_in_context(self.sources.get(file, b""))

    @cached_property
    def _digests_from_sources(self) -> Mapping[str, str]:
        """Results of releases 1.0 and 1.1 have no digest of each task's code."""
        try:
            return code_digests(self.sources, self.course.code.tasks) if self.sources else {}
        except InputError:  # The track is gone.
            return {}

    @cached_property
    def _results(self) -> dict[str, TaskResult]:
        return {task.id: task for task in self.examined.code.tasks} if self.examined.code else {}

    @cached_property
    def _flags(self) -> dict[str, list[Flag]]:
        by_code: dict[str, list[Flag]] = {}
        for flag in (*self.undecided.flags, *self.undecided.settled, *self.class_flags):
            by_code.setdefault(flag.code, []).append(flag)
        return by_code


def worth_of(decision: Override, course: Course) -> float | None:
    """What the thing is worth on which `decision` gives points. None if its points follow nothing."""
    if decision.kind == "total":
        return course.max_score
    if decision.kind == "task":
        return course.points.get(decision.subject)
    if decision.kind == "comment" and decision.item:
        return None  # It has the points of its item, which follow the part's.
    return course.by_hand.get(decision.subject) if decision.kind in ("comment", "item") else None
