"""Runs a candidate on the task's real checks, before anything is said about it.

The search's own worker is not believed: it has run thousands of edited programs, without the bans. So the
edits are made in a new worker before any student code runs, and the task is judged as usual.
"""

import time
from collections.abc import Iterable, Sequence

from ..judging.exam import Case, Exam, Lesson
from ..judging.examiner import Examiner
from ..judging.findings import Trial
from .listing import Change
from .mend import Mend
from .trials import Candidate, GaveUp, Trials

# Each run costs as much as judging the task, so a search has only a few.
_MOST_WHOLE_RUNS = 6
_GOES_ON = ("value", "error")


class Confirmer:
    """Confirms or refutes the candidates of one search."""

    def __init__(
        self, examiner: Examiner, exam: Exam, lesson: Lesson, stand_ins: tuple[str, ...], trials: Trials
    ) -> None:
        self._examiner, self._session, self._exam = examiner, examiner.session, exam
        self._lesson, self._stand_ins, self._trials = lesson, stand_ins, trials
        self._whole_runs = 0

    def _begin(self, candidate: Candidate, share_of_time: float = 1) -> None:
        self._trials.check_clock()
        self._trials.interrupt()
        if self._examiner.isolates:
            self._session.close()
        seconds = min(self._session.cpu_seconds * share_of_time, self._trials.deadline - time.monotonic())
        mend = self._trials.scope, candidate
        self._session.begin(self._exam.id, self._stand_ins, self._exam.bans, seconds, mend)

    def _ask(self, cases: Iterable[Case]) -> list[Trial]:
        """The trials of these cases, smallest first, up to the first call that ends without a value."""
        asked = sorted(filter(self._examiner.applies, cases), key=lambda case: case.bulk)
        outcomes = self._session.calls([case.request for case in asked])
        return [
            Trial(case, got, self._exam.accepts(got, case))
            for got, case in zip(outcomes, asked, strict=False)
        ]

    def _changes(self) -> tuple[Change, ...]:
        return tuple(Change(*change) for change in self._session.listing or ())

    def _first_failure(self, groups: Iterable[Sequence[Case]]) -> Case | None:
        failures = [
            trial for trial in self._ask(case for cases in groups for case in cases) if not trial.is_right
        ]
        if any(trial.outcome.kind == "timeout" for trial in failures):
            self._trials.check_clock()
            raise GaveUp
        return failures[0].case if failures else None

    def whole(self, candidate: Candidate) -> Mend | Case:
        """The mend, if the candidate passes every check. Otherwise an input that refutes it."""
        self._whole_runs += 1
        if self._whole_runs > _MOST_WHOLE_RUNS:
            raise GaveUp
        self._begin(candidate)
        refuting = self._first_failure(group.cases for group in self._exam.groups)
        if refuting is None:
            return Mend(len(candidate), self._changes())
        # The self-tests would go on with a public input, so the grader does too, if there is one.
        if not any(refuting is case for case in self._lesson.cases):
            refuting = self._first_failure(self._lesson.checks) or refuting
        self._session.close()
        return refuting

    def partial(self, candidate: Candidate, share_of_time: float) -> Mend | None:
        """What the candidate does on each check. None if it hangs, or ends its worker in another way."""
        self._begin(candidate, share_of_time)
        answers, passed = list[Trial](), list[bool]()
        for group in self._exam.groups:
            trials = self._ask(group.cases)
            if any(trial.outcome.kind not in _GOES_ON for trial in trials):
                self._trials.check_clock()
                return None
            answers += trials
            passed.append(all(trial.is_right for trial in trials))
        return Mend(len(candidate), self._changes(), tuple(passed), tuple(answers))
