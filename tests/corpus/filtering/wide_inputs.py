"""Inputs drawn apart from the checks, on which a mutant that passed them is tried again."""

import numpy as np

from grader.tracks.filtering.given.runs.filtering_noise import periodic_noise


def many(draw, least=1, most=20):
    return lambda rng: [draw(rng, tuple(rng.integers(least, most, 2).tolist())) for _ in range(60)]


def picture(rng, shape):
    return rng.uniform(-255, 255, shape) * rng.choice([1, 1, 0.01, 0.001, 1e-7])


def radius(rng):
    return float(rng.integers(1, 48) / 4)


def box(rng, shape):
    reach = int(rng.integers((min(shape) + 1) // 2))
    # Along an even side, index 0 has its mirror image outside.
    return shape, *(int(rng.integers(reach + 1 - side % 2, side - reach)) for side in shape), reach


def kernel(rng, shape):
    return picture(rng, shape), rng.normal(size=[2 * rng.integers((side + 1) // 2) + 1 for side in shape])


def noisy(rng, shape):
    waves = tuple(rng.integers(1, 4, 3))
    return (rng.normal(128, 12, (*shape, 3)) + periodic_noise(shape, waves, rng),)


def thresholds(rng):
    return sorted(rng.choice(range(1, 255), 2, replace=False).tolist())


BY_NAME = {
    "dft": many(lambda rng, shape: (picture(rng, shape),)),
    "inverse_dft": many(lambda rng, shape: (picture(rng, shape) + 1j * picture(rng, shape),)),
    "distances": many(lambda rng, shape: (shape,), most=60),
    **dict.fromkeys(
        ("ideal_low", "ideal_high", "gaussian_low", "gaussian_high"),
        many(lambda rng, shape: (shape, radius(rng)), most=40),
    ),
    "band_reject": many(lambda rng, shape: (shape, *sorted([radius(rng), radius(rng)])), most=40),
    "notch": many(box),
    "apply_mask": many(lambda rng, shape: (picture(rng, shape), rng.random(shape))),
    "apply_kernel": many(kernel),
    "remove_noise": many(noisy, least=12, most=16),
    "smooth": many(lambda rng, shape: (picture(rng, shape),), least=5),
    "gradient": many(lambda rng, shape: (picture(rng, shape),), least=3),
    "threshold": many(lambda rng, shape: (np.round(rng.uniform(0, 255, shape)), *thresholds(rng))),
    "hysteresis": many(lambda rng, shape: (rng.choice(3, shape, p=(0.55, 0.42, 0.03)),), most=40),
    "edges": many(lambda rng, shape: (picture(rng, shape), *thresholds(rng)), least=5),
}
WIDE_INPUTS = {f"filtering.{name}": inputs for name, inputs in BY_NAME.items()}
