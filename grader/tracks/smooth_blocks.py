"""The part of a picture that the seed picks, where a task quantizes it.

Whether a small error changes a quantized value depends on how near a half that value lies. So the rest of
the picture is the same under every seed, and this block's values lie far from any half.
"""

import numpy as np

from reference.jpeg.dct import DiscreteCosineTransform

_SIGNS = np.array([[4, -1, 1], [1, -1, 0], [-1, 0, 0]])


def smooth_block(rng: np.random.Generator, steps: np.ndarray) -> np.ndarray:
    """Pixels whose six lowest frequencies lie near whole multiples of their steps, and whose others are 0."""
    n, frequencies = len(steps), np.zeros(steps.shape)
    levels = np.ceil(np.abs(_SIGNS) * n * rng.uniform(2, 9, (3, 3)) / steps[:3, :3])
    # One grey level is half of the usual DC step: from a whole multiple, a shift by 127 would be a tie.
    levels[0, 0] += 0.25
    frequencies[:3, :3] = np.sign(_SIGNS) * levels * steps[:3, :3]
    return np.clip(DiscreteCosineTransform.frequency_to_spatial(frequencies) + 128, 0, 255).round()
