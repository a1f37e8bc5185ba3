import struct
import zlib
from dataclasses import replace

import numpy as np
import pytest

from grader.kit.errors import UserError
from grader.tracks.core.given import compressed_file
from grader.tracks.core.given.answers import as_padding, as_picture, as_residuals
from grader.tracks.core.given.compressed_file import Compressed, Settings

SETTINGS = Settings(height=1, width=5, channels=1, padded_height=2, padded_width=6, block_size=2, scale=2.5)
LISTS = [[26, -70000, 0, 0, "EOB"], ["EOB"], [0, -1, "EOB"]]
GOOD = Compressed(SETTINGS, [LISTS])


@pytest.fixture
def path(tmp_path):
    compressed_file.save(tmp_path / "압축.npy", GOOD)
    return tmp_path / "압축.npy"


def forge(path, settings, body=b"", version=1):
    stream = zlib.compress(struct.pack("<6Id", *settings) + body)
    np.save(path, np.frombuffer(b"JPGR" + bytes([version]) + stream, np.uint8))


def test_it_is_one_plain_array_that_gives_back_the_very_lists(path):
    assert np.load(path, allow_pickle=False).dtype == np.uint8
    assert compressed_file.load(path) == GOOD


def test_random_and_empty_lists_come_back(path):
    random = np.random.default_rng(1)
    for most in (0, 1, 4):
        channels = [
            [[*random.integers(-999, 999, random.integers(most + 1)).tolist(), "EOB"] for _ in range(3)]
            for _ in range(3)
        ]
        stored = Compressed(replace(SETTINGS, channels=3), channels)
        compressed_file.save(path, stored)
        assert compressed_file.load(path) == stored


def test_no_cut_or_changed_byte_gives_other_data(path):
    data = path.read_bytes()
    for position in range(len(data)):
        path.write_bytes(data[:position])
        with pytest.raises(UserError, match="damaged"):
            compressed_file.load(path)
        path.write_bytes(data[:position] + bytes([data[position] ^ 0x11]) + data[position + 1 :])
        try:
            loaded = compressed_file.load(path)
        except UserError:
            continue
        assert loaded == GOOD


@pytest.mark.parametrize(
    ("settings", "body", "version", "words"),
    [
        ((1, 1, 1, 1, 1, 1, 1.0), b"\0" * 4, 2, "version 2"),
        ((1, 1, 1, 1, 1, 0, 1.0), b"", 1, "damaged"),
        ((1, 1, 1, 1, 1, 1, np.nan), b"\0" * 4, 1, "damaged"),
        ((9, 1, 1, 1, 1, 1, 1.0), b"\0" * 4, 1, "damaged"),
        ((1, 1, 1, 1, 1, 1, 1.0), b"\xff" * 4, 1, "damaged"),
        ((1, 1, 1, 1, 1, 1, 1.0), b"\0" * 10**6, 1, "damaged"),
        ((1, 1, 3, 2**20, 2**20, 8, 1.0), b"", 1, "larger"),
    ],
    ids=["newer", "size 0", "NaN", "taller than padded", "long list", "bomb", "huge"],
)
def test_forged_files_are_refused(path, settings, body, version, words):
    forge(path, settings, body, version)
    with pytest.raises(UserError, match=words):
        compressed_file.load(path)


@pytest.mark.parametrize("array", [np.array([{}]), np.zeros((3, 3)), np.zeros(9, np.uint8)])
def test_other_arrays_and_pickles_are_refused(path, array):
    np.save(path, array)
    with pytest.raises(UserError, match=r"not one that main\.py wrote"):
        compressed_file.load(path)


@pytest.mark.parametrize("number", [int, float, np.int32, np.float32, np.array])
@pytest.mark.parametrize("sequence", [list, tuple, lambda values: np.array(values, object)])
def test_every_right_form_of_answer_is_stored_alike(number, sequence):
    answer = sequence([sequence([*map(number, values[:-1]), "EOB"]) for values in LISTS])
    stored = Compressed(SETTINGS, [as_residuals(answer, SETTINGS)])
    assert compressed_file.to_bytes(stored) == compressed_file.to_bytes(GOOD)
    assert as_padding(sequence([number(3), number(0)]), 16, 21, 8) == (3, 0)


def test_zeros_beyond_a_block_are_dropped():
    assert as_residuals([[1, 0, 0, 0, 0, 0, "EOB"], *LISTS[1:]], SETTINGS)[0] == [1, 0, 0, 0, "EOB"]


@pytest.mark.parametrize(
    "block", [[1.5, "EOB"], [np.nan, "EOB"], [10**30, "EOB"], [1], [], None, ["1", "EOB"], [1] * 5 + ["EOB"]]
)
def test_a_list_that_cannot_be_stored_is_named(block):
    with pytest.raises(UserError, match="block 2"):
        as_residuals([*LISTS[:2], block], SETTINGS)


def test_other_wrong_answers_name_their_task():
    with pytest.raises(UserError, match=r"3 lists.*None"):
        as_residuals(None, SETTINGS)
    with pytest.raises(UserError, match=r"returned \[0, 3\]"):
        as_padding((np.int64(0), np.int64(3)), 16, 21, 8)
    with pytest.raises(UserError, match=r"codec\.decode.*\(2, 3\).*\(3, 2\)"):
        as_picture(np.zeros((3, 2)), (2, 3), "codec.decode")
