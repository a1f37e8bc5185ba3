"""The numbers that the docstrings and the handout's text state."""

import numpy as np

from grader.tracks.baseline.checks.blocks import STANDARD
from grader.tracks.baseline.given.baseline.tables import LUMINANCE_TABLE
from reference.jpeg.jpeg import JPEG
from reference.jpeg.tracks.baseline import BaselineJPEG
from reference.jpeg.tracks.baseline_bits import Bits
from reference.jpeg.tracks.baseline_planes import Planes
from reference.jpeg.tracks.baseline_symbols import EOB, ZRL, Symbols


def test_planes():
    assert Planes.to_ycbcr(np.array([[[200, 0, 0]]], np.uint8)).tolist() == [[[60, 94, 228]]]
    assert Planes.to_rgb(np.array([[[100.0, 128, 255]]])).tolist() == [[[255, 9, 100]]]
    assert Planes.subsample(np.array([[1, 2, 7], [3, 4, 9]], np.uint8)).tolist() == [[2.5, 8]]
    assert Planes.upsample(np.array([[2.5, 8]]), (2, 3)).tolist() == [[2.5, 2.5, 8]] * 2


def test_quantization():
    assert np.array_equal(LUMINANCE_TABLE, JPEG.QUANTIZATION_MATRIX)
    assert Planes.quality_table(75, False)[0].tolist() == [8, 6, 5, 8, 12, 20, 26, 31]
    grid = Planes.quantize(np.array([[160.0]]), np.full((8, 8), 16))
    assert grid.tolist() == [[[16, *[0] * 63]]]
    assert np.allclose(Planes.dequantize(grid, np.full((8, 8), 16), (1, 2)), [[160, 160]])


def test_runs_and_dc_differences():
    first = [-7, 6, 3, 0, -5, 1, 0, -1, 2]
    pairs = [*((value, 1) for value in first), (0, 55)]
    assert Symbols.encode_runs(first + [0] * 55) == pairs
    assert Symbols.decode_runs(pairs) == first + [0] * 55
    assert Symbols.encode_dc([50, 53, 9, 51, 7], [0, 0, 1, 0, 1]) == [50, 3, 9, -2, -2]


def test_symbols():
    assert Symbols.encode_ac([7, 0, -5, *[0] * 60]) == [(0, 3, "111"), (1, 3, "010"), EOB]
    assert Symbols.encode_ac([*[0] * 35, 1, *[0] * 27]) == [ZRL, ZRL, (3, 1, "1"), EOB]
    assert [Symbols.encode_amplitude(value) for value in range(-3, 4)] == [
        "00",
        "01",
        "0",
        "",
        "1",
        "10",
        "11",
    ]
    assert all(Symbols.decode_amplitude(Symbols.encode_amplitude(v)) == v for v in range(-2047, 2048))


def test_codes_and_blocks():
    assert Bits.huffman_codes([0, 2, 0, 1, *[0] * 12], [5, 3, 9]) == {5: "00", 3: "01", 9: "1000"}
    assert " ".join(STANDARD[0][0].values()).startswith("00 010 011 100 101 110 1110 11110 ")
    spaced = "011 00  100 111  1111001 010  1010"
    assert Bits.encode_block([-3, 7, 0, -5, *[0] * 60], *STANDARD[0]) == spaced.replace(" ", "")
    block = [3, -1, *[0] * 62]
    assert Bits.encode_block(block, {2: "01"}, {0: "00", 1: "10"}) == "011110000"
    assert Bits.decode_block("011110000111", 0, {"01": 2}, {"00": 0, "10": 1}) == (block, 9)


def test_bytes_and_scans():
    assert Bits.pack("11111111010") == bytes.fromhex("FF 00 5F")
    assert Bits.unpack(bytes.fromhex("FF 00 5F")) == "1111111101011111"
    blocks, codes = [[3, *[0] * 63]] * 2, [({0: "00", 2: "01"}, {0: "0"})]
    assert Bits.encode_scan(blocks, [0, 0], codes) == bytes([0b01110000])
    assert Bits.decode_scan(bytes([0b01110000]), [0, 0], codes) == blocks


def test_one_grey_pixel():
    data = BaselineJPEG.encode(np.full((1, 1, 3), 128, np.uint8), 50)
    assert (len(data), data[-6:]) == (629, bytes.fromhex("28 A2 8A 00 FF D9"))
    assert BaselineJPEG.decode(data).tolist() == [[[128, 128, 128]]]
