"""dct.forward and dct.inverse."""

from collections.abc import Callable

import numpy as np

from grader.course.drawing import steady
from grader.course.task import Check, Inputs, Task, keeps
from grader.kit.comparisons.arrays import close
from reference.jpeg.dct import DiscreteCosineTransform

forward = DiscreteCosineTransform.spatial_to_frequency
inverse = DiscreteCosineTransform.frequency_to_spatial


def blocks(*sizes: int, reach: int) -> Inputs:
    return lambda rng: [(rng.integers(-4 * reach, 4 * reach, (n, n)) / 4,) for n in sizes]


def special_blocks(rng: np.random.Generator) -> list[tuple]:
    flat, single = np.full((8, 8), float(rng.integers(-128, -1))), np.zeros((8, 8))
    single[rng.integers(1, 4), rng.integers(4, 8)] = rng.integers(2100, 3000)
    return [(flat,), (np.zeros((8, 8)),), (single,), (rng.integers(128, 256, (8, 8)).astype(float),)]


def checks(reach: int) -> tuple[Check, ...]:
    # Four nested loops take n**4 steps, so 17 is as far as the time limit lets us go.
    return (
        Check("size_8", 4, steady(blocks(8, 8, reach=reach))),
        Check("special_blocks", 2, steady(special_blocks)),
        Check("smaller_sizes", 3, steady(blocks(1, 2, 3, 4, 5, 6, 7, reach=reach))),
        Check("larger_sizes", 3, steady(blocks(9, 12, 17, reach=reach))),
    )


def examples(first: list[list[float]]) -> Inputs:
    return lambda rng: [(np.array(first, float),), *blocks(2, 3, 4, 8, reach=300)(rng)]


def basis(n: int, *, half: float = 0.5, first: float = 1, rest: float = 2, pi: float = np.pi) -> np.ndarray:
    """The DCT matrix, with a handle on each part that students get wrong."""
    k, x = np.indices((n, n))
    return np.sqrt(np.where(k == 0, first, rest) / n) * np.cos((x + half) * k * pi / n)


def shared_mistakes(apply: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> dict[str, Callable]:
    """Mistakes of either direction; `apply` transforms a block with a matrix."""
    return {
        "dct.fixed_quarter": keeps(0.6, lambda f: apply(basis(len(f)), f) * len(f) / 8),
        "dct.fixed_sixteen": keeps(0.6, lambda f: apply(basis(len(f), pi=np.pi * len(f) / 8), f)),
        "dct.fixed_eight": keeps(0.5, lambda f: apply(basis(len(f), pi=np.pi * len(f) / 8), f) * len(f) / 8),
        "dct.same_constant": keeps(0.6, lambda f: apply(basis(len(f), first=2), f)),
        "dct.swapped_constants": keeps(0.6, lambda f: apply(basis(len(f), first=2, rest=1), f)),
        "dct.no_constants": keeps(0.4, lambda f: apply(basis(len(f), first=len(f), rest=len(f)), f)),
        "dct.no_half_step": keeps(0.5, lambda f: apply(basis(len(f), half=0), f)),
        "dct.precedence": keeps(0.6, lambda f: apply(basis(len(f), pi=np.pi * len(f) ** 2), f)),
        "dct.wrong_direction": keeps(0.4, lambda f: apply(basis(len(f)).T, f)),
    }


FORWARD = Task(
    "dct.forward",
    12,
    "jpeg/dct.py",
    "DiscreteCosineTransform.spatial_to_frequency",
    solution=forward,
    comparison=close,
    checks=checks(reach=128),
    examples=examples([[1, 2], [3, 4]]),
    mistakes={
        **shared_mistakes(lambda matrix, block: matrix @ block @ matrix.T),
        "dct.level_shift": keeps(0.7, lambda f: forward(f - 128)),
        "dct.one_axis": keeps(0.25, lambda f: basis(len(f)) @ f),
    },
    bans=("fourier",),
    size_of=len,
)

INVERSE = Task(
    "dct.inverse",
    12,
    "jpeg/dct.py",
    "DiscreteCosineTransform.frequency_to_spatial",
    solution=inverse,
    comparison=close,
    checks=checks(reach=400),
    examples=examples([[5, -1], [-2, 0]]),
    mistakes={
        **shared_mistakes(lambda matrix, block: matrix.T @ block @ matrix),
        "dct.one_axis": keeps(0.25, lambda f: basis(len(f)).T @ f),
        "dct.clips_shifted": keeps(0.7, lambda f: np.clip(inverse(f), -128, 127)),
    },
    bans=("fourier",),
    size_of=len,
)
