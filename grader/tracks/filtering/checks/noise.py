"""filtering.remove_noise, judged by the gain in PSNR.

All that a noisy picture has at a wave's frequency counts as the wave. So the clean picture is exactly
what the solution returns, and the comparison needs nothing else.
"""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, keeps, steady
from reference.jpeg.tracks.filtering import apply_mask, remove_noise
from reference.jpeg.tracks.filtering_masks import distances, notch

from ..given.comparisons.filtering import cleaner
from ..given.runs.filtering_noise import periodic_noise, wave
from . import masks
from .common import CONVOLUTION, Shape, task
from .notch import NOTCH

# Enough that a blur or a ring gains under 10 dB, little enough that 3 x 3 notches gain more.
DETAIL = 15


def clean_channel(rng: np.random.Generator, shape: Shape, shading: Shape) -> np.ndarray:
    """A slow wave, whose peaks are as high as the noise's, and equally strong detail at every frequency."""
    phases = np.exp(1j * np.angle(np.fft.fft2(rng.normal(size=shape))))
    return (
        rng.uniform(105, 150) + wave(shape, shading, rng) + DETAIL * np.fft.ifft2(phases, norm="ortho").real
    )


def noisy_pictures(*kinds: tuple[Shape, tuple[int, ...]]) -> Inputs:
    """A picture for each shape with its numbers of waves; small enough for a four-loop DFT."""

    def draw(rng: np.random.Generator, shape: Shape, waves: tuple[int, ...]) -> np.ndarray:
        clean = np.dstack([clean_channel(rng, shape, shading) for shading in ((0, 1), (1, 0), (1, -1))])
        return np.round(clean + periodic_noise(shape, waves, rng))

    return lambda rng: [(draw(rng, *kind),) for kind in kinds]


def near_the_centre(rng: np.random.Generator) -> list[tuple]:
    """Shading just inside D = min(M, N) / 8, and noise just outside it."""
    shape, pairs = (17, 19), (((2, 0), (1, 2)), ((0, 2), (2, 1)), ((2, 0), (1, -2)))
    channels = [clean_channel(rng, shape, shading) + wave(shape, noise, rng) for shading, noise in pairs]
    return [(np.round(np.dstack(channels)),)]


def shifted(rng: np.random.Generator, image: np.ndarray) -> tuple:
    """Other phases and another brightness; every wave is as strong as before."""
    return (np.roll(image, tuple(rng.integers(image.shape[:2])), (0, 1)) + rng.integers(-5, 6, 3),)


def masked(mask_for: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable:
    """Noise removal with `mask_for(peaks, far_out)`. Both say yes or no for each [channel, v, u]."""

    def remove(image: np.ndarray) -> np.ndarray:
        channels, noise = (np.moveaxis(a, -1, 0) for a in (image, image - remove_noise(image)))
        peaks = abs(np.fft.fftshift(np.fft.fft2(noise), axes=(1, 2))) > noise[0].size
        far_out = distances(noise[0].shape) > min(noise[0].shape) / 8
        per_channel = np.broadcast_to(mask_for(peaks, far_out), channels.shape)
        return np.dstack(list(map(apply_mask, channels, per_channel)))

    return remove


def wide_notches(peaks: np.ndarray, far_out: np.ndarray) -> np.ndarray:
    return np.array([np.prod([notch(p.shape, v, u, 2) for v, u in np.argwhere(p)], axis=0) for p in peaks])


REMOVE_NOISE = task(
    "remove_noise",
    8,
    remove_noise,
    comparison=cleaner,
    checks=(
        Check("filtering_one_wave", 3, steady(noisy_pictures(((12, 14), (1, 1, 1))), shifted)),
        Check("filtering_several_waves", 3, steady(noisy_pictures(((15, 13), (3, 2, 1))), shifted)),
        Check("filtering_near_the_centre", 2, steady(near_the_centre, shifted)),
    ),
    examples=noisy_pictures(((12, 12), (1, 1, 1)), ((12, 13), (1, 2, 2))),
    mistakes={
        "filtering.half_the_noise": keeps(0.4, lambda image: (image + remove_noise(image)) / 2),
        "filtering.one_mask": keeps(0.5, masked(lambda peaks, far_out: ~peaks[0])),
        "filtering.centre_removed": keeps(0, masked(lambda peaks, far_out: ~peaks & far_out)),
        "filtering.blurred": keeps(0, masked(lambda peaks, far_out: ~far_out)),
        "filtering.wide_notches": keeps(0.5, masked(wide_notches)),
    },
    stages=(*CONVOLUTION, *(stage.id for stage in masks.TASKS), NOTCH.id),
)
