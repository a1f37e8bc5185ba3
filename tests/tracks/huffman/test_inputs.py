"""What the checks' inputs and comparisons promise."""

import numpy as np
import pytest

from grader.kit.judging.exam import agrees
from grader.tracks.huffman.checks import factors, quantizing
from grader.tracks.huffman.given.comparisons.huffman import as_good_a_code
from reference.jpeg.jpeg import JPEG

COUNTS = {"A": 5, "B": 1, "C": 6, "D": 3}
OURS = {"A": "11", "B": "100", "C": "0", "D": "101"}


@pytest.mark.parametrize(
    ("table", "right"),
    [
        ({"D": "011", "C": "1", "B": "010", "A": "00"}, True),
        ({"A": "11", "B": "001", "C": "0", "D": "101"}, False),
        ({"A": "11", "B": "100", "C": "0", "D": "100"}, False),
        ({"A": "00", "B": "01", "C": "10", "D": "11"}, False),
        ({"A": "22", "B": "200", "C": "0", "D": "202"}, False),
        ({"A": "11", "B": "100", "C": "0"}, False),
        ({**OURS, "E": "111"}, False),
        (list(OURS.items()), False),
    ],
)
def test_only_an_optimal_prefix_code_is_right(table, right):
    assert agrees(as_good_a_code, table, OURS, (COUNTS,)) is right


def test_optimal_codes_with_other_lengths_are_right():
    counts = {1: 1, 2: 1, 3: 2, 4: 2}
    level, steep = {1: "00", 2: "01", 3: "10", 4: "11"}, {1: "000", 2: "001", 3: "01", 4: "1"}
    assert agrees(as_good_a_code, steep, level, (counts,))


def test_blocks_at_the_limits_have_exactly_their_variance():
    rng = np.random.default_rng(0)
    for variance in [0, 499.75, 500, 1000.25, 3000, 4499.75, 4500.25] * 100:
        block = factors.block_of_variance(rng, variance)
        assert block.min() >= 0 and block.max() <= 255
        assert block.astype(np.float32).var() == variance


def test_the_quantizing_examples_are_clear_of_ties():
    for picture, matrix, chosen in quantizing.examples(np.random.default_rng(0)):
        for block, factor in zip(JPEG.image_to_blocks(picture, len(matrix)), chosen, strict=True):
            assert quantizing.distance_to_a_tie(block, matrix * factor) > quantizing.TIE_MARGIN
