"""The inputs and known mistakes of dct.forward and dct.inverse."""

from collections.abc import Callable
from typing import Any

import numpy as np

from grader import Check, Inputs, Task, close, keeps, steady
from reference.jpeg.dct import DiscreteCosineTransform

from .. import drawing_inputs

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
    """The DCT matrix, with a switch for each part that students get wrong."""
    k, x = np.indices((n, n))
    return np.sqrt(np.where(k == 0, first, rest) / n) * np.cos((x + half) * k * pi / n)


def usual_factors(n: int, first: float = 1, rest: float = 2) -> np.ndarray:
    """C(v) C(u) for every pair of frequencies."""
    constants = np.sqrt([first / n, *[rest / n] * (n - 1)])
    return np.outer(constants, constants)


def factors_with_one_special(n: int) -> np.ndarray:
    factors = usual_factors(n, first=2)
    factors[0, 0] = 1 / n
    return factors


def transform_with(
    block: np.ndarray,
    is_inverse: bool,
    *,
    factors: Callable[[int], np.ndarray] = usual_factors,
    quarter: bool = False,
    angle: Callable[[int], float] = lambda n: np.pi,
    half: float = 0.5,
    swapped: str = "",
    product: Callable = lambda waves, values: waves @ values @ waves.T,
    shift: int = 0,
    limit: float = np.inf,
) -> np.ndarray:
    """The DCT or its inverse, with a switch for each known mistake.

    `swapped` says where positions are taken for frequencies: in the "cosines", the "factors", or both.
    """
    n = len(block)
    waves = basis(n, half=half, first=n, rest=n, pi=angle(n))
    if is_inverse != ("cosines" in swapped):
        waves = waves.T
    scale = factors(n) * (n / 8 if quarter else 1)
    # The factors belong to the frequencies, which the inverse takes and the forward transform returns.
    if is_inverse != ("factors" in swapped):
        result = product(waves, scale * (block - shift))
    else:
        result = scale * product(waves, block - shift)
    return np.clip(result, -limit, limit - 1)


def forward_with(block: np.ndarray, **switches: Any) -> np.ndarray:
    return transform_with(block, False, **switches)


def inverse_with(block: np.ndarray, **switches: Any) -> np.ndarray:
    return transform_with(block, True, **switches)


def angle_of_eight(n: int) -> float:
    return np.pi * n / 8


def mistakes_of(family: Callable) -> dict[str, Callable]:
    """The mistakes that are made in either direction."""
    return {
        "dct.fixed_quarter": keeps(0.6, family, quarter=True),
        "dct.fixed_sixteen": keeps(0.6, family, angle=angle_of_eight),
        "dct.fixed_eight": keeps(0.5, family, quarter=True, angle=angle_of_eight),
        "dct.same_constant": keeps(0.6, family, factors=lambda n: usual_factors(n, first=2)),
        "dct.swapped_constants": keeps(0.6, family, factors=lambda n: usual_factors(n, first=2, rest=1)),
        "dct.no_constants": keeps(0.4, family, factors=lambda n: np.ones((n, n))),
        "dct.one_special": keeps(0.6, family, factors=factors_with_one_special),
        "dct.no_half_step": keeps(0.5, family, half=0),
        "dct.precedence": keeps(0.6, family, angle=lambda n: np.pi * n**2),
        "dct.whole_period": keeps(0.6, family, angle=lambda n: 2 * np.pi),
        "dct.wrong_direction": keeps(0.4, family, swapped="cosines and factors"),
        "dct.swapped_in_cosines": keeps(0.6, family, swapped="cosines"),
        "dct.factors_of_positions": keeps(0.6, family, swapped="factors"),
        "dct.elementwise": keeps(0.5, family, product=lambda waves, values: waves * values * waves.T),
        "dct.running_sum": keeps(
            0.65,
            family,
            product=lambda waves, values: np.cumsum(waves @ values @ waves.T).reshape(waves.shape),
        ),
    }


def shared_mistakes(apply: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> dict[str, Callable]:
    """The mistakes of the direction in which `apply(matrix, block)` transforms a block."""
    is_forward = np.allclose(apply(basis(3), np.ones((3, 3))), forward(np.ones((3, 3))))
    return mistakes_of(forward_with if is_forward else inverse_with)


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
        **mistakes_of(forward_with),
        "dct.level_shift": keeps(0.7, forward_with, shift=128),
        "dct.one_axis": keeps(0.25, lambda block: basis(len(block)) @ block),
    },
    bans=("fourier",),
    size_of=len,
    **drawing_inputs.DCT_FORWARD,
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
        **mistakes_of(inverse_with),
        "dct.one_axis": keeps(0.25, lambda block: basis(len(block)).T @ block),
        "dct.clips_shifted": keeps(0.7, inverse_with, limit=128),
    },
    bans=("fourier",),
    size_of=len,
    **drawing_inputs.DCT_INVERSE,
)
