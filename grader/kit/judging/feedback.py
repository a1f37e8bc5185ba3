"""Puts a verdict, and what the study of it found, into words for the student."""

import builtins
from collections.abc import Callable, Iterable

from ..catalogue import Catalogue, all_messages
from ..console import as_text
from ..running.protocol import Note, Outcome, Place
from ..running.session import SourceFacts
from .exam import Exam
from .examiner import LOOPS, Verdict
from .example_text import example_lines
from .explanation import right_checks
from .findings import Mistake, Trial
from .study import Study

# The text of a line of the submission; empty if there is none.
SourceLine = Callable[[Place], str]

_MOST_SHORTCUTS = 5


def heading(exam: Exam, place: Place | None, result: str) -> str:
    """The first line of a task's feedback: its id, the `result`, and where its function is."""
    where = f"{place.file}:{place.line}" if place else exam.target.file
    return as_text(f"{exam.id}  {result}  {where}  {exam.target.name.rpartition('.')[2]}")


def cited_places(verdict: Verdict, found: Study) -> tuple[Place, ...]:
    """The lines of the student's code that the feedback quotes: shortcuts, or tracebacks."""
    outcomes = [trial.outcome for trial in (found.smallest_failure, found.other_failure) if trial]
    if verdict.failure and (verdict.status == "timeout" or not outcomes):
        outcomes.append(verdict.failure)
    return verdict.shortcuts or tuple(place for outcome in outcomes for place in outcome.frames)


class Explainer:
    """Writes the feedback on one submission's tasks, in the language of `say`."""

    def __init__(self, say: Catalogue, source_line: SourceLine, cpu_seconds: float) -> None:
        self.say, self.source_line, self.cpu_seconds = say, source_line, cpu_seconds

    def _frames(self, frames: Iterable[Place]) -> list[str]:
        lines = (
            f"  {at.file}:{at.line}  {code}" for at in frames if (code := self.source_line(at).strip()[:160])
        )
        return list(dict.fromkeys(lines))

    def _trouble(self, exam: Exam, outcome: Outcome) -> list[str]:
        """How a call ended that gave no value."""
        values = {"function": exam.target.name, "file": exam.target.file, "seconds": f"{self.cpu_seconds:g}"}
        error = ": ".join(filter(None, (outcome.error_type, outcome.message.strip())))
        if outcome.kind == "unwritten" and len(outcome.frames) > 1:
            return [self.say("outcome.needs_unwritten"), *self._frames(outcome.frames)]
        if outcome.kind == "unwritten":
            return [self.say("outcome.unwritten")]
        if outcome.kind == "missing" and outcome.frames:
            return [self.say("outcome.needs_missing"), *self._frames(outcome.frames)]
        return [self.say(f"outcome.{outcome.kind}", error=error, **values), *self._frames(outcome.frames)]

    def example(self, exam: Exam, trial: Trial, title: str = "example.heading") -> list[str]:
        """One public input, with the right answer and what the code did, under the message `title`."""
        outcome = trial.outcome
        trouble = [] if outcome.kind == "value" else self._trouble(exam, outcome)
        overflow = self._frames([outcome.overflow]) if outcome.overflow else []
        if title == "example.heading" and trial.case.is_large:
            title = "example.large"
        lines = example_lines(exam, trial, self.say, trouble, overflow)
        return [self.say(title), *(f"  {line}" for line in lines)]

    def _checks(self, exam: Exam, verdict: Verdict) -> list[str]:
        lines = []
        hung = {id(trial.case) for trial in verdict.answers if trial.outcome.kind == "timeout"}
        keys = [
            "checks.right" if ok else "checks.wrong" if hung.isdisjoint(map(id, g.cases)) else "checks.hung"
            for g, ok in zip(exam.groups, verdict.passed, strict=True)
        ]
        for key in ("checks.right", "checks.wrong", "checks.hung"):
            titles = [self.say(g.title) for g, own in zip(exam.groups, keys, strict=True) if own == key]
            if titles:
                lines.append(self.say(key, titles="; ".join(titles)))
        return lines if any(verdict.passed) else []

    def _without_example(self, exam: Exam, failure: Outcome) -> list[str]:
        """What can be said of a failure on a graded input, without giving that input away."""
        if failure.kind == "value":
            return [self.say("example.none")]
        # The message, or a made-up type's name, could hold a graded input.
        error_type = failure.error_type if hasattr(builtins, failure.error_type) else "Exception"
        frames = tuple(Place(frame.file, frame.line) for frame in failure.frames)
        return self._trouble(exam, Outcome(failure.kind, error_type=error_type, frames=frames))

    def _shortcut(self, exam: Exam, use: Place) -> list[str]:
        values: dict[str, object] = {"file": use.file, "line": use.line}
        if not use.name.startswith(LOOPS):
            sentence = self.say("outcome.shortcut", name=use.name, **values)
        elif exam.loops:
            sentence = self.say(
                "outcome.loops", depth=use.name.removeprefix(LOOPS), most=exam.loops, **values
            )
        else:
            sentence = self.say("outcome.loop", **values)
        return [sentence, *self._frames([use])]

    def _question(self, exam: Exam, mistake: Mistake) -> str:
        """A message may say that all else is right. It then has a second wording, for use as a part."""
        as_a_part = f"mistake.{mistake.id}.part"
        is_tracks_own = f"mistake.{exam.id}/{mistake.id}" in self.say
        if not mistake.is_whole and not is_tracks_own and as_a_part in self.say:
            return self.say(as_a_part, **mistake.values)
        return self.say.question(exam.id, mistake.id, **mistake.values)

    def _mistakes(self, exam: Exam, verdict: Verdict, found: Study) -> list[str]:
        mistakes = found.mistakes or tuple(filter(None, [found.mistake]))
        questions = [self._question(exam, mistake) for mistake in mistakes]
        if not questions:
            return []
        explanation, is_all = found.explanation, found.is_all_explained
        if len(questions) == 1:
            lines = [questions[0] if is_all else self.say("mistake.as_a_part", question=questions[0])]
        else:
            title = "mistake.together" if is_all else "mistake.as_parts"
            lines = [self.say(title), *(f"  - {question}" for question in questions)]
        if explanation and not is_all and len(mistakes) == len(explanation.mistakes):
            are_right = right_checks(exam, explanation.excused)
            checks = zip(exam.groups, are_right, verdict.passed, strict=True)
            titles = [self.say(group.title) for group, is_right, passed in checks if is_right and not passed]
            # If that is all of them, the other fault shows in an example only, and the list would confuse.
            if titles and not all(are_right):
                lines.append(self.say("mistake.right_otherwise", titles="; ".join(titles)))
        return lines

    def _examples(self, exam: Exam, verdict: Verdict, found: Study) -> list[str]:
        trial, lines = found.smallest_failure, []
        if trial and trial.outcome.kind in ("unwritten", "syntax", "missing"):
            lines += self._trouble(exam, trial.outcome)
        elif trial:
            lines += self.example(exam, trial)
        if found.region:
            lines.append(self.say(f"region.{found.region}"))
        if found.other_failure:
            lines += self.example(exam, found.other_failure, "example.other")
        is_told = trial and (verdict.status != "timeout" or trial.outcome.kind == "timeout")
        if verdict.failure and not verdict.shortcuts and not is_told:
            lines += self._without_example(exam, verdict.failure)
        return lines

    def explain(self, exam: Exam, verdict: Verdict, found: Study, facts: SourceFacts) -> list[str]:
        """The lines under a task's heading: its checks, a failing example, its mistakes, and remarks."""
        lines = []
        if exam.target.script_receiver and not facts.place and verdict.status in ("wrong", "unwritten"):
            names = {"function": exam.target.name, "receiver": exam.target.script_receiver}
            lines.append(self.say("remark.script", file=exam.target.file, **names))
        if verdict.status != "passed":
            lines += self._checks(exam, verdict)
        for use in verdict.shortcuts[:_MOST_SHORTCUTS]:
            lines += self._shortcut(exam, use)
        lines += self._examples(exam, verdict, found)
        if verdict.status == "error" and facts.failed_statements:
            note = facts.failed_statements[0]
            lines.append(
                self.say("remark.failed_statement", file=note.file, line=note.line, detail=note.detail)
            )
        lines += self._mistakes(exam, verdict, found)
        if verdict.spared_stages and verdict.status in ("passed", "wrong", "error"):
            lines.append(self.say("remark.stand_ins", stages=", ".join(verdict.spared_stages)))
        if verdict.changed_argument and not exam.may_change_arguments:
            lines.append(self.say("remark.changed_argument"))
        return [as_text(part) for line in lines for part in line.split("\n")]

    def remarks(self, notes: Iterable[Note]) -> list[str]:
        """A sentence for each module-level statement that failed. That costs nothing by itself."""
        remarks, troubled_files = [], set()
        for note in sorted(set(notes), key=lambda note: (note.file, note.line, note.detail)):
            # Such errors only follow from the statement that was skipped before them.
            if note.file in troubled_files and note.detail.startswith("NameError"):
                continue
            troubled_files.add(note.file)
            key = f"note.{note.kind}" if f"note.{note.kind}" in all_messages() else "note.error"
            detail = " ".join(note.detail.split()) or note.kind
            remarks.append(as_text(self.say(key, file=note.file, line=note.line, detail=detail)))
        return remarks
