"""Inputs drawn at random over all that the tasks allow, to tell whether a mutant changes any result."""

import numpy as np

from grader.tracks.core.checks import codec
from reference.jpeg.jpeg import JPEG
from reference.jpeg.scanning import ZigzagScanning


def many(draw):
    return lambda rng: [draw(rng, *map(int, rng.integers(1, (33, 6, 6)))) for _ in range(60)]


def sparse(rng, n):
    return rng.integers(-2000, 2000, (n, n)) * (rng.random((n, n)) < rng.random() ** 3)


def grid(rng, n, rows, columns):
    return [ZigzagScanning.encode(sparse(rng, n)) for _ in range(rows * columns)], (rows * n, columns * n), n


def residuals(*drawn):
    lists, *rest = grid(*drawn)
    return JPEG.get_residual(lists, *rest), *rest


def images(rng):
    return codec.images(*(tuple(map(int, rng.integers(1, (11, 4, 4, 11)))) for _ in range(20)))(rng)


WIDE_INPUTS = {
    "dct.forward": many(lambda rng, n, *_: (rng.uniform(-128, 255, (n, n)),)),
    "dct.inverse": many(lambda rng, n, *_: (sparse(rng, n) / 1.0,)),
    "zigzag.encode": many(lambda rng, n, *_: (sparse(rng, n),)),
    "zigzag.decode": many(lambda rng, n, *_: (ZigzagScanning.encode(sparse(rng, n)), n)),
    "quantization": many(lambda rng, n, *_: (n, float(rng.uniform(0.4, 30)))),
    "blocks.split": many(lambda rng, n, r, c: (rng.integers(0, 256, (r * n, c * n), np.uint8), n)),
    "blocks.join": many(lambda rng, n, r, c: (rng.normal(0, 300, (r * c, n, n)), (r * n, c * n), n)),
    "residual.forward": many(grid),
    "residual.inverse": many(residuals),
    "codec.encode": images,
    "codec.decode": codec.as_residuals(images),
    "padding.pad": many(
        lambda rng, n, r, c: (rng.integers(0, 256, (n, r, c), np.uint8), *map(int, rng.integers(0, 9, 2)))
    ),
    "padding.size": many(lambda rng, n, *_: (*map(int, rng.integers(1, 700, 2)), n)),
}
