"""filtering.apply_mask and filtering.apply_kernel.

The pictures are small enough for code that calls its own four-loop DFT.
"""

from collections.abc import Callable

import numpy as np
from numpy.fft import fft2, fftshift, ifft2, ifftshift

from grader import Check, Inputs, joined, keeps
from reference.jpeg.tracks.filtering import apply_kernel, apply_mask

from ..given.comparisons.filtering import close_and_real
from .common import TRANSFORMS, Shape, fixed, pixels, task


def with_masks(*shapes: Shape, signed: bool = False) -> Inputs:
    """Masks that equal their mirror image, as real ones do. Without the mean, a result has both signs."""

    def draw(rng: np.random.Generator, shape: Shape) -> tuple:
        half = rng.integers(0, 5, shape) / 8
        mask = half + np.roll(half[::-1, ::-1], 1, axis=(0, 1))
        mask[0, 0] = 0 if signed else 1
        return pixels(rng, shape) + (0 if signed else 200), fftshift(mask)

    return lambda rng: [draw(rng, shape) for shape in shapes]


def with_kernels(*sizes: tuple[Shape, Shape], symmetric: bool = False) -> Inputs:
    def draw(rng: np.random.Generator, shape: Shape, kernel_shape: Shape) -> tuple:
        if symmetric:
            half = rng.integers(1, 9, kernel_shape)
            return pixels(rng, shape), (half + half[::-1, ::-1]) / (2 * half.sum())
        kernel = rng.permutation(np.prod(kernel_shape)).reshape(kernel_shape)
        return pixels(rng, shape) - 128, (kernel - kernel.size // 3 + 0.5) / 4

    return lambda rng: [draw(rng, *pair) for pair in sizes]


def last_step_mistakes(right: Callable) -> dict[str, Callable]:
    """`right` has a switch `finish`, which makes the picture of the inverse transform's complex values."""
    return {
        "filtering.absolute_value": keeps(0.7, right, finish=abs),
        "filtering.still_complex": keeps(0.8, right, finish=lambda values: values),
    }


def mistaken_masking(
    image: np.ndarray, mask: np.ndarray, *, shifts: tuple = (fftshift, ifftshift), finish: Callable = np.real
) -> np.ndarray:
    to_centre, from_centre = shifts
    return finish(ifft2(from_centre(to_centre(fft2(image)) * mask)))


def padded(image: np.ndarray, kernel: np.ndarray, value: float) -> np.ndarray:
    """`kernel` in the top left corner of an array the size of `image`."""
    return np.pad(
        kernel, [(0, extra) for extra in np.subtract(image.shape, kernel.shape)], constant_values=value
    )


def moved(result: np.ndarray, by: np.ndarray) -> np.ndarray:
    return np.roll(result, tuple(by), axis=(0, 1))


def middle(array: np.ndarray) -> np.ndarray:
    return np.array(array.shape) // 2


def padded_with_ones(image: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    return ifft2(fft2(image) * fft2(padded(image, kernel, 1))).real


def zero_borders(image: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    margin = max(kernel.shape)
    return apply_kernel(np.pad(image, margin), kernel)[margin:-margin, margin:-margin]


def mistaken_convolution(
    image: np.ndarray,
    kernel: np.ndarray,
    *,
    convolve: Callable = apply_kernel,
    is_turned: bool = False,
    offset: Callable = lambda image, kernel: np.zeros(2, int),
    finish: Callable = np.real,
) -> np.ndarray:
    result = convolve(image, kernel[::-1, ::-1] if is_turned else kernel)
    return finish(moved(result, offset(image, kernel)) + 0j)


APPLY_MASK = task(
    "apply_mask",
    8,
    apply_mask,
    comparison=close_and_real,
    checks=(
        Check("filtering_even_sides", 3, with_masks((4, 4), (6, 8), (10, 6))),
        Check("filtering_odd_sides", 3, with_masks((5, 5), (6, 7), (9, 4), (7, 11))),
        Check("filtering_negative", 2, with_masks((6, 6), (4, 8), signed=True)),
    ),
    examples=joined(fixed(([[1, 2, 6]], [[1, 0, 1]])), with_masks((2, 4), (3, 5), signed=True)),
    mistakes={
        **last_step_mistakes(mistaken_masking),
        "filtering.not_centred": keeps(0.4, mistaken_masking, shifts=(np.copy, np.copy)),
        "filtering.not_shifted_back": keeps(0.5, mistaken_masking, shifts=(fftshift, np.copy)),
        "filtering.shifted_twice": keeps(0.7, mistaken_masking, shifts=(fftshift, fftshift)),
        "filtering.mask_shifted_forward": keeps(0.7, mistaken_masking, shifts=(ifftshift, fftshift)),
    },
    stages=TRANSFORMS,
)

APPLY_KERNEL = task(
    "apply_kernel",
    10,
    apply_kernel,
    comparison=close_and_real,
    checks=(
        Check("filtering_blur_kernels", 3, with_kernels(((6, 6), (3, 3)), ((8, 10), (3, 3)), symmetric=True)),
        Check("filtering_any_kernels", 3, with_kernels(((6, 6), (3, 3)), ((10, 8), (5, 5)))),
        Check(
            "filtering_odd_sides",
            2,
            with_kernels(((7, 7), (3, 3)), ((6, 9), (5, 5)), ((9, 8), (3, 3)), symmetric=True),
        ),
        Check(
            "filtering_kernel_shapes",
            2,
            with_kernels(((4, 5), (1, 1)), ((5, 6), (1, 3)), ((8, 7), (5, 3)), ((5, 7), (5, 7))),
        ),
    ),
    examples=joined(fixed(([[1, 0, 0, 0]], [[1, 2, 3]])), with_kernels(((4, 4), (3, 3)), ((5, 7), (3, 3)))),
    mistakes={
        **last_step_mistakes(mistaken_convolution),
        "filtering.padded_with_ones": keeps(
            0.5, mistaken_convolution, convolve=lambda f, k: moved(padded_with_ones(f, k), -middle(k))
        ),
        "filtering.padded_with_ones_moved": keeps(0.25, padded_with_ones),
        "filtering.moved_by_kernel": keeps(0.6, mistaken_convolution, offset=lambda f, k: middle(k)),
        "filtering.moved_by_image": keeps(0.6, mistaken_convolution, offset=lambda f, k: middle(f)),
        "filtering.moved_by_one": keeps(0.7, mistaken_convolution, offset=lambda f, k: (-1, -1)),
        "filtering.correlation": keeps(0.7, mistaken_convolution, is_turned=True),
        "filtering.zero_borders": keeps(0.6, mistaken_convolution, convolve=zero_borders),
    },
    bans=("convolution",),
    stages=(*TRANSFORMS, APPLY_MASK.id),
)

TASKS = (APPLY_MASK, APPLY_KERNEL)
