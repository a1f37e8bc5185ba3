"""filtering.notch."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import Check, joined, keeps
from reference.jpeg.tracks.filtering_masks import notch

from .common import Shape, fixed
from .masks import EVEN, ODD, calls, mask_task, shape_checks


def boxes(rng: np.random.Generator, shape: Shape, reaches: tuple[int, ...] = (1, 2)) -> tuple:
    """A box off both axes that lies inside the mask, as its mirror image does."""
    reach = int(rng.choice(reaches))
    offsets = [rng.choice((-1, 1)) * rng.integers(1, (side + 1) // 2 - reach) for side in shape]
    return (*(int(side // 2 + offset) for side, offset in zip(shape, offsets, strict=True)), reach)


def sliced(
    mirror: Callable[[int, int], int] = lambda side, index: side // 2 * 2 - index, short: Shape = (0, 0)
) -> Callable:
    """A notch whose second box is at `mirror(side, index)`, and whose boxes lack `short` rows and columns."""

    def mistaken(shape: Shape, row: int, column: int, reach: int) -> np.ndarray:
        mask = np.ones(shape)
        for v, u in (row, column), (mirror(shape[0], row), mirror(shape[1], column)):
            mask[v - reach : v + reach + 1 - short[0], u - reach : u + reach + 1 - short[1]] = 0
        return mask

    return mistaken


def mistaken_notch(*box: Any, is_inverted: bool = False, **switches: Any) -> np.ndarray:
    mask = sliced(**switches)(*box)
    return 1 - mask if is_inverted else mask


NOTCH = mask_task(
    "notch",
    8,
    notch,
    checks=shape_checks(
        boxes,
        Check(
            "filtering_special_boxes",
            1,
            joined(
                calls(EVEN + ODD, lambda rng, shape: boxes(rng, shape, reaches=(0,))),
                # In the corners, on an axis, overlapping, and on the centre.
                fixed(
                    ((7, 9), 1, 1, 1),
                    ((8, 8), 6, 2, 1),
                    ((8, 12), 4, 2, 1),
                    ((11, 11), 4, 6, 3),
                    ((6, 5), 3, 2, 1),
                ),
            ),
        ),
    ),
    examples=fixed(((1, 6), 0, 1, 0), ((4, 4), 1, 3, 0), ((5, 7), 1, 1, 1), ((6, 8), 2, 6, 1)),
    mistakes={
        "filtering.notch_no_mirror": keeps(0.5, mistaken_notch, mirror=lambda side, index: index),
        "filtering.notch_flipped": keeps(0.7, mistaken_notch, mirror=lambda side, index: side - 1 - index),
        "filtering.notch_mirror_even": keeps(0.7, mistaken_notch, mirror=lambda side, index: side - index),
        "filtering.notch_one_short": keeps(0.7, mistaken_notch, short=(1, 1)),
        "filtering.notch_row_short": keeps(0.7, mistaken_notch, short=(1, 0)),
        "filtering.notch_lone_and_short": keeps(0.4, sliced(lambda side, index: index, short=(1, 0))),
        "filtering.mask_inverted": keeps(0.5, mistaken_notch, is_inverted=True),
    },
)
