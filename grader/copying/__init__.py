"""Ranks pairs of submissions by the code that they share. It never changes a mark: a person decides."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .evidence import Passage, Reading, passages_of
from .fingerprints import given_hashes
from .ranking import Index, Match

__all__ = ["Pair", "find_pairs"]

Sources = Mapping[str, Mapping[str, bytes]]

# Past this many flagged pairs, only those are listed that name a student for the first time, and briefly.
FULLY_LISTED = 100
UNFLAGGED_LISTED = 10
_LOWEST_LISTED_SHARE = 0.2
_PASSAGES, _BRIEF_PASSAGES = 8, 2


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    # Of the shorter one's code, after discounting the skeleton and what is common.
    share: float
    flagged: bool
    passages: tuple[Passage, ...] = ()
    # If so, `second` is a key of `earlier`, which a student who repeats the course may have too.
    second_is_earlier: bool = False


def find_pairs(sources: Sources, earlier: Sources, tracks: tuple[str, ...]) -> list[Pair]:
    """Flagged pairs, then the closest few others. Both mappings go from a key to `Contents.files`."""
    origins = [(mapping, key) for mapping in (sources, earlier) for key in sorted(mapping)]
    if not sources or len(origins) < 2:
        return []

    @lru_cache(maxsize=64)
    def reading(student: int) -> Reading:
        mapping, key = origins[student]
        return Reading(mapping[key])

    given = given_hashes(tracks)
    index = Index([np.setdiff1d(reading(student).runs.hashes, given) for student in range(len(origins))])
    pairs: list[Pair] = []
    for match, flagged in _listed(index, len(sources)):
        shared = np.intersect1d(index.held[match.first], index.held[match.second], assume_unique=True)
        telling = index.hashes[shared[index.weights[shared] > 0]]
        most = _PASSAGES if len(pairs) < FULLY_LISTED else _BRIEF_PASSAGES
        passages = passages_of(reading(match.first), reading(match.second), telling, most)
        keys = origins[match.first][1], origins[match.second][1]
        pairs.append(Pair(*keys, match.share, flagged, passages, match.second >= len(sources)))
    return pairs


def _listed(index: Index, class_size: int) -> Iterator[tuple[Match, bool]]:
    matches = index.matches()
    flag_share = index.flag_share(matches)
    named: set[int] = set()
    others, listed = [], 0
    for match in matches:
        if match.first >= class_size:
            continue  # Both are of earlier years.
        if not match.reaches(flag_share):
            others.append(match)
        elif listed < FULLY_LISTED or not {match.first, match.second} <= named:
            named |= {match.first, match.second}
            listed += 1
            yield match, True
    yield from ((match, False) for match in others[:UNFLAGGED_LISTED] if match.share >= _LOWEST_LISTED_SHARE)
