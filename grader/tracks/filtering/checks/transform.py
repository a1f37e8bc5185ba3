"""filtering.dft and filtering.inverse_dft."""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, close, joined, keeps
from reference.jpeg.tracks.filtering_dft import dft, inverse_dft

from .common import Shape, fixed, pictures, task


def small_values(*shapes: Shape) -> Inputs:
    """Small, so that a float32 sum over all of them is still close."""
    return lambda rng: [(rng.integers(-128, 128, shape) / 4,) for shape in shapes]


def complex_spectra(*shapes: Shape) -> Inputs:
    return lambda rng: [(rng.integers(-999, 999, (*shape, 2)) @ np.array([1, 1j]),) for shape in shapes]


def spectra_of_pictures(*shapes: Shape) -> Inputs:
    return lambda rng: [(dft(picture - 64),) for (picture,) in pictures(*shapes)(rng)]


def waves(size: int, period: int, sign: int) -> np.ndarray:
    return np.exp(sign * 2j * np.pi * np.outer(range(size), range(size)) / period)


def shared_mistakes(right: Callable, sign: int, divisor: Callable[[np.ndarray], int]) -> dict[str, Callable]:
    """Mistakes of the direction `right`, which has `sign` in its exponent and divides by `divisor`."""

    def transform(
        a: np.ndarray,
        *,
        sign: int = sign,
        periods: Callable = np.shape,
        divisor: Callable = divisor,
        part: Callable = np.copy,
        arrange: Callable = np.copy,
    ) -> np.ndarray:
        (rows, columns), (down, across) = a.shape, periods(a)
        return arrange(part(waves(rows, down, sign) @ a @ waves(columns, across, sign) / divisor(a)))

    mistakes = {
        "filtering.exponent_sign": keeps(0.6, transform, sign=-sign),
        "filtering.imaginary_lost": keeps(0.5, transform, part=np.real),
        "filtering.magnitude_only": keeps(0.4, transform, part=abs),
        "filtering.sides_swapped": keeps(0.6, transform, periods=lambda a: a.shape[::-1]),
        "filtering.one_side": keeps(0.6, transform, periods=lambda a: (len(a), len(a))),
    }
    if right is dft:
        mistakes["filtering.dft_divided"] = keeps(0.6, transform, divisor=np.size)
        mistakes["filtering.dft_centred"] = keeps(0.7, transform, arrange=np.fft.fftshift)
    else:
        mistakes["filtering.inverse_not_divided"] = keeps(0.6, transform, divisor=lambda a: 1)
    return mistakes


DFT = task(
    "dft",
    9,
    dft,
    comparison=close,
    checks=(
        Check("filtering_square", 4, joined(pictures((4, 4)), small_values((5, 5), (8, 8)))),
        Check("filtering_oblong", 3, small_values((3, 4), (7, 5), (6, 10), (13, 11))),
        Check("filtering_thin", 2, pictures((1, 1), (1, 5), (6, 1))),
    ),
    examples=joined(fixed(([[1, 2, 3, 4]],)), small_values((2, 3), (3, 3), (4, 3))),
    mistakes=shared_mistakes(dft, -1, lambda f: 1),
    bans=("fourier",),
)

INVERSE_DFT = task(
    "inverse_dft",
    7,
    inverse_dft,
    comparison=close,
    checks=(
        Check("filtering_square", 3, spectra_of_pictures((4, 4), (5, 5), (8, 8))),
        Check("filtering_oblong", 2, spectra_of_pictures((1, 5), (6, 1), (3, 4), (7, 5), (11, 13))),
        Check("filtering_complex", 2, complex_spectra((1, 1), (3, 3), (6, 6))),
    ),
    examples=joined(lambda rng: [(np.array([[4, 4j]]),)], complex_spectra((2, 3), (3, 3), (4, 3))),
    mistakes=shared_mistakes(inverse_dft, 1, np.size),
    bans=("fourier",),
    stages=(DFT.id,),
)

TASKS = (DFT, INVERSE_DFT)
