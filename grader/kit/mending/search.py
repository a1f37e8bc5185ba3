"""Searches for small edits after which a wrong task passes its checks. See docs/fault-localisation.md.

The search has three phases, and ends at the first whole mend:

1. Every single edit is tried, the likeliest first.
2. Edits that helped are combined with further ones, up to four. The `Frontier` steers this.
3. The edits that helped most are offered as a partial mend.

Each phase is bounded by a count of executed steps, so the result does not depend on the machine.
"""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import combinations, pairwise

from ..judging.exam import Exam, Lesson
from ..judging.examiner import Examiner, Verdict
from ..judging.findings import is_idle
from ..running.protocol import Stopped
from .bench import OUT_OF_STEPS
from .confirming import Confirmer
from .frontier import Extension, Frontier, Run
from .mend import Mend, SearchResult
from .partial import partial_mend
from .probes import Probes, choose_probes
from .trials import LARGE, Candidate, GaveUp, Probe, Trials

_MENDABLE = {"wrong", "error", "timeout", "memory", "exit", "input", "not_classmethod", "too_large"}
# Single edits are built and tried in batches up to these costs, so that a common slip is found soon.
_TIERS = (0.96, 1.55, 2.5, 3.5, float("inf"))
# A million steps take one or two seconds. Most single edits of most tasks fit in a third of the first budget.
_STEPS_FOR_ONE_EDIT, _STEPS_FOR_SEVERAL = 900_000, 450_000
# A round that has begun may overdraw the budget by this much, so that its results are not lost.
_STEPS_TO_FINISH_A_ROUND = 200_000
# After the least number of rounds, the search goes on only while the last two lowered the best weight.
_LEAST_ROUNDS, _MOST_ROUNDS, _CLEAR_PROGRESS = 3, 7, 0.5
# Added to the cost of a candidate for each line that it changes: two faults on one line are likelier.
_FOR_A_LINE = 0.5
# Among edits of equal cost, this prefers one on the line of a crash.
_OFF_FOR_THE_CRASH_LINE = 0.08
# Only a machine that has all but stopped, or code that fights the search, comes near this.
BACKSTOP_SECONDS = 120


class _Search:
    """The search for one task, from the moment that its edits and probes are known."""

    def __init__(
        self, trials: Trials, confirmer: Confirmer, probes: Probes, costs: list[float], places: list[str]
    ) -> None:
        self._trials, self._confirmer, self._probes = trials, confirmer, probes
        self._costs, self._places = costs, places
        # The probes that the student's code, or some candidate, has failed. They are tried first.
        self._telling = [probes.first]
        self.frontier = Frontier(trials, probes.panel, costs, places)

    def _unlikelihood(self, candidate: Candidate) -> float:
        lines = {self._places[edit] for edit in candidate}
        cost = sum(self._costs[edit] for edit in candidate) + _FOR_A_LINE * len(lines)
        if self.frontier.root.runs[self._probes.first].crash_place in lines:
            cost -= _OFF_FOR_THE_CRASH_LINE
        return cost

    def _passing(self, chosen: list[int], probe: Probe) -> list[int]:
        """Those of the loaded candidates that the probe does not refute."""
        results = self._trials.run(chosen, probe, patience=4)
        return [
            position
            for position, (answer, _) in zip(chosen, results, strict=True)
            if probe.accepts(answer) or (answer == OUT_OF_STEPS and probe.case.bulk > LARGE)
        ]

    def _without_needless_edits(self, candidate: Candidate) -> Candidate:
        """The fewest of these edits that still pass every probe. It loads other candidates."""
        parts = [part for size in range(1, len(candidate)) for part in combinations(candidate, size)]
        self._trials.load(parts)
        alive = list(range(len(parts)))
        for probe in dict.fromkeys([*self._telling, *self._probes.every]):
            alive = self._passing(alive, probe)
        return parts[alive[0]] if alive else candidate

    def _mend_among(self, candidates: Sequence[Candidate], alive: list[int]) -> Mend | None:
        """The likeliest of the loaded candidates at the positions `alive` that is a whole mend.

        An input that refutes the likeliest one is then put to all the others, since most fail alike.
        """
        alive = sorted(alive, key=lambda at: (len(candidates[at]), self._unlikelihood(candidates[at])))
        asked = 0
        while alive:
            if asked < len(self._telling):
                alive = self._passing(alive, self._telling[asked])
                asked += 1
                continue
            best = alive.pop(0)
            untold = (probe for probe in self._probes.every if probe not in self._telling)
            refuting = next((probe for probe in untold if not self._passing([best], probe)), None)
            if refuting is None:
                found = self._confirmer.whole(self._without_needless_edits(candidates[best]))
                if isinstance(found, Mend):
                    return found
                self._trials.load(candidates)
                refuting = Probe(self._probes.first.exam, found)
            self._telling.append(refuting)
        return None

    def _try(self, extensions: Sequence[Extension]) -> tuple[list[Run], Mend | None]:
        """Loads the extensions and runs each on its focus. Also returns a whole mend, if one of them is."""
        candidates = [extension.edits for extension in extensions]
        self._trials.load(candidates)
        runs: dict[int, Run] = {}
        passing = []
        for focus in dict.fromkeys(extension.parent.focus for extension in extensions):
            chosen = [at for at, extension in enumerate(extensions) if extension.parent.focus is focus]
            runs |= zip(chosen, map(Run._make, self._trials.run(chosen, focus)), strict=True)
            passing += [at for at in chosen if focus.accepts(runs[at].answer)]
        return [runs[at] for at in range(len(extensions))], self._mend_among(candidates, passing)

    def with_one_edit(self) -> Mend | None:
        """Tries each edit alone. If none is a whole mend, those that helped most start the frontier."""
        self._trials.load([()])
        is_tried = self._trials.coverage(0, self._probes.first)
        extensions, runs = list[Extension](), list[Run]()
        with suppress(GaveUp):
            for start, end in pairwise([0, *(bisect_right(self._costs, tier) for tier in _TIERS)]):
                batch = [Extension(self.frontier.root, edit) for edit in range(start, end) if is_tried[edit]]
                batch_runs, mend = self._try(batch)
                if mend:
                    return mend
                extensions += batch
                runs += batch_runs
        self._trials.steps_left = _STEPS_FOR_SEVERAL + _STEPS_TO_FINISH_A_ROUND
        helpful = self.frontier.most_helpful(extensions, runs)
        self._trials.load(list(helpful))
        self.frontier.add_variants(helpful, range(len(helpful)), self._telling)
        return None

    def with_several_edits(self) -> Mend | None:
        """Adds further edits to those that helped, round after round, until one set passes every check."""
        frontier = self.frontier
        frontier.look_elsewhere()
        best_weights = []
        for done in range(_MOST_ROUNDS):
            best_weights.append(frontier.best_weight())
            is_promising = done < _LEAST_ROUNDS or best_weights[-1] < best_weights[-3] - _CLEAR_PROGRESS
            has_steps = self._trials.steps_left > _STEPS_TO_FINISH_A_ROUND
            if not (is_promising and has_steps and (extensions := frontier.next_extensions())):
                break
            runs, mend = self._try(extensions)
            if mend:
                return mend
            helpful = frontier.most_helpful(extensions, runs)
            position_of = {extension.edits: at for at, extension in enumerate(extensions)}
            frontier.add_variants(helpful, [position_of[edits] for edits in helpful], self._telling)
        return None


def _best_mend(
    examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict, trials: Trials
) -> Mend | None:
    """Lists the task's edits, chooses its probes, and runs the three phases of the search."""
    trials.check_clock()
    does_work, costs, places = trials.plan()
    # Edits could turn `return 0` into the solution of a very short task, but that is not the student's work.
    if not costs or (not does_work and verdict.status == "wrong" and is_idle(verdict.answers)):
        return None
    failed = [trial.case for trial in verdict.answers if not trial.is_right]
    probes = choose_probes(trials, exam, lesson, examiner.applies, failed)
    if probes is None:
        # The fault may be in a statement that prints or draws.
        trials.runs_displays = True
        probes = choose_probes(trials, exam, lesson, examiner.applies, failed)
    if probes is None:
        return None
    confirmer = Confirmer(examiner, exam, lesson, _stand_ins(examiner, exam), trials)
    search = _Search(trials, confirmer, probes, costs, places)
    with suppress(GaveUp):
        if mend := search.with_one_edit() or search.with_several_edits():
            return mend
    return partial_mend(search.frontier, trials, probes, confirmer, verdict)


def _stand_ins(examiner: Examiner, exam: Exam) -> tuple[str, ...]:
    """The stages that the grader replaces: nearly all, so that the mend does not depend on their code."""
    if examiner.session.stand_in is None:
        return ()
    # A right method may keep its state under other names than the solution, so its stand-in could do harm.
    with_effects = {other.id for other in examiner.exams.values() if other.target.has_effects}
    kept = with_effects - set(examiner.verdicts[exam.id].stand_ins)
    return tuple(stage for stage in exam.stages if stage not in kept)


def search_for_mend(
    examiner: Examiner,
    exam: Exam,
    lesson: Lesson,
    verdict: Verdict,
    seconds: float = BACKSTOP_SECONDS,
    given_files: Collection[str] = (),
) -> SearchResult:
    """Searches for small edits that make a failing task pass, or do better.

    The `examiner` has judged the task, with this `verdict`. `lesson` holds the public inputs. The search
    stops after `seconds` on the clock, and then says that it was cut short. It edits none of `given_files`.

    Afterwards the session's worker is fit for further searches only. Close the session before other use.
    """
    right = [task for task, other in examiner.verdicts.items() if other.status == "passed"]
    trials = Trials(examiner.session, exam, _stand_ins(examiner, exam), _STEPS_FOR_ONE_EDIT, seconds, right)
    trials.given_files = given_files
    mend = None
    # What a worker says is untrusted, and may have any form.
    with suppress(GaveUp, Stopped, ValueError, TypeError, LookupError, OverflowError):
        mend = _best_mend(examiner, exam, lesson, verdict, trials)
    return SearchResult(mend, trials.is_out_of_time)


def find_mend(
    examiner: Examiner, exam: Exam, lesson: Lesson, verdict: Verdict, seconds: float = BACKSTOP_SECONDS
) -> Mend | None:
    """As `search_for_mend`, for a caller that wants only a mend which passes every check."""
    mend = search_for_mend(examiner, exam, lesson, verdict, seconds).mend
    return mend if mend and mend.is_whole else None


def is_mendable(verdict: Verdict) -> bool:
    """Whether a search makes sense. It does not for right code, a stub or a banned shortcut."""
    return verdict.status in _MENDABLE
