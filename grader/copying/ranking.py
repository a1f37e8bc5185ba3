"""Finds who shares rare code with whom. It sees hashes only."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Code that this many hold is never "common" by their number alone: they may be a ring of copiers.
RING = 6
COMMON_PART_OF_CLASS = 1 / 3
# Submissions this alike count as one author when rarity is judged.
SAME_AUTHOR_SHARE = 0.7
# The transform and the padding as textbooks write them have about 140.
ENOUGH_RUNS = 200
# The reference has about this many. Shorter work must be more alike to be flagged.
WHOLE_SOLUTION_RUNS = 300
FLAG_SHARE_IN_SMALL_CLASS = 0.65
CLASS_THAT_SHOWS_CHANCE = 12
# How far from the share that chance gives towards 1 a flagged pair lies.
FLAG_MARGIN = 0.5
HIGHEST_FLAG_SHARE = 0.9
# These two bound the work for one submission, whatever the size of the class.
_LOOKUPS = 30_000
_CANDIDATES = 8


class Match(NamedTuple):
    """How much code two submissions share. `first` and `second` are their positions in the index."""

    share: float  # Of the smaller submission's weight.
    share_of_larger: float
    runs: int  # That both hold, and that are not common.
    first: int
    second: int

    def reaches(self, flag_share: float) -> bool:
        """Whether they share enough to be flagged as a whole copy. Short work must be more alike."""
        return self.runs >= ENOUGH_RUNS and self.share * min(1, self.runs / WHOLE_SOLUTION_RUNS) >= flag_share


class Evidence(NamedTuple):
    """How strongly the functions that two submissions share suggest a partial copy."""

    # How unlikely the shared code is, by how few others hold it. This ranks a pair.
    surprise: float
    # About how many runs the pair alone holds. This flags one.
    exclusive: float


class Index:
    """Who holds each hash, and how much holding it too says."""

    def __init__(self, hashes: Sequence[np.ndarray], routines: Sequence[np.ndarray] = ()) -> None:
        """`routines` says, for each of a submission's hashes, in which of its functions it lies."""
        self._routines = routines or [np.zeros(len(own), int) for own in hashes]
        self.hashes, numbers, self.holders = np.unique(
            np.concatenate(hashes), return_inverse=True, return_counts=True
        )
        sizes = [len(own) for own in hashes]
        self.held = np.split(numbers, np.cumsum(sizes)[:-1])
        self._postings = np.repeat(np.arange(len(hashes)), sizes)[np.argsort(numbers, kind="stable")]
        self._starts = np.cumsum(self.holders) - self.holders
        with_code = sum(size > 0 for size in sizes)
        self.weights = (self.holders <= max(RING, with_code * COMMON_PART_OF_CLASS)).astype(float)
        self._candidates = [self._likeliest(student) for student in range(len(hashes))]
        authors = self._authors()
        holding = np.bincount(np.concatenate([*authors, numbers[:0]]), minlength=len(self.hashes))
        self.weights *= self._rarity(len(authors), holding)
        # Halved by a third author, and next to nothing from the sixth on.
        self._exclusive = (self.weights > 0) * (2 / np.maximum(holding, 2)) ** 2

    def evidence(self, first: int, second: int) -> Evidence:
        """Function by function. One counts the more, the more wholly it is shared."""
        surprise = exclusive = 0.0
        for student, other in ((first, second), (second, first)):
            own, routine = self.held[student], self._routines[student]
            is_shared = np.isin(own, self.held[other], assume_unique=True)
            shared = np.maximum(np.bincount(routine, is_shared), 1)
            wholeness = shared / np.maximum(np.bincount(routine), 1)
            # The runs of one function come together, so twice as many are not twice as unlikely.
            surprise += float(np.bincount(routine, is_shared * self.weights[own]) / shared**0.4 @ wholeness)
            exclusive += float(np.bincount(routine, is_shared * self._exclusive[own]) @ wholeness)
        return Evidence(round(surprise / 2, 3), round(exclusive / 2, 3))

    def matches(self) -> list[Match]:
        """The pairs that share any code that is not common, the closest first."""
        totals = [float(self.weights[own].sum()) for own in self.held]
        # Less work than this counts as this much, or one short answer that two share would rank first.
        # In a uniform class no code is rare, and a whole solution weighs less than ENOUGH_RUNS.
        least = min(ENOUGH_RUNS, float(np.median([total for total in totals if total] or [0])))
        found = {}
        own_weights = np.zeros_like(self.weights)
        for student, own in enumerate(self.held):
            own_weights[own] = self.weights[own]
            for other in self._candidates[student]:
                shared = own_weights[self.held[other]]
                if runs := int(np.count_nonzero(shared)):
                    # Rounded, so that the order of summing cannot change a rank.
                    weight = round(float(shared.sum()), 6)
                    smaller, larger = sorted((totals[student], totals[other]))
                    share = weight / max(smaller, least) * min(1, runs / ENOUGH_RUNS)
                    pair = min(student, other), max(student, other)
                    found[pair] = Match(round(share, 4), weight / larger, runs, *pair)
            own_weights[own] = 0
        return sorted(found.values(), key=lambda m: (-m.share, -m.runs, m.first, m.second))

    def flag_share(self, matches: Sequence[Match]) -> float:
        """The larger and the more uniform a class, the more its independent members share by chance."""
        closest: dict[int, float] = {}
        for match in matches:
            closest.setdefault(match.first, match.share)
            closest.setdefault(match.second, match.share)
        shares = [closest.get(student, 0) for student, own in enumerate(self.held) if len(own) >= ENOUGH_RUNS]
        if len(shares) < CLASS_THAT_SHOWS_CHANCE:
            return FLAG_SHARE_IN_SMALL_CLASS
        # The lower quartile is an independent student's even if half of the class has copied.
        chance = float(np.quantile(shares, 0.25))
        return min(chance + FLAG_MARGIN * (1 - chance), HIGHEST_FLAG_SHARE)

    def _likeliest(self, student: int) -> list[int]:
        """Those who hold most of this student's rarest hashes."""
        own = self.held[student]
        own = own[(self.holders[own] > 1) & (self.weights[own] > 0)]
        own = own[np.argsort(self.holders[own], kind="stable")]
        own = own[np.cumsum(self.holders[own]) <= _LOOKUPS]
        counts = self.holders[own]
        places = np.repeat(self._starts[own] - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        votes = np.bincount(self._postings[places], np.repeat(1 / counts, counts), len(self.held))
        votes[student] = 0
        return [
            int(other) for other in np.argsort(-votes.round(6), kind="stable")[:_CANDIDATES] if votes[other]
        ]

    def _authors(self) -> list[np.ndarray]:
        """The hashes of each author: one submission, or several that are nearly the same."""
        leader = list(range(len(self.held)))

        def leader_of(student: int) -> int:
            while leader[student] != student:
                leader[student] = leader[leader[student]]
                student = leader[student]
            return student

        for match in self.matches():
            if match.share_of_larger >= SAME_AUTHOR_SHARE:
                leader[leader_of(match.second)] = leader_of(match.first)
        groups: dict[int, list[np.ndarray]] = {}
        for student, own in enumerate(self.held):
            if len(own):
                groups.setdefault(leader_of(student), []).append(own)
        return [np.unique(np.concatenate(group)) for group in groups.values()]

    def _rarity(self, authors: int, holding: np.ndarray) -> np.ndarray:
        """1 for code that at most two authors hold, falling to 0 for code that all hold."""
        if authors < 3:
            return np.ones_like(self.weights)
        return np.log(authors / np.maximum(holding, 2)) / np.log(authors / 2)
