"""Hashes every run of a few words, so that runs that differ only in chosen names hash alike."""

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..course.catalog import supplied_tasks
from ..course.solutions import strip_solutions
from ..course.sources import marked_sources
from .routines import CHOSEN, Routine, routines_of

RUN = 10
# Sums wrap round at 2**64, the same on every machine.
_MULTIPLIERS = np.cumprod(np.full(RUN, 0x9E3779B97F4A7C15, np.uint64))
_POSITIONS = np.arange(RUN, dtype=np.uint64)
_FIRST_FIXED_CODE = 1 << 32


class Runs(NamedTuple):
    """The fingerprints of a submission: a hash for each short sequence of its words."""

    hashes: np.ndarray
    routine: np.ndarray  # Which routine each run lies in,
    start: np.ndarray  # and at which of its words it starts.


@lru_cache(maxsize=4096)
def _fixed_code(word: str) -> int:
    return _FIRST_FIXED_CODE + zlib.crc32(word.encode())


def runs_of(routines: Sequence[Routine]) -> Runs:
    """The fingerprints of these routines. Renaming a variable does not change them."""
    codes: list[int] = []
    for routine in routines:
        last_seen: dict[str, int] = {}
        for position, word in enumerate(routine.words):
            if word[0] == CHOSEN:
                codes.append(position - last_seen.get(word, position))
                last_seen[word] = position
            else:
                codes.append(_fixed_code(word))
    windows = sliding_window_view(np.array(codes + [0] * RUN, np.uint64), RUN)[:-1]
    # A chosen name is the distance back to its last use, or 0 if that lies before the run.
    windows = np.where((windows <= _POSITIONS) | (windows >= _FIRST_FIXED_CODE), windows, np.uint64(0))
    lengths = np.array([len(routine.words) for routine in routines], int)
    routine_of = np.repeat(np.arange(len(routines)), lengths)
    start = np.arange(len(codes)) - (np.cumsum(lengths) - lengths)[routine_of]
    whole = start + RUN <= lengths[routine_of]
    return Runs((windows @ _MULTIPLIERS)[whole], routine_of[whole], start[whole])


@lru_cache(maxsize=4)
def _stubs(sources: tuple[tuple[str, str], ...], supplied: tuple[str, ...]) -> dict[str, str]:
    return {name: strip_solutions(source, supplied) for name, source in sources}


def given_texts(tracks: tuple[str, ...]) -> dict[str, str]:
    """The skeleton, with the stages that the handout for `tracks` supplies solved."""
    return _stubs(tuple(marked_sources(tracks).items()), tuple(task.id for task in supplied_tasks(tracks)))


def given_hashes(tracks: tuple[str, ...]) -> np.ndarray:
    """The hashes of the code that the handout gives to everyone, which is never evidence."""
    return np.unique(runs_of(routines_of(given_texts(tracks))).hashes)
