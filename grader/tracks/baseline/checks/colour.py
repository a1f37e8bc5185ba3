"""RGB to YCbCr and back; 4:2:0 and back."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from grader import Inputs, close, equal, keeps, laid_out, steady, to_pixels
from reference.jpeg.tracks.baseline_planes import Planes

from .declaring import check, fixed, task

Size = tuple[int, int]
CENTRE = np.array([0, 128, 128])
TO_RGB = np.array([[1, 0, 1.402], [1, -0.344136, -0.714136], [1, 1.772, 0]])


def exact_ycbcr(rgb: np.ndarray) -> np.ndarray:
    return rgb @ np.linalg.inv(TO_RGB).T + CENTRE


def exact_rgb(ycbcr: np.ndarray) -> np.ndarray:
    return (ycbcr - CENTRE) @ TO_RGB.T


def is_clear(exact: np.ndarray) -> np.ndarray:
    """For each pixel: is it so far from a half that a textbook's three-digit weights round the same way?"""
    return (np.abs(np.clip(exact, 0, 255) % 1 - 0.5) > 0.15).all(axis=-1)


def clear_pixels(draw: Callable[[], np.ndarray]) -> np.ndarray:
    """An RGB picture from `draw`, in which pixels near a tie are drawn again."""
    rgb = draw().astype(np.uint8)
    while (doubtful := ~is_clear(exact_ycbcr(rgb))).any():
        rgb[doubtful] = draw()[doubtful]
    return rgb


def pictures(*sizes: Size) -> Inputs:
    def draw(rng: np.random.Generator, size: Size) -> np.ndarray:
        return clear_pixels(lambda: rng.integers(0, 256, (*size, 3)))

    return lambda rng: [(draw(rng, size),) for size in sizes]


def pure_colours(rng: np.random.Generator) -> list[tuple]:
    corners = np.array(list(product((0, 255), repeat=3)), np.uint8)
    greys = rng.integers(1, 255, (4, 1), np.uint8).repeat(3, axis=1)
    ((mixed,),) = laid_out(pictures((4, 1)))
    pixels = np.vstack([corners[is_clear(exact_ycbcr(corners))], greys, mixed[:, 0]])
    return [(rng.permutation(pixels)[np.newaxis],)]


def ycbcr_pictures(*sizes: Size, in_range: bool) -> Inputs:
    def draw(rng: np.random.Generator, size: Size) -> np.ndarray:
        pixels = rng.integers(0, 1021, (4000, 3)) / 4
        rgb = exact_rgb(pixels)
        fits = ((rgb >= 0) & (rgb <= 255)).all(axis=1)
        return pixels[is_clear(rgb) & (fits == in_range)][: size[0] * size[1]].reshape(*size, 3)

    return lambda rng: [(draw(rng, size),) for size in sizes]


def with_a_grey(rng: np.random.Generator, pixels: np.ndarray) -> tuple:
    """The seed picks the last pixel of a picture that has others. No weight decides how a grey is rounded."""
    if pixels.size > 3:
        grey = rng.integers(1, 255)
        pixels[-1, -1] = grey if pixels.dtype == np.uint8 else (grey, 128, 128)
    return (pixels,)


def plane(rng: np.random.Generator, size: Size) -> np.ndarray:
    return rng.integers(0, 1021, size) / 4


def planes(*sizes: Size) -> Inputs:
    return lambda rng: [(rng.integers(0, 256, size, np.uint8),) for size in sizes]


def halved_planes(*sizes: Size) -> Inputs:
    return lambda rng: [(plane(rng, ((h + 1) // 2, (w + 1) // 2)), (h, w)) for h, w in sizes]


def size_checks(inputs: Callable[..., Inputs]) -> tuple:
    return (
        check("even_sizes", 2, steady(inputs((2, 2), (8, 8), (4, 10), (12, 6)))),
        check("odd_sizes", 2, steady(inputs((5, 8), (6, 3), (7, 9), (1, 1), (1, 6), (5, 1)))),
    )


def even_part(values: np.ndarray) -> np.ndarray:
    return values[: len(values) // 2 * 2, : values.shape[1] // 2 * 2]


def rounding_mistakes(exact: Callable[..., np.ndarray]) -> dict[str, Callable]:
    """`exact` has a switch `finish`, which makes pixels of the exact values."""
    return {
        "pixels_not_rounded": keeps(0.6, exact, finish=np.copy),
        "pixels_truncated": keeps(
            0.7, exact, finish=lambda values: np.clip(values + 1e-9, 0, 255).astype(int)
        ),
        # Pure blue's Cb is 255.5, which is 256 in all but the last digits.
        "pixels_wrap": keeps(0.7, exact, finish=lambda values: np.round(values + 1e-3) % 256),
    }


def mistaken_ycbcr(
    rgb: np.ndarray,
    *,
    reads: tuple = (0, 1, 2),
    gives: tuple = (0, 1, 2),
    scale: Any = 1,
    centre: Any = CENTRE,
    finish: Callable = to_pixels,
) -> np.ndarray:
    return finish(((exact_ycbcr(rgb[..., reads]) - CENTRE) * scale + centre)[..., gives])


def mistaken_rgb(
    ycbcr: np.ndarray,
    *,
    reads: tuple = (0, 1, 2),
    gives: tuple = (0, 1, 2),
    offset: Any = 0,
    finish: Callable = to_pixels,
) -> np.ndarray:
    return finish(exact_rgb(ycbcr[..., reads] + offset)[..., gives])


def mistaken_subsample(
    values: np.ndarray, *, make_even: Callable = np.copy, wraps: bool = False
) -> np.ndarray:
    means = Planes.subsample(make_even(values))
    return means % 64 if wraps else means


TO_YCBCR_TASK = task(
    "to_ycbcr",
    4,
    Planes.to_ycbcr,
    equal,
    check("random_colours", 3, steady(pictures((9, 9), (3, 3), (1, 1), (4, 11), (7, 2)), with_a_grey)),
    check("pure_colours", 1, pure_colours),
    examples=fixed(
        *[(np.array([row], np.uint8),) for row in ([[200, 0, 0]], [[0, 0, 255]], [[12, 99, 41], [7, 8, 201]])]
    ),
    mistakes={
        "reads_bgr": keeps(0.7, mistaken_ycbcr, reads=(2, 1, 0)),
        "gives_ycrcb": keeps(0.7, mistaken_ycbcr, gives=(0, 2, 1)),
        "no_chroma_offset": keeps(0.6, mistaken_ycbcr, centre=1e-3),
        "studio_range": keeps(
            0.5, mistaken_ycbcr, scale=np.array([219, 224, 224]) / 255, centre=(16, 128, 128)
        ),
        **rounding_mistakes(mistaken_ycbcr),
    },
    bans=("colour_conversion",),
)

TO_RGB_TASK = task(
    "to_rgb",
    4,
    Planes.to_rgb,
    equal,
    check(
        "colours_in_range",
        2,
        steady(ycbcr_pictures((6, 6), (3, 3), (1, 1), (4, 9), in_range=True), with_a_grey),
    ),
    check("colours_out_of_range", 2, steady(ycbcr_pictures((7, 9), (5, 2), in_range=False), with_a_grey)),
    # The computed values are clear of whole numbers too, so that any right weights truncate alike.
    examples=fixed(
        (np.array([[[100.0, 128, 255]]]),),
        (np.array([[[90.75, 140, 101], [30, 20, 128]]]),),
        (np.array([[[124, 83, 80], [96, 188, 166], [112, 197, 126]]], float),),
    ),
    mistakes={
        "gives_bgr": keeps(0.7, mistaken_rgb, gives=(2, 1, 0)),
        "reads_ycrcb": keeps(0.7, mistaken_rgb, reads=(0, 2, 1)),
        "chroma_offset_kept": keeps(0.5, mistaken_rgb, offset=CENTRE),
        **rounding_mistakes(mistaken_rgb),
    },
    bans=("colour_conversion",),
)

SUBSAMPLE = task(
    "subsample",
    4,
    Planes.subsample,
    close,
    *size_checks(planes),
    examples=lambda rng: [
        (np.array([[1, 2, 7], [3, 4, 9]], np.uint8),),
        (np.array([[200, 100], [0, 1]], np.uint8),),
        *planes((2, 4), (3, 2), (3, 5))(rng),
    ],
    mistakes={
        "sum_wraps": keeps(0.6, mistaken_subsample, wraps=True),
        "one_of_four": keeps(0.25, lambda values: values[::2, ::2]),
        "odd_line_dropped": keeps(0.6, mistaken_subsample, make_even=even_part),
        "odd_line_darkened": keeps(
            0.6, mistaken_subsample, make_even=lambda a: np.pad(a, [(0, side % 2) for side in a.shape])
        ),
    },
)

UPSAMPLE = task(
    "upsample",
    3,
    Planes.upsample,
    close,
    *size_checks(halved_planes),
    examples=lambda rng: [(np.array([[2.5, 8]]), (2, 3)), *halved_planes((2, 4), (3, 2), (3, 5))(rng)],
    mistakes={
        "not_cut": keeps(0.6, lambda values, size: np.kron(values, np.ones((2, 2)))),
        "tiled": keeps(0.25, lambda values, size: np.tile(values, (2, 2))[: size[0], : size[1]]),
    },
)

TASKS = (TO_YCBCR_TASK, TO_RGB_TASK, SUBSAMPLE, UPSAMPLE)
