"""Draws where each value went, for a function that only moves values about."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..catalogue import Catalogue
from ..judging.differences import Difference, numbers_in
from .model import Drawing, Panel, as_cells, cells_where

Cell = tuple[int, int]
# The cell at each step of a path. None stands for a step that reaches no cell.
Path = Sequence[Cell | None]

# With fewer values, a match between input and answer could be chance.
_LEAST_VALUES = 4


def path_panels(shape: tuple[int, ...], right: Path, own: Path, say: Catalogue) -> tuple[Panel, Panel]:
    """Return the right path through a grid and the student's, with each cell's step and arrows between."""
    right_steps, own_steps = _steps(shape, right), _steps(shape, own)
    wrong = cells_where(right_steps != own_steps)
    return (
        Panel(say("drawing.expected"), as_cells(right_steps), len(right), arrows=_arrows(right)),
        Panel(say("drawing.got"), as_cells(own_steps), len(right), wrong, _arrows(own)),
    )


def first_wrong_step(right: Path, own: Path, say: Catalogue) -> str:
    """Return a sentence on where two different paths part."""
    step = next((at for at, (one, other) in enumerate(zip(right, own, strict=False)) if one != other), None)
    if step is None:
        return say("drawing.path_length", expected=len(right), got=len(own))
    key = "drawing.path_parts" if own[step] else "drawing.path_lost"
    return say(key, step=step, expected=right[step], got=own[step])


def _steps(shape: tuple[int, ...], path: Path) -> np.ndarray:
    labels = np.full(shape, "", object)
    for step, cell in enumerate(path):
        if cell:
            # A cell that is visited again shows its first two steps.
            labels[cell] = ",".join([*filter(None, labels[cell].split(",")), str(step)][:2])
    return labels


def _arrows(path: Path) -> tuple[tuple[int, int, int, int], ...]:
    steps = ((*start, *end) for start, end in pairwise(path) if start and end and start != end)
    return tuple(dict.fromkeys(steps))


def places_of(array: np.ndarray) -> dict[Any, tuple[int, ...]]:
    """Return the index of each value that occurs only once in `array`."""
    counts = Counter(array.ravel().tolist())
    return {
        array[index].item(): index for index in np.ndindex(array.shape) if counts[array[index].item()] == 1
    }


def moves_drawing(
    inputs: Sequence[tuple[str, Any]], part: Difference, say: Catalogue, most_side: int
) -> Drawing | None:
    """Draw where each value of the two answers came from, if both are made of one input's values."""
    expected, got = numbers_in(part.expected), numbers_in(part.got)
    if expected is None or got is None or expected.ndim != got.ndim or expected.ndim > 2:
        return None
    if max(*expected.shape, *got.shape) > (most_side if expected.ndim == 2 else most_side**2):
        return None
    for name, value in inputs:
        source = numbers_in(value)
        if source is None or source.ndim > 2 or source.size > most_side**2:
            continue
        if _is_made_of(expected, source) and _is_made_of(got, source):
            return _drawing(name, source, expected, got, say)
    return None


def _is_made_of(answer: np.ndarray, source: np.ndarray) -> bool:
    """Zeros may pad it, but most of its other values must be traceable to one place in `source`."""
    values, places = answer[answer != 0].tolist(), places_of(source)
    traced = sum(value in places for value in values)
    return traced >= max(_LEAST_VALUES, 0.75 * len(values)) and bool(np.isin(values, source).all())


def _drawing(
    name: str, source: np.ndarray, expected: np.ndarray, got: np.ndarray, say: Catalogue
) -> Drawing | None:
    places = places_of(source)
    if source.ndim == 2 and expected.ndim == 1 and len(places) == source.size:
        right, own = ([places.get(value) for value in answer.tolist()] for answer in (expected, got))
        panels = path_panels(source.shape, right, own, say)  # type: ignore[arg-type]
        sentence = first_wrong_step(right, own, say)  # type: ignore[arg-type]
        return Drawing(say("drawing.read_order", name=name), sentence, panels, say("drawing.steps"))
    ours, theirs = (
        np.array(
            [
                [",".join(map(str, places.get(value, ""))) for value in row]
                for row in np.atleast_2d(answer).tolist()
            ]
        )
        for answer in (expected, got)
    )
    wrong = cells_where(ours != theirs) if ours.shape == theirs.shape else ()
    if ours.shape == theirs.shape and not wrong:
        return None
    panels = (
        Panel(say("drawing.expected"), as_cells(ours)),
        Panel(say("drawing.got"), as_cells(theirs), marked=wrong),
    )
    return Drawing(say("drawing.moves"), say("drawing.sources", name=name), panels)
