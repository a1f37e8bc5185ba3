"""Draws arrays as input, expected, got and difference, on one colour scale."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..catalogue import Catalogue
from ..judging.differences import Difference, as_floats, grid_in, largest, numbers_in
from ..judging.example_text import summary_of
from ..judging.showing import USUAL_DECIMALS, number
from ..judging.windows import ArrayWindow, has_channels
from .model import Detail, Drawing, Panel, as_cells, cells_where
from .pictures import is_colour, mask_panel, picture_panel

# On one scale with values this many times larger, an array would look empty.
_FAR_LARGER = 8
_MOST_INPUTS = 2
# Up to this many blocks or channels are shown as numbers alone, without a picture of the whole.
_MOST_SLICES = 6
# Each block or channel of an array with up to this many values is shown. Of a larger one, only one is.
_MOST_VALUES_IN_SLICES = 54
_CLOSE_UP_SIDE = 6
# The roles of the arrays in which wrong cells are outlined.
_MARKED = ("got", "difference")


@dataclass(frozen=True, eq=False)
class _Array:
    title: str
    values: np.ndarray
    # "input", "expected", "got" or "difference".
    role: str
    scale: float = 0.0


def array_drawings(
    inputs: Sequence[tuple[str, object]], part: Difference, say: Catalogue, detail: Detail
) -> list[Drawing]:
    """Draw the inputs that are arrays, and `part` if it holds arrays. Returns nothing if there is none."""
    arrays = _on_one_scale(_arrays_of(inputs, part, say), say)
    if not arrays:
        return []
    has_answer = arrays[-1].role != "input"
    title = say("drawing.example" if has_answer else "drawing.input")
    description = " ".join(summary_of(part, say)) if has_answer else ""
    if not any(array.values.dtype.kind == "c" for array in arrays):
        return _drawings(title, description, arrays, part, say, detail)
    real = [replace(array, values=array.values.real) for array in arrays]
    imaginary = [
        replace(array, values=array.values.imag)
        for array in arrays
        if array.role != "input" or array.values.dtype.kind == "c"
    ]
    return [
        *_drawings(f"{title} {say('drawing.real')}", description, real, part, say, detail),
        *_drawings(f"{title} {say('drawing.imaginary')}", "", imaginary, part, say, detail),
    ]


def _arrays_of(inputs: Sequence[tuple[str, object]], part: Difference, say: Catalogue) -> list[_Array]:
    arrays = [
        _Array(say("drawing.input_named", name=name), grid, "input")
        for name, value in inputs
        if (grid := grid_in(value)) is not None
    ][:_MOST_INPUTS]
    expected, got = grid_in(part.expected), numbers_in(part.got)
    if expected is None:
        return arrays
    arrays.append(_Array(say("drawing.expected") + part.path, expected, "expected"))
    if got is not None:
        arrays.append(_Array(say("drawing.got") + part.path, np.atleast_2d(got), "got"))
    if got is not None and expected.shape == got.shape:
        with np.errstate(all="ignore"):
            arrays.append(_Array(say("drawing.difference"), as_floats(got) - expected, "difference"))
    return arrays


def _on_one_scale(arrays: list[_Array], say: Catalogue) -> list[_Array]:
    """Only an input with far larger or smaller values, such as a mask, gets a scale of its own."""
    if not arrays:
        return []
    sizes = {array: largest(array.values) for array in arrays}
    usual = sum(size for array, size in sizes.items() if array.role == "expected") or max(sizes.values())
    # A wild answer is drawn in the deepest colour, so that it does not bleach the others.
    scale = max(size for size in sizes.values() if size <= _FAR_LARGER * usual)
    scaled = []
    for array, size in sizes.items():
        if array.role == "input" and size > 0 and not scale / _FAR_LARGER <= size <= scale:
            scaled.append(replace(array, title=say("drawing.own_scale", title=array.title), scale=size))
        else:
            scaled.append(replace(array, scale=scale))
    return scaled


def _drawings(
    title: str, description: str, arrays: list[_Array], part: Difference, say: Catalogue, detail: Detail
) -> list[Drawing]:
    """The numbers if they fit. Otherwise pictures, and the numbers of one window."""
    wrong = part.wrong_cells if arrays[-1].role == "difference" else None
    if wrong is not None and (np.iscomplexobj(part.expected) or np.iscomplexobj(part.got)):
        # A complex value may be wrong in its other part alone.
        wrong = wrong & ~(np.abs(arrays[-1].values) < 0.5 * 10.0**-part.decimals)
    if all(_has_room_for_numbers(array.values, detail.cells) for array in arrays):
        return [_numbers(title, description, arrays, wrong, part, detail.cells, say)]
    drawings = [_pictures(title, description, arrays, wrong, part.decimals, detail.pixels, say)]
    if arrays[-1].role != "input":
        heading = say("drawing.close_up" if part.first_wrong_cell else "drawing.corner")
        drawings.append(_numbers(heading, "", arrays, wrong, part, min(detail.cells, _CLOSE_UP_SIDE), say))
    return drawings


def _has_room_for_numbers(values: np.ndarray, side: int) -> bool:
    one_slice = ArrayWindow.around(values.shape, None, values.size, values.size).of(values)
    return max(one_slice.shape) <= side and values.size <= _MOST_SLICES * one_slice.size


def _numbers(
    title: str,
    description: str,
    arrays: list[_Array],
    wrong: np.ndarray | None,
    part: Difference,
    side: int,
    say: Catalogue,
) -> Drawing:
    decimals, panels = _decimals_for(arrays[-1], wrong, part), []
    for array in arrays:
        is_like_answer = wrong is not None and wrong.shape == array.values.shape
        for window in _windows_on(array.values, part.first_wrong_cell if is_like_answer else None, side):
            labels = [[number(value, decimals) for value in row] for row in window.of(array.values).tolist()]
            marked = cells_where(window.of(wrong)) if wrong is not None and array.role in _MARKED else ()
            heading = f"{array.title} {window}".strip()
            panels.append(Panel(heading, as_cells(labels), array.scale, marked, corner=window.corner))
    legend = [say("drawing.colours", scale=number(arrays[-1].scale, decimals))]
    if any(panel.marked for panel in panels):
        legend.append(say("drawing.outlined"))
    return Drawing(title, description, tuple(panels), " ".join(legend))


def _decimals_for(last: _Array, wrong: np.ndarray | None, part: Difference) -> int:
    """Two places keep the cells narrow, and are used unless they would hide a difference."""
    has_small_gaps = wrong is not None and bool((np.abs(last.values[wrong]) < 0.02).any())
    return part.decimals if has_small_gaps or last.scale < 0.5 or part.decimals > USUAL_DECIMALS else 2


def _windows_on(values: np.ndarray, cell: tuple | None, side: int) -> list[ArrayWindow]:
    """A window on `cell`; or, for a few small blocks or channels, one on each."""
    window = ArrayWindow.around(values.shape, cell, side, side)
    if values.ndim != 3 or values.size > _MOST_VALUES_IN_SLICES or not _has_room_for_numbers(values, side):
        return [window]
    if has_channels(values.shape):
        return [ArrayWindow.around(values.shape, (0, 0, at), side, side) for at in range(values.shape[2])]
    return [ArrayWindow.around(values.shape, (at, 0, 0), side, side) for at in range(len(values))]


def _pictures(
    title: str,
    description: str,
    arrays: list[_Array],
    wrong: np.ndarray | None,
    decimals: int,
    most_pixels: int,
    say: Catalogue,
) -> Drawing:
    is_signed = not any(is_colour(array.values) for array in arrays) and any(
        (array.values < -array.scale / 100).any() for array in arrays if array.role != "difference"
    )
    panels = []
    for array in arrays:
        if array.role != "difference":
            heading, values = f"{array.title} {array.values.shape}", array.values
        elif is_signed:
            heading, values = array.title, array.values
        else:
            heading, values = say("drawing.distance"), np.abs(array.values)
        panels.append(picture_panel(heading, values, array.scale, is_signed, most_pixels))
    if wrong is not None:
        panels.append(mask_panel(say("drawing.where"), wrong, most_pixels))
    scale = number(arrays[-1].scale, decimals if arrays[-1].scale < 0.5 else 2)
    legend = say("drawing.colours" if is_signed else "drawing.greys", scale=scale)
    return Drawing(title, description, tuple(panels), legend)
