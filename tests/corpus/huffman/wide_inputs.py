"""Inputs written apart from the checks, to tell whether a mutant that keeps full marks changes a result."""

from collections import Counter

import numpy as np

from grader.kit.pictures import sample_photograph
from reference.jpeg.jpeg import JPEG
from reference.jpeg.tracks.huffman import build_code_table, encode_symbols
from reference.jpeg.tracks.huffman_adaptive import choose_factors, image_to_symbols, symbols_to_image


def pictures(rng):
    """Crops of a photograph. Their tables are jittered, which keeps them clear of ties."""
    photograph = sample_photograph()[..., 1]
    for n, rows, columns in ((8, 9, 14), (1, 3, 5), (3, 1, 9), (16, 4, 2), (8, 1, 1), (30, 2, 3)):
        top, left = rng.integers(50, 300, 2)
        picture = photograph[top : top + n * rows, left : left + n * columns].copy()
        matrix = JPEG.get_quantization_matrix(n, rng.uniform(0.1, 4)) + rng.random((n, n))
        yield picture, matrix, choose_factors(picture, n)


def streams(rng):
    return [(image_to_symbols(picture, *rest), *rest, picture.shape) for picture, *rest in pictures(rng)]


def messages(rng):
    return [(symbols, build_code_table(Counter(symbols))) for symbols, *_ in streams(rng)]


def counts(rng):
    small = [dict(enumerate(rng.integers(1, 9, rng.integers(1, 12)).tolist())) for _ in range(200)]
    return [(table,) for table in [*small, *(dict(Counter(symbols)) for symbols, _ in messages(rng))]]


WIDE_INPUTS = {
    "huffman.table": counts,
    "huffman.encode": messages,
    "huffman.decode": lambda rng: [(encode_symbols(*message), message[1]) for message in messages(rng)],
    "huffman.psnr": lambda rng: [
        (np.flip(image := symbols_to_image(*s)).copy(), image) for s in streams(rng)
    ],
    "huffman.bpp": lambda rng: [
        (encode_symbols(*message), message[1], factors, size)
        for message, (*_, factors, size) in zip(messages(rng), streams(rng), strict=True)
    ],
    "huffman.factors": lambda rng: [(picture, len(matrix)) for picture, matrix, _ in pictures(rng)],
    "huffman.quantize": pictures,
    "huffman.restore": streams,
}
