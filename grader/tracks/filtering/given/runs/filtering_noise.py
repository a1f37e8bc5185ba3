"""The periodic noise that filtering.remove_noise is promised, for the run and for the checks."""

import numpy as np

# The least side on which three waves fit.
SMALLEST_SIDE = 12
# A wave's two peaks are half its amplitude each, times the number of pixels.
AMPLITUDES = (28, 36)


def wave_frequencies(shape: tuple[int, ...]) -> list[tuple[int, int]]:
    """Periods down and across the picture that a wave may have; one of each mirrored pair."""
    # Far enough from the centre and the border that a 3 x 3 notch touches neither.
    nearest = max(min(shape) / 8 + 1, 3)
    # On a photograph, waves finer than this would be hard to see.
    down, across = (min((side - 3) // 2, int(2 * nearest)) for side in shape)
    return [
        (v, u)
        for v in range(down + 1)
        for u in range(-across, across + 1)
        if (v, u) > (0, 0) and max(v, abs(u)) >= nearest
    ]


def wave(shape: tuple[int, ...], frequency: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    y, x = np.indices(shape)
    turns = frequency[0] * y / shape[0] + frequency[1] * x / shape[1] + rng.random()
    return rng.uniform(*AMPLITUDES) * np.cos(2 * np.pi * turns)


def periodic_noise(shape: tuple[int, ...], waves: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """(M, N, channels): channel c is the sum of waves[c] waves. No two waves have the same frequency."""
    frequencies = rng.permutation(wave_frequencies(shape)).tolist()
    return np.dstack([sum(wave(shape, frequencies.pop(), rng) for _ in range(count)) for count in waves])
