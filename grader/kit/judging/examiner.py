"""Decides which checks of each task a submission passes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..running.protocol import Outcome, Place
from ..running.session import Session
from .exam import Case, Exam, agrees, options_of
from .findings import Trial

# After one of these, asking again would only repeat it, or cost another time limit.
_FINAL = {"timeout", "shortcut"}
# An endless loop that keeps what it makes fills the memory first.
_RUNAWAYS = {"timeout", "memory"}
_ENDS_AN_ATTEMPT = {"shortcut", "disk"}
_NOT_THERE = {"unwritten", "missing", "not_classmethod", "syntax"}


@dataclass(frozen=True)
class Verdict:
    # "passed", "wrong", or the kind of the Outcome that went wrong.
    status: str
    passed: tuple[bool, ...]
    failure: Outcome | None = None
    shortcuts: tuple[Place, ...] = ()
    stand_ins: tuple[str, ...] = ()
    changed_argument: bool = False
    # The stand-ins that took the place of a failing stage which the task calls.
    spared_stages: tuple[str, ...] = ()
    # Each case that was asked, and how it ended. A check stops at its first call without a value.
    answers: tuple[Trial, ...] = field(default=(), compare=False, repr=False)

    def weight_in(self, exam: Exam) -> int:
        return sum(group.weight for group, passed in zip(exam.groups, self.passed, strict=True) if passed)


def _gravity(failure: Outcome) -> tuple[bool, bool]:
    return failure.kind in _ENDS_AN_ATTEMPT, failure.kind in _FINAL


def _form(answer: object) -> str | None:
    return "list" if isinstance(answer, list) else str(getattr(answer, "dtype", "")) or None


class Examiner:
    def __init__(self, session: Session, exams: Iterable[Exam], isolates: bool) -> None:
        """With `isolates`, a task that fails in a used worker gets a second chance in a new one."""
        self.session, self.isolates = session, isolates
        self.verdicts: dict[str, Verdict] = {}
        self._habits: set[str] = set()
        session.survey({exam.id: exam.stages for exam in exams})

    def applies(self, case: Case) -> bool:
        return case.habit is None or case.habit in self._habits

    def begin(self, exam: Exam, stand_ins: tuple[str, ...], share_of_time: float = 1) -> None:
        self.session.begin(exam.id, stand_ins, exam.bans, self.session.cpu_seconds * share_of_time)

    def _attempt(self, exam: Exam, stand_ins: tuple[str, ...]) -> Verdict:
        self.begin(exam, stand_ins)
        passed = [True] * len(exam.groups)
        failure: Outcome | None = None
        answers = []
        waiting = [
            (i, case) for i, group in enumerate(exam.groups) for case in group.cases if self.applies(case)
        ]
        while waiting and not (failure and failure.kind in _ENDS_AN_ATTEMPT):
            if failure and failure.kind in _RUNAWAYS:
                # A hang costs its own check. The others share one more allowance, so the task still ends.
                self.begin(exam, stand_ins, 1 / (len(passed) - 1))
            asked = [each for each in waiting if each[0] == waiting[0][0]] if failure else waiting
            ends = [at for at, (one, other) in enumerate(pairwise(asked)) if one[0] != other[0]]
            outcomes = self.session.calls([c.request for _, c in asked], [c.accepted for _, c in asked], ends)
            for outcome, (index, case) in zip(outcomes, asked, strict=False):
                answers.append(Trial(case, outcome, exam.accepts(outcome, case)))
                if not answers[-1].is_right:
                    passed[index] = False
                    failure = max(failure or outcome, outcome, key=_gravity)
            waiting = [each for each in waiting if each[0] > index]
        # The moment at which a full folder is noticed varies, so the mark must not depend on it.
        if (failure and failure.kind == "disk") or self.session.has_filled_disk():
            return Verdict("disk", (False,) * len(passed), Outcome("disk"), (), stand_ins)
        if failure and failure.kind == "shortcut":
            used = tuple(replace(place, name=failure.message) for place in failure.frames[-1:])
            return Verdict(
                "shortcut",
                (False,) * len(passed),
                failure,
                used or (Place(exam.target.file, 1, failure.message),),
            )
        status = "passed" if failure is None else "wrong" if failure.kind == "value" else failure.kind
        changed = any(trial.outcome.changed_argument for trial in answers)
        return Verdict(status, tuple(passed), failure, (), stand_ins, changed, answers=tuple(answers))

    def _isolated_attempt(self, exam: Exam, stand_ins: tuple[str, ...]) -> Verdict:
        was_fresh = self.session.is_fresh
        verdict = self._attempt(exam, stand_ins)
        if self.isolates and not was_fresh and verdict.status not in {"passed", *_FINAL, *_NOT_THERE}:
            self.session.close()
            if not self._fails_again(exam, verdict):
                self.session.close()
                return self._attempt(exam, stand_ins)
        return verdict

    def _fails_again(self, exam: Exam, verdict: Verdict) -> bool:
        """Whether the smallest failure of each check comes about in a new worker too."""
        wrong = {id(t.case): t.outcome.kind for t in verdict.answers if not t.is_right}
        self.begin(exam, verdict.stand_ins)
        for group in exam.groups:
            for case in sorted((c for c in group.cases if id(c) in wrong), key=lambda case: case.bulk)[:1]:
                outcome = self.session.call(case.request)
                if outcome.kind != wrong[id(case)] or exam.accepts(outcome, case):
                    return False
        return bool(wrong)

    def failed_stages(self, exam: Exam) -> list[str]:
        return [s for s in exam.stages if s in self.verdicts and self.verdicts[s].status != "passed"]

    def _routes(self, exam: Exam) -> list[tuple[str, ...]]:
        """The sets of stand-ins to try, likeliest first. A task is right if it is right with any of them."""
        if self.session.stand_in is None:
            return [()]
        doubtful = [s for s in exam.stages if s not in self.verdicts or self.verdicts[s].status != "passed"]
        # A stage that is wrong alone may still fit its caller, as when the two divide the work differently.
        usable = [
            s
            for s in doubtful
            if s not in self.verdicts or self.verdicts[s].status not in _FINAL | _RUNAWAYS | _NOT_THERE
        ]
        routes = [doubtful, exam.stages, [s for s in doubtful if s not in usable]]
        routes += [[s for s in doubtful if s != own] for own in usable if own in self.verdicts]
        return list(dict.fromkeys(map(tuple, routes)))

    def _best_attempt(self, exam: Exam) -> Verdict:
        first, *others = self._routes(exam)
        best = latest = self._isolated_attempt(exam, first)
        for stand_ins in others:
            if latest.status in ("passed", "timeout"):
                break
            latest = self._isolated_attempt(exam, stand_ins)
            # A shortcut that vanishes with other stand-ins was a stage's, not this task's.
            if latest.weight_in(exam) > best.weight_in(exam) or (best.shortcuts and not latest.shortcuts):
                best = latest
        return self._with_own_forms(exam, best) if best.status in ("wrong", "error") else best

    def _with_own_forms(self, exam: Exam, best: Verdict) -> Verdict:
        """A caller may count on the form that its stage returns, as `~mask` does on booleans."""
        stand_ins = self._routes(exam)[0]
        models = {
            stage: trial.outcome.value
            for stage in set(stand_ins) & set(self.failed_stages(exam))
            for trial in self.verdicts[stage].answers[:1]
            if _form(trial.outcome.value) not in (None, _form(options_of(trial.case.expected)[0]))
        }
        if models:
            self.session.models[exam.id] = models
            if (other := self._isolated_attempt(exam, stand_ins)).weight_in(exam) > best.weight_in(exam):
                return other
            del self.session.models[exam.id]
        return best

    def _learn_habits(self, exam: Exam) -> None:
        for habit in exam.habits:
            outcome = self.session.call(habit.case.request)
            if agrees(habit.comparison, outcome.value, habit.case.expected, habit.case.arguments):
                self._habits.add(habit.name)

    def judge(self, exam: Exam) -> Verdict:
        uses = set(self.session.facts[exam.id].library_uses)
        shortcuts = sorted(
            (u for u in uses if exam.is_banned(u.name)), key=lambda u: (u.file, u.line, u.name)
        )
        if shortcuts:
            verdict = Verdict("shortcut", (False,) * len(exam.groups), None, tuple(shortcuts))
        else:
            verdict = self._best_attempt(exam)
        called = self.session.facts[exam.id].stages_called
        spared = tuple(
            stage for stage in self.failed_stages(exam) if stage in verdict.stand_ins and stage in called
        )
        # A stage that changes its argument has had that remark already.
        is_own = not any(self.verdicts[stage].changed_argument for stage in called if stage in self.verdicts)
        verdict = replace(verdict, spared_stages=spared, changed_argument=verdict.changed_argument and is_own)
        if verdict.status == "passed":
            self._learn_habits(exam)
        self.verdicts[exam.id] = verdict
        return verdict
