"""Looks for one or two small edits after which a wrong task passes every check. See docs/marking.md."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from ..judging.exam import Case, Exam, Lesson
from ..judging.examiner import Examiner, Verdict
from ..judging.findings import is_idle
from ..running.protocol import Stopped
from .bench import OUT_OF_STEPS, RUNAWAY
from .listing import Change
from .mend import Mend, SearchResult
from .pairs import likely_pairs
from .trials import LARGE, Candidate, GaveUp, Probe, Trials

_MENDABLE = {"wrong", "error", "timeout", "memory", "exit", "input", "not_classmethod", "too_large"}
# Edits are built and tried in batches up to these costs, so that a common slip is found soon.
_TIERS = (0.96, 1.55, 2.5, 3.5, float("inf"))
_PAIR_BATCHES = (0, 1200, 5000)
_STEPS_FOR_ONE_EDIT, _STEPS_FOR_TWO = 900_000, 350_000
_STEPS_FOR_PROBES, _MOST_PROBES = 40_000, 30
_MOST_VERIFIED = 5
# Only a machine that has all but stopped, or code that fights the search, comes near this.
_BACKSTOP_SECONDS = 120


class _Search:
    def __init__(self, examiner: Examiner, exam: Exam, seconds: float) -> None:
        self._examiner, self._exam, self._session = examiner, exam, examiner.session
        self._stand_ins = exam.stages if self._session.stand_in else ()
        right = [task for task, verdict in examiner.verdicts.items() if verdict.status == "passed"]
        self._trials = Trials(self._session, exam, self._stand_ins, _STEPS_FOR_ONE_EDIT, seconds, right)
        self._probes: list[Probe] = []
        # Those that the code, or some candidate, has failed.
        self._telling: list[Probe] = []
        self._verified = 0
        # What each single edit answers on the first telling probe, and how many it passed, if any.
        self._answers: dict[int, str] = {}
        self._mended: dict[int, int] = {}

    def _probe(self, case: Case, before: Sequence[Case] = ()) -> Probe:
        probe = Probe(self._exam, case, before)
        ((probe.own_answer, probe.own_steps),) = self._trials.run([0], probe, patience=4)
        return probe

    def _choose_probes(self, public: Sequence[Case], failed: Sequence[Case]) -> bool:
        """Public inputs where possible, so that the search goes the same way whatever the course's seed."""
        self._trials.load([()])
        probes, failing = self._probes, self._telling
        # On an input of one or two values, most edits look alike.
        for case in sorted(
            filter(self._examiner.applies, public), key=lambda c: (c.bulk < 4, c.bulk_with_answer)
        ):
            is_enough = len(probes) >= _MOST_PROBES or sum(p.own_steps for p in probes) > _STEPS_FOR_PROBES
            if not failing or case.bulk < 4 or not (is_enough or case.bulk > LARGE):
                probes.append(self._probe(case))
                failing += [probes[-1]] * (not failing and not probes[-1].accepts(probes[-1].own_answer))
        # Then a graded input; and then one that follows others, for code that remembers.
        others = [(case, list[Case]()) for case in sorted(failed, key=lambda case: case.bulk_with_answer)[:1]]
        others += [(probe.case, [each.case for each in probes[:3]]) for probe in probes[:4]]
        for other in others:
            if not failing and not (probe := self._probe(*other)).accepts(probe.own_answer):
                failing.append(probe)
        probes.sort(key=lambda probe: probe.case.bulk_with_answer)
        # No count of steps bounds a sleep, or a hang inside one operation.
        return bool(failing) and failing[0].own_answer != RUNAWAY

    def _sieve(self, candidates: Sequence[Candidate], alive: list[int], probe: Probe) -> list[int]:
        is_first, passing = probe is self._telling[0], []
        results = self._trials.run(alive, probe, patience=1 if is_first else 4)
        for index, (answer, _) in zip(alive, results, strict=True):
            is_undecided = answer == OUT_OF_STEPS and probe.case.bulk > LARGE and not is_first
            passing += [index] * (is_undecided or probe.accepts(answer))
            if is_first and len(candidates[index]) == 1:
                self._answers[candidates[index][0]] = answer
        return passing

    def _verify(self, candidate: Candidate) -> Mend | Case:
        """The mend, or a case that refutes it. The search's own worker is not believed."""
        session, exam = self._session, self._exam
        if (verified := self._verified + 1) > _MOST_VERIFIED:
            raise GaveUp
        self._verified = verified
        self._trials.interrupt()
        if self._examiner.isolates:
            session.close()
        session.begin(
            exam.id, self._stand_ins, exam.bans, session.cpu_seconds, (self._trials.scope, candidate)
        )
        cases = [case for group in exam.groups for case in group.cases if self._examiner.applies(case)]
        cases.sort(key=lambda case: case.bulk)
        for outcome, case in zip(session.calls([case.request for case in cases]), cases, strict=False):
            if not exam.accepts(outcome, case):
                session.close()
                if outcome.kind == "timeout":
                    raise GaveUp
                return case
        return Mend(len(candidate), tuple(Change(*change) for change in session.listing or ()))

    def _mend_among(self, candidates: Sequence[Candidate]) -> Mend | None:
        """The first that is right. Whatever input refutes the best one left is put to all the others."""
        self._trials.load(candidates)
        alive, asked = list(range(len(candidates))), 0
        while alive:
            if asked < len(self._telling):
                alive, asked = self._sieve(candidates, alive, self._telling[asked]), asked + 1
                self._mended.update({candidates[i][0]: asked for i in alive if len(candidates[i]) == 1})
                continue
            best, untold = alive.pop(0), (probe for probe in self._probes if probe not in self._telling)
            refuting = next((probe for probe in untold if not self._sieve(candidates, [best], probe)), None)
            if refuting is None:
                if isinstance(found := self._verify(candidates[best]), Mend):
                    return found
                refuting = Probe(self._exam, found)
            self._telling.append(refuting)
        return None

    def _in_order(self, candidates: Iterable[Candidate], costs: list[float], places: list[str]) -> list:
        crash_place = self._telling[0].own_answer.partition(" ")[2]

        def unlikelihood(candidate: Candidate) -> float:
            """Two edits on one line are likelier than on two, and one where the code stops than elsewhere."""
            lines = {places[edit] for edit in candidate}
            return sum(costs[edit] for edit in candidate) + 0.5 * len(lines) - 0.08 * (crash_place in lines)

        return sorted(candidates, key=unlikelihood)

    def _singles(self, costs: list[float], places: list[str]) -> Iterator[list[Candidate]]:
        for start, end in pairwise([0, *(bisect_right(costs, tier) for tier in _TIERS)]):
            yield self._in_order(((edit,) for edit in range(start, end)), costs, places)

    def _pairs(self, costs: list[float], places: list[str]) -> Iterator[list[Candidate]]:
        pairs = likely_pairs(costs, places, self._telling[0], self._answers, self._mended, _PAIR_BATCHES[-1])
        for start, end in pairwise(_PAIR_BATCHES):
            yield self._in_order(pairs[start:end], costs, places)

    def mend(self, lesson: Lesson, verdict: Verdict) -> Mend | None:
        does_work, costs, places = self._trials.plan()
        seems_idle = verdict.status == "wrong" and is_idle(verdict.answers)
        failed = [trial.case for trial in verdict.answers if not trial.is_right]
        if not costs or (seems_idle and not does_work) or not self._choose_probes(lesson.cases, failed):
            return None
        with suppress(GaveUp):
            if mend := next(filter(None, map(self._mend_among, self._singles(costs, places))), None):
                return mend
        self._trials.steps_left = _STEPS_FOR_TWO
        return next(filter(None, map(self._mend_among, self._pairs(costs, places))), None)


def find_mend(
    examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict, seconds: float = _BACKSTOP_SECONDS
) -> Mend | None:
    """The worker that this leaves behind is fit for further searches alone."""
    # What a worker says is untrusted, and may have any form.
    with suppress(GaveUp, Stopped, ValueError, TypeError, LookupError, OverflowError):
        return _Search(examiner, exam, seconds).mend(lesson, verdict)
    return None


def search_for_mend(
    examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict, seconds: float = _BACKSTOP_SECONDS
) -> SearchResult:
    """Searches for small edits that make a failing task pass, for at most `seconds` on the clock."""
    return SearchResult(find_mend(examiner, exam, lesson, verdict, seconds))


def is_mendable(verdict: Verdict) -> bool:
    return verdict.status in _MENDABLE
