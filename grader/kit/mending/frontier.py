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

_MOST_EDITS = 4
# A few edits can turn very short code into anything. So past two, a mend may have one edit for this many that
# the plan lists, which is about one for every two lines.
_LISTED_FOR_AN_EDIT = 100
# What going from a crash to right answers on the whole panel is worth. So a common edit, which costs about
# 1.5, pays for itself if it raises the score by a tenth.
_WORTH_OF_SCORE = 16
# What it is worth that a crash comes later in the run, and that an edit is on the line of a crash.
_WORTH_OF_A_LATER_CRASH, _WORTH_OF_THE_CRASH_LINE = 3, 1
# Added for each edit after the first, since most mends are short.
_FOR_A_FURTHER_EDIT = 1
# Added to a variant that no longer runs the line of the crash. It has more likely skipped the work.
_FOR_AVOIDING_THE_CRASH = 2.5
# Added to an edit that made working code crash, and to one that changed nothing, when it was last tried.
# Neither is ruled out, since another fault may be to blame.
_FOR_CRASHING, _FOR_NO_EFFECT = 3, 1
# How much of the worth of an edit's gain in one variant is expected of it in another.
_SHARE_OF_GAIN_KEPT = 0.6
# Edits of one line that give one answer are often one edit, spelled differently. Each repeat weighs more.
_FOR_A_REPEAT, _MOST_FOR_REPEATS = 0.4, 2.5
# A variant that weighs more than this gets no further edits. Three edits that gain nothing do.
_HOPELESS = 6
# The bounds of one round: the candidates and their steps, and then the new variants and their steps.
_CANDIDATES_A_ROUND, _STEPS_A_ROUND = 1200, 80_000
_LEAST_NEW_VARIANTS, _MOST_NEW_VARIANTS, _STEPS_FOR_NEW_VARIANTS = 15, 40, 20_000
# A probe on which a run takes more steps leaves the panel.
_MOST_STEPS_ON_THE_PANEL = 600
# On an input of this many values, an answer is no longer right by chance.
_LARGE_ENOUGH = 16
_UNKNOWN_NAMES = ("!NameError", "!AttributeError")


class Run(NamedTuple):
    """What a candidate did on one probe."""

    answer: str
    steps: int

    @property
    def has_crashed(self) -> bool:
        """Whether it ended without a value. Running out of steps counts too."""
        return self.answer[:1] == "!"

    @property
    def crash_place(self) -> str:
        """As "file:line", or empty."""
        return self.answer.partition(" ")[2] if self.has_crashed else ""

    @property
    def reach(self) -> tuple[int, int]:
        """How far a crashed run got: its steps, and within the last step its line."""
        return self.steps, int(self.crash_place.rpartition(":")[2] or 0)

    def gets_past(self, other: "Run") -> bool:
        """Whether the other run crashes, and this one gets further without giving an answer yet."""
        if not other.crash_place:
            return False
        if not self.crash_place:
            return self.answer == "null"  # It runs to its end, and returns None.
        if other.answer.startswith(_UNKNOWN_NAMES) and not self.answer.startswith(_UNKNOWN_NAMES):
            return self.reach >= other.reach  # The name is found now, so its line has got further.
        return self.reach > other.reach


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


class Extension(NamedTuple):
    """A variant with one more edit."""

    parent: Variant
    edit: int

    @property
    def edits(self) -> Candidate:
        """All its edits."""
        return tuple(sorted((*self.parent.edits, self.edit)))


def _best_focus(runs: dict[Probe, Run]) -> Probe | None:
    """A failing probe that is cheap and nearly right. The fewest faults show there, perhaps only one."""

    def merit(probe: Probe) -> float:
        # A crash ends early, but mended code takes about a step for each value.
        steps = max(runs[probe].steps, probe.size)
        merit = probe.score(runs[probe].answer) - 0.15 * math.log2(steps)
        return merit - 0.3 if is_tiny(probe.case) else merit

    return max((probe for probe in runs if not probe.accepts(runs[probe].answer)), key=merit, default=None)


def _is_dear(probe: Probe, run: Run) -> bool:
    """Whether the run shows that the probe takes too many steps. On a small input, a hang does not."""
    is_hang = run.answer == OUT_OF_STEPS and probe.size <= _LARGE_ENOUGH
    return run.steps > _MOST_STEPS_ON_THE_PANEL and not is_hang


class Frontier:
    """The variants so far, and what is known of each edit."""

    def __init__(
        self, trials: Trials, panel: list[Probe], costs: Sequence[float], places: Sequence[str]
    ) -> None:
        """The first of `panel` must be a probe that the student's code fails."""
        self._trials, self._places, self.costs = trials, np.array(places), np.array(costs)
        self.root = Variant((), 0, {p: Run(p.own_answer, p.own_steps) for p in panel}, panel[0])
        self.panel = [panel[0], *(p for p in panel[1:] if not _is_dear(p, self.root.runs[p]))]
        self._most_edits = min(max(len(costs) // _LISTED_FOR_AN_EDIT, 2), _MOST_EDITS)
        self.variants: list[Variant] = []
        # For each edit, what its last try adds to its weight: on any probe, and on the probe of that try.
        self._reputation = np.zeros(len(costs))
        self._had_no_effect: dict[Probe, np.ndarray] = defaultdict(lambda: np.zeros(len(costs), bool))
        self._tried: set[tuple[Candidate, Probe]] = set()
        self._repeats = Counter[tuple]()
        # The variants by their answers on the panel.
        self._alike: dict[tuple, list[Candidate]] = defaultdict(list)

    def score_of(self, variant: Variant) -> float:
        """From 0 to 1: how near its answers on the panel are to the right ones."""
        # A small input is more often right by chance, so it counts for less.
        weights = [math.sqrt(1 + min(probe.size, _LARGE_ENOUGH)) for probe in self.panel]
        scores = [probe.score(variant.runs[probe].answer) for probe in self.panel]
        return sum(map(mul, weights, scores)) / sum(weights)

    def weight_of(self, variant: Variant) -> float:
        """The lower, the more promising. The student's own code weighs 0."""
        return variant.effort - _WORTH_OF_SCORE * (self.score_of(variant) - self.score_of(self.root))

    def best_weight(self) -> float:
        """The lowest weight so far. It falls as long as the search makes progress."""
        return min(map(self.weight_of, [self.root, *self.variants]))

    def look_elsewhere(self) -> None:
        """Lets single edits be tried on the probe where the student's code is nearest to right, too."""
        failing = [probe for probe in self.panel if probe.fails]
        nearest = max(failing, key=lambda probe: probe.score(probe.own_answer))
        if nearest is not self.root.focus:
            self._trials.load([()])
            self.variants.append(Variant((), 0, self.root.runs, nearest, self._trials.coverage(0, nearest)))

    def _edit_weights(self, variant: Variant) -> np.ndarray:
        """For each edit, how unlikely it is to help this variant."""
        weights = self.costs + self._reputation + _FOR_NO_EFFECT * self._had_no_effect[variant.focus]
        if place := variant.runs[variant.focus].crash_place:
            # That an edit made the code crash says nothing here, where it crashes anyway.
            weights = np.where(self._places == place, self.costs - _WORTH_OF_THE_CRASH_LINE, weights)
        return np.where(variant.untried, weights, np.inf)

    def _best_extensions(self, parents: list[Variant], share_of_round: float) -> list[Extension]:
        if not parents:
            return []
        most, steps_left = int(share_of_round * _CANDIDATES_A_ROUND), share_of_round * _STEPS_A_ROUND
        # One row of weights for each parent. Only the lowest need to be sorted.
        weights = np.concatenate([self.weight_of(v) + self._edit_weights(v) for v in parents]).round(3)
        rank = min(2 * most, len(weights) - 1)
        likely = np.flatnonzero((weights <= np.partition(weights, rank)[rank]) & np.isfinite(weights))
        extensions: list[Extension] = []
        for position in likely[np.argsort(weights[likely], kind="stable")].tolist():
            if len(extensions) >= most or steps_left <= 0:
                break
            row, edit = divmod(position, len(self.costs))
            parent = parents[row]
            extension = Extension(parent, edit)
            parent.untried[edit] = False
            if edit not in parent.edits and (key := (extension.edits, parent.focus)) not in self._tried:
                self._tried.add(key)
                extensions.append(extension)
                steps_left -= parent.runs[parent.focus].steps
        return extensions

    def next_extensions(self) -> list[Extension]:
        """The most promising extensions that are left, as many as fit in a round.

        Most of a round is kept for pairs. Otherwise one early success would take it all, though it may lead
        nowhere.
        """
        growing = [variant for variant in self.variants if variant.untried.any()]
        short = [variant for variant in growing if len(variant.edits) < 2]
        long = [variant for variant in growing if len(variant.edits) >= 2]
        return self._best_extensions(short, 0.65 if long else 1) + self._best_extensions(long, 0.35)

    def _learn_from(self, extension: Extension, run: Run) -> tuple[float, float] | None:
        """Notes what the edit did. Returns what it adds to the effort and the score, unless it is no help."""
        (parent, edit), focus = extension, extension.parent.focus
        before = parent.runs[focus]
        if focus.gist(run.answer) == focus.gist(before.answer):
            self._had_no_effect[focus][edit] = not before.has_crashed
            return None
        effort = float(self.costs[edit]) + (_FOR_A_FURTHER_EDIT if parent.edits else 0)
        is_at_the_crash = before.has_crashed and self._places[edit] == before.crash_place
        if is_at_the_crash:
            effort -= _WORTH_OF_THE_CRASH_LINE
        if run.gets_past(before):
            effort = max(effort - _WORTH_OF_A_LATER_CRASH, -_WORTH_OF_THE_CRASH_LINE)
        elif run.has_crashed and not is_at_the_crash and before.answer != OUT_OF_STEPS:
            self._reputation[edit] = _FOR_CRASHING
            return None
        gain = focus.score(run.answer) - focus.score(before.answer)
        if not before.has_crashed:
            expected = -_SHARE_OF_GAIN_KEPT * _WORTH_OF_SCORE * gain
            self._reputation[edit] = min(max(expected, -_FOR_CRASHING), _FOR_NO_EFFECT)
        return effort, gain

    def most_helpful(self, extensions: Sequence[Extension], runs: Sequence[Run]) -> dict[Candidate, float]:
        """Learns from each extension's run. Returns those that are worth measuring, with their efforts."""
        found = defaultdict[int, list](list)
        parent_weights = {parent: self.weight_of(parent) for parent in {each.parent for each in extensions}}
        for extension, run in zip(extensions, runs, strict=True):
            if learnt := self._learn_from(extension, run):
                (parent, edit), (effort, gain) = extension, learnt
                same = parent.focus, parent.focus.gist(run.answer), self._places[edit]
                for_repeats = min(_FOR_A_REPEAT * self._repeats[same], _MOST_FOR_REPEATS)
                self._repeats[same] += 1
                weight = parent_weights[parent] + effort - _WORTH_OF_SCORE * gain + for_repeats
                found[len(parent.edits)].append((weight, extension.edits, parent.effort + effort))
        steps = sum(min(probe.own_steps, _MOST_STEPS_ON_THE_PANEL) for probe in self.panel)
        count = min(max(_STEPS_FOR_NEW_VARIANTS // steps, _LEAST_NEW_VARIANTS), _MOST_NEW_VARIANTS)
        # Single edits are the start of all else, so twice as many are kept. Other lengths share the room.
        count = 2 * count if not self.variants else count // max(len(found), 1)
        return {edits: effort for each in found.values() for _, edits, effort in sorted(each)[:count]}

    def _runs_on_the_panel(self, positions: Sequence[int]) -> list[dict[Probe, Run]]:
        runs: list[dict[Probe, Run]] = [{} for _ in positions]
        for probe in list(self.panel):
            # Code that crashes early hides what a probe costs. A few runs show it.
            results = self._trials.run(positions[:3], probe)
            if probe is not self.root.focus and any(_is_dear(probe, Run(*each)) for each in results):
                self.panel.remove(probe)
                continue
            for own, result in zip(runs, results + self._trials.run(positions[3:], probe), strict=True):
                own[probe] = Run(*result)
        return runs

    def add_variants(
        self, efforts: dict[Candidate, float], positions: Sequence[int], others: list[Probe]
    ) -> None:
        """Measures the candidates that are loaded at these positions on the panel, and keeps them.

        One that passes the whole panel gets its focus from the `others`.
        """
        measured = zip(efforts.items(), positions, self._runs_on_the_panel(positions), strict=True)
        for (edits, effort), position, runs in measured:
            alike = self._alike[tuple(probe.gist(run.answer) for probe, run in runs.items())]
            if any(set(shorter) <= set(edits) for shorter in alike):
                continue  # Its further edits change nothing.
            effort += min(_FOR_A_REPEAT * len(alike), _MOST_FOR_REPEATS)
            alike.append(edits)
            for probe in others:
                if _best_focus(runs) is None:
                    runs[probe] = Run(*self._trials.run([position], probe)[0])
            focus = _best_focus(runs)
            variant = Variant(edits, effort, runs, focus or self.root.focus)
            self.variants.append(variant)
            if focus and len(edits) < self._most_edits and self.weight_of(variant) < _HOPELESS:
                variant.untried = self._trials.coverage(position, focus)
                if self._avoids_the_crash(variant):
                    variant.effort += _FOR_AVOIDING_THE_CRASH

    def _avoids_the_crash(self, variant: Variant) -> bool:
        """Whether the student's code crashes on the variant's focus, at a line that the variant skips."""
        own = Run(variant.focus.own_answer, 0)
        at_the_crash = self._places == own.crash_place
        return bool(at_the_crash.any() and not variant.untried[at_the_crash].any())
