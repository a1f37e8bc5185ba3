"""Tries a failed task on inputs that the student may see."""

from collections.abc import Callable
from dataclasses import dataclass

from .diagnosis import Mistake, Trial, recognise
from .exam import Case, Exam, Lesson, options_of
from .examiner import Examiner, Verdict

# These say all there is to say, or would cost another limit to repeat.
_SELF_EXPLAINING = {"passed", "shortcut", "timeout", "missing", "not_classmethod", "unwritten", "disk"}
_TINY = 16


@dataclass(frozen=True)
class Study:
    smallest_failure: Trial | None = None
    mistake: Mistake | None = None


def _bulk_of_answer(trial: Trial) -> int:
    return Case(options_of(trial.case.expected)[:1], None).bulk


def study(examiner: Examiner, exam: Exam, lesson_of: Callable[[], Lesson], verdict: Verdict) -> Study:
    if verdict.status in _SELF_EXPLAINING:
        return Study()
    session, lesson = examiner.session, lesson_of()
    if examiner.isolates:
        session.close()  # A worker that has seen the graded inputs could print them.

    def attempt(case: Case) -> Trial:
        outcome = session.call(case.request)
        return Trial(case, outcome, exam.accepts(outcome, case))

    examiner.begin(exam, verdict.stand_ins)
    trials: list[Trial] = []
    for case in filter(examiner.applies, lesson.cases):
        trials.append(attempt(case))
        if trials[-1].outcome.kind not in ("value", "error"):
            break
    failures = [trial for trial in trials if not trial.is_right]
    if not failures:
        return Study()
    # Among the tiny ones the first is kept, as it is the docstring's.
    shown = min(failures, key=lambda trial: max(trial.case.bulk, _TINY, _bulk_of_answer(trial)))
    if trials[-1].outcome.kind not in ("value", "error"):
        return Study(shown)
    # The student will try the example on its own, so it has to fail on its own, or be explained.
    examiner.begin(exam, verdict.stand_ins)
    if attempt(shown.case).is_right:
        return Study(shown, Mistake("general.remembers"))
    return Study(shown, recognise(exam, lesson, trials))
