"""The functions that two submissions share, to be shown side by side."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .clues import Oddity, oddities_in
from .fingerprints import RUN, runs_of
from .routines import routines_of, texts_of

_FEWEST_RUNS = 4
_MOST_LINES = 70
_LONGEST_LINE = 200


@dataclass(frozen=True)
class Line:
    """One line of code, as it is shown in a pair's evidence."""

    number: int
    text: str
    shared: bool


@dataclass(frozen=True)
class Excerpt:
    """One student's side of a passage."""

    file: str
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class Passage:
    """A function that two submissions share, in the spelling of each."""

    first: Excerpt
    second: Excerpt


class Reading:
    """One submission's text, with where each hash lies in it."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._texts = texts_of(files)
        self._routines = routines_of(self._texts)
        self.runs = runs_of(self._routines)

    @property
    def oddities(self) -> set[Oddity]:
        return oddities_in(self._texts)

    def own_runs(self, given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each hash that is not given, once, and the routine in which it first occurs."""
        hashes, first = np.unique(self.runs.hashes, return_index=True)
        is_own = ~np.isin(hashes, given, assume_unique=True)
        return hashes[is_own], self.runs.routine[first[is_own]]

    def excerpt(self, index: int, hashes: np.ndarray) -> Excerpt:
        """A routine with its comments, as those are evidence for a person too."""
        routine = self._routines[index]
        starts = self.runs.start[(self.runs.routine == index) & np.isin(self.runs.hashes, hashes)]
        shared = {line for start in starts.tolist() for line in routine.lines[start : start + RUN]}
        numbers = list(range(routine.first_line, routine.lines[-1] + 1))
        if routine.lines[0] - routine.first_line > 3:  # Skip a long docstring, which is the skeleton's.
            numbers = [routine.first_line, *range(routine.lines[0], routine.lines[-1] + 1)]
        if len(numbers) > _MOST_LINES:
            numbers = [number for number in numbers if number >= min(shared) - 2][:_MOST_LINES]
        text = self._texts[routine.file].split("\n")
        lines = (Line(number, text[number - 1][:_LONGEST_LINE], number in shared) for number in numbers)
        return Excerpt(routine.file, tuple(lines))


def passages_of(first: Reading, second: Reading, telling: np.ndarray, most: int) -> tuple[Passage, ...]:
    """The routines of `first` with most `telling` hashes, each beside its closest routine of `second`."""
    passages: list[Passage] = []
    counts = np.bincount(first.runs.routine[np.isin(first.runs.hashes, telling)])
    for index in np.argsort(-counts, kind="stable")[:most].tolist():
        if counts[index] < (_FEWEST_RUNS if passages else 1):
            break
        hashes = np.intersect1d(first.runs.hashes[first.runs.routine == index], telling)
        closest = int(np.bincount(second.runs.routine[np.isin(second.runs.hashes, hashes)]).argmax())
        both = np.intersect1d(hashes, second.runs.hashes[second.runs.routine == closest])
        passages.append(Passage(first.excerpt(index, both), second.excerpt(closest, both)))
    return tuple(passages)
