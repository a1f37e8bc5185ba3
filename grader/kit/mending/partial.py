"""Chooses a partial mend: edits that clearly help, where no few edits make the task pass.

Among thousands of edits, some always bring a few answers nearer by chance, and some only make the code hand
back its input. So the search's best variants are measured again on all the probes, most of which have not
steered it, and against what no work at all would score.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from statistics import fmean

from ..judging.examiner import Verdict
from ..judging.findings import is_idle
from .confirming import Confirmer
from .frontier import Frontier
from .mend import Mend
from .probes import Probes, is_tiny
from .similarity import values_of
from .trials import MOST_STEPS_A_RUN, Candidate, Probe, Trials

# So many of the best variants are measured again, and as many of the best single edits.
_MOST_MEASURED = 4
# The probes are run smallest first, until this many steps are spent.
_STEPS_FOR_MEASURING = 80_000
# What an edit must add to the mean score (from 0 to 1) to be named: this much, and more if it is a rare one.
_GAIN_FOR_AN_EDIT, _GAIN_FOR_A_UNIT_OF_COST = 0.04, 0.015
# What it is worth beside that, to pass all the probes of a check that failed.
_GAIN_FOR_A_CHECK = 0.1
# A change of one probe's score that is more than chance.
_CLEAR_CHANGE = 0.04
# An edit of up to this cost mends a common slip, so it needs less evidence.
_COMMON_COST = 1.7
# An edit of this cost or more often only makes up for a fault on another line.
_RARE_COST = 3.0
# One input is often put right by chance. Where no check is mended, further edits need still more.
_INPUTS_FOR_AN_EDIT, _INPUTS_FOR_A_FURTHER_EDIT = 2, 4
# Each confirmation costs as much as judging the task.
_MOST_CONFIRMED = 2
# For code that has hung once, so that a second hang does not cost a second limit.
_SHARE_OF_TIME_AFTER_A_HANG = 0.1


@dataclass(frozen=True)
class _Evidence:
    """What a candidate does on the probes, beside the student's own code."""

    edits: Candidate
    costs: list[float]
    answers: dict[Probe, str]

    def _gain(self, probe: Probe) -> float:
        """How much better it scores than the student's code, and than no work."""
        return probe.score(self.answers[probe]) - max(probe.score(probe.own_answer), probe.score_of_no_work)

    @property
    def does_harm(self) -> bool:
        """Whether it fails a probe that passed, or clearly moves away on more than one in ten."""
        if any(not probe.fails and not probe.accepts(answer) for probe, answer in self.answers.items()):
            return True
        worse = sum(p.score(a) < p.score(p.own_answer) - _CLEAR_CHANGE for p, a in self.answers.items())
        return worse > len(self.answers) / 10

    @property
    def _is_narrow(self) -> bool:
        """Whether it changes only answers that it puts right, as an edit for a special case does."""
        return all(p.accepts(a) or p.gist(a) == p.gist(p.own_answer) for p, a in self.answers.items())

    def _mends(self, check: Sequence[Probe]) -> bool:
        asked = [probe for probe in check if probe in self.answers]
        return any(p.fails for p in asked) and all(p.accepts(self.answers[p]) for p in asked)

    def merit(self, checks: Sequence[Sequence[Probe]]) -> float:
        """Its mean gain, less what chance would explain. Above 0, the edits count as a help."""
        gain = fmean([self._gain(probe) for probe in self.answers if probe.fails] or [0])
        if any(map(self._mends, checks)) and (self._is_narrow or gain > _CLEAR_CHANGE):
            gain = max(gain, 0) + _GAIN_FOR_A_CHECK
        return gain - sum(_GAIN_FOR_AN_EDIT + _GAIN_FOR_A_UNIT_OF_COST * cost for cost in self.costs)

    def is_convincing(self, mends_a_check: bool) -> bool:
        """Whether its lines may be shown. Each further edit needs more evidence, as it adds to chance."""
        telling = [p for p in self.answers if p.fails and not is_tiny(p.case) and p.score_of_no_work < 1]
        put_right = sum(probe.accepts(self.answers[probe]) for probe in telling)
        is_plausible = self._is_narrow or fmean(self.costs) < _RARE_COST
        has_inputs = len(self.edits) == 1 or put_right >= _INPUTS_FOR_AN_EDIT * len(self.edits)
        if mends_a_check and is_plausible and has_inputs:
            return True
        if sum(self.costs) <= _COMMON_COST and put_right > _INPUTS_FOR_AN_EDIT:
            return True
        # A single number is often near by chance, so only answers of several values count here.
        nearer = [p for p in telling if self._gain(p) > _CLEAR_CHANGE and len(values_of(p.expected)) > 1]
        is_broad = len(nearer) >= max(len(telling) / 2, 1)
        return is_broad and put_right >= _INPUTS_FOR_A_FURTHER_EDIT * (len(self.edits) - 1)


def _measure_best(frontier: Frontier, trials: Trials, probes: Probes) -> list[_Evidence]:
    # An edit of code that is probably right can help by accident, as by sending the call to another task.
    own = (v for v in frontier.variants if v.edits and trials.probably_right.isdisjoint(v.edits))
    variants = sorted(own, key=frontier.weight_of)
    singles = [variant for variant in variants if len(variant.edits) == 1]
    best = list(dict.fromkeys(each.edits for each in (*variants[:_MOST_MEASURED], *singles[:_MOST_MEASURED])))
    found = [_Evidence(edits, [frontier.costs[edit] for edit in edits], {}) for edits in best]
    trials.load(best)
    spent = 0
    for probe in dict.fromkeys([probes.first, *probes.every]):
        if spent + probe.own_steps * len(best) > _STEPS_FOR_MEASURING:
            continue
        trials.steps_left = len(best) * MOST_STEPS_A_RUN
        for evidence, (answer, steps) in zip(found, trials.run(range(len(best)), probe), strict=True):
            evidence.answers[probe] = answer
            spent += steps
    return found


def _keeps_passed_checks(trials: Trials, probes: Probes, evidence: _Evidence) -> bool:
    """Tries one probe of each check that passed, if it was too dear to try on all the candidates."""
    passed = [check for check in probes.by_check if check and not any(probe.fails for probe in check)]
    trials.load([evidence.edits])
    trials.steps_left = len(passed) * MOST_STEPS_A_RUN
    left_out = (check[0] for check in passed if check[0] not in evidence.answers)
    return all(probe.accepts(trials.run([0], probe, patience=4)[0][0]) for probe in left_out)


def partial_mend(
    frontier: Frontier, trials: Trials, probes: Probes, confirmer: Confirmer, verdict: Verdict
) -> Mend | None:
    """The edits that help most, once a run on the task's checks has shown that they lose none of them."""
    measured = _measure_best(frontier, trials, probes)
    helpful = [each for each in measured if each.merit(probes.by_check) > 0 and not each.does_harm]
    helpful.sort(key=lambda each: -each.merit(probes.by_check))
    has_hung = verdict.status in ("timeout", "memory")
    harmless = (each for each in helpful if _keeps_passed_checks(trials, probes, each))
    for evidence in islice(harmless, _MOST_CONFIRMED):
        mend = confirmer.partial(evidence.edits, _SHARE_OF_TIME_AFTER_A_HANG if has_hung else 1)
        if mend is None or is_idle(mend.answers):
            continue
        if any(before and not after for before, after in zip(verdict.passed, mend.passed, strict=True)):
            continue
        if mend.is_whole:  # The search had run out of steps before it could tell.
            return Mend(mend.edits, mend.changes)
        return replace(mend, is_shown=evidence.is_convincing(mend.passed != verdict.passed))
    return None
