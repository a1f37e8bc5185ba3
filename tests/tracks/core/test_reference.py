"""The core's reference against the course's worked examples and against scipy."""

import numpy as np
import pytest
import scipy.fft
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG
from reference.jpeg.scanning import ZigzagScanning
from reference.main import get_padding, pad_right_and_bottom

# Pixels, quantized values and decoded pixels, side by side.
WORKED = np.loadtxt(
    """
    52 55 61  66  70  61 64 73   -26 -3 -6  2  2 0 0 0   65 65 64  63  65  70 73 75
    63 59 66  90 109  85 69 72     1 -2 -4  0  0 0 0 0   55 55 68  89  97  86 74 69
    62 59 68 113 144 104 66 73    -3  1  5 -1 -1 0 0 0   52 49 75 121 135 106 76 67
    63 58 71 122 154 106 70 69    -3  1  2  0  0 0 0 0   64 50 74 129 146 109 75 70
    67 61 68 104 126  88 68 70     1  0  0  0  0 0 0 0   79 54 62 105 119  90 67 70
    79 65 60  70  77  68 58 75     0  0  0  0  0 0 0 0   84 58 52  72  81  67 61 70
    85 71 64  59  55  61 65 83     0  0  0  0  0 0 0 0   85 69 58  59  63  63 68 77
    87 79 69  68  65  76 78 94     0  0  0  0  0 0 0 0   86 80 71  63  64  72 81 87
    """.strip().splitlines()
)
seeded = settings(derandomize=True, max_examples=40, deadline=None, database=None)
sizes, counts = st.integers(1, 30), st.integers(1, 4)


def test_the_worked_block():
    pixels, quantized, decoded = np.hsplit(WORKED, 3)
    first_row = np.round(DiscreteCosineTransform.spatial_to_frequency(pixels - 128))[0]
    assert first_row.tolist() == [-414, -29, -62, 25, 55, -20, -1, 2]
    encoded = JPEG.encode(pixels.astype(np.uint8), 8)
    assert encoded[0][:6] == [-26, -3, 1, -3, -2, -6]
    assert (ZigzagScanning.decode(encoded[0], 8) == quantized).all()
    assert (JPEG.decode(encoded, (8, 8), 8) == decoded).all()


def test_the_worked_residuals():
    blocks = [[26, 3, 5, -6, 2, 3], [1, 3, 2, 9, -53, -23, 12, 30], [-6, 2], [-13, 14, -18, 22, 42]]
    residuals = [
        blocks[0],
        [-25, 0, -3, 15, -55, -26, 12, 30],
        [-32, -1, -5, 6, -2, -3],
        [-7, 12, -18, 22, 42],
    ]
    blocks, residuals = ([[*values, "EOB"] for values in lists] for lists in (blocks, residuals))
    assert JPEG.get_residual(blocks, (2, 2), 1) == residuals
    assert JPEG.get_inverse_residual(residuals, (2, 2), 1) == blocks


@pytest.mark.parametrize("n", [1, 2, 3, 8, 13, 30])
def test_the_dct_is_scipys(n):
    block = np.random.default_rng(n).uniform(-128, 128, (n, n))
    assert DiscreteCosineTransform.spatial_to_frequency(block) == pytest.approx(
        scipy.fft.dctn(block, norm="ortho")
    )
    assert DiscreteCosineTransform.frequency_to_spatial(block) == pytest.approx(
        scipy.fft.idctn(block, norm="ortho")
    )


@seeded
@given(sizes)
def test_the_zigzag_path_visits_each_cell_by_single_steps(n):
    order = np.array(ZigzagScanning.encode(np.arange(1, n * n + 1).reshape(n, n))[:-1]) - 1
    assert sorted(order) == list(range(n * n))
    assert order[:2].tolist() == [0, 1][: n * n]
    assert (np.abs(np.diff(np.divmod(order, n))) <= 1).all()
    assert (np.diff(sum(np.divmod(order, n))) >= 0).all()


@seeded
@given(sizes, counts, counts)
def test_the_finest_table_loses_almost_nothing(n, rows, columns):
    image = np.random.default_rng(n).integers(0, 256, (rows * n, columns * n), np.uint8)
    decoded = JPEG.decode(JPEG.encode(image, n, 0.001), image.shape, n, 0.001)
    assert decoded.dtype == np.uint8
    assert np.abs(decoded - image.astype(int)).max() <= 2


@seeded
@given(sizes, sizes, sizes)
def test_padding_is_the_least_and_is_numpys(height, width, n):
    right, bottom = get_padding(height, width, n)
    assert ((width + right) % n, (height + bottom) % n) == (0, 0)
    assert 0 <= min(right, bottom) <= max(right, bottom) < n
    image = np.ones((height, width, 3), np.uint8)
    assert np.array_equal(
        pad_right_and_bottom(image, right, bottom), np.pad(image, ((0, bottom), (0, right), (0, 0)))
    )
