"""A file that cannot be read gets an error that names the cause; one that only looks odd is read."""

import io
import random

import cv2
import numpy as np
import pytest
from PIL import Image

from grader.kit.catalogue import LANGUAGES, Catalogue
from grader.tracks.baseline.checks.image import FULL_CHROMA, OWN_CODES
from grader.tracks.baseline.given.baseline.errors import JpegError
from grader.tracks.baseline.given.baseline.headers import read_headers
from grader.tracks.baseline.given.baseline.layout import interleave
from grader.tracks.baseline.given.baseline.reading import read_file
from grader.tracks.baseline.given.baseline.writing import write_file
from reference.jpeg.tracks.baseline import BaselineJPEG
from tests.tracks.baseline.files import SMALL, changed, opencv_file, restarts, segment

PLAIN, RESTARTED = opencv_file(SMALL), opencv_file(SMALL, options=restarts(1))
SCAN = read_headers(PLAIN).scan_start
AFTER_JFIF = PLAIN.index(b"\xff\xdb")
SAMPLING_422 = cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422


def pillow_file(mode, **options):
    stream = io.BytesIO()
    Image.fromarray(SMALL).convert(mode).save(stream, "JPEG", **options)
    return stream.getvalue()


REFUSED = {
    "empty": (b"", "not_jpeg"),
    "png": (cv2.imencode(".png", SMALL)[1].tobytes(), "not_jpeg"),
    "no picture": (b"\xff\xd8\xff\xd9", "header"),
    "progressive": (opencv_file(SMALL, options=(cv2.IMWRITE_JPEG_PROGRESSIVE, 1)), "progressive"),
    "4:2:2": (opencv_file(SMALL, options=SAMPLING_422), "sampling"),
    "cmyk": (pillow_file("CMYK"), "colours"),
    "rgb": (PLAIN[:2] + segment("FFEE", b"Adobe\0d" + bytes(5)) + PLAIN[AFTER_JFIF:], "colours"),
    "arithmetic": (changed(PLAIN, "FFC0", 1, "C9"), "process"),
    "12 bits": (changed(PLAIN, "FFC0", 4, "0C"), "process"),
    "a scan a component": (PLAIN[: SCAN - 14] + segment("FFDA", bytes.fromhex("010100003F00")), "scans"),
    "oversized": (changed(PLAIN, "FFC0", 5, "FFFF FFFF"), "too_large"),
    "just oversized": (changed(PLAIN, "FFC0", 5, "1000 1001"), "too_large"),
    "larger than its scan": (changed(PLAIN, "FFC0", 5, "1000 1000"), "scan"),
    "smaller than its scan": (changed(PLAIN, "FFC0", 5, "0020"), "scan"),
    "no height": (changed(PLAIN, "FFC0", 5, "0000"), "header"),
    "no frame": (changed(PLAIN, "FFC0", 1, "FE"), "header"),
    "no quantization table": (changed(PLAIN, "FFDB", 1, "FE"), "header"),
    "zero in a table": (changed(PLAIN, "FFDB", 9, "00"), "header"),
    "no huffman table": (changed(PLAIN, "FFC4", 1, "FE"), "header"),
    "too many codes": (changed(PLAIN, "FFC4", 5, "03 01 02"), "header"),
    "wrong length": (changed(PLAIN, "FFE0", 2, "000F"), "marker"),
    "no code fits": (PLAIN[:SCAN] + b"\xff\x00" * 4 + PLAIN[SCAN + 8 :], "scan"),
    "part of the scan lost": (PLAIN[: SCAN + 300] + PLAIN[-2:], "scan"),
    "restart out of turn": (changed(RESTARTED, "FFD1", 1, "D2"), "scan"),
    "restart lost": (RESTARTED.replace(b"\xff\xd3", b"", 1), "scan"),
}


def wide_tables(data):
    tables = read_headers(data).quantization
    body = b"".join(bytes([16 + n]) + np.array(table, ">u2").tobytes() for n, table in tables.items())
    return data[:2] + segment("FFDB", body) + changed(data, "FFC0", 1, "C1")[data.index(b"\xff\xc0") :]


SAME_PICTURE = {
    "a thumbnail in its Exif": PLAIN[:2] + segment("FFE1", b"Exif\0\0" + opencv_file(SMALL[:8])) + PLAIN[2:],
    "a comment after the scan": PLAIN[:-2] + segment("FFFE", "사진".encode()) + PLAIN[-2:],
    "no JFIF header": PLAIN[:2] + PLAIN[AFTER_JFIF:],
    "fill bytes": RESTARTED.replace(b"\xff\xc4", b"\xff\xff\xc4").replace(b"\xff\xd2", b"\xff\xff\xff\xd2"),
    "data after its end": PLAIN + RESTARTED,
    "16-bit tables in one segment": wide_tables(PLAIN),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_cause_is_named(name):
    data, cause = REFUSED[name]
    with pytest.raises(JpegError) as caught:
        BaselineJPEG.decode(data)
    assert caught.value.cause == cause
    assert len({caught.value.message(Catalogue(language)) for language in LANGUAGES}) == len(LANGUAGES)


@pytest.mark.parametrize("name", SAME_PICTURE)
def test_harmless_differences_change_nothing(name):
    assert np.array_equal(BaselineJPEG.decode(SAME_PICTURE[name]), BaselineJPEG.decode(PLAIN))


def test_a_grey_file_ignores_its_sampling_factors():
    data = opencv_file(SMALL[..., 0])
    assert np.array_equal(BaselineJPEG.decode(changed(data, "FFC0", 11, "22")), BaselineJPEG.decode(data))


def test_a_file_cut_anywhere_is_called_cut():
    for length in range(2, len(RESTARTED)):
        with pytest.raises(JpegError, match="cut short"):
            read_file(RESTARTED[:length])


def fuzz(rounds, seed):
    """The causes of the errors, and "picture" for each changed file that still decodes."""
    rng, tiny = random.Random(seed), SMALL[:17, :19]
    kinds = [(), OWN_CODES + restarts(1), OWN_CODES + FULL_CHROMA]
    files = [opencv_file(picture, 50, options) for picture in (tiny, tiny[..., 0]) for options in kinds]
    for _ in range(rounds):
        data = bytearray(rng.choice(files))
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(data))
            new = rng.choice([b"", b"\xff", b"\0", rng.randbytes(1), rng.randbytes(1), rng.randbytes(3)])
            data[start : start + rng.choice([len(new), len(new), 0, 1, 5])] = new
        try:
            picture = BaselineJPEG.decode(bytes(data))
        except JpegError as error:
            yield error.cause
        else:
            assert (picture.shape, picture.dtype) == ((*read_file(data).sizes[0], 3), np.uint8)
            yield "picture"


def test_a_changed_file_gives_a_picture_or_a_named_error():
    assert set(fuzz(3000, seed=1)) >= {"picture", "header", "marker", "scan", "cut", "sampling", "process"}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: write_file((1, 70000), [1] * 64, [1] * 64, b"\0"), "too_large"),
        (lambda: write_file((1, 1), [1] * 64 + ["EOB"], [1] * 64, b"\0"), "table"),
        (lambda: write_file((1, 1), [1] * 64, [1.5] * 64, b"\0"), "table"),
        (lambda: write_file((1, 1), np.ones((8, 8)), [1] * 64, b"\0"), "table"),
        (lambda: interleave([np.zeros((2, 2, 64))] * 3), "grids"),
        (lambda: interleave([np.zeros((4, 64))] * 3), "grids"),
        (lambda: read_file(PLAIN).grids([[0] * 64]), "blocks"),
    ],
)
def test_given_code_explains_a_wrong_argument(call, cause):
    with pytest.raises(JpegError) as caught:
        call()
    assert caught.value.cause == cause
    assert "{" not in str(caught.value)
