"""Words a verdict for the student."""

import builtins
from collections.abc import Callable, Iterable

from ..catalogue import Catalogue, all_messages
from ..console import as_text
from ..running.protocol import Note, Outcome, Place
from ..running.session import SourceFacts
from .exam import Exam, agrees, options_of
from .examiner import Verdict
from .findings import Trial, in_whole_numbers
from .showing import LINE_WIDTH, as_lines, difference, inline, nearest_option, shape_of
from .study import Study

# The text of a line of the submission; empty if there is none.
SourceLine = Callable[[Place], str]

_MOST_PRINTED_LINES = 8


def _labelled(label: str, lines: list[str]) -> list[str]:
    return [f"{label} {lines[0]}"] if len(lines) == 1 else [label, *(f"  {line}" for line in lines)]


def heading(exam: Exam, place: Place | None, result: str) -> str:
    where = f"{place.file}:{place.line}" if place else exam.target.file
    return as_text(f"{exam.id}  {result}  {where}  {exam.target.name.rpartition('.')[2]}")


def cited_places(verdict: Verdict, found: Study) -> tuple[Place, ...]:
    outcomes = [trial.outcome for trial in (found.smallest_failure, found.other_failure) if trial]
    if verdict.failure and (verdict.status == "timeout" or not outcomes):
        outcomes.append(verdict.failure)
    return verdict.shortcuts or tuple(place for outcome in outcomes for place in outcome.frames)


class Explainer:
    def __init__(self, say: Catalogue, source_line: SourceLine, cpu_seconds: float) -> None:
        self.say, self.source_line, self.cpu_seconds = say, source_line, cpu_seconds

    def _frames(self, frames: Iterable[Place]) -> list[str]:
        lines = (
            f"  {at.file}:{at.line}  {code}" for at in frames if (code := self.source_line(at).strip()[:160])
        )
        return list(dict.fromkeys(lines))

    def _trouble(self, exam: Exam, outcome: Outcome) -> list[str]:
        values = {"function": exam.target.name, "file": exam.target.file, "seconds": f"{self.cpu_seconds:g}"}
        error = ": ".join(filter(None, (outcome.error_type, outcome.message.strip())))
        if outcome.kind == "unwritten" and len(outcome.frames) > 1:
            return [self.say("outcome.needs_unwritten"), *self._frames(outcome.frames)]
        if outcome.kind == "unwritten":
            return [self.say("outcome.unwritten")]
        if outcome.kind == "missing" and outcome.frames:
            return [self.say("outcome.needs_missing"), *self._frames(outcome.frames)]
        return [self.say(f"outcome.{outcome.kind}", error=error, **values), *self._frames(outcome.frames)]

    def _answers(self, exam: Exam, trial: Trial) -> list[str]:
        got = trial.outcome.value
        expected = nearest_option(trial.case.expected, got)
        if not agrees(exam.comparison, expected, expected, trial.case.arguments):  # Its halves mark ties.
            whole = in_whole_numbers(exam, trial, expected)
            expected = expected if whole is None else whole
        lines = _labelled(self.say("example.expected"), as_lines(expected))
        if trial.outcome.kind != "value":
            return lines + self._trouble(exam, trial.outcome)
        lines += _labelled(self.say("example.got"), as_lines(got))
        if len(options_of(trial.case.expected)) > 1:
            lines.append(self.say("example.one_of_several"))
        ours, theirs = shape_of(expected), shape_of(got)
        if ours and theirs and ours != theirs and len(ours) > 1:
            lines.append(self.say("example.shape", expected=ours, got=theirs))
        elif len(inline(expected)) > LINE_WIDTH // 2:
            if at := difference(exam.comparison, got, expected):
                lines.append(
                    self.say("example.difference", index=at[0], expected=inline(at[1]), got=inline(at[2]))
                )
            elif (
                isinstance(got, list | str | bytes)
                and hasattr(expected, "__len__")
                and len(got) != len(expected)
            ):
                lines.append(self.say("example.length", expected=len(expected), got=len(got)))
        return lines

    def example(self, exam: Exam, trial: Trial, title: str = "example.heading") -> list[str]:
        lines = []
        for name, argument in zip(exam.target.parameters, trial.case.arguments, strict=False):
            shown = as_lines(argument)
            # Whether a subtraction wraps round depends on it.
            shown[-1] += "  (uint8)" if getattr(argument, "dtype", None) == "uint8" else ""
            lines += _labelled(f"{name} =", shown)
        lines += self._answers(exam, trial)
        if at := trial.outcome.overflow:
            lines += [self.say("example.overflow"), *self._frames([at])]
        if printed := trial.outcome.printed.strip().splitlines()[-_MOST_PRINTED_LINES:]:
            lines += [self.say("example.printed"), *(f"  | {line[:LINE_WIDTH]}" for line in printed)]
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
            lines += [self.say(key, titles="; ".join(titles))] if titles else []
        return lines if any(verdict.passed) else []

    def _without_example(self, exam: Exam, failure: Outcome) -> list[str]:
        if failure.kind == "value":
            return [self.say("example.none")]
        # The message, or a made-up type's name, could hold a graded input.
        error_type = failure.error_type if hasattr(builtins, failure.error_type) else "Exception"
        frames = tuple(Place(frame.file, frame.line) for frame in failure.frames)
        return self._trouble(exam, Outcome(failure.kind, error_type=error_type, frames=frames))

    def explain(self, exam: Exam, verdict: Verdict, found: Study, facts: SourceFacts) -> list[str]:
        """The lines under a task's heading."""
        lines = self._checks(exam, verdict) if verdict.status != "passed" else []
        trial = found.smallest_failure
        if exam.target.script_receiver and not facts.place and verdict.status in ("wrong", "unwritten"):
            names = {"function": exam.target.name, "receiver": exam.target.script_receiver}
            lines.insert(0, self.say("remark.script", file=exam.target.file, **names))
        for use in verdict.shortcuts[:5]:
            lines += [
                self.say("outcome.shortcut", file=use.file, line=use.line, name=use.name),
                *self._frames([use]),
            ]
        if trial and trial.outcome.kind in ("unwritten", "syntax", "missing"):
            lines += self._trouble(exam, trial.outcome)
        elif trial:
            lines += self.example(exam, trial)
        if found.region:
            lines.append(self.say(f"region.{found.region}"))
        if found.other_failure:
            lines += self.example(exam, found.other_failure, "example.other")
        if verdict.failure and not verdict.shortcuts and (not trial or verdict.status == "timeout"):
            lines += self._without_example(exam, verdict.failure)
        for note in facts.failed_statements[:1] if verdict.status == "error" else ():
            lines.append(
                self.say("remark.failed_statement", file=note.file, line=note.line, detail=note.detail)
            )
        if mistake := found.mistake:
            question = self.say.question(exam.id, mistake.id, **mistake.values)
            lines.append(question if mistake.is_whole else self.say("mistake.as_a_part", question=question))
        if verdict.spared_stages and verdict.status in ("passed", "wrong", "error"):
            lines.append(self.say("remark.stand_ins", stages=", ".join(verdict.spared_stages)))
        if verdict.changed_argument:
            lines.append(self.say("remark.changed_argument"))
        return [as_text(part) for line in lines for part in line.split("\n")]

    def remarks(self, notes: Iterable[Note]) -> list[str]:
        """Module-level trouble, which costs nothing by itself."""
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
