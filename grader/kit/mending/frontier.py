"""Decides which edits to combine next: a best-first search, steered by what each edit improves.

A variant is the student's code with some edits that seem to help. An edit helps if the answers come nearer
to the right ones, if an input now passes, or if a crash moves on to a later place. Each round adds one
more edit to the most promising variants, and the best results become variants themselves.

All weights here are in the unit of `Edit.cost`, and the lowest is tried first.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import mul
from typing import NamedTuple

import numpy as np

from .bench import OUT_OF_STEPS
from .probes import is_tiny
from .trials import Candidate, Probe, Trials

MOST_EDITS = 4
# What going from a crash to right answers on the whole panel is worth. So a common edit, which costs about
# 1.5, pays for itself if it raises the score by a tenth.
_WORTH_OF_SCORE = 16
# What it is worth that a crash comes later in the run, and that an edit is on the line of a crash.
_WORTH_OF_A_LATER_CRASH, _WORTH_OF_THE_CRASH_LINE = 3, 1
# Added for each edit after the first, so that a shorter mend is found before a longer one.
_FOR_A_FURTHER_EDIT = 1
# Added to a variant that no longer runs the line of the crash. It has more likely skipped the work.
_FOR_AVOIDING_THE_CRASH = 2.5
# Added to an edit that made working code crash, and to one that changed nothing, when it was last tried.
# Neither is ruled out, since another fault may be to blame.
_FOR_CRASHING, _FOR_NO_EFFECT = 3, 1
# How much of the worth of an edit's gain in one variant is expected of it in another.
_SHARE_OF_GAIN_KEPT = 0.6
# Edits that give one answer are often one edit, spelled differently. Each repeat weighs more, up to a bound.
_FOR_A_REPEAT, _MOST_FOR_REPEATS = 0.5, 3
# The bounds of one round: the candidates and their steps, and then the new variants and their steps.
_CANDIDATES_A_ROUND, _STEPS_A_ROUND = 1200, 80_000
_LEAST_NEW_VARIANTS, _MOST_NEW_VARIANTS, _STEPS_FOR_NEW_VARIANTS = 15, 40, 20_000
# A variant that weighs more than this gets no further edits. Three edits that gain nothing do.
_HOPELESS = 5
# On an input of this many values, an answer is no longer right by chance.
_LARGE_ENOUGH = 16
# A probe on which a run takes more steps leaves the panel.
_MOST_STEPS_ON_THE_PANEL = 600


class Run(NamedTuple):
    """What a candidate did on one probe."""

    answer: str
    steps: int

    @property
    def has_crashed(self) -> bool:
        return self.answer[:1] == "!"

    @property
    def crash_place(self) -> str:
        """As "file:line", or empty."""
        return self.answer.partition(" ")[2] if self.has_crashed else ""

    def crashes_later_than(self, other: "Run") -> bool:
        """Whether both crash, and this one gets further. Another error on the same line counts too."""
        if not (self.crash_place and other.crash_place) or self.answer == other.answer:
            return False
        own_line, other_line = (int(run.crash_place.rpartition(":")[2]) for run in (self, other))
        return (self.steps, own_line) >= (other.steps, other_line)


@dataclass(eq=False)
class Variant:
    """The student's code with some edits made."""

    edits: Candidate
    # The costs of its edits, less the worth of the crashes that they moved on.
    effort: float
    runs: dict[Probe, Run]
    # The failing probe on which further edits are tried.
    focus: Probe
    # For each edit of the plan: whether it could change the answer on the focus, and is yet to be tried.
    untried: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))


class Attempt(NamedTuple):
    """A variant with one more edit."""

    parent: Variant
    edit: int

    @property
    def edits(self) -> Candidate:
        return tuple(sorted((*self.parent.edits, self.edit)))


class Frontier:
    """The variants so far, and what is known of each edit."""

    def __init__(
        self, trials: Trials, panel: list[Probe], costs: Sequence[float], places: Sequence[str]
    ) -> None:
        """The first of `panel` must be a probe that the student's code fails."""
        self._trials, self.panel = trials, list(panel)
        self.costs, self._places = np.array(costs), np.array(places)
        self.root = Variant((), 0, {p: Run(p.own_answer, p.own_steps) for p in panel}, panel[0])
        self.variants: list[Variant] = []
        # For each edit, what the last try adds to its weight: on any probe, and on the probe of that try.
        self._reputation = np.zeros(len(costs))
        self._had_no_effect: dict[Probe, np.ndarray] = defaultdict(lambda: np.zeros(len(costs), bool))
        self._tried: set[tuple[Candidate, Probe]] = set()
        self._answers_seen = Counter[tuple]()

    def score_of(self, variant: Variant) -> float:
        """From 0 to 1: how near its answers on the panel are to the right ones."""
        # A small input is more often right by chance, so it counts for less.
        weights = [math.sqrt(1 + min(probe.size, _LARGE_ENOUGH)) for probe in self.panel]
        scores = [probe.score(variant.runs[probe].answer) for probe in self.panel]
        return sum(map(mul, weights, scores)) / sum(weights)

    def weight_of(self, variant: Variant) -> float:
        """The lower, the more promising. The student's own code weighs 0."""
        return variant.effort - _WORTH_OF_SCORE * (self.score_of(variant) - self.score_of(self.root))

    def has_progressed(self) -> bool:
        """Whether some edits have gained more than they cost."""
        return any(self.weight_of(variant) < 0 for variant in self.variants)

    def _best_focus(self, runs: dict[Probe, Run]) -> Probe | None:
        """A failing probe that is cheap and nearly right. The fewest faults show there, perhaps only one."""

        def merit(probe: Probe) -> float:
            # A crash ends early, but mended code takes about a step for each value.
            steps = max(runs[probe].steps, probe.size)
            return probe.score(runs[probe].answer) - 0.15 * math.log2(steps) - 0.3 * is_tiny(probe.case)

        return max(
            (probe for probe in runs if not probe.accepts(runs[probe].answer)), key=merit, default=None
        )

    def look_elsewhere(self) -> None:
        """Lets single edits be tried on the probe where the student's code is nearest to right, too."""
        failing = [
            probe for probe in self.panel if probe.fails and probe.own_steps <= _MOST_STEPS_ON_THE_PANEL
        ]
        nearest = max(failing, key=lambda probe: probe.score(probe.own_answer), default=self.root.focus)
        if nearest is not self.root.focus:
            self._trials.load([()])
            self.variants.append(Variant((), 0, self.root.runs, nearest, self._trials.coverage(0, nearest)))

    def _edit_weights(self, variant: Variant) -> np.ndarray:
        """For each edit, how unlikely it is to help this variant."""
        weights = self.costs + self._reputation + _FOR_NO_EFFECT * self._had_no_effect[variant.focus]
        if place := variant.runs[variant.focus].crash_place:
            weights = weights - _WORTH_OF_THE_CRASH_LINE * (self._places == place)
        return np.where(variant.untried, weights, np.inf)

    def next_attempts(self) -> list[Attempt]:
        """The most promising attempts that are left, as many as fit in a round."""
        growing = [variant for variant in self.variants if variant.untried.any()]
        if not growing:
            return []
        weights = np.concatenate([self.weight_of(v) + self._edit_weights(v) for v in growing]).round(3)
        count = min(2 * _CANDIDATES_A_ROUND, len(weights) - 1)
        likely = np.flatnonzero((weights <= np.partition(weights, count)[count]) & np.isfinite(weights))
        attempts, steps = list[Attempt](), 0
        for position in likely[np.argsort(weights[likely], kind="stable")].tolist():
            if len(attempts) >= _CANDIDATES_A_ROUND or steps >= _STEPS_A_ROUND:
                break
            row, edit = divmod(position, len(self.costs))
            parent = growing[row]
            attempt = Attempt(parent, edit)
            parent.untried[edit] = False
            if edit not in parent.edits and (attempt.edits, parent.focus) not in self._tried:
                self._tried.add((attempt.edits, parent.focus))
                attempts.append(attempt)
                steps += parent.runs[parent.focus].steps
        return attempts

    def _for_repeats(self, answers: tuple) -> float:
        """Counts one more candidate with these answers, and returns what the earlier ones add to its weight."""
        self._answers_seen[answers] += 1
        return min(_FOR_A_REPEAT * (self._answers_seen[answers] - 1), _MOST_FOR_REPEATS)

    def _learn_from(self, attempt: Attempt, run: Run) -> tuple[float, float] | None:
        """Notes what the edit did. Returns the attempt's effort and gain in score, unless it is no help."""
        (parent, edit), focus = attempt, attempt.parent.focus
        before = parent.runs[focus]
        if focus.gist(run.answer) == focus.gist(before.answer):
            self._had_no_effect[focus][edit] = not before.has_crashed
            return None
        effort = parent.effort + self.costs[edit] + (_FOR_A_FURTHER_EDIT if parent.edits else 0)
        if self._places[edit] == before.crash_place:
            effort -= _WORTH_OF_THE_CRASH_LINE
        if run.has_crashed:
            is_further = run.crashes_later_than(before) or before.answer == OUT_OF_STEPS
            if not is_further:
                self._reputation[edit] = _FOR_CRASHING
                return None
            effort -= _WORTH_OF_A_LATER_CRASH
        gain = focus.score(run.answer) - focus.score(before.answer)
        if not before.has_crashed:
            expected = -_SHARE_OF_GAIN_KEPT * _WORTH_OF_SCORE * gain
            self._reputation[edit] = min(max(expected, -_FOR_CRASHING), _FOR_NO_EFFECT)
        return effort, gain

    def most_helpful(self, attempts: Sequence[Attempt], runs: Sequence[Run]) -> dict[Candidate, float]:
        """Learns from each attempt's run on its focus. Returns those worth measuring, with their efforts."""
        found = []
        parent_weights = {parent: self.weight_of(parent) for parent in {each.parent for each in attempts}}
        for attempt, run in zip(attempts, runs, strict=True):
            if learnt := self._learn_from(attempt, run):
                effort, gain = learnt
                weight = (
                    parent_weights[attempt.parent] + effort - attempt.parent.effort - _WORTH_OF_SCORE * gain
                )
                focus = attempt.parent.focus
                found.append(
                    (weight + self._for_repeats((focus, focus.gist(run.answer))), attempt.edits, effort)
                )
        steps = sum(min(probe.own_steps, _MOST_STEPS_ON_THE_PANEL) for probe in self.panel)
        count = min(max(_STEPS_FOR_NEW_VARIANTS // steps, _LEAST_NEW_VARIANTS), _MOST_NEW_VARIANTS)
        return {edits: effort for _, edits, effort in sorted(found)[:count]}

    def add_variants(
        self, efforts: dict[Candidate, float], positions: Sequence[int], others: list[Probe]
    ) -> None:
        """Measures these loaded candidates on the panel, and keeps them as variants.

        One that passes the whole panel gets its focus from the `others`.
        """
        runs: list[dict[Probe, Run]] = [{} for _ in positions]
        for probe in list(self.panel):
            # Three runs show whether the probe is too dear.
            if (
                probe is not self.root.focus
                and probe.own_steps > _MOST_STEPS_ON_THE_PANEL
                and probe.own_answer != OUT_OF_STEPS
            ):
                self.panel.remove(probe)
                continue
            results = self._trials.run(positions[:3], probe)
            steps = [steps for answer, steps in results if answer != OUT_OF_STEPS or probe.case.bulk > 16]
            if probe is not self.root.focus and max(steps, default=0) > _MOST_STEPS_ON_THE_PANEL:
                self.panel.remove(probe)
                continue
            for own, result in zip(runs, results + self._trials.run(positions[3:], probe), strict=True):
                own[probe] = Run(*result)
        for (edits, effort), position, own in zip(efforts.items(), positions, runs, strict=True):
            effort += self._for_repeats(tuple(probe.gist(run.answer) for probe, run in own.items()))
            for probe in others:
                if self._best_focus(own):
                    break
                own[probe] = Run(*self._trials.run([position], probe)[0])
            focus = self._best_focus(own)
            variant = Variant(edits, effort, own, focus or self.root.focus, np.zeros(len(self.costs), bool))
            if focus and len(edits) < MOST_EDITS and self.weight_of(variant) < _HOPELESS:
                variant.untried = self._trials.coverage(position, focus)
                at_the_crash = self._places == self.root.runs.get(focus, Run("", 0)).crash_place
                if at_the_crash.any() and not variant.untried[at_the_crash].any():
                    variant.effort += _FOR_AVOIDING_THE_CRASH
            self.variants.append(variant)
