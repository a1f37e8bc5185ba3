"""The reference, against the worked example and against other ways to the same numbers."""

from itertools import product

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.fft import dctn, idctn
from scipy.optimize import LinearConstraint, milp

from reference.jpeg.jpeg import JPEG
from reference.jpeg.scanning import ZigzagScanning
from reference.jpeg.tracks.huffman import build_code_table, decode_bits, encode_symbols
from reference.jpeg.tracks.huffman_adaptive import choose_factors, image_to_symbols, symbols_to_image
from reference.jpeg.tracks.huffman_measures import bits_per_pixel, psnr


def fewest_bits(counts):
    """An integer programme: one length a symbol, under Kraft's inequality. It builds no tree."""
    lengths = np.arange(1, len(counts) + 1)
    one_each = LinearConstraint(np.kron(np.eye(len(counts)), np.ones(len(lengths))), 1, 1)
    kraft = LinearConstraint(np.tile(2.0 ** (len(counts) - lengths), len(counts)), ub=2.0 ** len(counts))
    costs = np.outer(counts, lengths).ravel()
    return round(milp(costs, constraints=[one_each, kraft], integrality=1, options={"mip_rel_gap": 0}).fun)


def test_the_worked_counts_take_28_bits():
    table = build_code_table({"A": 5, "B": 1, "C": 6, "D": 3})
    assert table == {"A": "11", "B": "100", "C": "0", "D": "101"}
    assert len(encode_symbols(list("AAAAABCCCCCCDDD"), table)) == 28
    assert encode_symbols(list("CAB"), table) == "011100"


@pytest.mark.parametrize("most", [3, 40, 5000])
def test_code_lengths_are_optimal_on_random_counts(most):
    rng = np.random.default_rng(most)
    for size in range(1, 15):
        counts = (rng.random(size) ** 3 * most + 1).astype(int).tolist()
        table = build_code_table(dict(enumerate(counts)))
        assert sum(counts[symbol] * len(code) for symbol, code in table.items()) == fewest_bits(counts)
        assert sum(a.startswith(b) for a, b in product(table.values(), repeat=2)) == size


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(st.lists(st.integers(-9, 9) | st.just("EOB"), min_size=1))
def test_decoding_undoes_encoding(symbols):
    table = build_code_table({symbol: symbols.count(symbol) for symbol in symbols})
    assert decode_bits(encode_symbols(symbols, table), table) == symbols


def test_a_symbol_alone_takes_one_bit_each_time():
    table = build_code_table({"EOB": 4})
    assert encode_symbols(["EOB"] * 4, table) == "0000"
    assert decode_bits("0000", table) == ["EOB"] * 4


def test_psnr_is_opencvs():
    first, second = np.random.default_rng(1).integers(0, 256, (2, 13, 21), dtype=np.uint8)
    assert psnr(first, second) == pytest.approx(cv2.PSNR(first, second))
    assert psnr(first, first) == float("inf")


@pytest.mark.parametrize(
    ("distance", "factor"),
    [
        (0, 2.5),
        (22, 2.5),
        (23, 2.22),
        (31, 2.22),
        (32, 1.83),
        (44, 1.83),
        (45, 1.5),
        (54, 1.5),
        (55, 1.22),
        (67, 1.22),
        (68, 1.12),
    ],
)
def test_the_factor_follows_the_variance(distance, factor):
    stripes = np.tile([100 - distance, 100 + distance], (8, 4)).astype(np.uint8)
    assert choose_factors(stripes, 8) == [factor]


def test_a_variance_of_500_is_not_below_500():
    assert choose_factors(np.array([[10, 30], [50, 70]], np.uint8), 2) == [2.22]


def test_quantizing_and_restoring_agree_with_scipy_block_by_block():
    rng = np.random.default_rng(2)
    picture, factors = rng.integers(0, 256, (16, 24), dtype=np.uint8), rng.uniform(1, 3, 6).tolist()
    symbols, restored = [], np.zeros(picture.shape)
    for factor, (y, x) in zip(factors, product((0, 8), (0, 8, 16)), strict=True):
        steps = JPEG.QUANTIZATION_MATRIX * factor
        quantized = np.round(dctn(picture[y : y + 8, x : x + 8] - 128.0, norm="ortho") / steps)
        symbols += ZigzagScanning.encode(quantized)
        restored[y : y + 8, x : x + 8] = idctn(quantized * steps, norm="ortho") + 128
    assert image_to_symbols(picture, JPEG.QUANTIZATION_MATRIX, factors) == symbols
    decoded = symbols_to_image(symbols, JPEG.QUANTIZATION_MATRIX, factors, picture.shape)
    assert decoded.dtype == np.uint8
    assert np.array_equal(decoded, restored.round().clip(0, 255))


def test_the_docstrings_examples():
    table, matrix, grey = (
        {0: "0", 7: "10", "EOB": "11"},
        np.full((8, 8), 16.0),
        np.full((8, 16), 160, np.uint8),
    )
    assert encode_symbols([0, 7, "EOB", 0], table) == "010110"
    assert psnr(np.uint8([[0, 100]]), np.uint8([[51, 49]])) == pytest.approx(13.9794, abs=1e-4)
    assert bits_per_pixel("001", {5: "0", "EOB": "1"}, [2.5], (8, 8)) == 3.875
    assert choose_factors(np.uint8([[9, 9, 0, 80], [9, 9, 0, 80]]), 2) == [2.5, 1.83]
    assert image_to_symbols(grey, matrix, [1, 2]) == [16, "EOB", 8, "EOB"]
    assert np.array_equal(symbols_to_image([16, "EOB", 8, "EOB"], matrix, [1, 2], (8, 16)), grey)
