"""The core track's own drawings: zigzag paths, block order, residual neighbours and DCT basis pictures.

Each function gets the answers to its task's `draw_inputs`, which are made so that every value can be traced.
The right side of a drawing is read from the stored answers in the same way as the student's side, so this
file holds no solution.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from grader.kit.catalogue import Catalogue
from grader.kit.drawings.model import Drawing, Panel, as_cells, cells_where
from grader.kit.drawings.moves import Path, first_wrong_step, path_panels, places_of
from grader.kit.drawings.pictures import picture_panel, tiled
from grader.kit.judging.showing import number


def _answered(got: list, expected: list, arguments: list) -> Iterator[tuple[Any, Any, tuple]]:
    return (each for each in zip(got, expected, arguments, strict=True) if each[0] is not None)


def _path_drawing(title: str, shape: tuple[int, ...], right: Path, own: Path, say: Catalogue) -> Drawing:
    panels = path_panels(shape, right, own, say)
    return Drawing(title, first_wrong_step(right, own, say), panels, say("drawing.steps"))


def zigzag_read(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """The order in which zigzag.encode reads a block whose values all differ."""
    for own_list, right_list, (block,) in _answered(got, expected, arguments):
        places: dict = places_of(block)
        right, own = ([places.get(float(v)) for v in each if v != "EOB"] for each in (right_list, own_list))
        if own != right and any(own):
            return _path_drawing(say("drawing.zigzag", n=len(block)), block.shape, right, own, say)
    return None


def _path_of_numbers(grid: np.ndarray, count: int) -> Path:
    """The cells that hold 1, 2, 3 and so on."""
    found = [np.argwhere(grid == value) for value in range(1, count + 1)]
    return [(int(cells[0][0]), int(cells[0][1])) if len(cells) else None for cells in found]


def zigzag_written(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """The order in which zigzag.decode fills a block with 1, 2, 3 and so on."""
    for own_block, right_block, (_, n) in _answered(got, expected, arguments):
        if np.shape(own_block) == (n, n):
            right, own = (_path_of_numbers(np.asarray(each), n * n) for each in (right_block, own_block))
            if own != right and any(own):
                return _path_drawing(say("drawing.zigzag", n=n), (n, n), right, own, say)
    return None


def _block_order(right: np.ndarray, own: np.ndarray, n: int, say: Catalogue) -> Drawing | None:
    """Both arrays hold for each pixel the number of its block, from 1, or 0 for a pixel that is in none."""
    if own.shape != right.shape or (own == right).all() or not own.any():
        return None
    title = say("drawing.block_order", shape=right.shape, n=n)
    corners = own[::n, ::n]
    is_whole_blocks = (own == corners.repeat(n, axis=0).repeat(n, axis=1)).all()
    if is_whole_blocks and len(np.unique(corners[corners > 0])) == np.count_nonzero(corners):
        paths = [_path_of_numbers(each[::n, ::n], corners.size) for each in (right, own)]
        return _path_drawing(title, corners.shape, paths[0], paths[1], say)
    if n > 3:  # Too many pixels to number.
        return None
    wrong = cells_where(own != right)
    ours, theirs = (
        as_cells([[number(value - 1) if value else "" for value in row] for row in each.tolist()])
        for each in (right, own)
    )
    panels = (
        Panel(say("drawing.expected"), ours, corners.size),
        Panel(say("drawing.got"), theirs, corners.size, wrong),
    )
    return Drawing(title, say("drawing.pixels_in_blocks"), panels, say("drawing.outlined"))


def blocks_cut(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """Which block each pixel goes to in blocks.split. The image's pixels all differ."""
    for own_blocks, right_blocks, (image, n) in _answered(got, expected, arguments):
        if not all(np.isin(block, image).all() for block in own_blocks):
            return None  # The values were changed on the way, so they cannot be traced.
        numbered = [np.zeros(image.shape, int), np.zeros(image.shape, int)]
        for numbers, blocks in zip(numbered, (right_blocks, own_blocks), strict=True):
            for index, block in enumerate(blocks[: image.size]):
                numbers[np.isin(image, block) & (numbers == 0)] = index + 1
        if drawing := _block_order(numbered[0], numbered[1], n, say):
            return drawing
    return None


def blocks_placed(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """Where each block goes in blocks.join. Each block is filled with its own number, from 1."""
    for own, right, (blocks, _, n) in _answered(got, expected, arguments):
        is_traceable = np.isin(own, range(len(blocks) + 1)).all()
        if is_traceable and (drawing := _block_order(np.asarray(right), np.asarray(own), n, say)):
            return drawing
    return None


def _neighbours(given: list, answer: list, sign: int) -> list[tuple[str, int | None]]:
    """For each block, what was added to its first value (or with `sign` -1, subtracted from it).

    That is ("nothing", None), ("input", block), ("answer", block) or ("unknown", None).
    """
    inputs, outputs = (
        [float(values[0]) if len(values) > 1 else 0.0 for values in each] for each in (given, answer)
    )
    # The first block is the same in both. It counts as the kind that the task should use.
    kinds = [("input", inputs), ("answer", outputs)][::-sign]
    found: list[tuple[str, int | None]] = []
    for index, (before, after) in enumerate(zip(inputs, outputs, strict=True)):
        used = sign * (after - before)
        matches = [(kind, at) for kind, values in kinds for at, value in enumerate(values) if value == used]
        others = [match for match in matches if match != ("answer", index)]
        found.append(("nothing", None) if used == 0 else others[0] if others else ("unknown", None))
    return found


def _neighbour_drawing(
    sign: int, got: list, expected: list, arguments: list, say: Catalogue
) -> Drawing | None:
    for own_lists, right_lists, (lists, (_, width), n) in _answered(got, expected, arguments):
        # The end marker may be missing, which is a fault of another kind.
        own_lists = [[*(value for value in values if value != "EOB"), "EOB"] for values in own_lists]
        right, own = (_neighbours(lists, each, sign) for each in (right_lists, own_lists))
        wrong = [index for index in range(len(lists)) if right[index] != own[index]]
        if not wrong or all(own[index][0] == "unknown" for index in wrong):
            continue
        columns = width // n
        panels = (
            _neighbour_panel(say("drawing.expected"), right, columns, []),
            _neighbour_panel(say("drawing.got"), own, columns, wrong),
        )
        ours, theirs = (
            say(f"drawing.uses_{kind}", block=at) for kind, at in (right[wrong[0]], own[wrong[0]])
        )
        sentence = say("drawing.wrong_neighbour", block=wrong[0], expected=ours, got=theirs)
        title = say("drawing.neighbours", rows=len(lists) // columns, columns=columns)
        return Drawing(title, sentence, panels, say("drawing.neighbour_arrows"))
    return None


def _neighbour_panel(title: str, used: list[tuple[str, int | None]], columns: int, wrong: list[int]) -> Panel:
    labels = [f"{index}?" if kind == "unknown" else str(index) for index, (kind, _) in enumerate(used)]
    return Panel(
        title,
        as_cells(labels[start : start + columns] for start in range(0, len(labels), columns)),
        marked=tuple(divmod(index, columns) for index in wrong),
        arrows=tuple(
            (*divmod(at, columns), *divmod(index, columns))
            for index, (_, at) in enumerate(used)
            if at is not None and at != index
        ),
    )


def neighbours_subtracted(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """Which neighbour residual.forward subtracts from each block."""
    return _neighbour_drawing(-1, got, expected, arguments, say)


def neighbours_added(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """Which neighbour residual.inverse adds to each block."""
    return _neighbour_drawing(1, got, expected, arguments, say)


def _basis_drawing(
    as_pictures: Callable[[np.ndarray], np.ndarray],
    got: list,
    expected: list,
    arguments: list,
    say: Catalogue,
) -> Drawing | None:
    """Each input is zero but for one cell. The answers to them all determine a linear transform."""
    n, height = len(expected[0]), float(np.max(arguments[0][0]))
    if any(np.shape(answer) != (n, n) for answer in got):
        return None
    right, own = (as_pictures(np.real(answers).reshape(n * n, n * n) / height) for answers in (expected, got))
    # What the right picture must be multiplied by to come nearest to the student's.
    factors = (own * right).sum(axis=1) / (right * right).sum(axis=1)
    slack = 0.6 / height  # An answer that was rounded still has the right pattern.
    is_right = np.abs(own - right).max(axis=1) <= slack
    has_pattern = np.abs(own - factors[:, None] * right).max(axis=1) <= slack
    if is_right.all():
        return None
    labels = np.where(is_right, "1", np.where(has_pattern, [number(factor, 3) for factor in factors], "x"))
    wrong = cells_where(~is_right.reshape(n, n))
    scale = float(np.abs(right).max())
    # Enlarged first, so that the lines between the pictures are thin.
    sheets = [tiled(each.reshape(-1, n, n).repeat(2, axis=1).repeat(2, axis=2), n) for each in (right, own)]
    panels = (
        picture_panel(say("drawing.expected"), sheets[0], scale, True, len(sheets[0])),
        picture_panel(say("drawing.got"), sheets[1], scale, True, len(sheets[1])),
        Panel(say("drawing.factors"), as_cells(labels.reshape(n, n)), marked=wrong),
    )
    is_zero = np.abs(own).max(axis=1) <= slack
    kinds = {
        "right": is_right,
        "scaled": has_pattern & ~is_right & ~is_zero,
        "zero": is_zero,
        "other": ~has_pattern & ~is_right & ~is_zero,
    }
    counts = [say(f"drawing.basis_{kind}", count=each.sum()) for kind, each in kinds.items() if each.any()]
    legend = f"{say('drawing.basis_legend')} {say('drawing.colours', scale=number(scale, 2))}"
    return Drawing(say("drawing.basis", n=n), " ".join(counts), panels, legend)


def forward_basis(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """The weights with which dct.forward sums the pixels, as one picture for each F(v, u)."""
    return _basis_drawing(np.transpose, got, expected, arguments, say)


def inverse_basis(got: list, expected: list, arguments: list, say: Catalogue) -> Drawing | None:
    """The picture that dct.inverse makes of each F(v, u) alone."""
    return _basis_drawing(np.asarray, got, expected, arguments, say)
