"""Runs a submission on the inputs of each task, and decides which checks it passes.

A task may call other tasks, its stages. So that one mistake costs once, a failing stage can be replaced by
a stand-in: the grader answers its calls with the solution. A task is right if it passes with some fair
choice of stand-ins. The self-tests use this module too, but they have no stand-ins.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..running.protocol import Outcome, Place
from ..running.session import Session
from .exam import Case, Exam, agrees, options_of
from .findings import Trial

# After one of these, asking again would only repeat it, or cost another time limit.
_FINAL = {"timeout", "shortcut"}
# The two ends of an endless loop. If it keeps what it makes, it fills the memory before the time is up.
_RUNAWAYS = {"timeout", "memory"}
# These cost the whole task, so its other checks need not run.
_ENDS_AN_ATTEMPT = {"shortcut", "disk"}
# There is no function to run.
_NOT_THERE = {"unwritten", "missing", "not_classmethod", "syntax"}
# The share of the time limit that a check gets at a time, once an earlier check has hung. It is small, so
# that code which hangs in every check costs about one limit in all.
_SHARE_AFTER_A_HANG = 0.04

# The name of a shortcut starts with this if it is a loop that the task does not allow. The depth follows.
LOOPS = "loop depth "

# An input, with the position of its check among the task's checks.
_Question = tuple[int, Case]


@dataclass(frozen=True)
class Verdict:
    """How one task did on its checks."""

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
        """The sum of the weights of the checks that passed."""
        return sum(group.weight for group, passed in zip(exam.groups, self.passed, strict=True) if passed)


def _gravity(failure: Outcome) -> tuple[bool, bool]:
    """Orders failures. The gravest one gives the task its status; among equals, the first does."""
    return failure.kind in _ENDS_AN_ATTEMPT, failure.kind in _FINAL | _RUNAWAYS


def _status(failure: Outcome | None) -> str:
    if failure is None:
        return "passed"
    return "wrong" if failure.kind == "value" else failure.kind


def _is_settled(verdict: Verdict) -> bool:
    """Whether another attempt is needless, or would cost another time limit."""
    runaways = sum(trial.outcome.kind in _RUNAWAYS for trial in verdict.answers)
    return verdict.status in ("passed", "timeout") or runaways > 1


def _form(answer: object) -> str | None:
    """The word "list" for a list, the dtype for an array, and None for anything else."""
    if isinstance(answer, list):
        return "list"
    return str(getattr(answer, "dtype", "")) or None


class Examiner:
    """Judges the tasks of one submission, stages first, and keeps their verdicts."""

    def __init__(self, session: Session, exams: Iterable[Exam], isolates: bool) -> None:
        """With `isolates`, a task that fails in a used worker gets a second chance in a new one."""
        self.session, self.isolates = session, isolates
        self.verdicts: dict[str, Verdict] = {}
        self._habits: set[str] = set()
        self.exams = {exam.id: exam for exam in exams}
        session.loads.update({exam.id: exam.load for exam in self.exams.values()})
        session.survey({exam.id: exam.stages for exam in self.exams.values()})

    def applies(self, case: Case) -> bool:
        """Whether this submission is asked the input. Some are only for code with a certain habit."""
        return case.habit is None or case.habit in self._habits

    def begin(self, exam: Exam, stand_ins: tuple[str, ...], share_of_time: float = 1) -> None:
        """Prepares the session for calls of this task, with a new allowance of time."""
        self.session.begin(exam.id, stand_ins, exam.bans, self.session.cpu_seconds * share_of_time)

    def _ask(self, exam: Exam, questions: Sequence[_Question]) -> list[Trial]:
        """Calls the task on these inputs, up to the first call that ends without a value."""
        cases = [case for _, case in questions]
        check_ends = [at for at, (one, other) in enumerate(pairwise(questions)) if one[0] != other[0]]
        outcomes = self.session.calls([c.request for c in cases], [c.accepted for c in cases], check_ends)
        return [Trial(case, got, exam.accepts(got, case)) for got, case in zip(outcomes, cases, strict=False)]

    def _ask_after_a_hang(
        self, exam: Exam, stand_ins: tuple[str, ...], questions: Sequence[_Question]
    ) -> list[Trial]:
        """Asks one check with a short allowance of time, which is renewed while answers keep coming.

        So an endless loop is stopped soon, and code that is only slow can use the check's share of a limit.
        """
        renewals = int(1 / _SHARE_AFTER_A_HANG / (len(exam.groups) - 1))
        trials: list[Trial] = []
        while True:
            self.begin(exam, stand_ins, _SHARE_AFTER_A_HANG)
            *answered, last = self._ask(exam, questions[len(trials) :])
            trials += answered
            if last.outcome.kind != "timeout" or not answered or renewals == 0:
                return [*trials, last]
            renewals -= 1

    def _attempt(self, exam: Exam, stand_ins: tuple[str, ...]) -> Verdict:
        """Runs every check once. A crash or a hang costs its own check, and the next one is still asked."""
        self.begin(exam, stand_ins)
        passed = [True] * len(exam.groups)
        failure: Outcome | None = None
        answers: list[Trial] = []
        waiting = [
            (i, case) for i, group in enumerate(exam.groups) for case in group.cases if self.applies(case)
        ]
        while waiting and not (failure and failure.kind in _ENDS_AN_ATTEMPT):
            # Right code is asked everything at once, which is quicker.
            asked = [each for each in waiting if each[0] == waiting[0][0]] if failure else waiting
            if any(trial.outcome.kind in _RUNAWAYS for trial in answers):
                trials = self._ask_after_a_hang(exam, stand_ins, asked)
            else:
                trials = self._ask(exam, asked)
            for trial, (check, _) in zip(trials, asked, strict=False):
                if not trial.is_right:
                    passed[check] = False
                    failure = max(failure or trial.outcome, trial.outcome, key=_gravity)
            answers += trials
            waiting = [each for each in waiting if each[0] > check]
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
        changed = any(trial.outcome.changed_argument for trial in answers)
        return Verdict(
            _status(failure), tuple(passed), failure, (), stand_ins, changed, answers=tuple(answers)
        )

    def _isolated_attempt(self, exam: Exam, stand_ins: tuple[str, ...]) -> Verdict:
        """An attempt that is made again in a new worker, if an earlier task may have caused its failure."""
        was_fresh = self.session.is_fresh
        verdict = self._attempt(exam, stand_ins)
        is_certain = was_fresh or _is_settled(verdict) or verdict.status in _FINAL | _NOT_THERE
        if self.isolates and not is_certain:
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
        """The stages of this task that have been judged, and did not pass."""
        return [s for s in exam.stages if s in self.verdicts and self.verdicts[s].status != "passed"]

    def _with_dependants(self, exam: Exam, stand_ins: Collection[str]) -> tuple[str, ...]:
        """Adds to a set of stand-ins one for each right stage that they could break.

        A stage may be right only with the student's own wrong stage, because it makes up for the fault. A
        stand-in for that one makes it wrong, and this new fault could cancel one of the task that calls it.
        """
        replaced = set(stand_ins)
        for stage, verdict in self.verdicts.items():  # In the order of judging, so callees come first.
            wrong_callees = {
                callee
                for callee in (self.exams[stage].stages if stage in self.exams else ())
                if callee in self.verdicts and self.verdicts[callee].status != "passed"
            }
            relied_on = wrong_callees - set(verdict.stand_ins)
            if verdict.status == "passed" and relied_on & replaced:
                replaced.add(stage)
        return tuple(stage for stage in exam.stages if stage in replaced)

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
        return list(dict.fromkeys(self._with_dependants(exam, route) for route in routes))

    def _best_attempt(self, exam: Exam) -> Verdict:
        """The verdict with the set of stand-ins under which the task does best."""
        first, *others = self._routes(exam)
        best = latest = self._isolated_attempt(exam, first)
        for stand_ins in others:
            if _is_settled(latest):
                break
            latest = self._isolated_attempt(exam, stand_ins)
            # A shortcut that vanishes with other stand-ins was a stage's, not this task's.
            if latest.weight_in(exam) > best.weight_in(exam) or (best.shortcuts and not latest.shortcuts):
                best = latest
        return self._with_own_forms(exam, best) if best.status in ("wrong", "error") else best

    def _with_own_forms(self, exam: Exam, best: Verdict) -> Verdict:
        """One more attempt, in which the stand-ins answer in the type that the student's stages do.

        A caller may count on that type, as `~mask` does on booleans.
        """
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
        """Notes which of several right ways the code takes. That decides some inputs of later tasks."""
        for habit in exam.habits:
            outcome = self.session.call(habit.case.request)
            if agrees(habit.comparison, outcome.value, habit.case.expected, habit.case.arguments):
                self._habits.add(habit.name)

    def _written_shortcuts(self, exam: Exam) -> list[Place]:
        """What the task's source shows to be banned: library functions, and loops nested too deeply."""
        facts = self.session.facts[exam.id]
        banned = {use for use in facts.library_uses if exam.is_banned(use.name)}
        shortcuts = sorted(banned, key=lambda use: (use.file, use.line, use.name))
        if exam.loops is not None and facts.deepest_loop and facts.loop_depth > exam.loops:
            shortcuts.append(replace(facts.deepest_loop, name=f"{LOOPS}{facts.loop_depth}"))
        return shortcuts

    def judge(self, exam: Exam) -> Verdict:
        """Decides one task, and adds the verdict to `verdicts`. Its stages should be judged before it."""
        if shortcuts := self._written_shortcuts(exam):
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
