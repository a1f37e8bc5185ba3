import io

import cv2
import numpy as np
import pytest
from PIL import Image

from grader.kit import figures
from grader.kit.catalogue import Catalogue
from grader.kit.pictures import PictureError, choose_picture, read_picture, sample_crop, write_picture

RGB = np.random.default_rng(0).integers(0, 256, (5, 7, 3), np.uint8)


def saved(tmp_path, data):
    path = tmp_path / "[사진] 1.png"
    path.write_bytes(data)
    return path


def encoded(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def test_colour_is_rgb_both_ways(tmp_path):
    assert np.array_equal(read_picture(saved(tmp_path, encoded(Image.fromarray(RGB)))), RGB)
    write_picture(tmp_path / "새 폴더" / "결과.png", RGB)
    assert np.array_equal(Image.open(tmp_path / "새 폴더" / "결과.png"), RGB)


@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        (RGB[..., 0], RGB[..., 0]),
        (RGB[..., 0].astype(np.uint16) * 257, RGB[..., 0]),
        (RGB[..., ::-1].astype(np.uint16) * 257, RGB),
        (np.dstack([RGB[..., ::-1], np.full((5, 7), 255, np.uint8)]), RGB),
        (np.dstack([RGB, np.zeros((5, 7), np.uint8)]).astype(np.uint16), np.full_like(RGB, 255)),
    ],
    ids=["grey", "grey16", "colour16", "opaque", "transparent16"],
)
def test_other_kinds_become_uint8(tmp_path, stored, expected):
    picture = read_picture(saved(tmp_path, cv2.imencode(".png", stored)[1].tobytes()))
    assert picture.dtype == np.uint8
    assert np.array_equal(picture, expected)


@pytest.mark.parametrize(
    ("mode", "kind", "options"),
    [
        ("P", "PNG", {}),
        ("1", "PNG", {}),
        ("LA", "PNG", {}),
        ("CMYK", "JPEG", {"quality": 98}),
        ("RGB", "JPEG", {"quality": 98, "progressive": True, "subsampling": 0}),
        ("RGB", "BMP", {}),
        ("RGBA", "TIFF", {}),
        ("RGB", "WEBP", {"lossless": True}),
    ],
)
def test_what_editors_save_reads_as_pillow_shows_it(tmp_path, mode, kind, options):
    image = Image.fromarray(sample_crop()).convert(mode)
    picture = read_picture(saved(tmp_path, encoded(image, kind, **options) + b"appended by a phone"))
    assert np.abs(np.atleast_3d(picture).astype(int) - image.convert("RGB")).mean() < 2


def test_a_phone_photograph_is_upright(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert read_picture(saved(tmp_path, encoded(Image.fromarray(RGB), "JPEG", exif=exif))).shape == (7, 5, 3)


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
@pytest.mark.parametrize("share", [0, 0.01, 0.6])
def test_a_cut_file_is_refused(tmp_path, kind, share):
    data = encoded(Image.fromarray(sample_crop()), kind)
    with pytest.raises(PictureError, match="damaged"):
        read_picture(saved(tmp_path, data[: int(len(data) * share)]))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(PictureError, match=r"no picture at .*없음"):
        read_picture(tmp_path / "없음.jpg")
    with pytest.raises(PictureError, match="Cannot use"):
        read_picture(tmp_path)


def test_the_default_is_image_jpg_or_else_an_odd_crop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert choose_picture(None).shape == (127, 149, 3)
    write_picture("image.jpg", RGB)
    assert choose_picture(None).shape == RGB.shape


def test_figures_fall_back_to_english_without_a_hangul_font(monkeypatch):
    monkeypatch.setattr(figures, "hangul_font", lambda: None)
    assert figures.figure_catalogue(Catalogue("ko")).language == "en"


def test_a_backend_without_windows_means_no_screen(monkeypatch):
    monkeypatch.setenv("DISPLAY", ":1")
    monkeypatch.setenv("MPLBACKEND", "Agg")
    assert not figures.has_screen()
