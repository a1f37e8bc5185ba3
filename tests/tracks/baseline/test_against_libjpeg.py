"""Our files beside libjpeg's, and in other programs."""

import base64

import cv2
import numpy as np
import pytest

from benchmarks.baseline import gaps
from grader.kit.pictures import sample_photograph
from grader.tracks.baseline.checks.image import FULL_CHROMA, OWN_CODES
from grader.tracks.baseline.given.baseline.headers import read_headers
from grader.tracks.baseline.given.runs.baseline import QUALITIES
from grader.tracks.baseline.given.runs.baseline_codecs import libjpeg_decode, libjpeg_encode
from reference.jpeg.tracks.baseline import BaselineJPEG
from tests.tracks.baseline.files import SMALL, opencv_file, restarts

PHOTOGRAPH = sample_photograph()
PICTURES = {
    "whole, reduced": cv2.resize(PHOTOGRAPH, (171, 201), interpolation=cv2.INTER_AREA),
    "face": PHOTOGRAPH[131:290, 171:340],
    "flag": PHOTOGRAPH[3:195, 5:133],
    "medals, enlarged": cv2.resize(PHOTOGRAPH[450:530, 300:420], (181, 120), interpolation=cv2.INTER_CUBIC),
    "on the grid of the sample's own blocks": PHOTOGRAPH[:160, 160:320],
}
SIZES = [(1, 1), (1, 20), (20, 1), (7, 9), (8, 8), (15, 17), (16, 16), (17, 33), (24, 40)]


@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize("name", PICTURES)
def test_size_and_psnr_are_libjpegs(name, quality):
    decibels, per_cent = gaps(PICTURES[name], quality)
    assert abs(decibels) <= 0.3
    assert abs(per_cent) <= 3


@pytest.mark.parametrize("quality", [75, 90])
def test_saving_a_jpeg_again_at_its_own_quality_loses_no_more_than_in_libjpeg(quality):
    # Y, Cb and Cr come back as they were only if they are rounded to whole numbers, as in the first file.
    again = libjpeg_decode(libjpeg_encode(PICTURES["medals, enlarged"], quality))
    assert gaps(again, quality)[0] >= -0.3


def test_every_table_is_libjpegs_at_every_quality():
    pixel = np.zeros((1, 1, 3), np.uint8)
    for quality in range(1, 101):
        files = BaselineJPEG.encode(pixel, quality), libjpeg_encode(pixel, quality)
        ours, theirs = map(read_headers, files)
        assert (ours.quantization, ours.huffman) == (theirs.quantization, theirs.huffman)


@pytest.mark.parametrize("size", SIZES)
def test_opencv_opens_every_size_without_a_warning(size, capfd):
    rgb = PHOTOGRAPH[200 : 200 + size[0], 200 : 200 + size[1]]
    opened = libjpeg_decode(BaselineJPEG.encode(rgb, 90))
    assert opened.shape == rgb.shape
    assert np.abs(opened - rgb.astype(int)).mean() < 5
    assert capfd.readouterr().err == ""


def test_the_largest_values_have_codes():
    rng = np.random.default_rng(0)
    blocks = np.kron(np.indices((4, 4)).sum(axis=0) % 2, np.ones((8, 8)))
    stripes = np.tile([0, 1, 1, 0, 0, 1, 1, 0], (32, 4))
    grey = 255 * np.hstack([blocks, stripes, rng.integers(0, 2, (32, 32))]).astype(np.uint8)
    rgb = np.dstack([grey] * 3)
    data = BaselineJPEG.encode(rgb, 100)
    for decoded in (libjpeg_decode(data), BaselineJPEG.decode(data)):
        assert np.abs(decoded - rgb.astype(int)).max() <= 1


@pytest.mark.parametrize("options", [(), OWN_CODES, restarts(1), restarts(5) + OWN_CODES])
@pytest.mark.parametrize("quality", [10, 75, 100])
class TestOpenCvFiles:
    def test_444_agrees_up_to_rounding(self, quality, options):
        data = opencv_file(SMALL, quality, FULL_CHROMA + options)
        assert np.abs(BaselineJPEG.decode(data) - libjpeg_decode(data).astype(int)).max() <= 3

    def test_grey_agrees_up_to_rounding(self, quality, options):
        data = opencv_file(SMALL[..., 1], quality, options)
        assert np.abs(BaselineJPEG.decode(data) - libjpeg_decode(data).astype(int)).max() <= 1

    def test_420_agrees_up_to_upsampling(self, quality, options):
        data = opencv_file(SMALL, quality, options)
        ours, theirs = BaselineJPEG.decode(data), libjpeg_decode(data)
        assert cv2.PSNR(ours, theirs) > 36
        # Upsampling leaves Y alone, except where a colour is clipped.
        unclipped = ((ours % 255 > 0) & (theirs % 255 > 0)).all(axis=2)
        assert np.abs((ours - theirs.astype(int)) @ [0.299, 0.587, 0.114])[unclipped].max() <= 2


@pytest.mark.parametrize("size", SIZES)
def test_opencv_files_of_every_size_decode(size):
    data = opencv_file(PHOTOGRAPH[200 : 200 + size[0], 200 : 200 + size[1]], 90, restarts(1))
    ours, theirs = BaselineJPEG.decode(data), libjpeg_decode(data)
    assert ours.shape == theirs.shape
    assert np.abs(ours - theirs.astype(int)).mean() < 2


DRAW = """async source => {
    const image = new Image();
    image.src = source;
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return [image.height, image.width, context.getImageData(0, 0, image.width, image.height).data.join()];
}"""


def test_chromium_shows_our_files(page):
    for quality in QUALITIES:
        data = BaselineJPEG.encode(SMALL, quality)
        height, width, values = page.evaluate(
            DRAW, "data:image/jpeg;base64," + base64.b64encode(data).decode()
        )
        shown = np.array(values.split(","), np.uint8).reshape(height, width, 4)[..., :3]
        assert shown.shape == SMALL.shape
        assert cv2.PSNR(np.ascontiguousarray(shown), libjpeg_decode(data)) > 40
