"""`python -m jpeg run baseline`."""

import re

import cv2
import pytest

from grader.kit.pictures import read_picture, write_picture
from grader.tracks.baseline.given.runs.baseline import main
from reference.jpeg.tracks.baseline import BaselineJPEG
from tests.tracks.baseline.files import SMALL, opencv_file

FILES = ["q10.jpg", "q50.jpg", "q75.jpg", "q90.jpg"]


@pytest.fixture(autouse=True)
def picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    write_picture("[IP] 사진.png", SMALL)
    return "[IP] 사진.png"


@pytest.mark.parametrize("pixels", [SMALL, SMALL[:1, :1, 0]], ids=["colour", "one grey pixel"])
def test_it_writes_four_files_and_reports_their_sizes(pixels, picture, tmp_path, capsys):
    write_picture(picture, pixels)
    assert main([picture, "--out", "결과"]) == 0
    printed = capsys.readouterr().out
    assert sorted(path.name for path in (tmp_path / "결과").iterdir()) == ["baseline.png", *FILES]
    for name in FILES:
        path = tmp_path / "결과" / name
        assert read_picture(path).shape == (*pixels.shape[:2], 3)
        size, raw = path.stat().st_size, 3 * pixels.shape[0] * pixels.shape[1]
        assert re.search(rf"^ +{name[1:3]} +{size:,} +{raw / size:.2f} ", printed, re.MULTILINE)


def test_files_are_written_before_the_decoder_is(picture, tmp_path, monkeypatch, capsys):
    def stub(data):
        raise NotImplementedError("baseline.decode_image")

    monkeypatch.setattr(BaselineJPEG, "decode", stub)
    assert main([picture]) == 1
    assert sorted(path.name for path in tmp_path.glob("*.jpg")) == FILES
    assert "Not written yet: baseline.decode_image" in capsys.readouterr().err


@pytest.mark.parametrize(("answer", "message"), [(None, "should return bytes"), (b"0101", "cannot open")])
def test_a_wrong_file_is_explained(answer, message, picture, monkeypatch, capsys):
    monkeypatch.setattr(BaselineJPEG, "encode", lambda rgb, quality: answer)
    assert main([picture]) == 1
    assert message in capsys.readouterr().err


def test_the_picture_is_never_overwritten(tmp_path, capsys):
    (tmp_path / "q75.jpg").write_bytes(opencv_file(SMALL))
    assert main(["q75.jpg"]) == 1
    assert "overwrite" in capsys.readouterr().err
    assert (tmp_path / "q75.jpg").read_bytes() == opencv_file(SMALL)


def test_it_decodes_another_programs_file(tmp_path):
    (tmp_path / "남의 것.jpg").write_bytes(opencv_file(SMALL, 90))
    assert main(["--decode", "남의 것.jpg"]) == 0
    assert cv2.PSNR(read_picture("남의 것_decoded.png"), SMALL) > 30


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "There is no file"),
        (opencv_file(SMALL)[:-40], "cut short"),
        (opencv_file(SMALL, options=(cv2.IMWRITE_JPEG_PROGRESSIVE, 1)), "progressive"),
    ],
    ids=["missing", "cut", "progressive"],
)
def test_a_bad_file_gets_one_line(data, message, tmp_path, capsys):
    if data is not None:
        (tmp_path / "bad.jpg").write_bytes(data)
    assert main(["--decode", "bad.jpg"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
