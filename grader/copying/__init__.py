"""Ranks pairs of submissions by the code that they share. It never changes a mark: a person decides."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .clues import Oddity, oddities_in, shared_oddities
from .evidence import Passage, Reading, passages_of
from .fingerprints import given_hashes, given_texts
from .ranking import Index, Match

__all__ = ["Pair", "find_pairs"]

Sources = Mapping[str, Mapping[str, bytes]]

# Past this many flagged pairs, only those are listed that name a student for the first time, and briefly.
FULLY_LISTED = 100
# Or one for every six students, if that is more.
UNFLAGGED_LISTED = 10
_PASSAGES, _BRIEF_PASSAGES = 8, 2
# Evidence is counted in runs of words that only the pair holds.
_CLUE_WEIGHTS = {"comment": 12, "word": 12, "answers": 20}
_MOST_CLUES = 5
_LEAST_LISTED = 3
# A partial copy is flagged from this much, and this many times what a student's closest match usually has.
_PARTIAL_EVIDENCE, _TIMES_CHANCE = 160, 4
_CLASS_FOR_PARTIAL = 8


@dataclass(frozen=True)
class Pair:
    """Two submissions that share code, by their keys, with the evidence for a person to read."""

    first: str
    second: str
    # Of the shorter one's code, after discounting the skeleton and what is common.
    share: float
    flagged: bool
    passages: tuple[Passage, ...] = ()
    # If so, `second` is a key of `earlier`, which a student who repeats the course may have too.
    second_is_earlier: bool = False
    # Flagged for some functions, and not for the whole.
    partial: bool = False
    clues: tuple[Oddity, ...] = ()


def find_pairs(
    sources: Sources,
    earlier: Sources,
    tracks: tuple[str, ...],
    answers: Mapping[str, Iterable[str]] | None = None,
    teammates: Mapping[str, Collection[str]] | None = None,
) -> list[Pair]:
    """Flagged pairs, then the closest few others. Both mappings go from a key to `Contents.files`.

    `answers` has, by key, a text for each odd way in which that student's code is wrong.
    `teammates` has, by key, the keys of the others in that student's group. Teammates are never a pair, and
    a group's work is compared once, under the first of its keys.
    """
    mates = teammates or {}
    authors = [key for key in sorted(sources) if not _is_listed_under_a_teammate(key, sources, mates)]
    origins = [(sources, key) for key in authors] + [(earlier, key) for key in sorted(earlier)]
    if not sources or len(origins) < 2:
        return []

    @lru_cache(maxsize=64)
    def reading(student: int) -> Reading:
        mapping, key = origins[student]
        return Reading(mapping[key])

    given, runs, oddities = given_hashes(tracks), [], []
    for student, (mapping, key) in enumerate(origins):
        runs.append(reading(student).own_runs(given))
        wrong = answers.get(key, ()) if answers and mapping is sources else ()
        oddities.append(reading(student).oddities | {("answers", text) for text in wrong})
    index = Index(*zip(*runs, strict=True))
    clues = shared_oddities(oddities, oddities_in(given_texts(tracks)))
    pairs: list[Pair] = []
    for match, extent in _listed(index, clues, len(authors)):
        keys, is_earlier = (origins[match.first][1], origins[match.second][1]), match.second >= len(authors)
        if not is_earlier and keys[1] in mates.get(keys[0], ()):
            continue
        shared = np.intersect1d(index.held[match.first], index.held[match.second], assume_unique=True)
        telling = index.hashes[shared[index.weights[shared] > 0]]
        most = _PASSAGES if len(pairs) < FULLY_LISTED else _BRIEF_PASSAGES
        passages = passages_of(reading(match.first), reading(match.second), telling, most)
        own_clues = tuple(clues.get((match.first, match.second), ())[:_MOST_CLUES])
        pairs.append(
            Pair(*keys, match.share, bool(extent), passages, is_earlier, extent == "part", own_clues)
        )
    return pairs


def _is_listed_under_a_teammate(key: str, sources: Sources, teammates: Mapping[str, Collection[str]]) -> bool:
    """Counted once for each member, a group's code would look common, and a copy of it would be missed."""
    before = [other for other in teammates.get(key, ()) if other < key and other in sources]
    return any(sources[other] == sources[key] for other in before)


def _listed(
    index: Index, clues: Mapping[tuple[int, int], list[Oddity]], class_size: int
) -> Iterator[tuple[Match, str]]:
    """Each with how much of it seems copied: "whole", "part" or ""."""
    matches = index.matches()
    flag_share = index.flag_share(matches)
    surprise, evidence, closest = {}, {}, dict[int, float]()
    for match in matches:
        pair = match.first, match.second
        of_clues = sum(_CLUE_WEIGHTS[kind] for kind, _ in clues.get(pair, [])[:_MOST_CLUES])
        found = index.evidence(*pair)
        surprise[match], evidence[match] = found.surprise + of_clues / 3, found.exclusive + of_clues
        closest.update({student: max(closest.get(student, 0), evidence[match]) for student in pair})
    # The lower third are independent students even if half of the class has copied.
    chance = float(np.quantile([*closest.values()], 1 / 3)) if len(closest) >= _CLASS_FOR_PARTIAL else np.inf
    # Pairs of earlier years alone are left out.
    matches = [match for match in matches if match.first < class_size]
    named: set[int] = set()
    others, listed = [], 0
    for match in matches:
        if not match.reaches(flag_share):
            others.append(match)
        elif listed < FULLY_LISTED or not {match.first, match.second} <= named:
            named |= {match.first, match.second}
            listed += 1
            yield match, "whole"
    enough, unflagged = max(_PARTIAL_EVIDENCE, _TIMES_CHANCE * chance), 0
    for match in sorted(others, key=lambda match: (evidence[match] < enough, -surprise[match])):
        if evidence[match] >= enough:
            yield match, "part"
        elif surprise[match] >= _LEAST_LISTED and (unflagged := unflagged + 1) <= max(
            UNFLAGGED_LISTED, class_size // 6
        ):
            yield match, ""
