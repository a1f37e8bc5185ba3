"""Tries a failed task on inputs that the student may see."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from .diagnosis import recognise
from .exam import Case, Exam, Lesson
from .examiner import Examiner, Verdict
from .findings import Mistake, Trial
from .traits import differs_at_the_end, wrong_region

# These say all there is to say.
_SELF_EXPLAINING = {"passed", "shortcut", "missing", "not_classmethod", "unwritten", "disk"}
_GOES_ON = ("value", "error")
_TINY = 16


@dataclass(frozen=True)
class Study:
    # Of the kind of failure that costs the most.
    smallest_failure: Trial | None = None
    mistake: Mistake | None = None
    # Of the next kind.
    other_failure: Trial | None = None
    # The one part of the result that is ever wrong.
    region: str | None = None


def _size(trial: Trial) -> int:
    """Among the tiny ones the first is kept, as it is the docstring's."""
    return max(trial.case.bulk_with_answer, _TINY)


def _kind(trial: Trial) -> tuple:
    outcome = trial.outcome
    is_ending = outcome.kind == "value" and differs_at_the_end(trial)
    return outcome.kind, outcome.error_type, outcome.frames[-1:], is_ending


def study(examiner: Examiner, exam: Exam, lesson_of: Callable[[], Lesson], verdict: Verdict) -> Study:
    hung = {id(trial.case) for trial in verdict.answers if trial.outcome.kind == "timeout"}
    # A check that hung would cost another limit.
    failed = [
        index
        for index, group in enumerate(exam.groups)
        if not verdict.passed[index] and hung.isdisjoint(map(id, group.cases))
    ]
    if verdict.status in _SELF_EXPLAINING or not failed:
        return Study()
    session, lesson = examiner.session, lesson_of()
    if examiner.isolates:
        session.close()  # A worker that has seen the graded inputs could print them.
    trials: list[Trial] = []

    def fails(case: Case) -> bool:
        if (trials and trials[-1].outcome.kind not in _GOES_ON) or not examiner.applies(case):
            return False
        outcome = session.call(case.request)
        trials.append(Trial(case, outcome, exam.accepts(outcome, case)))
        return not trials[-1].is_right

    examiner.begin(exam, verdict.stand_ins, 1 / len(exam.groups) if hung else 1)
    for case in () if hung else lesson.examples:
        fails(case)
    costs = Counter[tuple]()
    for index in failed:
        if any(map(fails, sorted(lesson.checks[index] if lesson.checks else (), key=lambda case: case.bulk))):
            costs[_kind(trials[-1])] += exam.groups[index].weight
    failures = [t for t in trials if not t.is_right and not (hung and t.outcome.kind == "timeout")]
    if not failures:
        return Study()
    shown, *others = sorted(failures, key=lambda trial: (-costs[_kind(trial)], _size(trial)))
    other = next((trial for trial in others if costs[_kind(trial)] and _kind(trial) != _kind(shown)), None)
    if hung or trials[-1].outcome.kind not in _GOES_ON:
        return Study(shown, None, other)
    # The student will try the example on its own, so it has to fail on its own, or be explained.
    examiner.begin(exam, verdict.stand_ins)
    if exam.accepts(session.call(shown.case.request), shown.case):
        return Study(shown, Mistake("general.remembers"))
    mistake = recognise(exam, lesson, trials, verdict.answers)
    if mistake and mistake.is_whole:
        return Study(min(failures, key=_size), mistake)
    return Study(shown, mistake, other, wrong_region(exam, [*trials, *verdict.answers]))
