"""The .huff file."""

import math
from dataclasses import replace

import cv2
import numpy as np
import pytest

from grader.kit.errors import UserError
from grader.kit.pictures import sample_photograph
from grader.tracks.huffman.given.runs.huffman_codec import round_trip
from grader.tracks.huffman.given.runs.huffman_file import HuffmanFile, load, to_bytes
from reference.jpeg.jpeg import JPEG

SMALL = HuffmanFile((7, 9), 1.5, {-5: "00", 0: "01", "EOB": "1"}, [5, 0], "000111")


def refusal(tmp_path, data):
    (path := tmp_path / "a.huff").write_bytes(data)
    with pytest.raises(UserError) as caught:
        load(path)
    assert "a.huff" in str(caught.value)
    return caught.value.key


@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("shape", [(512, 512), (37, 61), (1, 1)])
def test_bits_per_pixel_is_the_size_of_the_real_file(tmp_path, shape, adaptive):
    picture = sample_photograph()[: shape[0], : shape[1], 1]
    trial = round_trip(picture, 1, adaptive, tmp_path / "a.huff")
    assert (tmp_path / "a.huff").stat().st_size == math.ceil(round(trial.bpp * picture.size) / 8)
    assert trial.decoded.shape == shape
    assert trial.psnr > 28


def test_the_plain_file_decodes_to_the_cores_picture(tmp_path):
    picture = cv2.cvtColor(sample_photograph()[:512], cv2.COLOR_RGB2GRAY)
    trial = round_trip(picture, 1, False, tmp_path / "a.huff")
    assert np.array_equal(trial.decoded, JPEG.decode(JPEG.encode(picture, 8), (512, 512), 8))


def test_the_layout_of_version_1(tmp_path):
    data = to_bytes(SMALL)
    assert data[:20] == b"HUFF" + bytes.fromhex("01 01 0007 0009 3fc00000 0003 00000006")
    table = "0111111111111011 00000010 00  1000000000000000 00000010 01  0000000000000000 00000001 1"
    body = table + " 101 000  000111"
    assert "".join(f"{byte:08b}" for byte in data[24:]) == body.replace(" ", "") + "0000000"
    (tmp_path / "a.huff").write_bytes(data)
    assert load(tmp_path / "a.huff") == SMALL


def test_every_cut_and_every_flipped_bit_is_refused(tmp_path):
    data = to_bytes(SMALL)
    for position in range(5, len(data)):
        assert refusal(tmp_path, data[:position]) == "huffman.file_damaged"
        for bit in range(8):
            flipped = data[:position] + bytes([data[position] ^ 1 << bit]) + data[position + 1 :]
            assert refusal(tmp_path, flipped) == "huffman.file_damaged"


@pytest.mark.parametrize(
    "change",
    [
        {"shape": (65535, 65535), "levels": []},
        {"shape": (8000, 8000)},
        {"shape": (0, 9)},
        {"scale": math.nan},
        {"levels": [6, 0]},
        {"table": {0: "0", "EOB": "01"}},
        {"bits": ""},
    ],
)
def test_an_impossible_file_with_a_right_checksum_is_refused(tmp_path, change):
    assert refusal(tmp_path, to_bytes(replace(SMALL, **change))) == "huffman.file_damaged"


def test_newer_and_foreign_files_are_named_as_such(tmp_path):
    assert refusal(tmp_path, b"HUFF\2" + to_bytes(SMALL)[5:]) == "file.newer"
    assert refusal(tmp_path, b"HUFF\2") == "file.newer"
    assert refusal(tmp_path, b"\x89PNG" + bytes(40)) == "huffman.file_foreign"
    assert refusal(tmp_path, b"") == "huffman.file_foreign"
