"""filtering.smooth, filtering.gradient, filtering.threshold and filtering.edges."""

from collections.abc import Callable

import numpy as np

from grader import Check, Inputs, equal, joined, keeps
from reference.jpeg.tracks.filtering import apply_kernel
from reference.jpeg.tracks.filtering_edges import (
    STRONG,
    WEAK,
    double_threshold,
    find_edges,
    gradient_magnitude,
    hysteresis,
    smooth,
)

from ..given.comparisons.filtering import close_and_real
from .common import CONVOLUTION, Shape, fixed, pictures, pixels, task
from .hysteresis import HYSTERESIS

SOBEL = np.outer([1, 2, 1], [-1, 0, 1])
# Far more than float32 moves a magnitude.
CLEAR_OF_THRESHOLD = 0.1


def flat_and_faint(rng: np.random.Generator) -> list[tuple]:
    """Whether a flat picture gets rounding error depends on the machine, so one has a ripple put in."""
    flat = np.full((5, 7), float(rng.integers(20, 200)))
    rippled, faint = flat + rng.integers(0, 2, flat.shape) / 10_000, pixels(rng, (6, 5)) / 4096
    partly_flat = flat + np.pad(pixels(rng, (1, 2)) / 8 + 10, ((2, 2), (1, 4)))
    return [(np.zeros((3, 3)),), (flat,), (rippled,), (faint,), (partly_flat,)]


def scaled(combine: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable:
    def magnitude(image: np.ndarray) -> np.ndarray:
        strength = combine(apply_kernel(image, SOBEL), apply_kernel(image, SOBEL.T))
        return 255 * strength / strength.max() if strength.max() >= 0.01 else 0 * strength

    return magnitude


def stretched(image: np.ndarray) -> np.ndarray:
    strength = gradient_magnitude(image)
    return 255 * (strength - strength.min()) / max(np.ptp(strength), 0.01)


def magnitudes(rng: np.random.Generator, low: int, high: int, offsets: tuple[float, ...]) -> tuple:
    """Values at `offsets` from both thresholds, among others that are clear of them."""
    near = np.add.outer((low, high), offsets).ravel()
    values = np.concatenate([near, rng.integers(0, 255, 35 - near.size) + 0.5])
    return rng.permutation(values).reshape(rng.permutation((5, 7))), low, high


def other_thresholds(rng: np.random.Generator) -> list[tuple]:
    pairs = ((rng.integers(5, 15), rng.integers(20, 50)), (rng.integers(70, 100), rng.integers(120, 220)))
    return [magnitudes(rng, int(low), int(high), (-0.25, 0.25)) for low, high in pairs]


def every_step_shows(image: np.ndarray, low: int, high: int) -> bool:
    """No magnitude is near a threshold, and hysteresis both keeps and drops weak pixels."""
    magnitude = gradient_magnitude(smooth(image))
    if min(abs(magnitude - low).min(), abs(magnitude - high).min()) < CLEAR_OF_THRESHOLD:
        return False
    labels = labels_of(image, low, high)
    return set(hysteresis(labels)[labels == WEAK].tolist()) == {0, 1}


def scenes(*kinds: tuple[Shape, int, int]) -> Inputs:
    """A bright spot on faint texture for each (shape, low, high); small enough for a four-loop DFT."""

    def draw(rng: np.random.Generator, shape: Shape, low: int, high: int) -> tuple:
        while True:
            image = rng.integers(0, low // 2, shape).astype(float)
            image[rng.integers(shape[0]), rng.integers(shape[1])] = rng.integers(150, 256)
            if every_step_shows(image, low, high):
                return image, low, high

    return lambda rng: [draw(rng, *kind) for kind in kinds]


def labels_of(image: np.ndarray, low: float, high: float) -> np.ndarray:
    return double_threshold(gradient_magnitude(smooth(image)), low, high)


def mistaken_gradient(
    image: np.ndarray, *, combine: Callable = np.hypot, is_scaled: bool = True
) -> np.ndarray:
    if is_scaled:
        return scaled(combine)(image)
    return combine(apply_kernel(image, SOBEL), apply_kernel(image, SOBEL.T))


def mistaken_labels(
    magnitude: np.ndarray, *limits: float, fixed_limits: tuple = (), margin: float = 0, most: int = STRONG
) -> np.ndarray:
    low, high = fixed_limits or limits
    return np.minimum(double_threshold(magnitude, low + margin, high + margin), most)


def mistaken_edges(
    image: np.ndarray,
    *limits: float,
    fixed_limits: tuple = (),
    blur: Callable = smooth,
    link: Callable = hysteresis,
) -> np.ndarray:
    return link(double_threshold(gradient_magnitude(blur(image)), *(fixed_limits or limits)))


SMOOTH = task(
    "smooth",
    4,
    smooth,
    comparison=close_and_real,
    checks=(
        Check("filtering_even_sides", 1, pictures((6, 6), (8, 10))),
        Check("filtering_odd_sides", 1, pictures((5, 5), (9, 6), (7, 11))),
    ),
    examples=joined(lambda rng: [(np.pad([[159.0]], 2),)], pictures((5, 6))),
    mistakes={"filtering.not_over_159": keeps(0.6, lambda image: smooth(image) * 159)},
    bans=("convolution",),
    stages=CONVOLUTION,
)

GRADIENT = task(
    "gradient",
    7,
    gradient_magnitude,
    comparison=close_and_real,
    checks=(
        Check("filtering_even_sides", 3, pictures((6, 6), (8, 10))),
        Check("filtering_odd_sides", 3, pictures((3, 3), (9, 6), (5, 7))),
        Check("filtering_flat", 1, flat_and_faint),
    ),
    examples=joined(fixed(([[0, 1, 5]] * 3,)), pictures((3, 4), (5, 5))),
    mistakes={
        "filtering.sobel_merged": keeps(0.4, mistaken_gradient, combine=lambda gx, gy: abs(gx + gy)),
        "filtering.sobel_summed": keeps(0.5, mistaken_gradient, combine=lambda gx, gy: abs(gx) + abs(gy)),
        "filtering.sobel_one_way": keeps(0.4, mistaken_gradient, combine=lambda gx, gy: abs(gx)),
        "filtering.no_root": keeps(0.5, mistaken_gradient, combine=lambda gx, gy: gx**2 + gy**2),
        "filtering.not_scaled": keeps(0.6, mistaken_gradient, is_scaled=False),
        "filtering.stretched": keeps(0.7, stretched),
    },
    bans=("convolution",),
    stages=(*CONVOLUTION, SMOOTH.id),
)

THRESHOLD = task(
    "threshold",
    4,
    double_threshold,
    comparison=equal,
    checks=(
        Check("filtering_30_and_60", 2, lambda rng: [magnitudes(rng, 30, 60, (-0.25, 0.25))]),
        Check("filtering_other_thresholds", 1, other_thresholds),
        Check("filtering_on_a_threshold", 1, lambda rng: [magnitudes(rng, 30, 60, (-1, 0, 1))]),
    ),
    examples=fixed(([[29, 30, 59, 60]], 30, 60), ([[5, 15.5], [45, 200]], 10, 40)),
    mistakes={
        "filtering.threshold_itself": keeps(0.8, mistaken_labels, margin=1e-6),
        "filtering.fixed_thresholds": keeps(0.5, mistaken_labels, fixed_limits=(30, 60)),
        "filtering.strong_overwritten": keeps(0.5, mistaken_labels, most=WEAK),
    },
)

EDGES = task(
    "edges",
    3,
    find_edges,
    comparison=equal,
    checks=(
        Check("filtering_30_and_60", 2, scenes(((10, 12), 30, 60), ((11, 9), 30, 60))),
        Check("filtering_other_thresholds", 1, scenes(((9, 12), 50, 140))),
    ),
    examples=scenes(((8, 10), 30, 60), ((9, 9), 50, 140)),
    mistakes={
        "filtering.not_smoothed": keeps(0.5, mistaken_edges, blur=np.copy),
        "filtering.no_hysteresis": keeps(0.4, mistaken_edges, link=np.copy),
        "filtering.only_strong": keeps(0.4, mistaken_edges, link=lambda labels: 1 * (labels == STRONG)),
        "filtering.fixed_thresholds": keeps(0.5, mistaken_edges, fixed_limits=(30, 60)),
    },
    bans=("convolution", "edge_finders"),
    stages=(*CONVOLUTION, SMOOTH.id, GRADIENT.id, THRESHOLD.id, HYSTERESIS.id),
)
