"""Looks for one or two small edits after which a wrong task passes every check. See docs/marking.md."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from ..judging.diagnosis import is_idle
from ..judging.exam import Case, Exam, Lesson
from ..judging.examiner import Examiner, Verdict
from ..running.protocol import Place, Stopped
from .listing import Change
from .pairs import likely_pairs
from .trials import Candidate, GaveUp, Probe, Trials

_MENDABLE = {"wrong", "error", "timeout", "memory", "exit", "input", "not_classmethod", "too_large"}
# Edits are built and tried in batches up to these costs, so that a common slip is found soon.
_TIERS = (1.55, 2.5, 3.5, float("inf"))
_PAIR_BATCHES = (0, 1500, 5000, 10_000)
_STEPS_FOR_ONE_EDIT, _STEPS_FOR_TWO = 1_500_000, 500_000
_STEPS_FOR_PROBES, _MOST_PROBES, _FAILING_PROBES_FIRST = 40_000, 30, 3
_MOST_VERIFIED, _SURVIVORS_AT_ONCE = 5, 8
_MOST_LINES = 3
# Only a machine that has all but stopped, or code that fights the search, comes near this.
_BACKSTOP_SECONDS = 120


@dataclass(frozen=True)
class Mend:
    edits: int
    changes: tuple[Change, ...]

    @property
    def places(self) -> list[Place]:
        return list(dict.fromkeys(Place(c.file, c.line) for c in self.changes if c.is_faulty))[:_MOST_LINES]


class _Search:
    def __init__(self, examiner: Examiner, exam: Exam, seconds: float) -> None:
        self._examiner, self._exam, self._session = examiner, exam, examiner.session
        self._stand_ins = exam.stages if self._session.stand_in else ()
        self._trials = Trials(self._session, exam, self._stand_ins, _STEPS_FOR_ONE_EDIT, seconds)
        self._probes: list[Probe] = []
        self._verified = 0
        # What each single edit answers on the first probe, and how many probes it passed, if any.
        self._answers: dict[int, str] = {}
        self._mended: dict[int, int] = {}

    def _probe(self, case: Case) -> Probe:
        probe = Probe(self._exam, case)
        ((probe.own_answer, probe.own_steps),) = self._trials.run([0], probe, patience=4)
        return probe

    def _choose_probes(self, public: Sequence[Case], failed: Sequence[Case]) -> bool:
        """Public inputs where possible, so that the search goes the same way whatever the course's seed."""
        self._trials.load([()])
        probes: list[Probe] = []
        for case in sorted(filter(self._examiner.applies, public), key=lambda case: case.bulk):
            is_enough = len(probes) >= _MOST_PROBES or sum(p.own_steps for p in probes) > _STEPS_FOR_PROBES
            if is_enough and not all(probe.accepts(probe.own_answer) for probe in probes):
                break
            probes.append(self._probe(case))
        failing = [probe for probe in probes if not probe.accepts(probe.own_answer)]
        failing = failing or [self._probe(case) for case in sorted(failed, key=lambda case: case.bulk)[:1]]
        first = failing[:_FAILING_PROBES_FIRST]
        self._probes = first + [probe for probe in probes if not any(probe is other for other in first)]
        return bool(failing)

    def _sieve(
        self, candidates: Sequence[Candidate], alive: list[int], start: int, end: int | None
    ) -> list[int]:
        for depth, probe in list(enumerate(self._probes))[start:end]:
            results = self._trials.run(alive, probe, patience=4 if depth else 1)
            is_right = [probe.accepts(answer) for answer, _ in results]
            for index, (answer, _), passes in zip(alive, results, is_right, strict=True):
                if len(candidates[index]) == 1:
                    self._answers.setdefault(candidates[index][0], answer)
                    self._mended.update({candidates[index][0]: depth + 1} if passes else {})
            alive = [index for index, passes in zip(alive, is_right, strict=True) if passes]
        return alive

    def _verify(self, candidate: Candidate) -> Mend | Case:
        """The mend, or a case that refutes it. The search's own worker is not believed."""
        session, exam = self._session, self._exam
        if (verified := self._verified + 1) > _MOST_VERIFIED:
            raise GaveUp
        self._verified = verified
        self._trials.interrupt()
        if self._examiner.isolates:
            session.close()
        session.begin(exam.id, self._stand_ins, exam.bans, session.cpu_seconds, (exam.stages, candidate))
        cases = [case for group in exam.groups for case in group.cases if self._examiner.applies(case)]
        cases.sort(key=lambda case: case.bulk)
        for outcome, case in zip(session.calls([case.request for case in cases]), cases, strict=False):
            if not exam.accepts(outcome, case):
                session.close()
                return case
        return Mend(len(candidate), tuple(Change(*change) for change in session.listing or ()))

    def _mend_among(self, candidates: Sequence[Candidate]) -> Mend | None:
        """The first that is right."""
        self._trials.load(candidates)
        alive = self._sieve(candidates, list(range(len(candidates))), 0, _FAILING_PROBES_FIRST)
        while alive:
            # Larger inputs cost more, and many of these may be right.
            few, alive = alive[:_SURVIVORS_AT_ONCE], alive[_SURVIVORS_AT_ONCE:]
            few = self._sieve(candidates, few, _FAILING_PROBES_FIRST, None)
            while few:
                if isinstance(found := self._verify(candidates[few[0]]), Mend):
                    return found
                self._probes.append(Probe(self._exam, found))
                few = self._sieve(candidates, few[1:], len(self._probes) - 1, None)
        return None

    def _batches(self, costs: list[float], places: list[str]) -> Iterator[list[Candidate]]:
        crash_place = self._probes[0].own_answer.partition(" ")[2]

        def unlikelihood(candidate: Candidate) -> float:
            """Two edits on one line are likelier than on two, and one where the code stops than elsewhere."""
            lines = {places[edit] for edit in candidate}
            return sum(costs[edit] for edit in candidate) + 0.5 * len(lines) - 0.08 * (crash_place in lines)

        for start, end in pairwise([0, *(bisect_right(costs, tier) for tier in _TIERS)]):
            yield sorted(((edit,) for edit in range(start, end)), key=unlikelihood)
        self._trials.steps_left = _STEPS_FOR_TWO
        pairs = likely_pairs(costs, places, self._probes[0], self._answers, self._mended, _PAIR_BATCHES[-1])
        for start, end in pairwise(_PAIR_BATCHES):
            yield sorted(pairs[start:end], key=unlikelihood)

    def mend(self, lesson: Lesson, verdict: Verdict) -> Mend | None:
        does_work, costs, places = self._trials.plan()
        seems_idle = verdict.status == "wrong" and is_idle(verdict.answers)
        failed = [trial.case for trial in verdict.answers if not trial.is_right]
        if not costs or (seems_idle and not does_work) or not self._choose_probes(lesson.cases, failed):
            return None
        return next(filter(None, map(self._mend_among, self._batches(costs, places))), None)


def find_mend(
    examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict, seconds: float = _BACKSTOP_SECONDS
) -> Mend | None:
    """The worker that this leaves behind is fit for further searches alone."""
    # What a worker says is untrusted, and may have any form.
    with suppress(GaveUp, Stopped, ValueError, TypeError, LookupError, OverflowError):
        return _Search(examiner, exam, seconds).mend(lesson, verdict)
    return None


def is_mendable(verdict: Verdict) -> bool:
    return verdict.status in _MENDABLE
