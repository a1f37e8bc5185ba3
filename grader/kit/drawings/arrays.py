"""Draws arrays as input, expected, got and difference, on one colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..catalogue import Catalogue
from ..judging.differences import Difference, as_floats, grid_in, largest, numbers_in
from ..judging.example_text import summary_of
from ..judging.showing import USUAL_DECIMALS, number
from ..judging.windows import Window, has_channels
from .model import Drawing, Panel, as_cells
from .pictures import is_colour, mask_panel, picture_panel

# On one scale with values this many times larger, an array would look empty.
_FAR_LARGER = 8
_MOST_INPUTS = 2
# A stack of up to this many blocks or channels gets its numbers without a picture of the whole.
_MOST_SLICES = 6
_CLOSE_UP_SIDE = 6


@dataclass(frozen=True)
class Detail:
    """How much a drawing may show: the longest side of a grid of numbers, and of a picture."""

    cells: int
    pixels: int


@dataclass(frozen=True)
class _Array:
    title: str
    values: np.ndarray
    # "input", "expected", "got" or "difference".
    role: str
    scale: float


def array_drawings(
    inputs: Sequence[tuple[str, object]], part: Difference, say: Catalogue, detail: Detail
) -> list[Drawing]:
    """Draw the array inputs, and `part` where it holds arrays. Returns nothing if there is no array."""
    named = [(name, grid) for name, value in inputs if (grid := grid_in(value)) is not None][:_MOST_INPUTS]
    expected = grid_in(part.expected)
    got = None if expected is None else numbers_in(part.got)
    if expected is None and not named:
        return []
    title = say("drawing.example" if expected is not None else "drawing.input")
    description = " ".join(summary_of(part, say)) if expected is not None else ""
    drawings = []
    for component, key in _components([expected, got, *(grid for _, grid in named)]):
        arrays = _on_one_scale(named, expected, got, part, component, say)
        heading = f"{title} ({say(key)})" if key else title
        if all(_has_room_for_numbers(array.values, detail) for array in arrays):
            drawings.append(_numbers(heading, description, arrays, part, detail.cells, say))
            continue
        drawings.append(_pictures(heading, description, arrays, part, detail, say))
        if expected is not None:
            side = min(detail.cells, _CLOSE_UP_SIDE)
            close_up = say("drawing.close_up" if part.first_wrong_cell else "drawing.corner")
            drawings.append(_numbers(close_up, "", arrays, part, side, say))
    return drawings


def _components(arrays: list[np.ndarray | None]) -> list[tuple[str, str]]:
    """Complex numbers take two drawings. Each is named by an attribute of an array, and a message."""
    if any(array is not None and array.dtype.kind == "c" for array in arrays):
        return [("real", "drawing.real"), ("imag", "drawing.imaginary")]
    return [("real", "")]


def _has_room_for_numbers(array: np.ndarray, detail: Detail) -> bool:
    window = Window.around(array.shape, None, detail.cells, detail.cells) if array.ndim > 1 else None
    if window is None:
        return array.size <= detail.cells
    is_whole_slice = all(
        part.stop == length
        for part, length in zip(window.index, array.shape, strict=True)
        if isinstance(part, slice)
    )
    return is_whole_slice and array.size <= _MOST_SLICES * window.of(array).size


def _on_one_scale(
    inputs: Sequence[tuple[str, np.ndarray]],
    expected: np.ndarray | None,
    got: np.ndarray | None,
    part: Difference,
    component: str,
    say: Catalogue,
) -> list[_Array]:
    found = [(say("drawing.input_named", name=name), grid, "input") for name, grid in inputs]
    if expected is not None:
        found.append((f"{say('drawing.expected')} {part.path}".strip(), expected, "expected"))
    if got is not None:
        found.append((f"{say('drawing.got')} {part.path}".strip(), got, "got"))
    if expected is not None and got is not None and expected.shape == got.shape:
        with np.errstate(all="ignore"):
            found.append((say("drawing.difference"), as_floats(got) - as_floats(expected), "difference"))
    sizes = [largest(values) for _, values, _ in found]
    usual = (largest(expected) if expected is not None else 0) or max(sizes)
    # A wild answer is drawn in the deepest colour, so that it does not bleach the others.
    scale = max(size for size in sizes if size <= _FAR_LARGER * usual)
    arrays = []
    for (title, values, role), size in zip(found, sizes, strict=True):
        is_apart = role == "input" and size > 0 and not scale / _FAR_LARGER <= size <= scale
        own_title = say("drawing.own_scale", title=title) if is_apart else title
        arrays.append(_Array(own_title, getattr(values, component), role, size if is_apart else scale))
    return arrays


def _numbers(
    title: str, description: str, arrays: list[_Array], part: Difference, side: int, say: Catalogue
) -> Drawing:
    wrong, scale = part.wrong_cells, arrays[-1].scale
    decimals = part.decimals
    if decimals == USUAL_DECIMALS and all(_is_clear_at_two_decimals(array, wrong) for array in arrays):
        decimals = 2
    panels = []
    for array in arrays:
        values = np.atleast_2d(array.values)
        is_like_answer = wrong is not None and wrong.shape == values.shape
        cell = part.first_wrong_cell if is_like_answer else None
        for window in _windows_of(values, cell, side, array.role == "input" and not is_like_answer):
            marked = (
                np.argwhere(window.of(wrong))
                if wrong is not None and array.role in ("got", "difference")
                else ()
            )
            place = f" {window}" if str(window) else ""
            panels.append(
                Panel(
                    array.title + place,
                    as_cells(
                        [[number(value, decimals) for value in row] for row in window.of(values).tolist()]
                    ),
                    array.scale,
                    tuple((int(row), int(column)) for row, column in marked),
                    corner=window.corner,
                )
            )
    legend = [say("drawing.colours", scale=number(scale, decimals))]
    if any(panel.marked for panel in panels):
        legend.append(say("drawing.outlined"))
    return Drawing(title, description, tuple(panels), " ".join(legend))


def _is_clear_at_two_decimals(array: _Array, wrong: np.ndarray | None) -> bool:
    if array.role == "difference" and wrong is not None:
        return not (np.abs(array.values[wrong]) < 0.02).any()
    return array.scale == 0 or array.scale >= 0.5


def _windows_of(values: np.ndarray, cell: tuple | None, side: int, wants_every_slice: bool) -> list[Window]:
    """One window; or, of an input that is a few small blocks, one for each block."""
    first = Window.around(values.shape, cell, side, side)
    count = values.size // first.of(values).size
    if not (wants_every_slice and values.ndim == 3 and count <= _MOST_SLICES):
        return [first]
    if has_channels(values.shape):
        return [Window.around(values.shape, (0, 0, at), side, side) for at in range(values.shape[2])]
    return [Window.around(values.shape, (at, 0, 0), side, side) for at in range(len(values))]


def _pictures(
    title: str, description: str, arrays: list[_Array], part: Difference, detail: Detail, say: Catalogue
) -> Drawing:
    is_signed = not any(is_colour(array.values) for array in arrays) and any(
        (array.values < -array.scale / 100).any() for array in arrays if array.role != "difference"
    )
    panels = []
    for array in arrays:
        heading, values = f"{array.title} {array.values.shape}", array.values
        if array.role == "difference":
            heading, values = (
                (array.title, values) if is_signed else (say("drawing.distance"), np.abs(values))
            )
        panels.append(picture_panel(heading, values, array.scale, is_signed, detail.pixels))
    if part.wrong_cells is not None and part.wrong_cells.ndim > 1:
        panels.append(mask_panel(say("drawing.where"), part.wrong_cells, detail.pixels))
    legend = say(
        "drawing.colours" if is_signed else "drawing.greys", scale=number(arrays[-1].scale, part.decimals)
    )
    return Drawing(title, description, tuple(panels), legend)
