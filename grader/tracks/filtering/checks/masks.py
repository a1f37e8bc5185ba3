"""filtering.distances and the masks that depend on the distance alone."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import Check, Inputs, Task, equal, joined, keeps, steady
from reference.jpeg.tracks import filtering_masks as right

from .common import Shape, fixed, task

# Draws the arguments that follow the shape.
Settings = Callable[[np.random.Generator, Shape], tuple]

# Odd (1) or even (0), for rows and for columns.
EVEN, ODD = ((0, 0), (0, 0)), ((1, 1), (0, 1), (1, 0))


def calls(parities: tuple[Shape, ...], settings: Settings, *, square: bool = False) -> Inputs:
    """Two shapes of each parity, 8 to 29 a side: tall and wide in turn, or square."""

    def draw(rng: np.random.Generator, parity: Shape, tall: bool) -> tuple:
        halves = sorted(rng.choice(range(4, 9), 2, replace=False).tolist(), reverse=tall)
        shape = (2 * halves[0] + parity[0], 2 * halves[0 if square else 1] + parity[1])
        return (shape, *settings(rng, shape))

    def grown(rng: np.random.Generator, shape: Shape, *rest: Any) -> tuple:
        # By a multiple of 4, as round(side / 2) goes down for 9 and up for 11.
        more = 4 * int(rng.integers(4))
        # A place in the mask keeps its distance from the centre.
        moved = (rest[0] + more // 2, rest[1] + more // 2, rest[2]) if len(rest) == 3 else rest
        return (shape[0] + more, shape[1] + more), *moved

    return steady(
        lambda rng: [draw(rng, parity, tall) for parity in parities for tall in (False, True)], grown
    )


def shape_checks(settings: Settings, *more: Check) -> tuple[Check, ...]:
    return (
        Check("filtering_even_square", 1, calls(EVEN, settings, square=True)),
        Check("filtering_even_oblong", 1, calls(EVEN, settings)),
        Check("filtering_odd_sides", 1, calls(ODD, settings)),
        *more,
    )


def radii(count: int) -> Settings:
    """Rising radii that no place lies on, as the square of every distance is whole."""

    def draw(rng: np.random.Generator, shape: Shape) -> tuple:
        squares = rng.choice(range(1, max(shape) ** 2 // 4, 3), count, replace=False)
        return tuple(round(float(square + 0.5) ** 0.5, 2) for square in sorted(squares))

    return draw


def whole_radii(count: int) -> Settings:
    return lambda rng, shape: tuple(sorted(rng.choice(range(1, 6), count, replace=False).tolist()))


def on_the_circle(count: int, *extremes: tuple) -> Check:
    return Check(
        "filtering_on_the_circle", 1, joined(calls(EVEN, whole_radii(count), square=True), fixed(*extremes))
    )


def from_centre(shape: Shape, row: float, column: float) -> np.ndarray:
    v, u = np.indices(shape)
    return np.hypot(v - row, u - column)


def mask_task(name: str, points: int, solution: Callable, *earlier: Task, **rest: Any) -> Task:
    stages = tuple(stage.id for stage in earlier)
    return task(name, points, solution, comparison=equal, stages=stages, size_arguments=(0,), **rest)


def bell(shape: Shape, divisor: float, power: int = 2) -> np.ndarray:
    return np.exp(-(right.distances(shape) ** power) / divisor)


def gaussian_mistakes(finish: Callable[[np.ndarray], np.ndarray]) -> dict[str, Callable]:
    """`finish` makes the task's mask of a low-pass one."""

    def mask(
        shape: Shape,
        cutoff: float,
        *,
        divisor: Callable = lambda c: 2 * c**2,
        power: int = 2,
        is_inverted: bool = False,
    ) -> np.ndarray:
        return _inverted_if(is_inverted, finish(bell(shape, divisor(cutoff), power)))

    return {
        "filtering.bell_without_two": keeps(0.6, mask, divisor=lambda cutoff: cutoff**2),
        "filtering.bell_precedence": keeps(0.6, mask, divisor=lambda cutoff: 2 / cutoff**2),
        "filtering.bell_not_squared": keeps(0.5, mask, power=1),
        "filtering.mask_inverted": keeps(0.5, mask, is_inverted=True),
    }


def ideal_mistakes(finish: Callable[[np.ndarray], np.ndarray]) -> dict[str, Callable]:
    """`finish` makes the task's mask of a low-pass one."""

    def mask(
        shape: Shape,
        cutoff: float,
        *,
        is_inside: Callable = np.less_equal,
        power: float = 1,
        is_inverted: bool = False,
    ) -> np.ndarray:
        return _inverted_if(is_inverted, finish(1.0 * is_inside(right.distances(shape), cutoff**power)))

    return {
        "filtering.circle_itself": keeps(0.8, mask, is_inside=np.less),
        "filtering.cutoff_squared": keeps(0.5, mask, power=0.5),
        "filtering.mask_inverted": keeps(0.5, mask, is_inverted=True),
    }


def _inverted_if(is_inverted: bool, mask: np.ndarray) -> np.ndarray:
    return 1 - mask if is_inverted else mask


def mistaken_distances(
    shape: Shape, *, middle: Callable = lambda side: side // 2, order: int = 1, power: int = 1
) -> np.ndarray:
    return from_centre(shape, *map(middle, shape[::order])) ** power


def mistaken_band(
    shape: Shape, low: float, high: float, *, margins: tuple = (0, 0), is_inverted: bool = False
) -> np.ndarray:
    return _inverted_if(is_inverted, right.band_reject(shape, low + margins[0], high - margins[1]))


DISTANCES = mask_task(
    "distances",
    5,
    right.distances,
    checks=shape_checks(lambda rng, shape: ()),
    examples=fixed(((1, 4),), ((2, 2),), ((3, 3),), ((4, 5),)),
    mistakes={
        "filtering.centre_halved": keeps(0.7, mistaken_distances, middle=lambda side: side / 2),
        "filtering.centre_between": keeps(0.7, mistaken_distances, middle=lambda side: (side - 1) / 2),
        "filtering.centre_swapped": keeps(0.6, mistaken_distances, order=-1),
        "filtering.no_root": keeps(0.5, mistaken_distances, power=2),
    },
)

IDEAL: dict[str, Any] = {
    "checks": shape_checks(radii(1), on_the_circle(1, ((4, 4), 0), ((4, 4), 9))),
    "examples": fixed(((1, 4), 1), ((3, 3), 1.2), ((4, 4), 1.5), ((5, 6), 2)),
}
IDEAL_LOW = mask_task(
    "ideal_low", 4, right.ideal_low_pass, DISTANCES, mistakes=ideal_mistakes(lambda h: h), **IDEAL
)
IDEAL_HIGH = mask_task(
    "ideal_high",
    3,
    right.ideal_high_pass,
    DISTANCES,
    IDEAL_LOW,
    mistakes=ideal_mistakes(lambda h: 1 - h),
    **IDEAL,
)

GAUSSIAN: dict[str, Any] = {
    "checks": shape_checks(radii(1)),
    "examples": fixed(((1, 4), 2), ((2, 2), 0.8), ((3, 4), 1.5)),
}
GAUSSIAN_LOW = mask_task(
    "gaussian_low", 4, right.gaussian_low_pass, DISTANCES, mistakes=gaussian_mistakes(lambda h: h), **GAUSSIAN
)
GAUSSIAN_HIGH = mask_task(
    "gaussian_high",
    3,
    right.gaussian_high_pass,
    DISTANCES,
    GAUSSIAN_LOW,
    mistakes=gaussian_mistakes(lambda h: 1 - h),
    **GAUSSIAN,
)

BAND_REJECT = mask_task(
    "band_reject",
    5,
    right.band_reject,
    DISTANCES,
    IDEAL_LOW,
    IDEAL_HIGH,
    checks=shape_checks(radii(2), on_the_circle(2, ((6, 6), 0, 1), ((6, 6), 2, 2))),
    examples=fixed(((1, 7), 1, 2), ((4, 4), 0.5, 1.5), ((5, 6), 1.2, 2)),
    mistakes={
        "filtering.band_ends": keeps(0.8, mistaken_band, margins=(1e-6, 1e-6)),
        "filtering.band_inner_end": keeps(0.8, mistaken_band, margins=(1e-6, 0)),
        "filtering.mask_inverted": keeps(0.5, mistaken_band, is_inverted=True),
    },
)

TASKS = (DISTANCES, IDEAL_LOW, IDEAL_HIGH, GAUSSIAN_LOW, GAUSSIAN_HIGH, BAND_REJECT)
